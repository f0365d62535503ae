"""The desk: the one command service, and the dialogs, API and drills that call it."""

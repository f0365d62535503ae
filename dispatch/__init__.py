"""This package holds the command service, and the desk, API and drills that call it."""

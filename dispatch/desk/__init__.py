"""This package is the desk's screen: the diagram, the agenda, the alarms and the dialogs."""

"""What the desk shows: the diagram, what comes next, the alarms and the dialogs."""

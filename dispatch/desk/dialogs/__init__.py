"""The dialogs: one small class for each command, with its title, inputs, menu entry and words."""

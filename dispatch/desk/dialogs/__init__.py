"""Each command has one small dialog class here, with its title, inputs, menu entry and words."""

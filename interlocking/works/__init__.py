"""This package covers work on the line: possessions, shunting, obstructions and flat crossings."""

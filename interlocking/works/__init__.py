"""Work on the line: possessions, shunting, obstructions and the flat crossing."""

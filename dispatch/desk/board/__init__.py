"""The parts of a desk's screen that follow the line as it changes."""

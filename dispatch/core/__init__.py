"""This package is the only way to change a line. It also holds access checks and texts."""

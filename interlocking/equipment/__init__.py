"""This package knows the line's devices, and what follows when one of them fails."""

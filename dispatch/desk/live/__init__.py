"""This package keeps every screen up to date over its socket."""

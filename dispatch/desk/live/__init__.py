"""Keeping every screen up to date over its socket."""

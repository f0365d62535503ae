"""Changing a line's layout: what differs, what speaks against it, and saving it."""

"""Editing a line in Django's admin: its pages, and the one function that makes a change."""

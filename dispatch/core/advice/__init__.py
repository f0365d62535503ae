"""This package works out a line's advice, and words it for the desk, the API and drills."""

"""This package compares, checks and saves changes to a line's layout."""

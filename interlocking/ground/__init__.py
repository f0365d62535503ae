"""This package works out where vehicles may be, and whether a way over the line is clear."""

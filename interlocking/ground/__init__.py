"""The ground that trains hold: where vehicles may be, and whether a way over the line is clear."""

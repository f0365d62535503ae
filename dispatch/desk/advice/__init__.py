"""Advice on the desk: where to cross, and when there is room for a train or for work."""

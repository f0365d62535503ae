"""This package handles shifts, notes, duties, corrections and working after an outage."""

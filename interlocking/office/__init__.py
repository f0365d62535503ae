"""The desk's own business: shifts, notes, duties, corrections and working after an outage."""

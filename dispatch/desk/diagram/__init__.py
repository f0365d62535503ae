"""This package draws the schematic of the line, with its trains, work and faults."""

"""The schematic drawing of the line, with its trains, work and faults."""

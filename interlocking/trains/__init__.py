"""This package opens trains, gives them leave and arranges their crossings."""

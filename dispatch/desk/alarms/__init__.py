"""Detectors at the desk: how readings come in, and how an alarm is shown and worked."""

"""Simulated crews and neighbours, for the demo and for exercises. See docs/training.md."""

"""This package simulates crews and neighbours for the demo and exercises. See docs/training.md."""

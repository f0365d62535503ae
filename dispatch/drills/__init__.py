"""Drill files: JSON Lines of commands, each with the outcome that it expects."""

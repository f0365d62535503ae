"""Trains and their leave: opening a train, letting it move, and arranging its crossings."""

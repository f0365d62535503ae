"""This package lends keys and scotches, passes them on and counts them back."""

"""This package holds the admin pages on which a line is edited."""

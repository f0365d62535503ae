"""This package shows detector alarms and emergencies, and leads the user through them."""

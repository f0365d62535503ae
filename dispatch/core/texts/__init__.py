"""This package words the rules' reasons and labels in the user's language."""

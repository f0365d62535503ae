"""What the rules have to say, in the language of the user."""

"""A drill is a JSON Lines file of commands, each with the outcome that it expects."""

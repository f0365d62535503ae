"""The advice for a line, in the words that the desk, the API and drills share."""

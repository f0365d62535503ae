"""Keys and scotches: lending them, passing them on and counting them back."""

"""The station master searches, signs off, verifies and replays the journal on these pages."""

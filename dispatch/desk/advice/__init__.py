"""The desk advises where trains should cross, and when there is room for a train or work."""

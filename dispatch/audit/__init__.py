"""The station master's pages: searching, signing off, verifying and looking back."""

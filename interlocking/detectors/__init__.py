"""This package handles hot-box and wheel-load detectors. It cites line 30a's instruction."""

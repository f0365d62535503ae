"""Hot-box and wheel-load detectors. The sections cited are those of line 30a's instruction."""

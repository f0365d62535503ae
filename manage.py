#!/usr/bin/env python
"""The `forgalom` command, for use in a checkout."""

from forgalom.cli import main

if __name__ == "__main__":
    main()

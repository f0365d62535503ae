"""This package renders the parts of a desk's screen that change with the line."""

"""This package judges what crews report of their trains, whether it is expected or not."""

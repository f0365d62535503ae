"""What crews report of their trains, and what follows when a report is not as expected."""

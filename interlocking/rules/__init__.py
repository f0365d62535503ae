"""One topic a module. A condition is a function that yields whatever is in the way."""

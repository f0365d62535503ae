"""The one way to change a line, with the access checks, results and texts that go with it."""

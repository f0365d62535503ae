"""This app stores the append-only, hash-chained journal and reads the books from it."""

"""The record: append-only, hash-chained entries, and the books that are read from them."""

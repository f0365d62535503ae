"""Throw-away databases on the PostgreSQL server that DATABASE_URL names, for servers to run on."""

import os
import secrets
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg

POSTGRESQL = os.environ.get("DATABASE_URL", "")
REDIS = os.environ.get("REDIS_URL", "")


def url_of(name):
    parts = urlsplit(POSTGRESQL)
    return f"{parts.scheme}://{parts.netloc}/{name}?{parts.query}".rstrip("?")


@contextmanager
def new_database(copy_of=None):
    """The variables that put a `forgalom` command on an empty database or a copy, and on Redis."""
    name = f"test_forgalom_{secrets.token_hex(6)}"
    template = f" TEMPLATE {urlsplit(copy_of).path[1:]}" if copy_of else ""
    _administer(f"CREATE DATABASE {name}{template}")
    try:
        yield {"DATABASE_URL": url_of(name), "REDIS_URL": REDIS}
    finally:
        _administer(f"DROP DATABASE {name} WITH (FORCE)")


def _administer(statement):
    with psycopg.connect(url_of("postgres"), autocommit=True) as connection:
        connection.execute(statement)

"""Check whether the database is set up, and bring it up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from forgalom import VERSION
from journal import triggers

_LOCK_KEY = 75
"""This arbitrary number is the key of the PostgreSQL advisory lock held while migrating."""


def exists() -> bool:
    """Return whether the database is set up, without creating an SQLite file."""
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).is_file():
        return False
    return "journal_entry" in connection.introspection.table_names()


def name() -> str:
    kind = "PostgreSQL database" if connection.vendor == "postgresql" else "SQLite file"
    return f"the {kind} {connection.settings_dict['NAME']}"


def require(returncode: int = 2) -> None:
    if not exists():
        raise CommandError(f"{name()} is not set up: run `forgalom init`", returncode=returncode)


def is_up_to_date() -> bool:
    """Return whether all migrations are applied. Raise CommandError for a later version's data."""
    loader = MigrationLoader(connection)
    if unknown := loader.applied_migrations.keys() - loader.disk_migrations.keys():
        raise CommandError(
            f"the data is of a later version than {VERSION} (it has {'.'.join(min(unknown))}); "
            "install that version"
        )
    return all(migration in loader.applied_migrations for migration in loader.graph.nodes)


def migrate() -> None:
    """Apply any missing migrations, and put back the journal's triggers if they are missing."""
    with _migration_lock():
        if is_up_to_date():
            triggers.install()
        else:
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


@contextmanager
def _migration_lock() -> Iterator[None]:
    """Make servers that start together on one PostgreSQL database migrate one at a time."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_LOCK_KEY])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_LOCK_KEY])

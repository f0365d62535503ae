"""Whether the database is set up, and bringing it up to date."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from forgalom import VERSION
from journal import triggers

_MIGRATING = 75
"""Any number would do, as the key of PostgreSQL's advisory lock."""


def exists() -> bool:
    """Looking creates none."""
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
    """Raises CommandError for data that a later version has written."""
    loader = MigrationLoader(connection)
    if unknown := loader.applied_migrations.keys() - loader.disk_migrations.keys():
        raise CommandError(
            f"the data is of a later version than {VERSION} (it has {'.'.join(min(unknown))}); "
            "install that version"
        )
    return all(migration in loader.applied_migrations for migration in loader.graph.nodes)


def migrate() -> None:
    """Also puts back the journal's triggers, should they be missing."""
    with _alone():
        if is_up_to_date():
            triggers.install()
        else:
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


@contextmanager
def _alone() -> Iterator[None]:
    """Servers that start together on one PostgreSQL database take turns."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATING])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATING])

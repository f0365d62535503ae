"""The database itself refuses to change or delete an entry."""

from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections

_TABLE = "journal_entry"
_ACTIONS = ("UPDATE", "DELETE")


def install(using: str = DEFAULT_DB_ALIAS, **kwargs: Any) -> None:
    connection = connections[using]
    if _TABLE not in connection.introspection.table_names():
        return
    with connection.cursor() as cursor:
        for action in _ACTIONS:
            cursor.execute(
                f"CREATE TRIGGER IF NOT EXISTS {_name(action)} BEFORE {action} ON {_TABLE} "
                "BEGIN SELECT RAISE(ABORT, 'the journal is append-only'); END"
            )


def remove(using: str = DEFAULT_DB_ALIAS) -> None:
    """Only for emptying a test database."""
    with connections[using].cursor() as cursor:
        for action in _ACTIONS:
            cursor.execute(f"DROP TRIGGER IF EXISTS {_name(action)}")


def _name(action: str) -> str:
    return f"{_TABLE}_no_{action.lower()}"

"""The database itself refuses to change or delete an entry."""

from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections

_TABLE = "journal_entry"
_REFUSAL = "'the journal is append-only'"
_ACTIONS = ("UPDATE", "DELETE")

_INSTALL = {
    "sqlite": [
        f"CREATE TRIGGER IF NOT EXISTS {_TABLE}_no_{action.lower()} BEFORE {action} ON {_TABLE} "
        f"BEGIN SELECT RAISE(ABORT, {_REFUSAL}); END"
        for action in _ACTIONS
    ],
    "postgresql": [
        f"CREATE OR REPLACE FUNCTION {_TABLE}_refuse() RETURNS trigger LANGUAGE plpgsql AS $$ "
        f"BEGIN RAISE integrity_constraint_violation USING MESSAGE = {_REFUSAL}; END $$",
        f"CREATE OR REPLACE TRIGGER {_TABLE}_no_change BEFORE UPDATE OR DELETE ON {_TABLE} "
        f"FOR EACH ROW EXECUTE FUNCTION {_TABLE}_refuse()",
        # TRUNCATE does not fire row triggers, so it needs one of its own.
        f"CREATE OR REPLACE TRIGGER {_TABLE}_no_truncate BEFORE TRUNCATE ON {_TABLE} "
        f"FOR EACH STATEMENT EXECUTE FUNCTION {_TABLE}_refuse()",
    ],
}
_REMOVE = {
    "sqlite": [f"DROP TRIGGER IF EXISTS {_TABLE}_no_{action.lower()}" for action in _ACTIONS],
    "postgresql": [f"DROP FUNCTION IF EXISTS {_TABLE}_refuse CASCADE"],
}


def install(using: str = DEFAULT_DB_ALIAS, **kwargs: Any) -> None:
    if _TABLE in connections[using].introspection.table_names():
        _run(_INSTALL, using)


def remove(using: str = DEFAULT_DB_ALIAS) -> None:
    """Drop the triggers. Use this only to empty a database, in a test or during a restore."""
    _run(_REMOVE, using)


def _run(statements: dict[str, list[str]], using: str) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        for statement in statements[connection.vendor]:
            cursor.execute(statement)

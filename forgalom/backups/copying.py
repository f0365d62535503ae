"""Copy every row from one database to another, SQLite or PostgreSQL, in constant memory."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from django.apps import apps
from django.contrib.sessions.models import Session
from django.core.management import CommandError
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, DataError, connection, connections, transaction
from django.db.models import Model
from django.db.utils import ConnectionHandler

from journal import triggers
from journal.models import Journal

Settings = dict[str, Any]

_SOURCE = "source"
_BATCH = 500


@contextmanager
def opened(database: Settings, alias: str) -> Iterator[None]:
    """Point a connection alias, even the default one, at another database during the block."""
    before = connections[alias] if alias == DEFAULT_DB_ALIAS else None
    handler = ConnectionHandler({DEFAULT_DB_ALIAS: {}, alias: database})
    connections[alias] = handler.create_connection(alias)
    try:
        yield
    finally:
        connections[alias].close()
        if before:
            connections[alias] = before
        else:
            del connections[alias]


@contextmanager
def reading(database: Settings) -> Iterator[None]:
    """Open the database as the source of a copy, in one snapshot that takes no write lock."""
    options = {
        k: v for k, v in database["OPTIONS"].items() if k not in ("pool", "transaction_mode")
    }
    with opened(database | {"OPTIONS": options}, _SOURCE), transaction.atomic(_SOURCE):
        if connections[_SOURCE].vendor == "postgresql":
            with connections[_SOURCE].cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield


def keep_writers_out() -> None:
    """Block other writers until the transaction ends. SQLite has done so since BEGIN."""
    if connection.vendor == "postgresql":
        # A command locks its journal first, so this must too.
        tables = [Journal._meta.db_table, *(model._meta.db_table for model in _models())]
        _execute([f"LOCK {', '.join(map(connection.ops.quote_name, tables))} IN EXCLUSIVE MODE"])


def replace_rows() -> None:
    """Replace the default database's rows with the source's. Call this inside a transaction.

    Sessions are left behind: whoever read one from a backup could use it.
    """
    models, style = _models(), no_style()
    triggers.remove()
    tables = [model._meta.db_table for model in models]
    _execute(connection.ops.sql_flush(style, tables, reset_sequences=True))
    for model in models:
        if model is not Session:
            _copy(model)
    connection.check_constraints()
    _execute(connection.ops.sequence_reset_sql(style, models))
    triggers.install()


def _copy(model: type[Model]) -> None:
    """Copy a model's rows by plain INSERT, because saving them would renew their dates."""
    fields, table = model._meta.concrete_fields, model._meta.db_table
    quote = connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    insert = f"INSERT INTO {quote(table)} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    stored = model._base_manager.using(_SOURCE).order_by("pk")
    target = connections[DEFAULT_DB_ALIAS]
    rows = (
        [field.get_db_prep_save(value, target) for field, value in zip(fields, row, strict=True)]
        for row in stored.values_list(*(field.attname for field in fields)).iterator(_BATCH)
    )
    try:
        with target.cursor() as cursor:
            while batch := list(islice(rows, _BATCH)):
                cursor.executemany(insert, batch)
    except (DataError, ValueError) as error:
        raise CommandError(f"a row of {table} cannot be copied: {error}") from None


def _models() -> list[type[Model]]:
    every = apps.get_models(include_auto_created=True)
    return [model for model in every if model._meta.managed and not model._meta.proxy]


def _execute(statements: list[str]) -> None:
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)

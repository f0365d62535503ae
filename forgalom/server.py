"""What `serve` and `demo` share: bringing the database up to date, and running daphne."""

import argparse
import gc
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection, connections
from django.db.migrations.loader import MigrationLoader

from forgalom import VERSION, processes
from journal import triggers

_MIGRATING = 75
"""Any number would do, as the key of PostgreSQL's advisory lock."""
_OBJECTS_BETWEEN_COLLECTIONS = 10_000
"""A full collection stops every desk. At Python's 700, the cached boards bring one on often."""


def port_number(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port number from 1 to 65535")
    return int(text)


def has_database() -> bool:
    """Looking creates none."""
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).is_file():
        return False
    return "journal_entry" in connection.introspection.table_names()


def database_name() -> str:
    kind = "PostgreSQL database" if connection.vendor == "postgresql" else "SQLite file"
    return f"the {kind} {connection.settings_dict['NAME']}"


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


def listen(host: str, port: int) -> socket.socket:
    try:
        family = min(found[0] for found in socket.getaddrinfo(host, port))
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        raise CommandError(f"cannot listen on {host}:{port}: {error.strerror}") from None


def require_free(host: str, port: int) -> None:
    listen(host, port).close()


def run(host: str, port: int, announcement: str, count: int = 1) -> None:
    """Serve until a signal ends it. The announcement is printed once every process answers."""

    def announce() -> None:
        print(announcement, flush=True)

    connections.close_all()
    if count == 1:
        _daphne(announce, host=host, port=port)
        return
    if connection.vendor == "postgresql":
        # Neither its threads nor its connections would survive the fork.
        connection.close_pool()  # type: ignore[attr-defined]
    with listen(host, port) as listener:
        if listener.family != socket.AF_INET:
            raise CommandError("daphne's processes can share only an IPv4 address")
        serve = partial(_daphne, file_descriptor=listener.fileno())
        processes.keep_running(count, serve, announce)


def _daphne(ready: Callable[[], None], **address: str | int) -> None:
    # Importing the server makes the event loop, which each process needs for itself.
    from daphne.endpoints import build_endpoint_description_strings
    from daphne.server import Server

    from forgalom import receiving
    from forgalom.asgi import application

    receiving.limit_bodies()
    if connection.vendor == "sqlite":
        # It stays open. The last to close removes SQLite's side files, and without room to make
        # them again a full disk could not even be read.
        has_database()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    behind_proxy = settings.SECURE_PROXY_SSL_HEADER is not None
    Server(
        application,
        endpoints=build_endpoint_description_strings(**address),
        # By default daphne closes every socket after 24 hours.
        websocket_timeout=-1,
        proxy_forwarded_address_header="X-Forwarded-For" if behind_proxy else None,
        ready_callable=ready,
    ).run()

"""Listen on a port and run daphne there."""

import gc
import socket
from collections.abc import Callable
from functools import partial

from django.conf import settings
from django.core.management import CommandError
from django.db import connection, connections

from forgalom import database, processes

_OBJECTS_BETWEEN_COLLECTIONS = 10_000
"""A full garbage collection pauses every desk, and Python's default of 700 causes many."""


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
        _run_daphne(announce, host=host, port=port)
        return
    if connection.vendor == "postgresql":
        # Neither the pool's threads nor its connections would survive the fork.
        connection.close_pool()  # type: ignore[attr-defined]
    with listen(host, port) as listener:
        if listener.family != socket.AF_INET:
            raise CommandError("daphne's processes can share only an IPv4 address")
        serve = partial(_run_daphne, file_descriptor=listener.fileno())
        processes.keep_running(count, serve, announce)


def _run_daphne(ready: Callable[[], None], **address: str | int) -> None:
    # Importing the server makes the event loop, which each process needs for itself.
    from daphne.endpoints import build_endpoint_description_strings
    from daphne.server import Server

    from forgalom import body_limit
    from forgalom.asgi import application

    body_limit.limit_bodies()
    if connection.vendor == "sqlite":
        # This opens a connection for good. Closing the last one removes SQLite's side files, and
        # on a full disk they could not be made again, so nothing could even be read.
        database.exists()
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

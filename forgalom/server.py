"""What `serve` and `demo` share: bringing the database up to date, and running daphne."""

import argparse
import socket
from pathlib import Path

from django.core.management import CommandError, call_command
from django.db import connection, connections


def port_number(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port number from 1 to 65535")
    return int(text)


def has_database() -> bool:
    """Looking creates none."""
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).is_file():
        return False
    return "journal_entry" in connection.introspection.table_names()


def migrate() -> None:
    """Also puts back the journal's triggers, should they be missing."""
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def require_free(host: str, port: int) -> None:
    try:
        family = socket.getaddrinfo(host, port)[0][0]
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        raise CommandError(f"cannot listen on {host}:{port}: {error.strerror}") from None


def run(host: str, port: int, announcement: str) -> None:
    from daphne.endpoints import build_endpoint_description_strings
    from daphne.server import Server

    from forgalom.asgi import application

    connections.close_all()
    Server(
        application,
        endpoints=build_endpoint_description_strings(host=host, port=port),
        # By default daphne closes every socket after 24 hours.
        websocket_timeout=-1,
        ready_callable=lambda: print(announcement, flush=True),
    ).run()

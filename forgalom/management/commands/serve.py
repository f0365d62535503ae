import argparse
import logging
import os
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from forgalom import VERSION, deployment, server

_MOST_PROCESSES = 32

log = logging.getLogger("forgalom.server")


def _count(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= _MOST_PROCESSES):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 to {_MOST_PROCESSES}")
    return int(text)


class Command(BaseCommand):
    help = "Run the server on the data that `forgalom init` or `forgalom restore` set up."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--port", default=8000, type=server.port_number)
        parser.add_argument(
            "--processes",
            default=os.environ.get("FORGALOM_PROCESSES") or "1",
            type=_count,
            metavar="N",
            help="how many share the port; default: FORGALOM_PROCESSES, or 1",
        )

    def handle(self, *, host: str, port: int, processes: int, **options: Any) -> None:
        folder, database = settings.DATA_FOLDER, server.database_name()
        if not server.has_database():
            raise CommandError(f"{database} is not set up: run `forgalom init`")
        if not deployment.secret_key(folder):
            raise CommandError(
                f"{folder} holds no secret key: run `forgalom init`, or set FORGALOM_SECRET_KEY"
            )
        server.require_free(host, port)
        server.migrate()
        redis = bool(os.environ.get("REDIS_URL"))
        log.info("Forgalom %s on %s, %s Redis", VERSION, database, "with" if redis else "without")
        if processes > 1 and not redis:
            log.warning("without REDIS_URL, a screen hears of other processes only by heartbeat")
        server.run(host, port, f"Forgalom is at http://{host}:{port}/", processes)

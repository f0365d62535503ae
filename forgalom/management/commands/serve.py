import logging
import os
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from forgalom import VERSION, database, deployment, server
from forgalom.management.options import port_number, whole_number

_MOST_PROCESSES = 32

log = logging.getLogger("forgalom.server")


class Command(BaseCommand):
    help = "Run the server on the data that `forgalom init` or `forgalom restore` set up."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--port", default=8000, type=port_number)
        parser.add_argument(
            "--processes",
            default=os.environ.get("FORGALOM_PROCESSES") or "1",
            type=whole_number(1, _MOST_PROCESSES),
            metavar="N",
            help="how many share the port; default: FORGALOM_PROCESSES, or 1",
        )

    def handle(self, *, host: str, port: int, processes: int, **options: Any) -> None:
        folder, where = settings.DATA_FOLDER, database.name()
        database.require(returncode=1)
        if not deployment.secret_key(folder):
            raise CommandError(
                f"{folder} holds no secret key: run `forgalom init`, or set FORGALOM_SECRET_KEY"
            )
        server.require_free(host, port)
        database.migrate()
        redis = bool(os.environ.get("REDIS_URL"))
        log.info("Forgalom %s on %s, %s Redis", VERSION, where, "with" if redis else "without")
        if processes > 1 and not redis:
            log.warning("without REDIS_URL, a screen hears of other processes only by heartbeat")
        server.run(host, port, f"Forgalom is at http://{host}:{port}/", processes)

from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from forgalom import deployment, server


class Command(BaseCommand):
    help = "Run the server on the data folder that `forgalom init` made."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--port", default=8000, type=server.port_number)

    def handle(self, *, host: str, port: int, **options: Any) -> None:
        folder = settings.DATA_FOLDER
        if not (deployment.secret_key(folder) and server.has_database()):
            raise CommandError(f"{folder} is not set up: run `forgalom init`, or set FORGALOM_DATA")
        server.require_free(host, port)
        server.migrate()
        server.run(host, port, f"Forgalom is at http://{host}:{port}/")

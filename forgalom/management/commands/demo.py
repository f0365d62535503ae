from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser

from dispatch.training import demo
from forgalom import database, server
from forgalom.management.options import port_number

HOST = "127.0.0.1"


class Command(BaseCommand):
    help = "Run the demo, whose data is in the folder `demo` inside the data folder."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", default=8000, type=port_number)
        parser.add_argument("--reset", action="store_true", help="start the demo's day again")
        parser.add_argument("--still", action="store_true", help="simulate no crew and no desk")

    def handle(self, *, port: int, reset: bool, still: bool, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError("start the demo with `forgalom demo`, which keeps its data apart")
        server.require_free(HOST, port)
        database.migrate()
        if reset or not demo.resume(crews=not still):
            demo.start_the_day(crews=not still)
        server.run(HOST, port, f"The Forgalom demo is at http://{HOST}:{port}/ (Ctrl+C ends it)")

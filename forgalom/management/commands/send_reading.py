import os
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from dispatch.training.sender import PLAYS, readings, send


class Command(BaseCommand):
    help = (
        "Play an invented train to a server, as a detector would. Its alarms are real to that "
        "server. The detector's token is read from FORGALOM_TOKEN."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("play", choices=list(PLAYS))
        parser.add_argument("--server", required=True, help="such as http://127.0.0.1:8000")
        parser.add_argument("--line", default="30a")
        parser.add_argument("--train", help="another train number")

    def handle(self, *, play: str, server: str, line: str, **options: Any) -> None:
        if not (token := os.environ.get("FORGALOM_TOKEN")):
            raise CommandError("FORGALOM_TOKEN must hold the detector's token", returncode=2)
        for reading in readings(PLAYS[play], options["train"]):
            try:
                self.stdout.write(send(server, line, token, reading))
            except (OSError, ValueError) as error:
                raise CommandError(f"{server} did not take the reading: {error}") from None

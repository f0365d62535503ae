import json
import os
import sys
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import translation

from dispatch.drills.reader import UnreadableError, read_lines
from dispatch.drills.runner import Drill
from forgalom import database


class Command(BaseCommand):
    help = (
        "Run JSON Lines of commands through the service and a throw-away journal. "
        "Exits 0 if every expectation held, 1 if not, 2 if a file cannot be read."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE", help="`-` is standard input")
        parser.add_argument("--json", action="store_true", help="print one result a line")
        parser.add_argument("--keep", metavar="DIR", help="leave the database in this data folder")
        parser.add_argument("--language", choices=dict(settings.LANGUAGES), default="hu")

    def handle(self, *, files: list[str], language: str, **options: Any) -> None:
        if not settings.DRILL:
            raise CommandError("start a drill with `forgalom drill`, which keeps its data apart")
        database.migrate()
        try:
            with translation.override(language):
                status = max([self._run(name, options["json"]) for name in files])
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            status = 1
        sys.exit(status)

    def _run(self, name: str, as_json: bool) -> int:
        count = failed = 0
        drill, unreadable = Drill(), False
        try:
            for number, text in read_lines(name):
                step = drill.run(number, text)
                count, failed = count + 1, failed + (not step.as_expected)
                unreadable |= step.unreadable
                self.stdout.write(json.dumps(step.as_json()) if as_json else step.transcript())
                self.stdout.flush()
        except UnreadableError as error:
            self.stderr.write(f"{name}: {error}")
            return 2
        if not as_json:
            self.stdout.write(f"{name}: {count} commands, {failed} not as expected")
        return 2 if unreadable else 1 if failed else 0

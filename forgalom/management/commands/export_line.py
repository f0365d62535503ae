import sys
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError

from lines import linefile
from lines.layouts import file_of
from lines.models import Line


class Command(BaseCommand):
    help = "Write a whole line, less its timetable and people, as one TOML file."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--line", required=True, help="the line's code")
        parser.add_argument("file", nargs="?", type=Path, help="default: standard output")

    def handle(self, *, line: str, file: Path | None, **options: Any) -> None:
        try:
            lines = {each.code: each for each in Line.objects.all()}
        except DatabaseError as error:
            message = f"the database cannot be read ({error}); run `forgalom init` first"
            raise CommandError(message, returncode=2) from None
        if line not in lines:
            raise CommandError(f"there is no line {line}; there are: {', '.join(lines)}")
        text = linefile.write(file_of(lines[line]))
        if file is None:
            sys.stdout.buffer.write(text.encode())
            return
        try:
            file.write_text(text, "utf-8")
        except OSError as error:
            raise CommandError(f"cannot write {file}: {error.strerror}", returncode=2) from None

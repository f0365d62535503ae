import sys
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from forgalom.management.lines import stored_line
from lines import linefile
from lines.layouts import file_of


class Command(BaseCommand):
    help = "Write a whole line, less its timetable and people, as one TOML file."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--line", required=True, help="the line's code")
        parser.add_argument("file", nargs="?", type=Path, help="default: standard output")

    def handle(self, *, line: str, file: Path | None, **options: Any) -> None:
        text = linefile.write(file_of(stored_line(line)))
        if file is None:
            sys.stdout.buffer.write(text.encode())
            return
        try:
            file.write_text(text, "utf-8")
        except OSError as error:
            raise CommandError(f"cannot write {file}: {error.strerror}", returncode=2) from None

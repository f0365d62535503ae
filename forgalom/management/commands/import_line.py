import io
import sys
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import translation

from dispatch.core.line_changes import objections
from dispatch.core.line_changes.differences import Difference, describe
from dispatch.core.line_changes.saving import import_line
from forgalom import database
from journal.writing import Author
from lines import linefile


class Command(BaseCommand):
    help = "Add a line from a TOML file, or replace one. If anything is wrong, nothing is changed."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("file", type=Path)
        add("--replace", action="store_true", help="replace the line that has the file's code")
        add("--in-service", action="store_true", help="open its desks; otherwise it is a draft")
        add("--by", default="forgalom import_line", help="the name that the journal records")
        add("--dry-run", action="store_true", help="check the file alone, and print it as read")

    def handle(self, *, file: Path, dry_run: bool, **options: Any) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        with translation.override("en"):
            try:
                with file.open("rb") as source:
                    read = linefile.read(source.read(linefile.LARGEST_BYTES + 1))
                if not dry_run:
                    self._store(read, options)
                elif found := objections.to_the_file(read, finished=True):
                    raise linefile.LineError(*found)
                else:
                    self.stdout.write(linefile.write(read), ending="")
            except linefile.LineError as error:
                listed = "".join(f"\n  {message}" for message in error.messages)
                raise CommandError(f"{file} was not imported:{listed}") from None
            except OSError as error:
                raise CommandError(f"cannot read {file}: {error.strerror}", returncode=2) from None

    def _store(self, file: linefile.LineFile, options: dict[str, Any]) -> None:
        database.require()
        line, revision = import_line(
            file=file,
            by=Author(options["by"]),
            replace=options["replace"],
            in_service=options["in_service"],
        )
        for difference in revision.differences if revision else ():
            self.stdout.write(describe(Difference(**difference)))
        status = "is in service" if line.in_service else "is a draft"
        self.stdout.write(f"Line {line} {status}." if revision else "Nothing was different.")

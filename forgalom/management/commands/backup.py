from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from forgalom import backups


class Command(BaseCommand):
    help = (
        "Write the journals, lines, timetables and people to one file, and verify the copy. "
        "The server can go on running. Exits 0 if all is whole, 1 if the file was written but a "
        "journal is damaged, 2 if nothing was written."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a new file, or a folder to put a dated one in")

    def handle(self, *, file: Path, **options: Any) -> None:
        file = backups.new_name(file) if file.is_dir() else file
        try:
            manifest = backups.back_up(file)
        except OSError as error:
            raise CommandError(f"cannot write {file}: {error.strerror}", returncode=2) from None
        except CommandError as error:
            raise CommandError(f"nothing was written: {error}", returncode=2) from None
        for head in manifest.journals:
            self.stdout.write(str(head))
        self.stdout.write(f"Written to {file}")
        if any(head.damage for head in manifest.journals):
            raise CommandError("a journal is damaged; the backup holds it as it is")

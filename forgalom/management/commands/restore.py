from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from forgalom import backups, database


class Command(BaseCommand):
    help = (
        "Read a backup into the data folder, or into the database of DATABASE_URL, and verify it "
        "there. Exits 0 if it did, and 2 if not; then nothing has changed."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("file", type=Path, help="written by `forgalom backup`, of this version or an earlier")
        add("--replace", action="store_true", help="replace data in use, after backing it up")
        add("--despite-damage", action="store_true", help="even a journal that fails `verify`")

    def handle(self, *, file: Path, replace: bool, despite_damage: bool, **options: Any) -> None:
        try:
            manifest, replaced = backups.restore(
                file, replace=replace, despite_damage=despite_damage
            )
        except OSError as error:
            why = f"cannot use {error.filename or file}: {error.strerror}"
            raise CommandError(f"nothing was restored: {why}", returncode=2) from None
        except CommandError as error:
            raise CommandError(f"nothing was restored: {error}", returncode=2) from None
        for head in manifest.journals:
            self.stdout.write(str(head))
        if replaced:
            self.stdout.write(f"What was there is kept in {replaced}")
        self.stdout.write(
            f"Restored into {database.name()}.\n"
            f"It shows the lines as of {timezone.localtime(manifest.made_at):%Y-%m-%d %H:%M %Z}. "
            "Enter what has happened since, before any train is given leave."
        )

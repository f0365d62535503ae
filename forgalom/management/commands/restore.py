from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from forgalom import backups, database
from forgalom.backups.recording import Replaced


class Command(BaseCommand):
    help = (
        "Read a backup into the data folder, or into the database of DATABASE_URL, and verify it "
        "there. Each line then gives no leave until its dispatcher has confirmed where every train "
        "is. Exits 0 if it did, and 2 if not; then nothing has changed."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("file", type=Path, help="written by `forgalom backup`, of this version or an earlier")
        add("--replace", action="store_true", help="replace data in use, after backing it up")
        add("--despite-damage", action="store_true", help="even a journal that fails `verify`")

    def handle(self, *, file: Path, replace: bool, despite_damage: bool, **options: Any) -> None:
        try:
            restored = backups.restore(file, replace=replace, despite_damage=despite_damage)
        except OSError as error:
            why = f"cannot use {error.filename or file}: {error.strerror}"
            raise CommandError(f"nothing was restored: {why}", returncode=2) from None
        except CommandError as error:
            raise CommandError(f"nothing was restored: {error}", returncode=2) from None
        for head in restored.manifest.journals:
            self.stdout.write(str(head))
        if restored.kept:
            self.stdout.write(f"What was there is kept in {restored.kept}")
        made_at = timezone.localtime(restored.manifest.made_at)
        self.stdout.write(
            f"Restored into {database.name()}.\n"
            f"It shows the lines as of {made_at:%Y-%m-%d %H:%M %Z}."
        )
        for line in restored.lines:
            if line.entry:
                self.stdout.write(f"On line {line.line} the restore is entry {line.entry}.")
            else:
                self.stdout.write(
                    f"The journal of line {line.line} is too damaged to take an entry, so its desk "
                    "can record nothing. Work that line on paper, or restore another backup."
                )
            if line.replaced:
                self._report_replaced(line.replaced)
        for code, replaced in restored.dropped.items():
            self.stdout.write(
                f"Line {code} was in service, and is not in this backup. Tell its dispatcher."
            )
            self._report_replaced(replaced)
        self.stdout.write(
            "Tell each dispatcher now: ask every crew and neighbour where the trains and the work "
            "are, enter what has happened since the backup, and then confirm the line at the desk "
            "(`confirm_line`). Until then no leave or possession is given."
        )

    def _report_replaced(self, replaced: Replaced) -> None:
        showed = ", and showed:" if replaced.sentences else "."
        self.stdout.write(f"  The replaced journal ran to entry {replaced.entries}{showed}")
        for sentence in replaced.sentences:
            self.stdout.write(f"    {sentence}")

import sys
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError, connection
from django.utils import translation

from dispatch.audit.findings import explain, printed_hash
from forgalom import folders
from journal.models import Journal
from journal.verification import Finding, verify


class Command(BaseCommand):
    help = (
        "Check each journal's hash chain, and that replaying it gives the stored state. "
        "Exits 0 if all is whole, 1 if not, 2 if nothing could be checked."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--line", help="check this line alone")
        parser.add_argument("--hash", default="", help="a hash from an earlier printout")

    def handle(self, *, line: str | None, **options: Any) -> None:
        if connection.vendor == "sqlite" and not (settings.DATA_FOLDER / folders.DATABASE).exists():
            raise CommandError(f"{settings.DATA_FOLDER} holds no database", returncode=2)
        with translation.override("en"):
            try:
                printed = printed_hash(options["hash"])
                journals = Journal.objects.select_related("line").order_by("id")
                chosen = list(journals.filter(line__code=line) if line else journals)
                findings = [(journal, verify(journal, printed)) for journal in chosen]
            except ValueError as error:
                raise CommandError(str(error), returncode=2) from None
            except DatabaseError as error:
                raise CommandError(f"the database cannot be read: {error}") from None
            if not findings:
                which = f" of line {line}" if line else ""
                raise CommandError(f"there is no journal{which}", returncode=2)
            sys.exit(0 if self._report(findings) else 1)

    def _report(self, findings: list[tuple[Journal, Finding]]) -> bool:
        """Print the findings and return whether all is sound. A printed hash need match once."""
        found_elsewhere = any(finding.printed_at for _, finding in findings)
        sound = True
        for journal, finding in findings:
            if found_elsewhere and finding.problem == "printout":
                finding = Finding(finding.entries, finding.last_hash)
            sound &= finding.problem is None
            self.stdout.write(f"Line {journal}: {explain(finding)}")
        return sound

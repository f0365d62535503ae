import argparse
import shutil
import sys
import tempfile
import time
from datetime import date
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import translation
from django.utils.translation import gettext as _

from forgalom.management.lines import stored_line, stored_or_shipped
from interlocking.layout import Layout
from lines import shipped
from lines.layouts import layout_of
from lines.timetable import cells, export
from lines.timetable.days import Period
from lines.timetable.reader import read_numbers, read_timetable
from lines.timetable.store import store
from lines.timetable.values import Reading, UnreadableError

_PROGRESS_EVERY_S = 1


def _day(text: str) -> date | None:
    try:
        return cells.day(text)
    except UnreadableError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a date such as 2024-12-15") from None


def _pair(text: str) -> tuple[str, str]:
    trip, _equals, number = text.rpartition("=")
    if not (trip and number):
        raise argparse.ArgumentTypeError(f"{text!r} is not TRIP=NUMBER")
    return trip, number


class Command(BaseCommand):
    help = (
        "Import a line's timetable from CSV, XLSX or GTFS, and print what was read as CSV. "
        "Exits 1 if the file has problems, and then imports nothing; 2 if it cannot start."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument
        add("file", metavar="FILE", help="a file, a folder of GTFS, or `-` for standard input")
        add("--line", required=True, metavar="CODE")
        add("--dry-run", action="store_true", help="store nothing; needs no data folder")
        add("--valid-from", type=_day, metavar="DATE", help="the first day to import")
        add("--valid-until", type=_day, metavar="DATE", help="the last day to import")
        add(
            "--number",
            type=_pair,
            action="append",
            default=[],
            metavar="TRIP=NUMBER",
            help="the train number of a GTFS trip, or `-` to leave it out",
        )
        add("--numbers", type=Path, metavar="CSV", help="the same, from the columns trip,train")
        add("--periods", action="store_true", help="also print each train's period and exceptions")
        add("--language", choices=dict(settings.LANGUAGES), default="hu")

    def handle(self, *, file: str, line: str, dry_run: bool, **options: Any) -> None:
        stored = stored_or_shipped(line) if dry_run else stored_line(line)
        layout = layout_of(stored) if stored else shipped.layout(line)
        with translation.override(options["language"]):
            try:
                reading = self._read(file, layout, options)
            except OSError as error:
                message = f"cannot read {error.filename or file}: {error.strerror}"
                raise CommandError(message, returncode=2) from None
            except UnreadableError as error:
                raise CommandError(f"{options['numbers']}: {error}", returncode=2) from None
            self._report(reading)
            if stored and not dry_run:
                store(stored, reading, name=Path(file).name)
                self._say(_("Imported. Period: {period}.").format(period=reading.period))
            elif reading.period != Period():
                self._say(_("Period: {period}.").format(period=reading.period))
        periods = options["periods"] or export.needs_periods(reading.schedules)
        self.stdout.write(export.as_csv(reading.schedules, periods=periods))

    def _read(self, file: str, layout: Layout, options: dict[str, Any]) -> Reading:
        numbers = read_numbers(options["numbers"]) if options["numbers"] else {}
        self._last_progress = time.monotonic()
        with tempfile.NamedTemporaryFile() as piped:
            if file == "-":
                shutil.copyfileobj(sys.stdin.buffer, piped)
                piped.flush()
            return read_timetable(
                Path(piped.name if file == "-" else file),
                layout,
                period=Period(options["valid_from"], options["valid_until"]),
                numbers=numbers | dict(options["number"]),
                progress=self._progress,
            )

    def _progress(self, part: float) -> None:
        if time.monotonic() - self._last_progress >= _PROGRESS_EVERY_S:
            self._last_progress = time.monotonic()
            self._say(f"{_('Reading the file…')} {part:.0%}")

    def _report(self, reading: Reading) -> None:
        for note in reading.notes:
            self._say(note)
        for flag in reading.flags:
            self._say(_("Warning: {flag}").format(flag=flag))
        for problem in reading.problems:
            self.stderr.write(str(problem))
        if reading.problems:
            if any(not trip.number for trip in reading.trips):
                self._say(_("Give numbers with --number TRIP=NUMBER or --numbers FILE."))
            self._say(_("Nothing was imported."))
            sys.exit(1)

    def _say(self, text: str) -> None:
        self.stderr.write(text, style_func=str)

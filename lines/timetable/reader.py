"""Read a timetable file of any kind and check it against a line. Nothing is stored."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.utils.translation import gettext as _

from interlocking.layout import Layout
from lines.timetable import cells, checks, files, meetings
from lines.timetable.days import Period
from lines.timetable.feed import Feed
from lines.timetable.gtfs import read_feed
from lines.timetable.sheet import likeness, read_sheets
from lines.timetable.values import Problem, Progress, Reading, Schedule, UnreadableError

MOST_TRAINS = 5000
_ZIP, _OLD_EXCEL = b"PK", b"\xd0\xcf\x11\xe0"


def read_timetable(
    path: Path,
    layout: Layout,
    *,
    period: Period | None = None,
    numbers: Mapping[str, str] | None = None,
    progress: Progress = lambda part: None,
) -> Reading:
    """Read a file, telling its kind from its content. Only what falls in `period` is kept."""
    reading = Reading(asked_period=period or Period())
    try:
        if reading.asked_period.is_empty:
            raise UnreadableError(_("The period ends before it begins."))
        _validate(_schedules(path, layout, numbers or {}, progress, reading), layout, reading)
    except UnreadableError as error:
        reading.problems.append(Problem("", str(error)))
    else:
        reading.problems.sort(key=_in_file_order)
    return reading


def read_numbers(path: Path) -> dict[str, str]:
    """Read a table whose first column is a trip and whose second is that trip's train number."""
    files.require_within(path.stat().st_size, files.TABLE_LIMIT)
    rows = files.csv_rows(path, len, lambda part: None)
    pairs = ((cells.text(row[0]), cells.text(row[1])) for _where, row in rows if len(row) > 1)
    return {trip: number for trip, number in pairs if cells.folded(trip) not in ("trip", "trip id")}


def _in_file_order(problem: Problem) -> tuple[str, int]:
    table, _comma, row = problem.where.rpartition(", ")
    return table, int(re.sub(r"\D", "", row) or 0)


def _schedules(
    path: Path, layout: Layout, numbers: Mapping[str, str], progress: Progress, reading: Reading
) -> list[Schedule]:
    if path.is_dir():
        return read_feed(Feed.in_folder(path, progress), layout, numbers, reading)
    with path.open("rb") as file:
        head = file.read(4)
    size = path.stat().st_size
    if not head:
        raise UnreadableError(_("The file is empty."))
    if head.startswith(_OLD_EXCEL):
        raise _unsupported_file()
    if not (head.startswith(_ZIP) and head[2:3] < b" "):
        files.require_within(size, files.TABLE_LIMIT)
        return read_sheets([files.csv_rows(path, likeness, progress)], layout, reading)
    files.require_within(size, files.UNPACKED_LIMIT)
    try:
        archive = ZipFile(path)
    except (BadZipFile, NotImplementedError, ValueError) as error:
        raise files.damaged() from error
    with archive:
        unpacked = sum(info.file_size for info in archive.infolist())
        files.require_within(unpacked, files.UNPACKED_LIMIT, unpacked=True)
        if "xl/workbook.xml" in archive.namelist():
            files.require_within(size, files.TABLE_LIMIT)
            return read_sheets(files.workbook_sheets(path, progress), layout, reading)
        feed = Feed.in_archive(archive, progress)
        if not feed.members:
            raise _unsupported_file()
        return read_feed(feed, layout, numbers, reading)


def _unsupported_file() -> UnreadableError:
    return UnreadableError(
        _("This is not CSV, XLSX or GTFS. Save it as XLSX or CSV, without a password.")
    )


def _validate(schedules: list[Schedule], layout: Layout, reading: Reading) -> None:
    if len(schedules) > MOST_TRAINS:
        message = _("The file has {count} trains, and the limit is {limit}.")
        raise UnreadableError(message.format(count=len(schedules), limit=MOST_TRAINS))
    for schedule in map(checks.past_midnight, schedules):
        calendar = schedule.calendar.within(reading.asked_period)
        if faults := checks.faults(layout, schedule):
            for fault in faults:
                reading.refuse(fault.where, fault.cause)
        elif not calendar.period.is_empty:
            reading.schedules.append(replace(schedule, calendar=calendar))
    for double in checks.doubles(reading.schedules):
        reading.refuse(double.where, double.cause)
    if not reading.schedules and not reading.problems:
        message = (
            _("The file has no train of line {line}.")
            if reading.asked_period == Period()
            else _("The file has no train of line {line} in this period.")
        )
        raise UnreadableError(message.format(line=layout.code))
    for schedule in () if reading.problems else reading.schedules:
        reading.notes += checks.halts_at_the_ends(layout, schedule)
    if not any(schedule.states_crossings for schedule in reading.schedules):
        reading.meetings = meetings.booked(layout, reading.schedules)
    elif not reading.problems:
        reading.meetings = meetings.stated(layout, reading)
    reading.flags = meetings.impossible(layout, reading.schedules)

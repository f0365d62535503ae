"""Export a timetable as a table that can be imported again."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import replace
from io import BytesIO, StringIO

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from lines.timetable.checks import doubles
from lines.timetable.days import Calendar, listed
from lines.timetable.values import DAY, Schedule, clock

COLUMNS = ("train", "days", "place", "arrival", "departure", "track")
PERIOD_COLUMNS = ("valid_from", "valid_until", "also_on", "not_on")


def has_periods(schedules: Sequence[Schedule]) -> bool:
    return any(s.calendar != Calendar(s.calendar.days) for s in schedules)


def needs_periods(schedules: Sequence[Schedule]) -> bool:
    """Return whether a number would seem to run twice a day without the period columns."""
    return any(doubles(replace(s, calendar=Calendar(s.calendar.days)) for s in schedules))


def as_csv(schedules: Sequence[Schedule], *, periods: bool, delimiter: str = ",") -> str:
    out = StringIO()
    writer = csv.writer(out, delimiter=delimiter, lineterminator="\n")
    for row in _rows(schedules, periods):
        writer.writerow(f"'{cell}" if cell.startswith(tuple("=+-@")) else cell for cell in row)
    return out.getvalue()


def as_xlsx(schedules: Sequence[Schedule], *, periods: bool) -> bytes:
    workbook = Workbook()
    sheet = workbook.worksheets[0]
    sheet.title, sheet.freeze_panes = "Forgalom", "A2"
    for line, row in enumerate(_rows(schedules, periods), start=1):
        for column, value in enumerate(row, start=1):
            cell = sheet.cell(line, column, value)
            cell.data_type, cell.number_format = "s", "@"
    for column, name in enumerate((*COLUMNS, *PERIOD_COLUMNS), start=1):
        if name in ("days", "place", *PERIOD_COLUMNS):
            sheet.column_dimensions[get_column_letter(column)].width = 20
    out = BytesIO()
    workbook.save(out)
    return out.getvalue()


def _rows(schedules: Sequence[Schedule], periods: bool) -> Iterator[Sequence[str]]:
    crossings = any(schedule.states_crossings for schedule in schedules)
    yield [*COLUMNS, *PERIOD_COLUMNS * periods, *["enters_before"] * crossings]
    for schedule in schedules:
        calendar = schedule.calendar
        ends = [str(end or "") for end in (calendar.period.first, calendar.period.last)]
        lists = listed(calendar.also_on), listed(calendar.not_on)
        # A train that starts after midnight would otherwise move to the day before.
        wrap = schedule.start < DAY
        for visit in schedule.visits:
            times = (clock(time, wrap=wrap) for time in (visit.arrival, visit.departure))
            row = (schedule.number, calendar.days, visit.place, *times, visit.track)
            crosses = " ".join(visit.enters_before or ())
            yield [*row, *(*ends, *lists) * periods, *[crosses] * crossings]

"""Read a timetable from a table that has a row for each train at each place."""

import csv
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import TypeVar

from django.utils.translation import gettext as _

from interlocking.layout import Layout
from lines.timetable import cells, times
from lines.timetable.days import Calendar, Period
from lines.timetable.files import DELIMITERS, TITLE_ROWS, Row, Rows, broken_row
from lines.timetable.values import Reading, Schedule, UnreadableError, Visit

_NUMBER, _TIME = "(no|nr|number|sz|szama?)?", "(time|i?ido|ideje|i?idopont(ja)?)?"
_PLACE = "(place|station|stop|(szolgalati)?hely|allomas|megallo(hely)?|mh)"
_SPELLINGS = {
    "train": f"(train|vonat){_NUMBER}|number|vsz",
    "days": "(running|operating|service)?days(ofoperation)?|runs(on)?|nap(ok)?|kozlekedik"
    "|kozlekedes(i?nap(ok|ja|jai)?|i?rend(je)?)?",
    "place": f"{_PLACE}{{1,2}}(name|neve?|megnevezese)?",
    "arrival": f"(arr|arrival|arrives|erk|erkezes|erkezik){_TIME}",
    "departure": f"(dep|departure|departs|ind|indulas|indul){_TIME}",
    "track": f"(track|platform|vagany|vag|vg){_NUMBER}",
    "valid_from": "validfrom|ervenyestol|ervenyessegkezdete|elsonap",
    "valid_until": "validuntil|validto|ervenyesig|ervenyessegvege|utolsonap",
    "also_on": "alsoon|kozlekedikmeg",
    "not_on": "noton|nemkozlekedik",
    "enters_before": "entersbefore|elsokentjarbe",
}
_HEADING = re.compile("|".join(f"(?P<{name}>{words})" for name, words in _SPELLINGS.items()))
_SAMPLE_ROWS = 2000
_REQUIRED = ("train", "place", "arrival", "departure")
_CALENDAR = ("days", "valid_from", "valid_until", "also_on", "not_on")

_T = TypeVar("_T")


def _heading(cell: object) -> str | None:
    found = _HEADING.fullmatch(cells.folded(cells.text(cell).partition("(")[0]).replace(" ", ""))
    return found.lastgroup if found else None


def likeness(row: Row) -> int:
    """Return how many of the known headings a row has."""
    return len(set(map(_heading, row)) - {None})


def read_sheets(sheets: Iterable[Rows], layout: Layout, reading: Reading) -> list[Schedule]:
    """Return the trains whose rows can all be read. A sheet without headings is skipped."""
    table, found = _Table(layout, reading), False
    for rows in map(_in_columns, sheets):
        top = ((where, row) for where, row in islice(rows, TITLE_ROWS) if likeness(row) >= 3)
        if headings := next(top, None):
            table.read(*headings, rows)
            found = True
    if not found:
        raise UnreadableError(
            _("No row has the headings train, days, place, arrival, departure and track.")
        )
    return [
        Schedule(number, calendar, tuple(visits))
        for (number, calendar), visits in table.visits.items()
        if number not in table.spoilt
    ]


def _in_columns(rows: Rows) -> Rows:
    """Split rows that Excel saved as one column, as it does with a foreign CSV delimiter."""
    top = list(islice(rows, TITLE_ROWS))
    rows = chain(top, rows)
    if all(likeness(row) < 3 for _where, row in top):
        for mark in DELIMITERS:
            if any(likeness(cells.text(row[0]).split(mark)) >= 3 for _where, row in top):
                return ((where, _split(where, row, mark)) for where, row in rows)
    return rows


def _split(where: str, row: Row, delimiter: str) -> Row:
    try:
        return [*next(csv.reader([cells.text(row[0])], delimiter=delimiter)), *row[1:]]
    except csv.Error:
        raise broken_row(where) from None


def _says_days(cell: object) -> bool:
    """Return whether a cell names running days. One or two letters are too few to tell."""
    try:
        return len(cells.text(cell)) > 2 and bool(cells.days(cell))
    except UnreadableError:
        return False


def _is_remark(row: Row, named: Mapping[str, object]) -> bool:
    """Return whether the row holds only words in the train column, such as a footnote."""
    words = cells.text(named["train"])
    alone = sum(bool(cells.text(cell)) for cell in row) == 1
    return alone and bool(words) and not re.fullmatch(r"\d[\d .,]*", words)


class _Table:
    def __init__(self, layout: Layout, reading: Reading) -> None:
        self.places, self.reading = cells.Places(layout), reading
        self.visits: dict[tuple[str, Calendar], list[Visit]] = {}
        self.spoilt: set[str | None] = set()

    def read(self, where: str, headings: Row, rows: Rows) -> None:
        top = list(islice(rows, _SAMPLE_ROWS))
        sample = [row for _where, row in top]
        columns = self._columns(where, headings, sample)
        timed = (columns["arrival"], columns["departure"])
        notation = times.notation_of(row[n] for row in sample for n in timed if n < len(row))
        width = max(n for n, cell in enumerate(headings, 1) if cells.text(cell))
        above: dict[str, object] = {}
        for where, row in chain(top, rows):
            named = {name: row[n] if n < len(row) else None for name, n in columns.items()}
            if not any(map(cells.text, named.values())) or _heading(named["place"]) == "place":
                continue
            if _is_remark(row, named):
                self.reading.notes.append(_("{where} was taken for a remark.").format(where=where))
                continue
            if isinstance(row, list) and any(map(cells.text, row[width:])):
                self.reading.refuse(where, _("The row has more cells than there are headings."))
            # As with a merged cell, what is said once holds for the train's later rows.
            same = cells.text(named["train"]) in ("", cells.text(above.get("train")))
            if same and not any(cells.text(named.get(name)) for name in _CALENDAR):
                named |= {name: above[name] for name in ("train", *_CALENDAR) if name in above}
            elif same and above:
                named["train"] = above["train"]
            above = named
            self._row(where, named, notation)

    def _columns(self, where: str, headings: Row, sample: Sequence[Row]) -> dict[str, int]:
        columns: dict[str, int] = {}
        days_headed = "days" in map(_heading, headings)
        for n, cell in enumerate(headings):
            name = _heading(cell)
            if name in columns:
                message = _("{where}: two columns are headed “{name}”.")
                raise UnreadableError(message.format(where=where, name=name))
            if name:
                columns[name] = n
            elif not (days_headed or "days" in columns) and any(
                _says_days(row[n]) for row in sample if n < len(row)
            ):
                # If this column were left unread, every train would run daily.
                columns["days"] = n
                message = _("The column “{name}” was read as the days.")
                self.reading.notes.append(message.format(name=cells.shown(cell)))
            elif cells.text(cell):
                message = _("The column “{name}” was not read.")
                self.reading.notes.append(message.format(name=cells.shown(cell)))
        if missing := [name for name in _REQUIRED if name not in columns]:
            message = _("{where}: these columns are missing: {names}.")
            raise UnreadableError(message.format(where=where, names=", ".join(missing)))
        if "days" not in columns:
            self.reading.notes.append(_("There is no days column, so every train runs daily."))
        return columns

    def _row(self, where: str, row: Mapping[str, object], notation: times.Notation | None) -> None:
        before = len(self.reading.problems)

        def read(parse: Callable[[object], _T], name: str) -> _T | None:
            try:
                return parse(row[name]) if name in row else None
            except UnreadableError as error:
                self.reading.refuse(where, error)
                return None

        number = read(cells.number, "train")
        calendar = Calendar(
            period=Period(read(cells.day, "valid_from"), read(cells.day, "valid_until")),
            also_on=read(cells.dates, "also_on") or frozenset(),
            not_on=read(cells.dates, "not_on") or frozenset(),
        )
        calendar = replace(calendar, days=read(cells.days, "days") or calendar.days)
        place = read(self.places.require, "place")
        minutes = partial(times.minutes, notation=notation)
        arrival, departure = read(minutes, "arrival"), read(minutes, "departure")
        track = read(lambda cell: cells.track(cell, place), "track") if place else ""
        crosses = read(cells.numbers, "enters_before")
        if number and place and len(self.reading.problems) == before:
            visit = Visit(place.name, arrival, departure, track or "", where, crosses)
            self.visits.setdefault((number, calendar), []).append(visit)
        else:
            self.spoilt.add(number)

"""A timetable from a table with a row for each train at each place."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import TypeVar

from django.utils.translation import gettext as _

from interlocking.layout import Layout
from lines.timetable import cells
from lines.timetable.days import Calendar, Period
from lines.timetable.files import TITLE_ROWS, Row, Rows
from lines.timetable.values import Reading, Schedule, UnreadableError, Visit

_SPELLINGS = {
    "train": "train trainnumber trainno number vonat vonatszam vonatszama vsz",
    "days": "days runs runningdays napok nap kozlekedik kozlekedes kozlekedesinapok "
    "kozlekedesirend",
    "place": "place station stop stopname stationname hely allomas szolgalatihely megallohely "
    "megallo allomasnev allomasmegallohely",
    "arrival": "arrival arr arrives arrivaltime erkezes erk erkezik erkezesiido",
    "departure": "departure dep departs departuretime indulas ind indul indulasiido",
    "track": "track platform vagany vg vaganyszam",
    "valid_from": "validfrom ervenyestol ervenyessegkezdete elsonap",
    "valid_until": "validuntil validto ervenyesig ervenyessegvege utolsonap",
    "also_on": "alsoon kozlekedikmeg",
    "not_on": "noton nemkozlekedik",
    "enters_before": "entersbefore elsokentjarbe",
}
_HEADINGS = {word: name for name, words in _SPELLINGS.items() for word in words.split()}
_REQUIRED = ("train", "place", "arrival", "departure")
_OF_A_TRAIN = ("train", "days", "valid_from", "valid_until", "also_on", "not_on")

_T = TypeVar("_T")


def _heading(cell: object) -> str | None:
    return _HEADINGS.get(cells.folded(re.sub(r"\(.*", "", cells.text(cell))).replace(" ", ""))


def likeness(row: Row) -> int:
    """How many of the headings a row has."""
    return len(set(map(_heading, row)) - {None})


def read_sheets(sheets: Iterable[Rows], layout: Layout, reading: Reading) -> list[Schedule]:
    """The trains all of whose rows can be read. A sheet without headings is passed over."""
    table, found = _Table(layout, reading), False
    for rows in sheets:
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


def _is_remark(row: Row, named: Mapping[str, object]) -> bool:
    """Words alone in the trains' column, such as the source under the table."""
    words = cells.text(named["train"])
    alone = sum(bool(cells.text(cell)) for cell in row) == 1
    return alone and bool(words) and not words[0].isdigit()


class _Table:
    def __init__(self, layout: Layout, reading: Reading) -> None:
        self.places, self.reading = cells.Places(layout), reading
        self.visits: dict[tuple[str, Calendar], list[Visit]] = {}
        self.spoilt: set[str | None] = set()

    def read(self, where: str, headings: Row, rows: Rows) -> None:
        columns = self._columns(where, headings)
        width = max(n for n, cell in enumerate(headings, 1) if cells.text(cell))
        above: dict[str, object] = {}
        for where, row in rows:
            named = {name: row[n] if n < len(row) else None for name, n in columns.items()}
            if not any(map(cells.text, named.values())) or _heading(named["place"]) == "place":
                continue
            if _is_remark(row, named):
                self.reading.notes.append(_("{where} was taken for a remark.").format(where=where))
                continue
            if isinstance(row, list) and any(map(cells.text, row[width:])):
                self.reading.refuse(where, _("The row has more cells than there are headings."))
            # As under a merged cell: what is said once holds for the train's later rows.
            same = cells.text(named["train"]) in ("", cells.text(above.get("train")))
            if same and not any(cells.text(named.get(name)) for name in _OF_A_TRAIN[1:]):
                named |= {name: above[name] for name in _OF_A_TRAIN if name in above}
            elif same and above:
                named["train"] = above["train"]
            above = named
            self._row(where, named)

    def _columns(self, where: str, headings: Row) -> dict[str, int]:
        columns: dict[str, int] = {}
        for n, cell in enumerate(headings):
            name = _heading(cell)
            if name in columns:
                message = _("{where}: two columns are headed “{name}”.")
                raise UnreadableError(message.format(where=where, name=name))
            if name:
                columns[name] = n
            elif cells.text(cell):
                message = _("The column “{name}” was not read.")
                self.reading.notes.append(message.format(name=cells.shown(cell)))
        if missing := [name for name in _REQUIRED if name not in columns]:
            message = _("{where}: these columns are missing: {names}.")
            raise UnreadableError(message.format(where=where, names=", ".join(missing)))
        if "days" not in columns:
            self.reading.notes.append(_("There is no days column, so every train runs daily."))
        return columns

    def _row(self, where: str, row: Mapping[str, object]) -> None:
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
        times = read(cells.minutes, "arrival"), read(cells.minutes, "departure")
        track = read(lambda cell: cells.track(cell, place), "track") if place else ""
        crosses = read(cells.numbers, "enters_before")
        if number and place and len(self.reading.problems) == before:
            visit = Visit(place.name, *times, track or "", where, crosses)
            self.visits.setdefault((number, calendar), []).append(visit)
        else:
            self.spoilt.add(number)

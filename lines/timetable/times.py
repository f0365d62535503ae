"""Parse a time as people type it or as a spreadsheet stores it."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import Literal

from django.utils.translation import gettext as _

from lines.timetable.cells import NOTHING, shown, text
from lines.timetable.values import DAY, UnreadableError

Notation = Literal["fraction", "dotted", "digits", "dated"]
"""A table may write 06:05 as `0.25347`, as the number 6.05, as the number 605, or with a date."""

_CLOCK = re.compile(
    r"(?:(?:1899|1900|1904)\D+\d\d?\D+\d\d?\.?[ t]+)?(?P<before>de|du)?\.? ?"
    r"(?P<h>\d\d?)(?: ?[:.,h] ?)?(?P<m>[0-5]\d)(?:[:.][0-5]\d(?:[.,]\d+)?)? ?(?P<after>[ap])?"
    r"(?(after)\.?m\.?)"
)
_FRACTION = re.compile(r"[01][.,](\d{3,20})")


def notation_of(column: Iterable[object]) -> Notation | None:
    """Return the notation that all these cells use, which settles what `0.25` or `7` means."""
    found: set[Notation | None] = set()
    for cell in column:
        if _FRACTION.fullmatch(text(cell)):
            found.add("fraction")
        elif isinstance(cell, datetime) and cell.year > 1904 and cell.time() != time():
            found.add("dated")
        elif isinstance(cell, float) and cell > 2 and not cell.is_integer():
            found.add("dotted")
        elif isinstance(cell, int | float) and cell >= 100:
            found.add("digits")
        elif re.fullmatch(r"([2-9]|\d\d)[.,]\d\d", text(cell)):
            found.add(None)
    return found.pop() if len(found) == 1 else None


def minutes(cell: object, notation: Notation | None = None) -> int | None:
    """Read a time as minutes after midnight, up to 47:59. Seconds are dropped."""
    cell = _normalise(cell, notation)
    if isinstance(cell, timedelta) and timedelta() <= cell < timedelta(days=2):
        return round(cell.total_seconds()) // 60
    if isinstance(cell, time) or (isinstance(cell, datetime) and cell.year <= 1904):
        late = DAY if isinstance(cell, datetime) and cell.date() == date(1900, 1, 1) else 0
        return late + cell.hour * 60 + cell.minute + (cell.second + cell.microsecond / 1e6 > 59.5)
    if isinstance(cell, date):
        message = _("The spreadsheet holds the date {value} here. Type the time as 06:05.")
        raise UnreadableError(message.format(value=f"{cell:%Y-%m-%d}"))
    if isinstance(cell, float) and round(cell, 2) == cell and cell < 100:
        if 0 < cell < 1 and round(cell * 100) % 5 == 0 and cell < 0.6:
            raise _ambiguous_time(cell)
        cell = f"{cell:.2f}" if cell >= 1 or cell < 0.6 else f"{cell:.4f}"
    return _typed_minutes(text(cell).lower())


def _normalise(cell: object, notation: Notation | None) -> object:
    """Put back the zeros that a spreadsheet drops from a number, by the table's notation."""
    if notation == "dated" and isinstance(cell, datetime):
        return cell.time()
    if notation == "fraction" and re.fullmatch(r"[01]([.,]\d\d?)?", text(cell)):
        value = float(text(cell).replace(",", "."))
        if round(value * 100) % 5:
            raise _ambiguous_time(cell)
        return f"{value:.6f}"
    if isinstance(cell, int | float) and notation == "dotted" and round(cell, 2) == cell:
        return f"{cell:.2f}"
    if isinstance(cell, int | float) and notation == "digits":
        return text(cell).zfill(4)
    return cell


def _part_of_a_day(written: str, decimals: int) -> int:
    """Read a fraction of a day as minutes. `0.8194` is taken as 19:40 rounded, not 19:39:56."""
    exact = float(written.replace(",", ".")) * DAY
    off = abs(exact - round(exact))
    if decimals == 3 and off > 1e-6:  # Three decimals cannot tell minutes apart.
        raise _ambiguous_time(written)
    return round(exact) if off <= DAY / 10**decimals * 0.51 else round(exact * 60) // 60


def _typed_minutes(written: str) -> int | None:
    if written in NOTHING:
        return None
    if fraction := _FRACTION.fullmatch(written):
        return _part_of_a_day(written, len(fraction[1]))
    if re.fullmatch(r"\d\d?[.,:]\d", written):
        raise _ambiguous_time(written)
    found = _CLOCK.fullmatch(written)
    half = found and (found["before"] or found["after"])
    if not found or int(found["h"]) > (12 if half else 47):
        raise UnreadableError(
            _("“{value}” is not a time. Type it as 06:05.").format(value=shown(written))
        )
    hours = int(found["h"]) % 12 + 12 * (half in ("du", "p")) if half else int(found["h"])
    return hours * 60 + int(found["m"])


def _ambiguous_time(cell: object) -> UnreadableError:
    return UnreadableError(
        _("“{value}” could be more than one time. Type it as 06:05.").format(value=shown(cell))
    )

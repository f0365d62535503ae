"""Parse single values as people type them or as a spreadsheet stores them."""

import re
import unicodedata
from datetime import date, timedelta
from difflib import get_close_matches

from django.utils.translation import gettext as _

from interlocking.layout import Layout, Place
from interlocking.memo import memoize
from interlocking.spelling import fold
from lines.timetable.days import DAILY, REST_DAYS, WEEK, WORKDAYS
from lines.timetable.values import UnreadableError

NOTHING = ("", "-", "–", "—", "|")
_EXCEL_EPOCH = date(1899, 12, 30)
_KIND_OF_PLACE = re.compile(r" (vasutallomas|allomas|megallohely|va|mh|mrh)$")
_PATTERNS = {
    DAILY: "daily, everyday, naponta, mindennap, napi",
    WORKDAYS: "workdays, workday, workingdays, munkanap, munkanapok, munkanapon, munkanapokon",
    REST_DAYS: "restdays, restday, munkaszunetinap, munkaszunetinapok, munkaszunetinapon, "
    "munkaszunetinapokon, pihenonap, pihenonapokon, szabadesmunkaszunetinapokon",
}
_FILLERS = ("csak", "kozlekedik", "only", "runs", "on")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_WEEKDAYS = (
    "mon monday h hetfo",
    "tue tuesday k kedd",
    "wed wednesday sze szerda",
    "thu thursday cs csutortok",
    "fri friday p pentek",
    "sat saturday szo szombat",
    "sun sunday v vasarnap",
)


def text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    written = "" if cell is None else str(cell)
    if not written.isascii():
        written = re.sub("[\u200b-\u200f\ufeff\xad]", "", unicodedata.normalize("NFKC", written))
    # A leading ' and ="…" are both ways to keep a spreadsheet from taking text for a number.
    return re.sub(r"""^'|^="(.*)"$""", r"\1", " ".join(written.split()))


def shown(cell: object) -> str:
    """Return a cell's text shortened and made printable, for use in a message."""
    written = "".join(c if c.isprintable() else "?" for c in text(cell)[:41])
    return written if len(written) <= 40 else f"{written[:40]}…"


@memoize(4096)
def folded(written: str) -> str:
    """Return the text in lower case, without accents or punctuation."""
    return " ".join(re.findall(r"[^\W_]+", fold(written[:200])))


def number(cell: object) -> str:
    """Read a train number such as `32224`, `Sz 32224` or, with an operator's prefix, `5532224`."""
    digits = re.sub(r"(?<=\d)[ ,.](?=\d{3}(?!\d))|[.,]0+$|(?i:\.? ?sz)?\.?$", "", text(cell))
    if not text(cell):
        raise UnreadableError(_("The train number is missing."))
    # Excel's 3.2215E+04 has every digit; its 3.22E+04 has lost two.
    power = re.fullmatch(r"(\d)[.,](\d+)[Ee]\+?0?(\d)", text(cell))
    if power and len(power[2]) == int(power[3]):
        digits = power[1] + power[2]
    found = re.fullmatch(r"(?:[^\W\d]{1,3} )?(?:(?:55|43)[ -]?(?=\d{4}))?0*([1-9]\d{0,5})", digits)
    if not found:
        raise UnreadableError(_("“{value}” is not a train number.").format(value=shown(cell)))
    return str(int(found[1]))


def numbers(cell: object) -> tuple[str, ...]:
    return tuple(number(part) for part in re.split("[ ,;]", text(cell)) if part not in NOTHING)


def day(cell: object) -> date | None:
    """Read a date. The year must come first, because `01/02/2025` is ambiguous."""
    if isinstance(cell, date):
        cell = f"{cell:%Y-%m-%d}"
    written = text(cell)
    if written in NOTHING:
        return None
    if re.fullmatch(r"[3-6]\d{4}", written):
        return _EXCEL_EPOCH + timedelta(days=int(written))
    found = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", written) or re.fullmatch(
        r"(\d{4})[-./ ]+(\d\d?)[-./ ]+(\d\d?)\.?(?:[ T]0?0:00(?::00)?)?", written
    )
    try:
        if found and 1990 <= int(found[1]) <= 2999:
            return date(int(found[1]), int(found[2]), int(found[3]))
    except ValueError:
        pass
    message = _("“{value}” is not a date with the year first, as in 2024-12-15.")
    raise UnreadableError(message.format(value=shown(cell)))


def dates(cell: object) -> frozenset[date]:
    if isinstance(cell, date):
        return frozenset(filter(None, [day(cell)]))
    parts = re.split(r"[,;]|(?<=[\d.]) (?=\d{4})", text(cell))
    return frozenset(filter(None, map(day, parts)))


def days(cell: object) -> str:
    """Read running days as `daily`, `workdays`, `rest_days` or a list of days of the week."""
    if not text(cell):
        raise UnreadableError(_("The days on which the train runs are missing."))
    said = "".join(word for word in folded(text(cell)).split() if word not in _FILLERS)
    for name, spellings in _PATTERNS.items():
        if said in spellings.split(", "):
            return name
    numbers = {name: n for n, names in enumerate(_WEEKDAYS) for name in names.split()}
    chosen: set[int] = set()
    for part in re.split(r"[ ,;+]+", re.sub(r" ?[-–] ?", "-", text(cell))):
        ends = [numbers.get(folded(end), -1) for end in part.split("-")]
        if -1 in ends or len(ends) > 2:
            raise UnreadableError(
                _(
                    "“{value}” does not say on which days the train runs. Write daily, workdays, "
                    "rest_days, or days of the week such as mon-fri."
                ).format(value=shown(cell))
            )
        chosen.update((ends[0] + n) % 7 for n in range((ends[-1] - ends[0]) % 7 + 1))
    return DAILY if len(chosen) == 7 else " ".join(WEEK[n] for n in sorted(chosen))


class Places:
    """This finds places by name. Part of a name is no match: Drégely is not Drégelyvár."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._folded = {folded(place.name): place for place in layout.places}

    def find(self, cell: object) -> Place | None:
        key = folded(text(cell))
        return (
            self._layout.by_name.get(text(cell))
            or self._folded.get(key)
            or self._folded.get(_KIND_OF_PLACE.sub("", key))
        )

    def require(self, cell: object) -> Place:
        if place := self.find(cell):
            return place
        if not text(cell):
            raise UnreadableError(_("The place is missing."))
        (nearest,) = get_close_matches(folded(text(cell)), self._folded, n=1, cutoff=0)
        raise UnreadableError(
            _("Line {line} has no place “{value}”. The nearest name is {nearest}.").format(
                line=self._layout.code, value=shown(cell), nearest=self._folded[nearest].name
            )
        )


def track(cell: object, place: Place) -> str:
    """Read one of the place's tracks. Any name is accepted if the layout lists no tracks there."""
    written = re.sub(r"(\.|[.,]0+)$", "", text(cell)).lower()
    names = {_arabic(known.name): known.name for known in place.tracks}
    names |= {known.name.lower(): known.name for known in place.tracks}
    written = written if written in names else _arabic(written)
    if written in NOTHING:
        return ""
    if written in names or (not names and re.fullmatch(r"\w[\w./ -]{0,19}", written)):
        return names.get(written, written)
    cause = _("{place} has no track “{value}”.").format(place=place.name, value=shown(cell))
    listed = ", ".join(known.name for known in place.tracks)
    known = _("Its tracks are {names}.").format(names=listed) if names else ""
    raise UnreadableError(f"{cause} {known}".strip())


def _arabic(name: str) -> str:
    """Turn a Roman numeral into digits, as rulebooks write track II and timetables track 2."""
    name = name.lower()
    return str(_ROMAN.index(name) + 1) if name in _ROMAN else name

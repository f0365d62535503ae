"""Times are stored in UTC, and are written, typed and shown in the zone Europe/Budapest."""

from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

RAILWAY_TIME = ZoneInfo("Europe/Budapest")

_DAY_SIGNS = {-1: "–", 0: "", 1: "+"}
_HALF_A_YEAR = 182


def local(moment: datetime) -> datetime:
    return moment.astimezone(RAILWAY_TIME)


def readings(written: datetime) -> list[datetime]:
    """Return the moments that a time can mean, earliest first.

    A local time means none in the hour that March skips, and two in the hour that October repeats.
    """
    if written.tzinfo:
        return [written.astimezone(UTC)]
    both = {written.replace(tzinfo=RAILWAY_TIME, fold=fold).astimezone(UTC) for fold in (0, 1)}
    return sorted(moment for moment in both if local(moment).replace(tzinfo=None) == written)


def clock_text(moment: datetime, page: date | None = None) -> str:
    """Format a time as `11:38`, or as `02:10A` or `02:10B` in the hour that October repeats.

    `page` is the day that the reader has in mind. A time on the day after it is `00:03+`, and one
    on the day before is `23:58–`. Any other has its date, as `03. 17. 18:00`, and its year too if
    it is more than half a year away.
    """
    there = local(moment)
    text = f"{there.hour:02}:{there.minute:02}"
    if there.utcoffset() != there.replace(fold=1 - there.fold).utcoffset():
        text += "AB"[there.fold]
    days = (there.date() - page).days if page else 0
    if abs(days) > _HALF_A_YEAR:
        return dated(moment)
    return text + _DAY_SIGNS[days] if days in _DAY_SIGNS else f"{there:%m. %d.} {text}"


def spoken_time(moment: datetime, today: date | None) -> str:
    """Format a time as `11 óra 38 perc`, which can take a suffix, with the date if not today."""
    there = local(moment)
    text = f"{there.hour} óra {there.minute:02} perc"
    return text if there.date() == today else f"{there:%Y. %m. %d.} {text}"


def month_and_time(moment: datetime) -> str:
    """Format a time as `12. 17. 11:38`, for a reader who may not know which day is meant."""
    return f"{local(moment):%m. %d.} {clock_text(moment)}"


def dated(moment: datetime) -> str:
    """Format a time as `2024. 12. 17. 11:38`."""
    return f"{local(moment):%Y. %m. %d.} {clock_text(moment)}"

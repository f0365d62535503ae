"""Parse times as people type them: `1138`, `938`, `11:38`, `11.38`, `most` or `12.17. 1138`."""

import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from dispatch.core.parsing import shown
from interlocking.fields import parse_day
from interlocking.times import local, readings
from interlocking.verdict import InvalidError, because

_DATE = r"(?:([0-9]{4})[-./] ?)?([0-9]{1,2})[-./] ?([0-9]{1,2})\.?[ t]"
_TYPED = re.compile(rf"(?:{_DATE})?([0-9]{{1,2}})[:.,h ]?([0-9]{{2}}) ?([ab])?")
_NOW = ("", "most", "now")
_REACH = timedelta(hours=12)
_A_MINUTE = timedelta(minutes=1)


def parse_past_time(text: str, now: datetime, field: str = "at") -> datetime | None:
    """Return the latest matching moment, or None for now. At 00:02, `2358` is four minutes ago.

    In October's repeated hour, `0210A` is the first 02:10 and `0210B` the second.
    """
    if text.strip().lower() in _NOW:
        return None
    found = [m for m in _moments(text, now, field, now - _REACH, now) if m <= now + _A_MINUTE]
    if not found:
        raise InvalidError(because("in_the_future", field=field, value=shown(text)))
    return max(found)


def parse_future_time(text: str, now: datetime, field: str) -> datetime:
    """Return the next moment that matches the text."""
    found = [m for m in _moments(text, now, field, now, now + _REACH) if m > now - _A_MINUTE]
    if not found:
        raise InvalidError(because("too_far_or_past", field=field, value=shown(text)))
    return min(found)


def parse_wall_time(text: str, field: str) -> time:
    match = _match(text, field)
    return time(int(match[4]) % 24, int(match[5]))


def _match(text: str, field: str) -> re.Match[str]:
    match = _TYPED.fullmatch(text.strip().lower())
    if not match or int(match[5]) > 59 or int(match[4]) > 24:
        raise InvalidError(because("not_a_time", field=field, value=shown(text)))
    return match


def _moments(
    text: str, now: datetime, field: str, start: datetime, end: datetime
) -> Iterator[datetime]:
    """Yield each moment that the text can mean. If it has no date, keep to `start`–`end`."""
    match, wall, today = _match(text, field), parse_wall_time(text, field), local(now).date()
    days = [today + timedelta(days=offset) for offset in (-1, 0, 1)]
    if match[2]:
        days = [_nearest_date(match, today, field) + timedelta(days=int(match[4]) // 24)]
    if not readings(datetime.combine(days[len(days) // 2], wall)):
        raise InvalidError(because("no_such_time", field=field, value=f"{wall:%H:%M}"))
    for day in days:
        found = readings(datetime.combine(day, wall))
        for moment in {"a": found[:1], "b": found[-1:]}.get(match[6], found):
            if match[2] or start - _A_MINUTE <= moment <= end + _A_MINUTE:
                yield moment


def _nearest_date(match: re.Match[str], today: date, field: str) -> date:
    dates = []
    for year in [int(match[1])] if match[1] else range(today.year - 1, today.year + 2):
        try:
            dates.append(parse_day(f"{year}-{int(match[2]):02}-{int(match[3]):02}"))
        except ValueError:
            continue
    if not dates:
        raise InvalidError(because("not_a_time", field=field, value=shown(match[0])))
    return min(dates, key=lambda day: abs(day - today))

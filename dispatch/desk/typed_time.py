"""Times as people type them: `1138`, `938`, `11:38`, `11.38`, `most`."""

import re
from datetime import datetime, time, timedelta

from dispatch.parsing import NotACommandError, shown
from interlocking.verdict import because
from journal.clock import local, readings

_TYPED = re.compile(r"([0-9]{1,2})[:.,h ]?([0-9]{2}) ?([ab])?")
_NOW = ("", "most", "now")
_REACH_BACK = timedelta(hours=12)
_REACH_AHEAD = timedelta(minutes=1)


def parse_past_time(text: str, now: datetime) -> datetime | None:
    """The latest moment that reads so, or None for now. At 00:02, `2358` is four minutes ago.

    In October's repeated hour, `0210A` is the first 02:10 and `0210B` the second.
    """
    typed = text.strip().lower()
    if typed in _NOW:
        return None
    match = _TYPED.fullmatch(typed)
    if not match or int(match[2]) > 59 or int(match[1]) > 24:
        raise NotACommandError(because("not_a_time", field="at", value=shown(text)))
    wall = time(int(match[1]) % 24, int(match[2]))
    today = local(now).date()
    moments = []
    for offset in (-1, 0, 1):
        found = readings(datetime.combine(today + timedelta(days=offset), wall))
        moments += {"a": found[:1], "b": found[-1:]}.get(match[3], found)
    recent = [moment for moment in moments if now - _REACH_BACK <= moment <= now + _REACH_AHEAD]
    if recent:
        return max(recent)
    code = "in_the_future" if readings(datetime.combine(today, wall)) else "no_such_time"
    raise NotACommandError(because(code, field="at", value=f"{wall:%H:%M}"))

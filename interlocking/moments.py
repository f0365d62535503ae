"""These functions turn a time in a command into a moment in UTC, or raise InvalidError."""

from datetime import datetime, timedelta

from interlocking.times import local, readings
from interlocking.verdict import InvalidError, Scene, because


def past(scene: Scene, field: str, written: datetime) -> datetime:
    """Return the latest past moment that a time can mean, allowing a clock to be a minute fast."""
    moments = _readings(field, written)
    come = [moment for moment in moments if moment <= scene.now + timedelta(minutes=1)]
    if not come:
        raise InvalidError(because("in_the_future", field=field, value=_shown(written)))
    return come[-1]


def future(scene: Scene, field: str, written: datetime) -> datetime:
    """Return the earliest future moment that a time can mean."""
    for moment in _readings(field, written):
        if moment > scene.now:
            return moment
    raise InvalidError(because("in_the_past", field=field, value=_shown(written)))


def moment(field: str, written: datetime) -> datetime:
    return _readings(field, written)[0]


def _readings(field: str, written: datetime) -> list[datetime]:
    if moments := readings(written):
        return moments
    raise InvalidError(because("no_such_time", field=field, value=_shown(written)))


def _shown(written: datetime) -> str:
    return f"{local(written) if written.tzinfo else written:%Y-%m-%d %H:%M}"

"""The moment that a time in a command means. One that cannot be meant is invalid input."""

from datetime import datetime, timedelta

from interlocking.times import local, readings
from interlocking.verdict import InvalidError, Scene, because


def past(scene: Scene, field: str, written: datetime) -> datetime:
    """The latest reading of a time that has come. Two clocks may differ by a minute."""
    moments = _readings(field, written)
    come = [moment for moment in moments if moment <= scene.now + timedelta(minutes=1)]
    if not come:
        raise InvalidError(because("in_the_future", field=field, value=_shown(written)))
    return come[-1]


def future(scene: Scene, field: str, written: datetime) -> datetime:
    """The first reading of a time that is still to come."""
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

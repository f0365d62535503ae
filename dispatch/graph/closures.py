"""Possessions, lock releases, shunting, booked work and narrow-gauge crossings, in time."""

from collections.abc import Iterator
from datetime import datetime

from dispatch.graph.axis import Axis
from dispatch.graph.record import Record
from dispatch.graph.sheet import Closure
from interlocking import events as e
from interlocking.state import State, Work


def closures(axis: Axis, record: Record, state: State, now: datetime) -> Iterator[Closure]:
    """A work that grows, or is extended after it overran, begins anew there."""
    begun: dict[int, tuple[Work, datetime | None]] = {
        work.number: (work, None) for work in record.before.works
    }

    def closure(work: Work, start: datetime | None, end: datetime, stands: bool = False) -> Closure:
        stretches = tuple(axis.stretches(work.sections))
        if not stretches and (spot := axis.spot(work.place)):
            stretches = ((spot, spot),)
        return Closure(work, stretches, start, max(end, start or end), stands)

    for happening in record.happenings:
        for event in happening.events:
            if not isinstance(event, e.WorkEvent):
                continue
            work, at = event.work, happening.at
            old, start = begun.pop(work.number, (work, at))
            if old.sections != work.sections or old.until < min(at, work.until):
                yield closure(old, start, at)
                start = at
            if isinstance(event, e.WorkEnded):
                yield closure(work, start, at)
            else:
                begun[work.number] = work, start
    for work, start in begun.values():
        yield closure(work, start, now, stands=state.work(work.number) is not None)

"""Find when and where the line was taken up by obstructions and by work of any kind."""

from collections.abc import Iterator
from datetime import datetime

from dispatch.graph.axis import Axis
from dispatch.graph.record import Record
from dispatch.graph.sheet import Closure
from interlocking import events as e
from interlocking.state import Obstruction, State, Work


def closures(axis: Axis, record: Record, state: State, now: datetime) -> Iterator[Closure]:
    yield from _works(axis, record, state, now)
    yield from _obstructions(axis, record, now)


def _obstructions(axis: Axis, record: Record, now: datetime) -> Iterator[Closure]:
    """Yield the obstructions. One whose place was corrected lies there from its first report."""
    lying = {each.number: each for each in record.before.obstructions}
    for happening in record.happenings:
        for event in happening.events:
            if isinstance(event, e.ObstructionReported):
                lying[event.obstruction.number] = event.obstruction
            elif isinstance(event, e.ObstructionCleared):
                lying.pop(event.obstruction.number, None)
                yield _obstruction(axis, event.obstruction, happening.at, stands=False)
    for each in lying.values():
        yield _obstruction(axis, each, now, stands=True)


def _obstruction(axis: Axis, each: Obstruction, end: datetime, stands: bool) -> Closure:
    section = next((s for s in axis.layout.sections if s.name in each.sections), None)
    ends = (section.start, section.end) if section else ()
    spot = axis.spot(each.place or "")
    if each.chainage is not None:
        spot = axis.spot_at(each.chainage, *ends)
    stretches = tuple(axis.stretches(each.sections)) or (((spot, spot),) if spot else ())
    return Closure(each, stretches, each.since, max(end, each.since), stands, spot)


def _works(axis: Axis, record: Record, state: State, now: datetime) -> Iterator[Closure]:
    """Yield the works. One that grows, or is extended after overrunning, starts a new closure."""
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

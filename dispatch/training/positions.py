"""Work out where a simulated train really is between two stations, from how long it has run.

A train runs at an even speed. It stops when it is ordered to, and its crew stops on sight short of
an obstruction or another train, so that no report is ever made from beyond either.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta

from interlocking.ground.timing import running_time
from interlocking.ground.whereabouts import UNKNOWN_LENGTH_M, last_seen, signal_chainage, tail_of
from interlocking.layout import Direction, Layout
from interlocking.state import Obstruction, Train
from interlocking.verdict import Scene

_BRAKING_M = 150
_SIGHTING_M = 200
_READ_TO_M = 50
"""A crew reads its chainage from the markers beside the line, so only to this many metres."""
_SECOND = timedelta(seconds=1)


@dataclass(frozen=True)
class Runaway:
    """A runaway is a train that has really left its station with no leave."""

    left_at: datetime
    stop_ordered_at: datetime | None


@dataclass(frozen=True)
class Unrecorded:
    """This holds what is true on the line although the board does not show it."""

    runaways: Mapping[str, Runaway] = field(default_factory=dict)
    obstructions: tuple[Obstruction, ...] = ()
    restarted: Mapping[str, datetime] = field(default_factory=dict)
    """This gives the time at which each train went on after stopping with its leave in force."""


@dataclass(frozen=True)
class Run:
    """A train's head leaves chainage `start` at the time `since`, and comes to rest at `end`."""

    origin: str
    to: str
    sign: int
    metres_a_second: float
    since: datetime
    start: int
    end: int
    blocked: bool = False
    """The run ends short of something that is in its way."""

    @property
    def ends_at(self) -> datetime:
        return self.time_at(self.end)

    def time_at(self, chainage: int) -> datetime:
        metres = abs(self.within(chainage) - self.start)
        return self.since + round(metres / self.metres_a_second) * _SECOND

    def head_at(self, moment: datetime) -> int:
        covered = self.metres_a_second * ((moment - self.since) / _SECOND)
        return self.within(self.start + self.sign * round(covered))

    def within(self, chainage: int) -> int:
        low, high = sorted((self.start, self.end))
        return min(max(chainage, low), high)

    def is_ahead(self, chainage: int, of: int) -> bool:
        return self.sign * (chainage - of) > 0


def run_of(scene: Scene, train: Train, unrecorded: Unrecorded) -> Run | None:
    """Return the train's run, or None if it stands in a station."""
    run = _unhindered(scene, train, unrecorded)
    if run is None:
        return None
    halts = (
        *_short_of_obstructions(scene, train, run, unrecorded),
        *_short_of_trains(scene, train, run, unrecorded),
    )
    first = min(halts, key=lambda chainage: run.sign * chainage, default=run.end)
    if run.is_ahead(run.end, of=first):
        return replace(run, end=run.within(first), blocked=True)
    return run


def stop_ordered_at(train: Train, unrecorded: Unrecorded) -> datetime | None:
    """Return when a train was ordered to stop. The board does not know that for a runaway."""
    runaway = unrecorded.runaways.get(train.number)
    return runaway.stop_ordered_at if runaway else train.stop_ordered_at


def _unhindered(scene: Scene, train: Train, unrecorded: Unrecorded) -> Run | None:
    """Return the run as it would be with nothing in its way. An order to stop still ends it."""
    if runaway := unrecorded.runaways.get(train.number):
        run = _whole_run(scene.layout, train, train.at, train.ahead[0], runaway.left_at)
    elif train.under_way:
        run = _on_its_leave(scene, train, unrecorded.restarted.get(train.number))
    else:
        return None
    ordered_at = stop_ordered_at(train, unrecorded)
    if ordered_at is None:
        return run
    if ordered_at < run.since:
        return replace(run, end=run.start)
    return replace(run, end=run.within(_as_read(run.head_at(ordered_at) + run.sign * _BRAKING_M)))


def _whole_run(layout: Layout, train: Train, origin: str, to: str, since: datetime) -> Run:
    start, end = _edges(layout, origin, train.heading)[1], _edges(layout, to, train.heading)[0]
    speed = max(abs(end - start), 1) / max(_running_time(layout, train, origin, to) / _SECOND, 1)
    return Run(origin, to, layout.sign(train.heading), speed, since, start, end)


def _on_its_leave(scene: Scene, train: Train, restarted: datetime | None) -> Run:
    layout, leg = scene.layout, train.legs[0]
    left_at = (leg.due or scene.now) - _running_time(layout, train, leg.origin, leg.to)
    run = _whole_run(layout, train, leg.origin, leg.to, left_at)
    if not leg.enters:
        run = replace(run, end=signal_chainage(layout, leg.origin, leg.to, train.heading))
    seen = last_seen(layout, train)
    if not leg.halted:
        seen = _past_junctions(layout, train, run, seen)
    if seen is None:
        return run
    if train.stranded or not run.is_ahead(run.end, of=seen):
        return replace(run, since=leg.given_at or left_at, start=seen, end=seen)
    if leg.progress == "stopped":
        # Until it restarts, its time of leaving stays just ahead of the clock.
        return replace(run, since=restarted or scene.now + _SECOND, start=seen)
    if leg.returning or leg.authority == "line" or leg.progress == "at_signal":
        return replace(run, since=leg.given_at or left_at, start=seen)
    return replace(run, since=run.time_at(seen), start=seen)


def _past_junctions(layout: Layout, train: Train, run: Run, seen: int | None) -> int | None:
    """Move `seen` on until the train's tail is clear of each section that it has freed."""
    leg = train.legs[0]
    first = layout.sections_between(leg.origin, leg.to)[0]
    if first.name in leg.sections or leg.returning or leg.limit == "line":
        return seen
    edges = layout[layout.between(leg.origin, leg.to)[1]].edges
    far = max(edges) if run.sign > 0 else min(edges)
    clear = run.within(far + run.sign * (train.length_m or UNKNOWN_LENGTH_M))
    return clear if seen is None or run.is_ahead(clear, of=seen) else seen


def _short_of_obstructions(
    scene: Scene, train: Train, run: Run, unrecorded: Unrecorded
) -> Iterator[int]:
    """Yield where the train halts for each obstruction that was ahead of it when it arose."""
    layout, leg = scene.layout, train.leg
    path = set(layout.path(run.origin, run.to))
    for each in (*scene.state.obstructions, *unrecorded.obstructions):
        head = run.head_at(each.since)
        if path.intersection(each.sections):
            spot = layout[each.place].middle if each.place else each.chainage or 0
            spot = each.stretch[run.sign < 0] if each.stretch else spot
        elif leg and leg.enters and (leg.to, leg.track) in each.tracks:
            spot = layout[leg.to].middle
            if leg.due and leg.due <= each.since:
                continue
        else:
            continue
        if run.is_ahead(spot, of=head):
            entry = _edges(layout, run.to, train.heading)[0]
            halt = _as_read(min(spot, entry, key=lambda x: run.sign * x) - run.sign * _SIGHTING_M)
            yield halt if run.is_ahead(halt, of=head) else head


def _short_of_trains(scene: Scene, train: Train, run: Run, unrecorded: Unrecorded) -> Iterator[int]:
    for other in scene.state.trains:
        theirs = None if other is train else _unhindered(scene, other, unrecorded)
        if theirs is None or {theirs.origin, theirs.to} != {run.origin, run.to}:
            continue
        if not run.is_ahead(theirs.start, of=run.start):
            continue
        if theirs.sign != run.sign:
            yield from _face_to_face(run, theirs)
        elif not other.leave or other.stop_ordered_at:
            yield tail_of(scene.layout, other, theirs.end) - run.sign * _SIGHTING_M


def _face_to_face(run: Run, opposing: Run) -> Iterator[int]:
    """Yield where `run` ends if the two trains come within sight of each other."""
    rising, falling = (run, opposing) if run.sign > 0 else (opposing, run)
    begins, ends = min(run.since, opposing.since), max(run.ends_at, opposing.ends_at)
    seconds = range((ends - begins) // _SECOND + 2)

    def in_sight(second: int) -> bool:
        moment = begins + second * _SECOND
        return falling.head_at(moment) - rising.head_at(moment) <= _SIGHTING_M

    if (second := bisect_left(seconds, True, key=in_sight)) in seconds:
        lower = rising.within(_as_read(rising.head_at(begins + second * _SECOND)))
        yield lower if run is rising else lower + _SIGHTING_M


def _running_time(layout: Layout, train: Train, origin: str, to: str) -> timedelta:
    """A train that sets back takes as long as it is booked to take the other way."""
    ends = (origin, to) if train.heading == train.direction else (to, origin)
    return running_time(layout, train, *ends)


def _edges(layout: Layout, station: str, heading: Direction) -> tuple[int, int]:
    """Return the chainages at which a train enters a station and leaves it."""
    place = layout[station]
    return (place.start, place.end) if heading == layout.outbound else (place.end, place.start)


def _as_read(chainage: int) -> int:
    return round(chainage / _READ_TO_M) * _READ_TO_M

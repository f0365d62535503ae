"""Leave must not jam the line. This rule is the product's own.

The search moves the trains that are on the line one step at a time, as the other rules would allow,
and looks for an order in which all get off it. The vehicles of a train that ends at an unstaffed
station are taken to turn back. Crossings can be planned anew, so their order is no constraint, and
irregularities and work are taken to end. A rescue heads for a held section on purpose, and is
left out. So is a train that has failed on the line, since it may be hauled off either way.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from interlocking.events import Event
from interlocking.ground.whereabouts import sections_of, tracks_of
from interlocking.layout import Direction, Layout, opposite
from interlocking.state import State, StationTrack, Train
from interlocking.verdict import Condition, Decision, Reason, Scene, because, grant

_Held = frozenset[str | StationTrack]


@dataclass(frozen=True)
class _Hop:
    sections: tuple[str, ...]
    station: str
    tracks: tuple[str, ...]
    unstaffed: bool
    too_long: bool
    has_signal: bool
    """The station has a check signal, so a train can be sent to wait outside it."""


@dataclass(frozen=True)
class _Mover:
    number: str
    hops: tuple[_Hop, ...]
    held: _Held
    kept: _Held = frozenset()
    """The train still holds this after it has left: its track at an unstaffed station."""
    at_signal: bool = False
    fouls: str | None = None
    """The train is too long for this station, so no other train may enter there."""


def unless_jam(scene: Scene, decision: Decision) -> Decision:
    """Refuse an accepted decision after which more trains would be stuck than are now."""
    if decision.outcome != "accepted" or not decision.events:
        return decision
    no_jam = Condition("no_jam", tuple(jam_after(scene, decision.events)))
    return grant((*decision.conditions, no_jam), replace(decision, conditions=()))


def jam_after(scene: Scene, events: Iterable[Event]) -> Iterator[Reason]:
    """Ours: a change must not leave more trains unable to get off the line than there are now."""
    stuck = stuck_trains(scene.layout, scene.after(events).state)
    if stuck and len(stuck) > len(stuck_trains(scene.layout, scene.state)):
        yield because("jam", trains=", ".join(sorted(stuck)))


def stuck_trains(layout: Layout, state: State) -> frozenset[str]:
    """Return the smallest set of trains that any order of moves leaves on the line."""
    to_the_rescue = layout.switches.rescue_onto_occupied_track or any(
        train.failed for train in state.trains
    )
    placed = (
        train
        for train in state.trains
        if not (train.waiting_to_start or state.stray(train.number))
        if not (train.failed and train.stranded)
        if not (to_the_rescue and train.kind == "rescue" and not train.failed)
        if not (train.ended and layout[train.at].is_siding(train.track))
    )
    best = _without_free_runners(frozenset(_mover(layout, train) for train in placed))
    seen, frontier = {best}, [best]
    while frontier and best:
        movers = frontier.pop()
        best = min(best, movers, key=len)
        for mover in sorted(movers, key=lambda mover: mover.number):
            others = movers - {mover}
            for moved in _steps(mover, others):
                following = _without_free_runners(others | {moved})
                if following not in seen:
                    seen.add(following)
                    frontier.append(following)
    return frozenset(mover.number for mover in best)


def _without_free_runners(movers: frozenset[_Mover]) -> frozenset[_Mover]:
    """Remove each train that can run to its end while the others stand, as that jams nothing."""
    for mover in movers:
        others = movers - {mover}
        runner: _Mover | None = mover
        while runner and runner.hops:
            runner = next(_steps(runner, others), None)
        if runner:
            return _without_free_runners(others)
    return movers


def _steps(mover: _Mover, others: frozenset[_Mover]) -> Iterator[_Mover]:
    hop = mover.hops[0]
    taken = {resource for other in others for resource in other.held}
    if not mover.at_signal:
        if taken.intersection(hop.sections):
            return
        if hop.unstaffed and hop.has_signal:
            yield replace(mover, held=mover.kept.union(hop.sections), at_signal=True, fouls=None)
            return
    waiting_there = (other.at_signal and other.hops[0].station == hop.station for other in others)
    if any(other.fouls == hop.station for other in others) or (hop.too_long and any(waiting_there)):
        return
    free = [track for track in hop.tracks if (hop.station, track) not in taken]
    if free or not hop.tracks:
        yield _arrived(mover, free[0] if free else None)


def _arrived(mover: _Mover, track: str | None) -> _Mover:
    hop = mover.hops[0]
    standing: _Held = frozenset([(hop.station, track)] if track else [])
    return _Mover(
        mover.number,
        mover.hops[1:],
        held=standing.union(hop.sections[-1:] if hop.too_long else ()),
        kept=standing if hop.unstaffed else frozenset(),
        fouls=hop.station if hop.too_long else None,
    )


def _mover(layout: Layout, train: Train) -> _Mover:
    """Model a train as it will be once it has used its leave, since nothing can prevent that."""
    standing = [(train.at, train.track)] if train.track and layout[train.at].unstaffed else []
    mover = _Mover(
        train.number,
        tuple(_itinerary(layout, train)),
        held=frozenset((*sections_of(train), *tracks_of(train))),
        kept=frozenset(standing),
        fouls=train.at if train.tail else None,
    )
    for leg in train.legs:
        if leg.enters:
            mover = _arrived(mover, leg.track)
        else:
            mover = replace(mover, held=mover.kept.union(leg.sections), at_signal=True, fouls=None)
    return mover


def _itinerary(layout: Layout, train: Train) -> Iterator[_Hop]:
    def hops(stations: tuple[str, ...], direction: Direction) -> Iterator[_Hop]:
        for origin, to in pairwise(stations):
            place = layout[to]
            tracks = tuple(track.name for track in place.tracks_for(direction, train.length_m))
            too_long = place.too_short_for(train.length_m, direction)
            has_signal = place.check_signal(direction) is not None
            yield _Hop(layout.path(origin, to), to, tracks, place.unstaffed, too_long, has_signal)

    if train.leg and train.leg.returning:
        yield from hops((train.leg.origin, train.at), train.heading)
    yield from hops((train.at, *train.ahead), train.direction)
    back = opposite(train.direction)
    yield from hops(_way_off(layout, train.route[-1], back), back)


def _way_off(layout: Layout, place: str, direction: Direction) -> tuple[str, ...]:
    """Return the stations from `place` to the nearest staffed one in a direction."""
    here = (place,) if layout[place].is_station else ()
    onward = sorted(layout.onward(place, direction), key=lambda way: way[0].branch)
    if layout[place].kind == "staffed" or not onward:
        return here
    return (*here, *_way_off(layout, onward[0][1], direction))

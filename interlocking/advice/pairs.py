"""This module restates the rules of `trains/meeting.py` as choices of the scheduling problem."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from interlocking.advice.journeys import Journey
from interlocking.advice.problem import NOW, Choice, Wait
from interlocking.advice.resources import entry, start_of
from interlocking.layout import Place
from interlocking.state import Crossing
from interlocking.verdict import Scene

REAL_GAIN = 5
"""A change of crossing must save more minutes than this, at the lower weight of its two trains."""


def opposing(journeys: Sequence[Journey]) -> Iterator[tuple[Journey, Journey]]:
    return ((a, b) for a, b in combinations(journeys, 2) if a.train.direction != b.train.direction)


def ahead_of_both(one: Journey, other: Journey) -> Iterator[str]:
    """Yield the stations where two trains can still meet, except one where both stand already."""
    common = (place for place in one.stations if place in other.stations)
    return (place for place in common if place in one.into or place in other.into)


def choices(scene: Scene, journeys: Sequence[Journey]) -> Iterator[Choice]:
    planned = {crossing.trains: crossing for crossing in scene.state.crossings}
    for one, other in opposing(journeys):
        price = REAL_GAIN * min(one.goal.weight, other.goal.weight)
        crossing = planned.get(frozenset((one.train.number, other.train.number)))
        if crossing:
            yield Choice([keeping(scene, crossing, one, other)], price)
        for name in ahead_of_both(one, other):
            station = scene.layout[name]
            if not station.unstaffed:
                continue
            pairs = ((one, other), (other, one))
            apart = [way for a, b in pairs if (way := _gone_before(a, b, name))]
            if not crossing:
                yield Choice(apart, price)
            if len(orders := [(a, b) for a, b in pairs if _may_enter_so(a, b, station)]) < 2:
                yield Choice([*apart, *(_entering(scene, a, b, station) for a, b in orders)])


def keeping(scene: Scene, crossing: Crossing, one: Journey, other: Journey) -> list[Wait]:
    """Return the waits that keep a crossing: the trains enter in order and await each other."""
    place = crossing.place
    first, second = (one, other) if one.train.number == crossing.first else (other, one)
    waits = [
        Wait(coming.arrival(place), waiting.out_of[place].departure)
        for coming, waiting in ((first, second), (second, first))
        if place in waiting.out_of
    ]
    if scene.layout[place].unstaffed:
        waits += _entering(scene, first, second, scene.layout[place])
    return waits


def _gone_before(gone: Journey, coming: Journey, place: str) -> list[Wait]:
    """8.6.2: no crossing is needed if `gone` reaches the next station before `coming` sets out."""
    if place not in gone.out_of or place not in coming.into:
        return []
    return [Wait(gone.out_of[place].arrival, start_of(coming.into[place]).moment)]


def _entering(scene: Scene, first: Journey, second: Journey, station: Place) -> list[Wait]:
    if station.name not in first.into:
        return [Wait(NOW, second.arrival(station.name))]
    if station.name not in second.into:
        return [Wait(first.arrival(station.name), NOW, 1)]
    return [entry(scene, first, station).then(entry(scene, second, station))]


def _may_enter_so(first: Journey, second: Journey, station: Place) -> bool:
    """8.1.3: the first train must fit its track, and the second needs a signal to wait at."""
    too_long = station.too_short_for(first.train.length_m, first.train.direction)
    return not too_long and station.check_signal(second.train.direction) is not None

"""These functions define safety. Like the model that they judge, they know nothing of the rules."""

from collections.abc import Collection, Iterator
from itertools import combinations

from interlocking.layout import Direction
from interlocking.memo import memoize
from proof.railway import Crew, Ground, Obstacle, Railway, Spot, is_track

_Stretch = tuple[int, int]


def apart(ground: Ground, railway: Railway) -> Iterator[str]:
    """Yield each conflict that must never arise on a day with no mishap."""
    for one, other in combinations(railway.crews, 2):
        for shared in sorted(may_be_on(one.way) & may_be_on(other.way)):
            yield f"trains {one.number} and {other.number} may both be on {shared}"
    for crew in railway.crews:
        yield from _meets_entering(ground, railway, crew)
        yield from _meets_work(ground, railway, crew, may_be_on(crew.way))


def leave_is_clear(ground: Ground, railway: Railway, was: Crew, crew: Crew) -> Iterator[str]:
    """Yield a danger if leave runs over a vehicle, or onto ground where another train may be."""
    yield from runs_into(ground, railway, crew)
    gained = may_be_on(crew.way) - may_be_on(was.way)
    for other in railway.crews:
        if other.number != crew.number and not _goes_up_to(ground, crew, other):
            for shared in sorted(gained & may_be_on(other.way)):
                yield f"train {crew.number} is sent onto {shared}, where {other.number} may be"


def unnamed(ground: Ground, railway: Railway, alarmed: Collection[str]) -> Iterator[str]:
    """Yield a danger for each train that is at risk but is named in no alarm."""
    for crew in railway.crews:
        if crew.number not in alarmed:
            yield from (
                f"{text}, and no alarm names it" for text in runs_into(ground, railway, crew)
            )


def passes_dark_signal(railway: Railway, crew: Crew, place: str) -> Iterator[str]:
    """Yield a danger if an authority reaches past a check signal that has failed."""
    if (place, crew.direction) in railway.dark:
        yield f"train {crew.number} is sent past the failed check signal of {place}"


def unwarned(
    railway: Railway, failed: Collection[tuple[str, Direction]], warned: Collection[str | None]
) -> Iterator[str]:
    """Yield a danger for each train that may reach a failed check signal with no warning."""
    for crew in railway.crews:
        for spot in crew.way[1:]:
            meets_it = spot.kind == "signal" and (spot.place, crew.heading) in failed
            if meets_it and crew.number not in warned:
                yield f"train {crew.number} is not warned of the failed signal at {spot.place}"


def shown_as_free(railway: Railway, held: dict[str, set[str]]) -> Iterator[str]:
    """Yield a danger for any ground that may be occupied but that the board does not hold."""
    for crew in railway.crews:
        for name in sorted(may_be_on(crew.way) - held.get(crew.number, set())):
            yield f"train {crew.number} may be on {name}, which the board does not hold for it"
    for obstacle in railway.obstacles:
        for name in sorted(set(obstacle.takes) - held.get("", set())):
            yield f"an obstruction lies on {name}, which the board does not hold for it"


def runs_into(ground: Ground, railway: Railway, crew: Crew) -> Iterator[str]:
    """Yield whatever the train would run into if it used all its leave."""
    if len(crew.way) == 1:
        return
    for other in railway.crews:
        if other.number != crew.number and not _goes_up_to(ground, crew, other):
            for shared in _hits(crew.way, may_be_on(other.way), _body(ground, other, other.way)):
                yield f"train {crew.number} may run into train {other.number} on {shared}"
    for obstacle in () if crew.on_sight else railway.obstacles:
        for shared in _hits(crew.way, frozenset(obstacle.takes), _stretch(obstacle)):
            if not _fetches(crew, obstacle, shared):
                yield f"train {crew.number} may run into an obstruction on {shared}"
    yield from _meets_entering(ground, railway, crew)
    yield from _meets_work(ground, railway, crew, may_be_on(crew.way[1:]))


def can_reach(ground: Ground, railway: Railway, crew: Crew) -> int:
    """Count the spots of its way that the train can reach, with the others where they reported.

    A train may have passed an obstruction before it fell, unless the train was sent out to it.
    """
    blocks = [
        (frozenset(other.here.takes), _body(ground, other, other.way[:1]), other)
        for other in railway.crews
        if other.number != crew.number
    ]
    fallen = railway.obstacles if crew.on_sight else [x for x in railway.obstacles if x.wagons]
    spots = len(crew.way) - crew.unconfirmed
    for count in range(2, spots + 1):
        way = crew.way[:count]
        met = ((x, name) for x in fallen for name in _hits(way, frozenset(x.takes), _stretch(x)))
        hits = [name for obstacle, name in met if not _fetches(crew, obstacle, name)]
        for takes, body, other in blocks:
            joins = crew.rescue and _goes_up_to(ground, crew, other)
            hits += (name for name in _hits(way, takes, body) if not (joins and is_track(name)))
        if hits:
            return count - 1
    return spots


@memoize(1_000_000)
def may_be_on(way: tuple[Spot, ...]) -> frozenset[str]:
    return frozenset(taken for spot in way for taken in spot.takes)


def _goes_up_to(ground: Ground, crew: Crew, other: Crew) -> bool:
    """Return whether the crew is a rescue that knows of the other train and stops short of it."""
    if not crew.rescue or len(other.way) > 1:
        return False
    shared = may_be_on(crew.way[1:]) & may_be_on(other.way)
    onto_its_track = all(map(is_track, shared))
    any_train = ground.layout.switches.rescue_onto_occupied_track and onto_its_track
    return any_train or (other.failed and (crew.on_sight or onto_its_track))


def _fetches(crew: Crew, obstacle: Obstacle, ground: str) -> bool:
    """Return whether the crew is a rescue that enters a track to fetch the wagons left on it."""
    return crew.rescue and obstacle.wagons and is_track(ground)


def _hits(way: tuple[Spot, ...], takes: frozenset[str], body: _Stretch) -> list[str]:
    """Return the ground on which a train that runs along `way` meets what lies at `body`."""
    start, end = way[0].chainage, way[-1].chainage
    low, high = (start + 1, end) if end > start else (end, start - 1)
    overlaps = low <= body[1] and body[0] <= high
    under_it = way[0].takes
    ahead = may_be_on(way[1:]).union(name for name in under_it if not is_track(name))
    return sorted(
        name for name in ahead & takes if (name not in under_it if is_track(name) else overlaps)
    )


def _body(ground: Ground, crew: Crew, way: tuple[Spot, ...]) -> _Stretch:
    """Return the chainages between which a part of the train may be."""
    ends: list[int] = []
    for spot in way:
        if spot.kind == "station":
            ends += ground.layout[spot.place].start - 1, ground.layout[spot.place].end + 1
        else:
            tail = spot.chainage - ground.sign(crew.direction) * (crew.length_m or 0)
            ends += spot.chainage, tail
    return min(ends), max(ends)


def _stretch(obstacle: Obstacle) -> _Stretch:
    return obstacle.chainage, obstacle.chainage


def _meets_entering(ground: Ground, railway: Railway, crew: Crew) -> Iterator[str]:
    for other in railway.crews:
        for place in sorted(_enters(crew.way) & _enters(other.way)):
            if other.number != crew.number and ground.layout[place].unstaffed:
                yield f"trains {crew.number} and {other.number} may both be entering {place}"


def _meets_work(ground: Ground, railway: Railway, crew: Crew, on: frozenset[str]) -> Iterator[str]:
    for closure in sorted(railway.closures):
        if closure.train == crew.number or (closure.kind == "possession" and crew.rescue):
            continue
        for shared in sorted(on & ground.closed_by(closure)):
            yield f"train {crew.number} may be on {shared}, which is closed"
        unlocked = (
            closure.kind in ("release", "shunting") and ground.layout[closure.place].unstaffed
        )
        if unlocked and closure.place in _moves_at(crew.way):
            yield f"train {crew.number} may move at {closure.place}, whose lock is released"


@memoize(1_000_000)
def _enters(way: tuple[Spot, ...]) -> frozenset[str]:
    return frozenset(spot.place for spot in way[1:] if spot.kind == "station")


@memoize(1_000_000)
def _moves_at(way: tuple[Spot, ...]) -> frozenset[str]:
    """Return the stations that a train on this way may be entering or leaving."""
    inside = ("station", "leaving", "entering")
    return frozenset(spot.place for spot in way if spot.kind in inside and len(way) > 1)

"""Where trains may physically be, and what must never be so.

It is a second opinion: it calls no rule and reads no `State`. It knows the track layout, and what
each crew has been told and has reported. A crew may be anywhere from its last report to the end of
its leave, from the moment that the leave is spoken.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, pairwise
from typing import Literal, NamedTuple

from interlocking.layout import Direction, Layout


class Spot(NamedTuple):
    """A `section` is named after the place at which it begins."""

    kind: Literal["station", "section", "signal"]
    place: str
    takes: tuple[str, ...] = ()


class Crew(NamedTuple):
    number: str
    direction: Direction
    length_m: int | None
    way: tuple[Spot, ...]
    """From its last report to the end of its leave."""
    beyond: tuple[str, ...]
    """The stations and junctions of its run that lie beyond that."""
    unconfirmed: int = 0
    """How many spots at the end of the way it has not read back, and so will not move to."""


class Closure(NamedTuple):
    kind: Literal["possession", "release", "crossing"]
    place: str
    to: str = ""


class Railway(NamedTuple):
    crews: tuple[Crew, ...] = ()
    closures: frozenset[Closure] = frozenset()

    def having(self, number: str, *crew: Crew) -> "Railway":
        others = (other for other in self.crews if other.number != number)
        return Railway((*others, *crew), self.closures)


def section(one: str, other: str) -> str:
    return f"the section {min(one, other)} – {max(one, other)}"


class Ground:
    """The layout's places and tracks, as a crew finds them."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.closed_by = cache(self._closed_by)

    def sent(self, crew: Crew, to: str, limit: str, track: str | None) -> Crew:
        """Leave as far as `to`: into it, or to its signal."""
        end = crew.way[-1]
        places = (end.place, *crew.beyond[: crew.beyond.index(to) + 1])
        way = [Spot("section", a, (section(a, b),)) for a, b in pairwise(places)]
        last = way[-1].takes if way else end.takes
        if limit == "signal" or self.layout[to].unstaffed:
            way.append(Spot("signal", to, last))
        if limit == "station":
            way.append(self._berth(crew, to, track, last))
        return crew._replace(way=(*crew.way, *way), beyond=crew.beyond[len(places) - 1 :])

    def admitted(self, crew: Crew, track: str | None) -> Crew:
        signal = crew.way[-1]
        if self.layout[signal.place].is_station:
            berth = self._berth(crew, signal.place, track, signal.takes)
            return crew._replace(way=(*crew.way, berth))
        station = next(name for name in crew.beyond if self.layout[name].is_station)
        return self.sent(crew, station, "station", track)

    def _berth(self, crew: Crew, place: str, told: str | None, behind: tuple[str, ...]) -> Spot:
        """Spring points lead it to one track, whatever it was told. Its tail may stay outside."""
        tracks = [t for t in self.layout[place].tracks if not t.siding]
        tracks = [t for t in tracks if t.direction in (None, crew.direction)]
        if len(tracks) > 1:
            tracks = [t for t in tracks if t.name == told] or tracks
        takes = tuple(f"track {t.name} at {place}" for t in tracks)
        if any((crew.length_m or 0) > (t.length_m or 10**6) for t in tracks):
            takes += behind
        return Spot("station", place, takes)

    def dangers(self, railway: Railway) -> Iterator[str]:
        """The statement of safety."""
        reach = [(crew, _may_be_on(crew.way)) for crew in railway.crews]
        for (one, mine), (other, theirs) in combinations(reach, 2):
            both = f"trains {one.number} and {other.number} may both"
            for shared in sorted(mine & theirs):
                yield f"{both} be on {shared}"
            for place in sorted(_enters(one.way) & _enters(other.way)):
                if self.layout[place].unstaffed:
                    yield f"{both} be entering {place}"
        for closure in sorted(railway.closures):
            for crew, mine in reach:
                for shared in sorted(mine & self.closed_by(closure)):
                    yield f"train {crew.number} may be on {shared}, which is closed"
                if closure.kind == "release" and closure.place in _moves_at(crew.way):
                    yield f"train {crew.number} may move at {closure.place}, whose lock is released"

    def _closed_by(self, closure: Closure) -> frozenset[str]:
        places = self.layout.between(closure.place, closure.to) if closure.to else ()
        return frozenset(section(*ends) for ends in pairwise(places))


@cache
def _may_be_on(way: tuple[Spot, ...]) -> frozenset[str]:
    return frozenset(taken for spot in way for taken in spot.takes)


@cache
def _enters(way: tuple[Spot, ...]) -> frozenset[str]:
    return frozenset(spot.place for spot in way[1:] if spot.kind == "station")


@cache
def _moves_at(way: tuple[Spot, ...]) -> frozenset[str]:
    """The places that it may be coming to, waiting outside, or leaving."""
    standing = len(way) == 1 and way[0].kind == "station"
    return frozenset() if standing else frozenset(spot.place for spot in way)

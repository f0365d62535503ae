"""Model where trains may physically be.

This model is a second opinion: it calls no rule and reads no `State`. It knows the track layout,
and what each crew has been told and has truly said. A crew may be anywhere from its last true
report to the end of its leave, from the moment that the leave is spoken.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from interlocking.layout import Direction, Layout, Place, opposite
from interlocking.memo import memoize

_ASTRIDE_M = 50
"""A train that stands across a station's edge has its head at most this far from the edge."""


class Spot(NamedTuple):
    """A spot is one of the few places on a leg at which a train is taken to stand or report.

    A `section` is named after the place at which it begins. A train that is `leaving` has its tail
    in the station, and one that is `entering` has its tail outside.
    """

    kind: Literal["station", "leaving", "section", "line", "signal", "entering"]
    place: str
    chainage: int
    takes: tuple[str, ...] = ()
    """These sections and tracks are under the train."""
    leg: tuple[str, str] = ("", "")
    """Out on the line, these are the stations before and after it, in the train's direction."""
    track: str | None = None


class Crew(NamedTuple):
    number: str
    direction: Direction
    length_m: int | None
    run: tuple[str, ...]
    """These are the stations of the train's run."""
    way: tuple[Spot, ...]
    """These spots lead from the train's last true report to the end of its leave."""
    unconfirmed: int = 0
    """The crew has not read back this many spots at the end of its way, so it will not go there."""
    rescue: bool = False
    on_sight: bool = False
    """The train may go onto the open line only, so it stops short of whatever stands there."""
    returning: bool = False
    halted: bool = False
    """The crew last reported that it stands out on the line."""
    failed: bool = False
    told_to_stop: bool = False

    @property
    def here(self) -> Spot:
        return self.way[0]

    @property
    def last_station(self) -> str:
        return self.here.place if self.here.kind == "station" else self.here.leg[0]

    @property
    def heading(self) -> Direction:
        return opposite(self.direction) if self.returning else self.direction

    @property
    def at_rest(self) -> bool:
        """Return whether the train stands in a station and has no leave."""
        return len(self.way) == 1 and self.here.kind == "station"

    @property
    def ahead(self) -> tuple[str, ...]:
        """Return the stations of the run that the train has not reached."""
        last = self.last_station
        return self.run[self.run.index(last) + 1 :] if last in self.run else ()

    def at(self, index: int, halted: bool = False) -> "Crew":
        """Return the crew as it is once it has reached a spot of its way."""
        way = self.way[index:]
        arrived = way[0].kind == "station"
        return self._replace(
            way=way, halted=halted and not arrived, returning=self.returning and not arrived
        )

    def stopped(self) -> "Crew":
        """Return the crew as it is once all its leave has ended."""
        cleared = self._replace(on_sight=False, returning=False, told_to_stop=False)
        return cleared._replace(way=self.way[:1], unconfirmed=0)


class Closure(NamedTuple):
    kind: Literal["possession", "release", "crossing", "shunting"]
    place: str
    to: str = ""
    track: str = ""
    """In shunting, this is the track to which `train` goes."""
    train: str = ""


class Obstacle(NamedTuple):
    takes: tuple[str, ...]
    chainage: int
    number: int = 0
    """The desk knows the obstruction by this number."""
    wagons: bool = False


class Railway(NamedTuple):
    crews: tuple[Crew, ...] = ()
    closures: frozenset[Closure] = frozenset()
    obstacles: tuple[Obstacle, ...] = ()
    dark: frozenset[tuple[str, Direction]] = frozenset()
    """These check signals have failed."""

    def crew(self, number: str) -> Crew | None:
        return next((crew for crew in self.crews if crew.number == number), None)

    def having(self, number: str, *crew: Crew) -> "Railway":
        others = (other for other in self.crews if other.number != number)
        return self._replace(crews=tuple(sorted((*others, *crew))))


def section(one: str, other: str) -> str:
    return f"the section {min(one, other)} – {max(one, other)}"


def track_name(place: str, track: str) -> str:
    return f"track {track} at {place}"


def is_track(name: str) -> bool:
    return name.startswith("track ")


class Ground:
    """This describes the layout's places and tracks as a crew finds them."""

    def __init__(self, layout: Layout, in_detail: bool) -> None:
        """`in_detail` adds the spots at which only a mishap makes a train stand."""
        self.layout, self.in_detail = layout, in_detail
        self.closed_by = memoize(1_000_000)(self._closed_by)
        self._open_line = memoize(1_000_000)(lambda *leg: tuple(self._spots_between(*leg)))

    def sign(self, heading: Direction) -> int:
        return 1 if heading == self.layout.outbound else -1

    def station(self, place: str, takes: tuple[str, ...] = (), track: str | None = None) -> Spot:
        return Spot("station", place, self.layout[place].middle, takes, track=track)

    def onward(
        self, crew: Crew, origin: str, to: str, limit: str, track: str | None
    ) -> tuple[Spot, ...]:
        """Return the spots that leave from `origin` toward `to` adds to a crew's way."""
        end, sign = crew.way[-1], self.sign(crew.heading)
        spots = list(self._open_line(origin, to, crew.heading, crew.returning, crew.length_m or 0))
        first, last = spots[0], spots[-1]
        astride = sign * min(_ASTRIDE_M, (crew.length_m or 0) // 2)
        if self._has_room(origin) and end.kind == "station":
            chainage = self.edge(self.layout[origin], sign) + astride
            takes = (*end.takes, *first.takes)
            spots.insert(0, Spot("leaving", origin, chainage, takes, first.leg, end.track))
        if limit == "signal" or (limit == "line" and self.layout.end_of(origin, to) != to):
            spots = spots[: [spot.kind for spot in spots].index("signal") + 1]
        if limit == "station":
            berth = self._berth(crew, to, track, last.takes)
            if self._has_room(to) and not crew.returning:
                chainage = self.edge(self.layout[to], -sign) + astride
                takes = tuple(dict.fromkeys((*last.takes, *berth.takes)))
                spots.append(Spot("entering", to, chainage, takes, last.leg, berth.track))
            spots.append(berth)
        return tuple(
            spot
            for spot in spots
            if spot.kind == "station" or sign * (spot.chainage - end.chainage) > 0
        )

    def berth_on(self, crew: Crew, place: str, name: str) -> Spot:
        """Return where a train stands on a track. Its tail may stay in the section behind."""
        track, takes = self.layout[place].track(name), [track_name(place, name)]
        if track and not track.fits(crew.length_m):
            behind = self.layout.onward(place, opposite(crew.direction))
            takes += (section(place, other) for _, other in behind)
        return self.station(place, tuple(takes), name)

    def edge(self, place: Place, sign: int) -> int:
        """Return a place's end toward rising chainage if `sign` is 1, or else its other end."""
        signals = [s.chainage for s in place.signals if s.kind == "check" and not place.is_station]
        return (max if sign > 0 else min)(place.start, place.end, *signals)

    def _has_room(self, station: str) -> bool:
        place = self.layout[station]
        return self.in_detail and place.end - place.start > 4 * _ASTRIDE_M

    def _spots_between(
        self, origin: str, to: str, heading: Direction, returning: bool, length_m: int
    ) -> Iterator[Spot]:
        layout, sign = self.layout, self.sign(heading)
        leg = (to, origin) if returning else (origin, to)
        for one, other in pairwise(layout.between(origin, to)):
            start, end = self.edge(layout[one], sign), self.edge(layout[other], -sign)
            room, takes = abs(end - start), (section(one, other),)
            gone = min(max(room // 3, length_m + 1), room * 2 // 3)
            yield Spot("section", one, start + sign * gone, takes, leg)
            waits_here = layout[other].check_signal(heading) and layout.end_of(origin, to) == other
            if waits_here or layout[other].unstaffed:
                yield Spot("signal", other, end, takes, leg)
            elif self.in_detail and other == to:
                yield Spot("line", other, start + sign * (room * 5 // 6), takes, leg)

    def _berth(self, crew: Crew, place: str, told: str | None, behind: tuple[str, ...]) -> Spot:
        """Return where an arriving train stands. Spring points override the track it was told."""
        running = [t for t in self.layout[place].tracks if not t.siding]
        tracks = [t for t in running if track_name(place, t.name) in crew.way[-1].takes]
        tracks = tracks or [t for t in running if t.direction in (None, crew.heading)]
        if len(tracks) > 1:
            tracks = [t for t in tracks if t.name == told] or tracks
        takes = tuple(track_name(place, t.name) for t in tracks)
        if any(not track.fits(crew.length_m) for track in tracks):
            takes += behind
        return self.station(place, takes, tracks[0].name if len(tracks) == 1 else None)

    def _closed_by(self, closure: Closure) -> frozenset[str]:
        places = self.layout.between(closure.place, closure.to) if closure.to else ()
        tracks = [track_name(closure.place, closure.track)] if closure.track else []
        return frozenset((*(section(*ends) for ends in pairwise(places)), *tracks))

"""What can be said next, and what crews and foremen do if it is accepted.

Leave is asked for blindly, whether it makes sense or not. Reports are true.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache, partial
from itertools import count, pairwise, permutations
from typing import NamedTuple

from interlocking import commands as c
from interlocking import events as e
from interlocking.layout import DIRECTIONS, Direction, Layout, opposite
from interlocking.verdict import Decision
from proof.railway import Closure, Crew, Ground, Railway, Spot, section

NOW = datetime(2025, 3, 4, 9, 0, tzinfo=UTC)
"""The clock stands: no rule gives leave by it."""

_UNTIL = NOW + timedelta(hours=1)
_LONGEST_M = 2000
_PERSON = "Munkavezető"

Effect = Callable[[Railway, Decision], Railway]


@dataclass(frozen=True)
class Bounds:
    trains: int
    """On the board at once. Another may start whenever one has finished."""
    single_steps: bool = True
    """Otherwise permission, authority and read-back are one step, and of the reports that are
    optional only a junction's is made."""
    running_through: bool = True
    closures: int = 2
    """How many of a possession, a lock release and a narrow-gauge crossing may stand at once."""
    long_trains: bool = False


class Move(NamedTuple):
    command: c.Command
    effect: Effect | None = None
    adds_a_train: bool = False
    before: c.Command | None = None
    """Tried just before it, whatever comes of that."""


@cache
def command(do: str, /, **fields: object) -> c.Command:
    fields = {"from" if name == "origin" else name: value for name, value in fields.items()}
    return c.BY_NAME[do].model_validate(fields)


class Moves:
    def __init__(self, layout: Layout, bounds: Bounds) -> None:
        self.layout, self.bounds, self.ground = layout, bounds, Ground(layout)
        self.runs = list(self._runs())
        self.closures = list(self._closures())
        self._of_crew = cache(lambda crew: [*self._leave(crew), *self._reports(crew)])
        self._of_work = cache(lambda *situation: list(self._work(*situation)))
        self._in_the_way_of = cache(self._closures_in_the_way)

    def at(self, railway: Railway) -> Iterator[Move]:
        for crew in railway.crews:
            yield from self._of_crew(crew)
        yield from self._crossings(railway)
        yield from self._openings(railway)
        wanted = frozenset(x for crew in railway.crews for x in self._in_the_way_of(crew))
        yield from self._of_work(railway.closures, wanted)

    # Trains come and go.

    def _runs(self) -> Iterator[tuple[Direction, tuple[str, ...]]]:
        """Each run from a staffed station that is not part of a longer one."""
        layout = self.layout
        runs = [
            (direction, walk)
            for start, end in permutations(layout.stations, 2)
            for direction in DIRECTIONS
            if not start.unstaffed and (walk := layout.walk(start.name, end.name, direction))
        ]
        for direction, walk in runs:
            if not any(way == direction and set(walk) < set(other) for way, other in runs):
                yield direction, walk

    def _openings(self, railway: Railway) -> Iterator[Move]:
        for crew in railway.crews:
            if len(crew.way) == 1 and crew.way[0].kind == "station" and not crew.beyond:
                yield from self._turning(railway, crew)
        if len(railway.crews) < self.bounds.trains:
            for direction, (start, *beyond) in self.runs:
                for length_m in self._lengths():
                    number, way = _unused(railway, direction), (Spot("station", start),)
                    yield _opening(Crew(number, direction, length_m, way, tuple(beyond)))

    def _turning(self, railway: Railway, arrived: Crew) -> Iterator[Move]:
        """A run that ends at an unstaffed station goes back as another train."""
        here, back = arrived.way[0].place, opposite(arrived.direction)
        for direction, walk in self.runs:
            if direction != back and walk[-1] == here:
                number, beyond = _unused(railway, back), walk[-2::-1]
                crew = Crew(number, back, arrived.length_m, arrived.way, beyond)
                yield _opening(crew, continues=arrived.number)

    def _lengths(self) -> list[int | None]:
        """Longer than all tracks, and than each that has a longer one beside it to choose from."""
        if not self.bounds.long_trains:
            return [None]
        stations, most = self.layout.stations, self.layout.switches.max_length_m or _LONGEST_M
        tracks = [t.length_m for station in stations for t in station.tracks if t.length_m]
        choices = [station.tracks_for(way) for station in stations for way in DIRECTIONS]
        shorter = {
            track.length_m
            for choice in choices
            for track in choice
            if track.length_m and any(other.fits(track.length_m + 1) for other in choice)
        }
        outgrown = sorted(shorter.union(sorted(tracks)[-1:]))
        return [None, *(length + 1 for length in outgrown if length < most)]

    # Leave

    def _leave(self, crew: Crew) -> Iterator[Move]:
        train, layout, single = crew.number, self.layout, self.bounds.single_steps
        ahead = [*(spot.place for spot in crew.way[1:] if spot.kind != "section"), *crew.beyond]
        ends = [p for p in dict.fromkeys(ahead) if layout[p].is_station or layout[p].diverges_to]
        stations = [place for place in ends if layout[place].is_station]
        reach = 2 if self.bounds.running_through else 1
        for to in ends[: ends.index(stations[:reach][-1]) + 1] if stations else ():
            for limit in ("station", "signal"):
                leg = {"train": train, "to": to, "limit": limit}
                sent = partial(self._sent, crew, to, limit)
                permission = command("give_permission", **leg)
                if single:
                    yield Move(permission)
                before = None if single else permission
                yield Move(command("give_authority", **leg), sent, before=before)
                if to != stations[0] and to in crew.beyond:
                    yield Move(command("allow_pass", **leg, place=stations[0]), sent, before=before)
        for spot in crew.way:
            if spot.kind == "signal" and spot == crew.way[-1]:
                admit = command("admit", train=train, place=spot.place)
                yield Move(admit, partial(self._admitted, crew))
        if single:
            read_back = command("confirm_read_back", train=train)
            yield Move(read_back, _becomes(crew._replace(unconfirmed=0)))
        standing = crew.way[0].kind == "station"
        cancel = command("cancel_authority", train=train, standing=standing)
        yield Move(cancel, _becomes(_held(crew)) if standing else None)

    def _sent(self, crew: Crew, to: str, limit: str, railway: Railway, told: Decision) -> Railway:
        """Whatever the rules meant, a crew goes as far as it is told."""
        if to not in crew.beyond:
            return self._admitted(crew, railway, told) if limit == "station" else railway
        given = next(event for event in told.events if isinstance(event, e.AuthorityGiven))
        start = crew if crew.way[-1].kind == "station" else self.ground.admitted(crew, None)
        sent = self.ground.sent(start, to, limit, given.track)
        at_once = given.on_signal or not self.bounds.single_steps
        waits = 0 if at_once else len(sent.way) - len(crew.way)
        return railway.having(crew.number, sent._replace(unconfirmed=crew.unconfirmed + waits))

    def _admitted(self, crew: Crew, railway: Railway, told: Decision) -> Railway:
        if crew.way[-1].kind != "signal":
            return railway
        track = next((x.track for x in told.events if isinstance(x, e.Admitted)), None)
        let_in = self.ground.admitted(crew, track)
        more = len(let_in.way) - len(crew.way) if crew.unconfirmed else 0
        return railway.having(crew.number, let_in._replace(unconfirmed=crew.unconfirmed + more))

    def _crossings(self, railway: Railway) -> Iterator[Move]:
        for one, other in permutations(railway.crews, 2):
            if one.direction != other.direction:
                for place in sorted(self._loops_ahead(one) & self._loops_ahead(other)):
                    named = {"place": place, "first": one.number, "second": other.number}
                    yield Move(command("plan_crossing", **named))
                    if one.direction == "even":
                        yield Move(command("cancel_crossing", **named))

    def _loops_ahead(self, crew: Crew) -> set[str]:
        places = (*(spot.place for spot in crew.way if spot.kind != "section"), *crew.beyond)
        return {place for place in places if self.layout[place].unstaffed}

    # Reports

    def _reports(self, crew: Crew) -> Iterator[Move]:
        """Of any spot that it may have reached, with those before it left unreported."""
        for i in range(1, len(crew.way) - crew.unconfirmed):
            spot, there = crew.way[i], crew._replace(way=crew.way[i:])
            do = {"station": "report_arrival", "signal": "report_stop_at_signal"}.get(spot.kind)
            leaving = "report_departure" if self.layout[spot.place].is_station else "report_passed"
            report = command(do or leaving, train=crew.number, place=spot.place)
            ends = spot.kind == "station" and len(there.way) == 1 and not crew.beyond
            put_away = ends and not self.layout[spot.place].unstaffed
            if self.bounds.single_steps or report.do in ("report_arrival", "report_passed"):
                effect = partial(_without, crew.number) if put_away else _becomes(there)
                yield Move(report, effect)

    # Work

    def _closures(self) -> Iterator[Closure]:
        layout = self.layout
        for one, other in permutations(layout.stations, 2):
            if layout.route(one.name, other.name, layout.outbound) == (one.name, other.name):
                yield Closure("possession", one.name, other.name)
        yield from (Closure("release", s.name) for s in layout.stations if s.unstaffed)
        yield from (Closure("crossing", x.place, x.toward) for x in layout.flat_crossings)

    def _closures_in_the_way(self, crew: Crew) -> list[Closure]:
        """Work elsewhere could endanger only a later train, and is tried once that has opened."""
        places = [*dict.fromkeys(spot.place for spot in crew.way), *crew.beyond]
        needs = {*crew.way[0].takes, *(section(*ends) for ends in pairwise(places))}
        return [
            closure
            for closure in self.closures
            if needs & self.ground.closed_by(closure)
            or (not closure.to and closure.place in places)
        ]

    def _work(self, standing: frozenset[Closure], wanted: frozenset[Closure]) -> Iterator[Move]:
        """No two of a kind at once."""
        room = len(standing) < self.bounds.closures
        for closure in self.closures:
            begin, *steps, end = _commands_for(closure)
            if closure in standing:
                yield from map(Move, steps)
                yield Move(end, partial(_closed, standing - {closure}))
            elif (
                room and closure in wanted and all(other.kind != closure.kind for other in standing)
            ):
                yield Move(begin, partial(_closed, standing | {closure}))


def _commands_for(closure: Closure) -> list[c.Command]:
    kind, place, to = closure
    if kind == "possession":
        stretch = {"origin": place, "to": to, "foreman": _PERSON}
        return [
            command("grant_possession", **stretch, until=_UNTIL),
            command("end_possession", **stretch, speed_kmh=None),
        ]
    if kind == "release":
        return [
            command("release_lock", place=place, holder=_PERSON, until=_UNTIL),
            command("report_lock_restored", place=place, holder=_PERSON),
        ]
    return [
        command("give_narrow_gauge_consent", person=_PERSON),
        command("report_narrow_gauge_clear", person=_PERSON),
        command("confirm_track_clear", place=place),
    ]


def _opening(crew: Crew, continues: str | None = None) -> Move:
    run = {"origin": crew.way[0].place, "to": crew.beyond[-1], "length_m": crew.length_m}
    given = {name: value for name, value in (run | {"continues": continues}).items() if value}
    opened = command("open_train", train=crew.number, **given)
    return Move(opened, lambda railway, _: railway.having(continues or "", crew), not continues)


def _unused(railway: Railway, direction: Direction) -> str:
    numbers = map(str, count(2 if direction == "even" else 1, 2))
    return next(n for n in numbers if all(crew.number != n for crew in railway.crews))


def _held(crew: Crew) -> Crew:
    given_up = dict.fromkeys(spot.place for spot in crew.way[2:])
    return crew._replace(way=crew.way[:1], beyond=(*given_up, *crew.beyond), unconfirmed=0)


def _becomes(crew: Crew) -> Effect:
    return lambda railway, _: railway.having(crew.number, crew)


def _without(number: str, railway: Railway, _: Decision) -> Railway:
    return railway.having(number)


def _closed(closures: frozenset[Closure], railway: Railway, _: Decision) -> Railway:
    return Railway(railway.crews, closures)

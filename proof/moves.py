"""List the commands that can be given next on an ordinary day.

Leave (a permission, authority or admission) is asked for even if senseless. Every report is true.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import count, pairwise, permutations
from typing import Literal, NamedTuple

from interlocking import commands as c
from interlocking.layout import DIRECTIONS, Direction, Layout, opposite
from interlocking.memo import memoize
from proof.railway import Closure, Crew, Ground, Railway, Spot, section
from proof.safety import can_reach

NOW = datetime(2025, 3, 4, 9, 0, tzinfo=UTC)
"""The clock stands still, because no rule lets a train move on account of the time."""

UNTIL = NOW + timedelta(hours=1)
PERSON = "Munkavezető"

_LONGEST_M, _USUAL_M = 2000, 100

Effect = Callable[[Railway], Railway]


@dataclass(frozen=True)
class Bounds:
    trains: int
    """This many trains, besides rescues, may be open at once. Another may start when one ends."""
    single_steps: bool = True
    """If this is false, permission, authority and read-back are one step. With no mishaps, only
    arrivals and junctions are then reported."""
    running_through: bool = True
    closures: int = 2
    """This many possessions, lock releases and narrow-gauge crossings may be open at once."""
    long_trains: bool = False
    mishaps: int = 0
    """This many mishaps may happen between one empty line and the next."""


class Attempt(NamedTuple):
    command: c.Command
    effect: Effect | None = None
    """This applies what has really happened, or what happens once the command is accepted."""
    kind: Literal["way_on", "new_train", "mishap", "slip", "luck"] = "way_on"
    """Only a `way_on` counts toward clearing the line. `luck` is what nobody can rely on."""
    before: tuple[c.Command, ...] = ()
    """These commands are tried just before the main one, whatever their outcome."""
    after: tuple[c.Command, ...] = ()
    locates: str = ""
    """This names the train whose true position the command reports, if any."""


@memoize(1_000_000)
def command(do: str, /, **fields: object) -> c.Command:
    fields = {"from" if name == "origin" else name: value for name, value in fields.items()}
    return c.BY_NAME[do].model_validate(fields)


class Moves:
    def __init__(self, layout: Layout, bounds: Bounds) -> None:
        self.layout, self.bounds = layout, bounds
        self.ground = Ground(layout, in_detail=bounds.mishaps > 0)
        self.runs = list(self._runs())
        self.closures = list(self._closures())
        self._leave_of = memoize(1_000_000)(lambda crew, limits: list(self._leave(crew, limits)))
        self._reports_of = memoize(1_000_000)(lambda crew, spots: list(self._reports(crew, spots)))
        self._of_work = memoize(1_000_000)(lambda *situation: list(self._work(*situation)))
        self._in_the_way_of = memoize(1_000_000)(self._closures_in_the_way)

    def at(self, railway: Railway) -> Iterator[Attempt]:
        needs_rescue = any(crew.failed for crew in railway.crews)
        for crew in railway.crews:
            onto_the_line = ["line"] if crew.rescue and needs_rescue else []
            yield from self._leave_of(crew, ("station", "signal", *onto_the_line))
            yield from self._reports_of(crew, self.reach(railway, crew))
        yield from self._crossings(railway)
        yield from self._openings(railway)
        wanted = frozenset(x for crew in railway.crews for x in self._in_the_way_of(crew))
        yield from self._of_work(railway.closures, wanted)

    def reach(self, railway: Railway, crew: Crew) -> int:
        """Return how many spots of its way the train can get to."""
        if self.bounds.mishaps:
            return can_reach(self.ground, railway, crew)
        return len(crew.way) - crew.unconfirmed

    def _runs(self) -> Iterator[tuple[Direction, tuple[str, ...]]]:
        """Yield each run from a staffed station that is not part of a longer one."""
        layout = self.layout
        runs = [
            (direction, route)
            for start, end in permutations(layout.stations, 2)
            for direction in DIRECTIONS
            if not start.unstaffed and (route := layout.route(start.name, end.name, direction))
        ]
        for direction, route in runs:
            if not any(way == direction and set(route) < set(other) for way, other in runs):
                yield direction, route

    def _openings(self, railway: Railway) -> Iterator[Attempt]:
        for crew in railway.crews:
            if crew.at_rest and not crew.ahead and self.layout[crew.here.place].unstaffed:
                yield from self.turning(railway, crew)
            elif crew.at_rest and not crew.ahead and len(crew.here.takes) > 1:
                # The train is too long for its track, and the staff put it away.
                yield Attempt(command("stable_train", train=crew.number, note="Próba"))
        if len(railway.crews) < self.bounds.trains:
            for direction, run in self.runs:
                for length_m in self._lengths():
                    number, way = unused(railway, direction), (self.ground.station(run[0]),)
                    yield opening(Crew(number, direction, length_m, run, way))

    def turning(self, railway: Railway, arrived: Crew) -> Iterator[Attempt]:
        """Continue a train under a new number to the nearest staffed station, back if possible."""
        layout, here = self.layout, arrived.here.place
        for direction in (opposite(arrived.direction), arrived.direction):
            routes = (
                layout.route(here, s.name, direction) for s in layout.stations if not s.unstaffed
            )
            if run := min(filter(None, routes), key=len, default=None):
                number = unused(railway, direction)
                turned = arrived._replace(number=number, direction=direction, run=run)
                yield opening(turned, continues=arrived.number)
                return

    def _lengths(self) -> list[int | None]:
        """Return the lengths to try: the usual one, and those that just outgrow a track."""
        usual = _USUAL_M if self.bounds.mishaps else None
        if not self.bounds.long_trains:
            return [usual]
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
        return [usual, *(length + 1 for length in outgrown if length < most)]

    def _leave(self, crew: Crew, limits: tuple[str, ...]) -> Iterator[Attempt]:
        train, single = crew.number, self.bounds.single_steps
        stations = crew.ahead[: 2 if self.bounds.running_through else 1]
        start = crew.last_station
        for origin, to in () if crew.returning else pairwise((start, *stations)):
            # In joined steps, an admission stands for an authority from the line into the station.
            admitted = not single and origin == start and crew.here.kind != "station"
            for limit in limits[admitted:]:
                leg = {"train": train, "to": self.layout.end_of(origin, to), "limit": limit}
                leg |= {"foreman": PERSON} if limit == "line" else {}
                permission = command("give_permission", **leg)
                if single:
                    yield Attempt(permission)
                before = () if single else (permission,)
                yield Attempt(command("give_authority", **leg), before=before)
                if origin != start:
                    yield Attempt(command("allow_pass", **leg, place=origin), before=before)
        if crew.way[-1].kind != "station":
            origin, to = crew.way[-1].leg[:: -1 if crew.returning else 1]
            yield Attempt(command("admit", train=train, place=self.layout.end_of(origin, to)))
        if single:
            yield Attempt(command("confirm_read_back", train=train))
        standing = crew.here.kind == "station" or crew.halted
        yield Attempt(command("cancel_authority", train=train, standing=standing))

    def _crossings(self, railway: Railway) -> Iterator[Attempt]:
        for one, other in permutations(railway.crews, 2):
            if one.direction != other.direction:
                for place in sorted(self._loops_ahead(one) & self._loops_ahead(other)):
                    named = {"place": place, "first": one.number, "second": other.number}
                    yield Attempt(command("plan_crossing", **named))
                    if one.direction == "even":
                        yield Attempt(command("cancel_crossing", **named))

    def _loops_ahead(self, crew: Crew) -> set[str]:
        counts_last = crew.here.kind == "station" or crew.returning
        places = (crew.last_station, *crew.ahead) if counts_last else crew.ahead
        return {place for place in places if self.layout[place].unstaffed}

    def _reports(self, crew: Crew, spots: int) -> Iterator[Attempt]:
        """Yield a report from each spot that the train may have reached, skipping earlier ones."""
        every = self.bounds.single_steps or self.bounds.mishaps
        for index in range(1, spots):
            report = self.report_from(crew, crew.way[index], crew.number)
            if report and (every or report.do in ("report_arrival", "report_passed")):
                there = crew.at(index, halted=crew.way[index].kind == "signal")
                yield Attempt(report, becomes(there), locates=crew.number)

    def report_from(self, crew: Crew, spot: Spot, number: str) -> c.Command | None:
        """Return the ordinary report of a train that has reached a spot, if there is one."""
        do = {"station": "report_arrival", "signal": "report_stop_at_signal"}.get(spot.kind)
        if spot.kind == "section" and not self.layout[spot.place].is_station:
            do = "report_passed"
        elif spot.kind == "section" and not crew.returning and not crew.halted:
            do = "report_departure"
        return command(do, train=number, place=spot.place) if do else None

    def _closures(self) -> Iterator[Closure]:
        layout = self.layout
        for one, other in permutations(layout.stations, 2):
            if layout.route(one.name, other.name, layout.outbound) == (one.name, other.name):
                yield Closure("possession", one.name, other.name)
        yield from (Closure("release", s.name) for s in layout.stations if s.unstaffed)
        yield from (Closure("crossing", x.place, x.toward) for x in layout.flat_crossings)

    def needs(self, crew: Crew) -> set[str]:
        """Return the stations and sections that the train is on, or has still to run over."""
        here = crew.last_station
        places = self.layout.between(here, (crew.here.leg[1] or here, *crew.ahead)[-1])
        return {*places, *crew.here.takes, *(section(*ends) for ends in pairwise(places))}

    def _closures_in_the_way(self, crew: Crew) -> list[Closure]:
        """Return the work on this train's way. Other work is tried when a train needs its place."""
        needs = self.needs(crew)
        return [x for x in self.closures if needs & (self.ground.closed_by(x) or {x.place})]

    def _work(self, standing: frozenset[Closure], wanted: frozenset[Closure]) -> Iterator[Attempt]:
        """Yield the commands that begin or end work, with never two of a kind at once."""
        room = len(standing) < self.bounds.closures
        for closure in self.closures:
            begin, *steps, end = _commands_for(closure)
            if closure in standing:
                yield from map(Attempt, steps)
                yield Attempt(end, partial(closed, standing - {closure}))
            elif (
                room and closure in wanted and all(other.kind != closure.kind for other in standing)
            ):
                yield Attempt(begin, partial(closed, standing | {closure}))


def _commands_for(closure: Closure) -> list[c.Command]:
    place = closure.place
    if closure.kind == "possession":
        stretch = {"origin": place, "to": closure.to, "foreman": PERSON}
        return [
            command("grant_possession", **stretch, until=UNTIL),
            command("end_possession", **stretch, speed_kmh=None),
        ]
    if closure.kind == "release":
        return [
            command("release_lock", place=place, holder=PERSON, until=UNTIL),
            command("report_lock_restored", place=place, holder=PERSON),
        ]
    return [
        command("give_narrow_gauge_consent", person=PERSON),
        command("report_narrow_gauge_clear", person=PERSON),
        command("confirm_track_clear", place=place),
    ]


def opening(crew: Crew, continues: str | None = None) -> Attempt:
    run = {"origin": crew.run[0], "to": crew.run[-1], "length_m": crew.length_m}
    more = {"continues": continues, "kind": "rescue" if crew.rescue else None}
    given = {name: value for name, value in (run | more).items() if value}
    opened = command("open_train", train=crew.number, **given)
    is_new = not (continues or crew.rescue)
    return Attempt(
        opened,
        lambda railway: railway.having(continues or "", crew),
        "new_train" if is_new else "way_on",
    )


def unused(railway: Railway, direction: Direction) -> str:
    numbers = map(str, count(2 if direction == "even" else 1, 2))
    return next(n for n in numbers if railway.crew(n) is None)


def becomes(crew: Crew) -> Effect:
    return lambda railway: railway.having(crew.number, crew)


def closed(closures: frozenset[Closure], railway: Railway) -> Railway:
    return railway._replace(closures=closures)

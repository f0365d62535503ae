"""Plot where the trains really were, from their reports."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from itertools import combinations, groupby

from dispatch.graph.axis import Axis, Spot
from dispatch.graph.record import Happening, Record
from dispatch.graph.sheet import Point, Symbol, Trace, midnight
from interlocking import events as e
from interlocking.chainage import parse_chainage
from interlocking.layout import direction_of
from interlocking.state import Call, State
from interlocking.times import local


@dataclass
class _Run:
    number: str
    day: date
    calls: tuple[Call, ...] = ()
    points: list[Point] = field(default_factory=list)
    standing: bool = False
    """The train is known to be still at its last point."""
    free_from: datetime | None = None
    """The train's authority came into force at this time."""
    cancelled: bool = False
    restarts: bool = False
    """The train stands on the line with a new authority, and moves once that is read back."""

    def reach(self, point: Point | None, *, standing: bool) -> None:
        if point:
            self.points.append(point)
        self.standing = standing and point is not None

    def stand_until(self, moment: datetime) -> None:
        if self.standing and moment > self.points[-1].at:
            self.points.append(replace(self.points[-1], at=moment, event=""))

    def likely_departure(self, place: str, reported: datetime) -> datetime:
        """Guess that the train left as soon as it was there, had leave and was due out."""
        booked = (call.departure for call in self.calls if call.place == place)
        times = (self.free_from, *(point.at for point in self.points[-1:]), *booked)
        return max((time for time in times if time and time < reported), default=reported)


class Plotter:
    """A plotter follows the entries in their order, and adds a point for each report."""

    def __init__(self, axis: Axis, record: Record) -> None:
        self.axis = axis
        self.symbols: list[Symbol] = []
        self._open: dict[str, _Run] = {}
        self._closed: list[_Run] = []
        for train in record.before.trains:
            self._open[train.number] = run = _Run(train.number, train.day, train.calls)
            if train.track and not train.under_way:
                since = train.arrived_at or midnight(train.day)
                run.reach(self._at_place(train.at, since), standing=True)
        for happening in record.happenings:
            for event in () if happening.retracted else happening.events:
                if isinstance(event, e.TrainEvent):
                    self._follow(event, happening)

    def traces(self, state: State, now: datetime) -> Iterator[Trace]:
        """Yield every run. `state` is today's, in which a number may be another day's train."""
        for run in (*self._closed, *self._open.values()):
            train = state.train(run.number)
            same = train.day == run.day if train else bool(state.stray(run.number))
            still_open = self._open.get(run.number) is run
            if still_open:
                run.stand_until(now)
            yield Trace(
                run.number,
                run.day,
                run.calls,
                tuple(run.points),
                recorded=True,
                on_board=same and still_open,
                cancelled=run.cancelled,
            )

    def _follow(self, event: e.TrainEvent, happening: Happening) -> None:
        number, at = event.train, happening.at
        if isinstance(event, e.TrainOpened):
            self._close(number, at)
            self._open[number] = _Run(number, event.day, event.calls)
        elif isinstance(event, e.IrregularReport):
            self._open.setdefault(number, _Run(number, local(at).date()))
        elif isinstance(event, e.TrainRestated | e.TrainFound):
            day = event.day if isinstance(event, e.TrainFound) else event.value.day
            self._reopen(number, day)
        if (run := self._open.get(number)) is None:
            return
        known = len(run.points)
        if isinstance(event, e.LegEvent):
            self._follow_leg_event(run, event, happening)
        else:
            self._follow_other_event(run, event, at)
        if happening.corrected and len(run.points) > known and run.points[-1].at == at:
            last = run.points[-1]
            self.symbols.append(Symbol("corrected", at, last.spot, last.place, (number,)))

    def _follow_leg_event(self, run: _Run, event: e.LegEvent, happening: Happening) -> None:
        at = happening.at
        match event:
            case e.AuthorityGiven():
                run.restarts = event.from_the_line
            case e.ReadBackConfirmed():
                run.free_from = at
                if run.restarts:
                    run.stand_until(at)
                    run.standing = run.restarts = False
            case e.Departed():
                run.reach(self._departure(run, event, happening), standing=False)
            case e.Arrived() if not event.through:
                point = self._at_place(event.to, at)
                run.reach(point and replace(point, event="arrival"), standing=True)
            case e.PositionReported():
                run.reach(self._at_place(event.place, at), standing=False)
            case e.StoppedAtSignal():
                run.reach(self._at_signal(event.origin, event.to, at), standing=True)
            case e.StoppedOnLine() | e.TrainsCoupled() if event.chainage is not None:
                spot = self.axis.spot_at(event.chainage, event.origin, event.to)
                run.reach(_reported(at, spot), standing=True)
            case e.Admitted() | e.SetBackAllowed() if run.standing:
                # A train that is admitted before it has left still stands in the station behind.
                if run.points[-1].place != event.origin:
                    run.stand_until(at)
                    run.standing = False

    def _follow_other_event(self, run: _Run, event: e.TrainEvent, at: datetime) -> None:
        match event:
            case e.TrainOpened() if event.track:
                run.reach(self._at_place(event.route[0], at), standing=True)
            case e.PlaceServed():
                run.reach(self._at_place(event.place, at), standing=False)
            case e.IrregularReport() if spot := self._reported_spot(event.where):
                run.reach(Point(at, spot, "irregular", event.where), standing=False)
                self.symbols.append(
                    Symbol("irregular-report", at, spot, event.where, (run.number,))
                )
            case e.TrainFound() if event.leg and event.chainage is not None:
                spot = self.axis.spot_at(event.chainage, event.leg.origin, event.leg.to)
                run.reach(_reported(at, spot), standing=True)
            case e.StandsInStation() | e.FailedInStation() if not run.standing:
                run.reach(self._at_place(event.place, at), standing=True)
            case e.TrainFound() if event.leg:
                run.reach(self._at_signal(event.leg.origin, event.leg.to, at), standing=True)
            case e.TrainFound():
                run.reach(self._at_place(event.at, at), standing=True)
            case e.TrainsJoined():
                self._close(event.other, at)
            case e.TrainWithdrawn():
                del self._open[run.number]
            case e.TrainFinished() | e.TrainCancelled() | e.NoSuchTrain():
                run.cancelled = isinstance(event, e.TrainCancelled)
                self._close(run.number, at)

    def _reopen(self, number: str, day: date) -> None:
        """Reopen the last run of a train that had left the board."""
        if number not in self._open:
            earlier = [i for i, run in enumerate(self._closed) if run.number == number]
            self._open[number] = self._closed.pop(earlier[-1]) if earlier else _Run(number, day)

    def _close(self, number: str, at: datetime) -> None:
        if run := self._open.pop(number, None):
            run.stand_until(at)
            self._closed.append(run)

    def _departure(self, run: _Run, event: e.Departed, happening: Happening) -> Point | None:
        """Return the point of departure, or None if the train ran through unreported."""
        point = self._at_place(event.origin, happening.at)
        if point is None or not event.implied:
            return point and replace(point, event="departure")
        if any(isinstance(x, e.Arrived) and x.to == event.origin for x in happening.events):
            return None
        return replace(point, at=run.likely_departure(event.origin, point.at), source="assumed")

    def _at_place(self, place: str, at: datetime) -> Point | None:
        return _reported(at, self.axis.spot(place), place)

    def _at_signal(self, origin: str, to: str, at: datetime) -> Point | None:
        return _reported(at, self.axis.signal(origin, to) or self.axis.spot(to))

    def _reported_spot(self, where: str) -> Spot | None:
        try:
            return self.axis.spot(where) or self.axis.spot_at(parse_chainage(where))
        except ValueError:
            return None


def _reported(at: datetime, spot: Spot | None, place: str = "") -> Point | None:
    """Return a reported point, or None if the line no longer has that spot."""
    return Point(at, spot, "actual", place) if spot else None


def meetings(axis: Axis, traces: Iterable[Trace]) -> Iterator[Symbol]:
    """Yield a symbol where opposing trains were in a station together, when the second came."""
    stations = {axis.spot(station.name): station.name for station in axis.layout.stations}
    stays = defaultdict(list)
    for trace in traces:
        for spot, group in groupby(trace.actual, key=lambda point: point.spot):
            if spot in stations:
                points = list(group)
                ends = points[-1] is trace.actual[-1] and not trace.on_board
                stays[spot].append((points[0].at, points[-1].at, trace.number, ends))
    for spot, there in stays.items():
        for (_, left, first, ended), (came, _, second, _) in combinations(sorted(there), 2):
            # A train that ends as the next one starts has turned round, and met nothing.
            together = came < left if ended else came <= left
            if together and direction_of(first) != direction_of(second):
                yield Symbol("met", came, spot, stations[spot], (first, second))

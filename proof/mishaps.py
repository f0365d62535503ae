"""These moves make something go wrong. Each uses up one of the mishaps that the bounds allow."""

from collections.abc import Iterator
from functools import partial

from proof.moves import Attempt, Moves, becomes, command, opening, unused
from proof.railway import Crew, Obstacle, Railway, section, track_name
from proof.recovery import NOTE, Recovery, standing_at

_NO_SUCH_NUMBER = "99"


class Mishaps:
    def __init__(self, moves: Moves, recovery: Recovery) -> None:
        self.moves, self.recovery = moves, recovery
        self.layout, self.ground = moves.layout, moves.ground

    def at(self, railway: Railway, may_slip: bool) -> Iterator[Attempt]:
        for crew in railway.crews:
            for move in self._train_mishaps(railway, crew):
                yield move._replace(kind="mishap")
            if may_slip:
                yield from self._slips(railway, crew)
        if railway.crews:
            needs = {name for crew in railway.crews for name in self.moves.needs(crew)}
            yield from self._obstructions(railway, needs)
            yield from self._dark_signals(railway)

    def _train_mishaps(self, railway: Railway, crew: Crew) -> Iterator[Attempt]:
        """Yield each stop, order to stop, failure, repair, set-back, shunt and renumbering."""
        number = crew.number
        for index in range(self.moves.reach(railway, crew)):
            there = crew.at(index, halted=True)
            where = standing_at(there.here)
            if not crew.failed:
                failure = command("report_failure", train=number, **where)
                yield Attempt(failure, becomes(there._replace(failed=True)), locates=number)
            if len(crew.way) > 1 and there.here.kind not in ("station", "signal"):
                stop = command("report_stop", train=number, **where)
                yield Attempt(stop, becomes(there), locates=number)
        if crew.failed:
            yield Attempt(
                command("report_ready", train=number), becomes(crew._replace(failed=False))
            )
        if len(crew.way) > 1 and not crew.told_to_stop:
            yield Attempt(command("order_stop", train=number))
            yield from self.recovery.setting_back(railway, crew)
        shunts = any(closure.train == number for closure in railway.closures)
        if crew.at_rest and crew.here.track and not shunts:
            yield from self._shunting(railway, crew)
        if crew.at_rest and crew.here.track and crew.ahead:
            renumbered = crew._replace(number=unused(railway, crew.direction))
            yield opening(renumbered._replace(run=(crew.here.place, *crew.ahead)), continues=number)

    def _shunting(self, railway: Railway, crew: Crew) -> Iterator[Attempt]:
        """Yield a shunt to one other track of each kind, and one out beyond the signal."""
        station = self.layout[crew.here.place]
        others = {track.siding: track for track in station.tracks if track.name != crew.here.track}
        for track in others.values():
            yield self.recovery.shunting(railway, crew, track=track.name)
        for toward in crew.ahead[:1]:
            yield self.recovery.shunting(railway, crew, toward=toward)

    def _slips(self, railway: Railway, crew: Crew) -> Iterator[Attempt]:
        """Yield false reports: of what did not happen, or under the wrong train number."""
        others = [other.number for other in railway.crews if other.number != crew.number]
        for index, spot in enumerate(crew.way[1:], start=1):
            numbers = [crew.number] if spot.kind != "signal" else []
            if index < self.moves.reach(railway, crew):
                numbers += others or [_NO_SUCH_NUMBER]
            for number in numbers:
                if report := self.moves.report_from(crew, spot, number):
                    yield Attempt(report, kind="slip")
        if crew.on_sight:
            yield Attempt(command("report_coupled", train=crew.number), kind="slip")

    def _obstructions(self, railway: Railway, needs: set[str]) -> Iterator[Attempt]:
        """Yield an obstruction of each section and running track that some train needs."""
        layout, ground = self.layout, self.ground
        taken = {name for each in railway.obstacles for name in each.takes}
        for each in layout.sections:
            name = section(each.start, each.end)
            middle = (ground.edge(layout[each.start], 1) + ground.edge(layout[each.end], -1)) // 2
            if name in needs and name not in taken:
                report = command("report_obstruction", chainage=middle, note=NOTE)
                yield Attempt(report, partial(_add_obstacle, Obstacle((name,), middle)), "mishap")
        taken.update(name for crew in railway.crews for name in crew.here.takes)
        for station in (station for station in layout.stations if station.name in needs):
            for track in [track.name for track in station.tracks if not track.siding][:2]:
                if (name := track_name(station.name, track)) not in taken:
                    report = command(
                        "report_obstruction", place=station.name, track=track, note=NOTE
                    )
                    yield Attempt(
                        report, partial(_add_obstacle, Obstacle((name,), station.middle)), "mishap"
                    )

    def _dark_signals(self, railway: Railway) -> Iterator[Attempt]:
        wanted = {(place, crew.direction) for crew in railway.crews for place in crew.ahead}
        for place, direction in sorted(wanted - railway.dark):
            if signal := self.layout[place].check_signal(direction):
                report = command("report_fault", place=place, device=signal.name)
                dark = railway.dark | {(place, direction)}
                yield Attempt(report, partial(Railway._replace, dark=dark), "mishap")


def _add_obstacle(obstacle: Obstacle, railway: Railway) -> Railway:
    return railway._replace(obstacles=(*railway.obstacles, obstacle))

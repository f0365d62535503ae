"""List what people do after a mishap. Every statement is true, and any leave may be asked for."""

from collections.abc import Collection, Iterator
from functools import partial
from typing import Any

from interlocking.layout import DIRECTIONS
from proof.moves import PERSON, UNTIL, Attempt, Moves, becomes, closed, command, opening, unused
from proof.railway import Closure, Crew, Obstacle, Railway, Spot, is_track, track_name
from proof.safety import may_be_on

NOTE = "Próba"

_RESCUE_M = 20


def standing_at(spot: Spot) -> dict[str, Any]:
    """Return the command fields with which a crew says that it stands at a spot."""
    return {"place": spot.place} if spot.kind == "station" else {"chainage": spot.chainage}


class Recovery:
    def __init__(self, moves: Moves) -> None:
        self.moves, self.layout, self.ground = moves, moves.layout, moves.ground

    def at(
        self,
        railway: Railway,
        alarmed: Collection[str],
        irregular: Collection[str],
        asked: Collection[str],
    ) -> Iterator[Attempt]:
        """Yield the possible moves. The desk asks the trains in `asked` where they stand."""
        for crew in railway.crews:
            number, moves_on = crew.number, len(crew.way) > 1
            if moves_on and not crew.told_to_stop and number in alarmed:
                yield Attempt(command("order_stop", train=number))
            if number in irregular:
                yield from self._found(railway, crew)
            elif crew.told_to_stop or number in asked:
                yield from self._standing(railway, crew)
            if crew.on_sight or (crew.halted and not moves_on):
                yield from self.setting_back(railway, crew)
            yield from self._in_a_station(railway, crew)
            if crew.failed:
                yield from self._rescues(railway, crew)
        for number in sorted(set(irregular) - {crew.number for crew in railway.crews}):
            yield Attempt(command("resolve_irregularity", train=number, place=None, note=NOTE))
        yield from self._repairs(railway)

    def _standing(self, railway: Railway, crew: Crew) -> Iterator[Attempt]:
        """Yield a report of standing from each spot that the train can have reached."""
        for index in range(self.moves.reach(railway, crew)):
            there = crew.at(index, halted=True)
            do = "report_failure" if crew.failed else "report_stop"
            report = command(do, train=crew.number, **standing_at(there.here))
            if there.here.kind == "station":
                report = command("report_arrival", train=crew.number, place=there.here.place)
            yield Attempt(report, becomes(there), locates=crew.number)

    def _found(self, railway: Railway, crew: Crew) -> Iterator[Attempt]:
        for index in range(self.moves.reach(railway, crew)):
            there = crew.at(index, halted=True)
            spot, where = there.here, standing_at(there.here)
            if spot.kind == "signal" and self.layout[spot.place].check_signal(crew.heading):
                where = {"place": spot.place, "at_signal": True}
            elif "chainage" in where and len(self.layout.sections_at(spot.chainage)) > 1:
                ends = (name for name in spot.leg if _is_beside(name, spot))
                where["place"] = next(ends, None)
            where |= {"track": spot.track} if spot.track else {}
            resolved = command("resolve_irregularity", train=crew.number, note=NOTE, **where)
            yield Attempt(resolved, becomes(there), locates=crew.number)

    def setting_back(self, railway: Railway, crew: Crew) -> Iterator[Attempt]:
        """Yield set-backs with a chainage, and without one, which means the place last reported."""
        fields = {"train": crew.number, "standing": True, "note": NOTE}
        for index in range(self.moves.reach(railway, crew)):
            there = crew.at(index, halted=True)
            if there.here.kind == "station" or crew.failed:
                continue
            if len(crew.way) > 1:
                yield Attempt(
                    command("set_back", **fields, chainage=there.here.chainage), becomes(there)
                )
            if index == 0 or not crew.halted:
                yield Attempt(command("set_back", **fields), becomes(there))

    def _rescues(self, railway: Railway, failed: Crew) -> Iterator[Attempt]:
        able = [crew for crew in railway.crews if crew.rescue and not crew.failed]
        for rescue in able:
            yield from self._couplings(railway, rescue, failed)
        here = failed.here
        if able or (here.kind == "station" and not self.layout[here.place].unstaffed):
            return
        ends = (here.place,) if here.kind == "station" else here.leg
        for direction in DIRECTIONS:
            routes = (
                self.layout.route(start.name, end, direction)
                for start in self.layout.stations
                for end in ends
                if not start.unstaffed
            )
            over_it = [r for r in routes if r and len(r) > 1 and set(ends) <= set(r)]
            if run := min(over_it, key=len, default=None):
                way = (self.ground.station(run[0]),)
                yield opening(
                    Crew(unused(railway, direction), direction, _RESCUE_M, run, way, rescue=True)
                )

    def _couplings(self, railway: Railway, rescue: Crew, failed: Crew) -> Iterator[Attempt]:
        spot = self._meeting(railway, rescue, failed)
        if spot is None or any(closure.train == failed.number for closure in railway.closures):
            return
        length_m = (rescue.length_m or 0) + (failed.length_m or 0)
        both = rescue.stopped()._replace(way=(spot,), length_m=length_m, halted=not rescue.at_rest)
        fields = {"train": rescue.number, "other": failed.number}
        yield Attempt(
            command("report_coupled", **fields),
            partial(_coupled, both, failed, ()),
            locates=failed.number,
        )
        if spot.kind != "station":
            beyond = spot.chainage + self.ground.sign(rescue.direction)
            left = (Obstacle(failed.here.takes, beyond, wagons=True),)
            in_part = command("report_coupled", **fields, whole=False)
            yield Attempt(
                in_part, partial(_coupled, both, failed, left), "luck", locates=failed.number
            )

    def _meeting(self, railway: Railway, rescue: Crew, failed: Crew) -> Spot | None:
        """Return where the two stand once coupled, if the rescue can reach the failed train."""
        there = failed.here
        if rescue.at_rest:
            shared = set(rescue.here.takes) & set(there.takes)
            takes = tuple(dict.fromkeys((*rescue.here.takes, *there.takes)))
            return rescue.here._replace(takes=takes) if any(map(is_track, shared)) else None
        if not rescue.on_sight or rescue.unconfirmed:
            return None
        sections = [
            name for name in there.takes if name in may_be_on(rescue.way) and not is_track(name)
        ]
        sign = self.ground.sign(rescue.direction)
        others = (crew.here for crew in railway.crews if crew not in (rescue, failed))
        things: list[Spot | Obstacle] = [*others, *railway.obstacles]
        between = (
            set(each.takes) & may_be_on(rescue.way[1:])
            and sign * (there.chainage - each.chainage) > 0
            for each in things
        )
        if not sections or any(between) or sign * (there.chainage - rescue.here.chainage) < 0:
            return None
        leg = rescue.way[-1].leg
        chainage = there.chainage
        if there.kind == "station" and there.place == leg[1]:
            chainage = self.ground.edge(self.layout[there.place], -sign)
        return Spot("line", leg[1], chainage, there.takes, leg)

    def _in_a_station(self, railway: Railway, crew: Crew) -> Iterator[Attempt]:
        if not crew.at_rest:
            return
        number, station = crew.number, self.layout[crew.here.place]
        for closure in railway.closures:
            if closure.train == number:
                yield self._end_of_shunting(railway, crew, closure)
                return
        if station.is_siding(crew.here.track):
            for track in station.tracks_for(crew.direction)[:1]:
                yield self.shunting(railway, crew, track=track.name)
        for other in railway.crews if crew.rescue and not crew.failed else ():
            beside = other.at_rest and other.here.place == station.name
            if other.failed and beside and other.here.track not in (None, crew.here.track):
                yield self.shunting(railway, crew, track=other.here.track or "")
        if not station.unstaffed and (crew.failed or crew.rescue or not crew.ahead):
            # The station's staff put the train away.
            yield Attempt(command("cancel_train", train=number, note=NOTE))
            yield Attempt(command("stable_train", train=number, note=NOTE))

    def shunting(self, railway: Railway, crew: Crew, track: str = "", toward: str = "") -> Attempt:
        place, number = crew.here.place, crew.number
        common = {"place": place, "train": number, "until": UNTIL}
        release = (command("release_lock", **common, holder=PERSON),)
        how = {"track": track} if track else {"toward": toward, "neighbour_consent": True}
        permit = command(
            "permit_shunting", **common, **how, leader=PERSON, emergency=True, note=NOTE
        )
        closures = railway.closures | {Closure("shunting", place, toward, track, number)}
        return Attempt(
            permit, partial(closed, closures), before=release if self.layout[place].has_lock else ()
        )

    def _end_of_shunting(self, railway: Railway, crew: Crew, closure: Closure) -> Attempt:
        place = closure.place
        if closure.track and track_name(place, closure.track) not in crew.here.takes:
            crew = crew._replace(way=(self.ground.berth_on(crew, place, closure.track),))
        # The desk asks on which track a train stands that has failed on its way to another.
        asked = {"track": crew.here.track} if crew.failed and crew.here.track else {}
        ended = command("report_shunting_ended", place=place, leader=PERSON, secured=True, **asked)
        restored = command("report_lock_restored", place=place, holder=PERSON)
        closures = {x for x in railway.closures if x != closure and x != Closure("release", place)}
        return Attempt(
            ended,
            lambda railway: closed(frozenset(closures), railway.having(crew.number, crew)),
            after=(restored,),
        )

    def _repairs(self, railway: Railway) -> Iterator[Attempt]:
        for each in railway.obstacles:
            rest = tuple(other for other in railway.obstacles if other != each)
            fields = {"obstruction": each.number, "person": PERSON, "speed_kmh": None}
            yield Attempt(
                command("clear_obstruction", **fields), partial(Railway._replace, obstacles=rest)
            )
        for place, direction in sorted(railway.dark):
            signal = self.layout[place].check_signal(direction)
            cleared = command("clear_fault", place=place, device=signal.name if signal else "")
            yield Attempt(
                cleared, partial(Railway._replace, dark=railway.dark - {(place, direction)})
            )


def _is_beside(station: str, spot: Spot) -> bool:
    return any(station in name.removeprefix("the section ").split(" – ") for name in spot.takes)


def _coupled(both: Crew, failed: Crew, left: tuple[Obstacle, ...], railway: Railway) -> Railway:
    joined = railway.having(failed.number).having(both.number, both)
    return joined._replace(obstacles=(*railway.obstacles, *left))

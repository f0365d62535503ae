"""The whole line: it follows each command, and objects when two trains could meet."""

from dataclasses import dataclass
from itertools import combinations, pairwise, permutations

from tests.interlocking.physical.geography import (
    CHAINAGE,
    DCM,
    DIOSJENO,
    UNSTAFFED,
    Danger,
    berth,
    heading_of,
    open_line,
    places_between,
    section_beside,
    sections_between,
)
from tests.interlocking.physical.train import Authority, Train
from tests.interlocking.physical.works import Works


@dataclass(frozen=True)
class Answer:
    """What the people concerned are told in reply to a command."""

    outcome: str
    track: str | None
    """It matters only at Diósjenő, where the dispatcher chooses."""
    work: int | None
    restriction: int | None
    coupled_to: str | None
    leave_ended: bool
    orders: list
    keys: list
    """Each as how it moves, its name and its new holder."""


class Railway:
    def __init__(self):
        self.trains = {}
        self.works = Works(self.trains)
        self.astray = {}
        """For each number under an irregular report, everywhere that it may be."""
        self.crossings = {}
        """For each pair of trains with a planned crossing: the place, the first and the second."""

    def hear(self, command, answer):
        """Take in a command, as its JSON fields."""
        before = {number: train.may_occupy for number, train in self.trains.items()}
        if answer.outcome == "irregular" and "train" in command:
            self._lose_sight_of(command)
        elif answer.outcome == "accepted":
            if command["do"].startswith("report_"):
                self._believe(command)
            if obey := getattr(self, "_" + command["do"], None):
                obey(command, answer)
            self.works.hear(command, answer)
            self._keep_apart(before)
            self.works.keep_trains_out()
            self._clear_away()

    def in_the_way(self, number, wanted):
        """Whether another train or any work may be on any of `wanted`."""
        others = [train.may_occupy for n, train in self.trains.items() if n != number]
        others += [places for n, places in self.astray.items() if n != number]
        others += [work.closes for work in self.works.open]
        return any(wanted & places for places in others)

    def has_reached_casualty(self, rescue):
        """Whether it has come up against a failed train, and can go no farther."""
        if rescue.coupled:
            return False
        here = rescue.way[rescue.actual]
        failed = (t for n, t in self.trains.items() if n in rescue.helps and t.failed)
        approaching = here.on_the_move and not rescue.setting_back
        return approaching and any(t.way[-1].occupies == here.occupies for t in failed)

    def may_creep_in(self, train):
        """8.1.3: with no coverage, the second of two trains enters once the first is in."""
        here = train.way[train.actual]
        if here != train.way[-1] or here.report != "report_stop_at_signal":
            return False
        plans = self.crossings.values()
        firsts = {a for place, a, b in plans if (place, b) == (here.place, train.number)}
        others = (t for t in self.trains.values() if t is not train)
        near = [t for t in others if here.place in (t.last_station, t.bound_for)]
        return (
            len(near) == 1
            and firsts == {near[0].number}
            and near[0].is_at_rest
            and not near[0].unconfirmed
            and not self.in_the_way(train.number, train.forbidden_way[-1].needs)
        )

    def _keep_apart(self, before):
        for one, other in combinations(self.trains.values(), 2):
            shared = one.may_occupy & other.may_occupy
            # A rescue goes up to a failed train, and draws back from one that it leaves there.
            # A works train that has gone up to one is still there when its possession ends.
            rescue = any(
                b.number in a.helps
                or (a.kind in ("rescue", "works") and shared <= before.get(a.number, set()))
                for a, b in permutations((one, other))
                if b.failed
            )
            # A works train goes up to a failed one in a possession that began around it.
            guests = any({one.number, other.number} <= work.guests for work in self.works.open)
            # Of two that have come to stand in one section, one may go on as the other draws back.
            were_together = all(shared <= before.get(x.number, set()) for x in (one, other))
            apart = were_together and one.setting_back != other.setting_back
            # A train may go on, away from a rescue that has followed it and failed behind it.
            apart |= were_together and any(
                b.kind == "rescue" and b.failed and int(a.number) % 2 == int(b.number) % 2
                for a, b in permutations((one, other))
                if not a.setting_back
            )
            if shared and not (rescue or apart or (guests and (one.failed or other.failed))):
                raise Danger(f"{one.number} and {other.number} may both be on {min(shared)}")
        for number, train in self.trains.items():
            self._keep_off_strays(number, train.may_occupy - before.get(number, set()))

    def _keep_off_strays(self, number, granted):
        for stray, places in self.astray.items():
            if stray != number and (shared := places & set(granted)):
                raise Danger(f"{number} was given {min(shared)}, where {stray} may be")

    def _clear_away(self):
        """A train that ends at a staffed station is shunted out of the way."""
        for train in list(self.trains.values()):
            ended = train.is_at_rest and train.last_station == train.destination
            if ended and train.destination not in UNSTAFFED and train.number not in self.astray:
                del self.trains[train.number]

    # Trains come and go.

    def _open_train(self, command, answer):
        number, length_m = command["train"], command.get("length_m", 0)
        if number in self.trains and number != command.get("continues"):
            raise Danger(f"two trains are numbered {number}")
        start = berth(command["from"], heading_of(number), length_m, answer.track)
        train = Train(number, command["to"], length_m, [start], command.get("kind", "passenger"))
        if arrived := self.trains.get(command.get("continues")):
            self._take_off(arrived)
            if arrived.last_station != command["from"]:
                raise Danger(f"{arrived.number} is not at {command['from']}")
            train.take_over(arrived)
            train.helps = frozenset(
                t.number
                for t in self.trains.values()
                if t.failed and t.may_occupy & arrived.may_occupy
            )
        self.trains[number] = train
        self.crossings = {pair: plan for pair, plan in self.crossings.items() if number not in pair}

    def _cancel_train(self, command, _):
        """Its run ends where it stands, but its vehicles do not vanish."""
        train = self.trains[command["train"]]
        train.destination = train.last_station

    def _stable_train(self, command, _):
        self._take_off(self.trains[command["train"]])

    def _take_off(self, train):
        if not train.is_at_rest or train.number in self.astray:
            raise Danger(f"{train.number} is forgotten, but may be moving")
        del self.trains[train.number]

    def _cut_short(self, command, _):
        self.trains[command["train"]].destination = command["to"]

    def _deliver_order(self, command, answer):
        self.trains[command["train"]].orders += answer.orders

    # Leave.

    def _give_permission(self, command, _):
        train = self.trains[command["train"]]
        self._keep_off_strays(train.number, sections_between(train.bound_for, command["to"]))
        self.works.note_consent(command)

    def _give_authority(self, command, answer):
        train, to = self.trains[command["train"]], command["to"]
        if to != train.station_after(train.bound_for):
            raise Danger(f"{train.number} was sent from {train.bound_for} to {to}")
        self._keep_off_strays(train.number, sections_between(train.bound_for, to))
        self.works.note_consent(command)
        limit = command.get("limit", "station")
        authority = Authority(to, limit == "station", answer.track, limit == "line")
        self.works.check_start(train, train.way[-1], authority)
        self.works.check_signal(train, authority)
        train.unconfirmed.append(authority)

    _allow_pass = _give_authority

    def _confirm_read_back(self, command, _):
        train = self.trains[command["train"]]
        if train.unconfirmed:
            if not train.way[-1].in_station:
                raise Danger(f"{train.number} has leave beyond a signal that it may not pass")
            authority, start = train.unconfirmed.pop(0), train.way[-1]
            self.works.check_start(train, start, authority)
            train.run(authority)
            if authority.onto_the_line and train.kind == "rescue":
                path = set(sections_between(start.place, authority.to))
                failed = (t for t in self.trains.values() if t.failed and t.may_occupy & path)
                train.helps = frozenset(t.number for t in failed)

    def _admit(self, command, answer):
        train, place = self.trains[command["train"]], command["place"]
        if train.line_to == place:
            train.come_off_the_line(answer.track)
        else:
            self._let_in(train, place)
        self.works.check_orders(train, train.way[train.actual :])

    def _let_in(self, train, place):
        if train.way[-1].told_by == ("report_stop_at_signal", place):
            train.enter(place)
        for authority in train.unconfirmed:
            authority.enters |= authority.to == place

    def _cancel_authority(self, command, _):
        """The crew gives up whatever lies beyond the station that it is at, or running toward."""
        train = self.trains[command["train"]]
        if not command["standing"] and not train.is_at_rest:
            raise Danger(f"the leave of {train.number} was withdrawn while it may be moving")
        train.unconfirmed.clear()
        stops = (i for i, spot in enumerate(train.way) if spot.in_station and i >= train.actual)
        del train.way[next(stops, len(train.way)) + 1 :]
        if train.way[-1].in_station:
            train.line_to, train.withheld, train.helps = None, [], frozenset()

    def _set_back(self, command, answer):
        train = self.trains[command["train"]]
        if not command["standing"] or train.way[train.actual].in_station:
            raise Danger(f"{train.number} was set back, but does not stand on the open line")
        origin, here = train.last_station, train.way[train.actual]
        far_end = train.turned_from if train.destination == origin else train.station_after(origin)
        train.turned_from = far_end
        has_said_where = train.failed and train.reported == train.actual
        back = [spot for spot in open_line(far_end, origin) if spot.place != origin]
        home = berth(origin, -train.heading, train.length_m, answer.track)
        train.stand_at(berth(origin, train.heading, 0), *back, home)
        train.actual = 1 + [spot.occupies for spot in back].index(here.occupies)
        train.reported = train.actual if has_said_where else 1
        train.setting_back = True
        if train.coupled:
            train.destination = origin
        self.works.check_orders(train, train.way[train.actual :])

    def _plan_crossing(self, command, _):
        first, second = command["first"], command["second"]
        self.crossings[frozenset((first, second))] = command["place"], first, second

    def _cancel_crossing(self, command, _):
        del self.crossings[frozenset((command["first"], command["second"]))]

    # Reports.

    def _believe(self, command):
        train = self.trains.get(command.get("train"))
        if train is None or train.number in self.astray:
            return
        if command.get("no_coverage") and train.way[-1].report == "report_stop_at_signal":
            self._let_in(train, command["place"])
        known = train.reported
        for index in range(train.reported + 1, len(train.way)):
            if describes(command, train.way[index]):
                train.reported, train.actual = index, max(index, train.actual)
        self._count_axles(command, train, train.way[known : train.reported + 1])
        if train.is_at_rest:
            train.coupled, train.has_stood, train.helps = False, False, frozenset()
            if train.setting_back:
                train.stand_at(train.way[-1])

    def _count_axles(self, command, train, covered):
        """1.3.2.2: without the counters, only an arrival frees the section behind the junction."""
        counting = not self.works.counters_failed
        for spot, following in pairwise(covered):
            if following.in_station:
                train.unproven = frozenset()
            elif following.place == DCM and not counting:
                train.unproven |= spot.occupies
        if counting and (command["do"], command.get("place")) == ("report_passed", DCM):
            train.unproven = frozenset()

    def _report_failure(self, command, _):
        self.trains[command["train"]].fail()

    def _report_coupled(self, command, answer):
        rescue, failed = self.trains[command["train"]], self.trains.pop(answer.coupled_to)
        if failed.way[-1].occupies != rescue.way[rescue.actual].occupies:
            raise Danger(f"{failed.number} is forgotten, but {rescue.number} has not reached it")
        self._count_axles(command, rescue, rescue.way[rescue.reported : rescue.actual + 1])
        rescue.lose_leave()
        rescue.coupled = True
        rescue.length_m += failed.length_m

    def _lose_sight_of(self, command):
        """It may be where it was allowed to be, where it is said to be, or between the two."""
        number = command["train"]
        places = self.astray.setdefault(number, set())
        places |= scene_of(command)
        if train := self.trains.get(number):
            places |= train.may_occupy
            if command.get("place") in places_between(train.last_station, train.destination):
                places.update(sections_between(train.last_station, command["place"]))
        places -= {f"the entry into {station}" for station in UNSTAFFED}

    def _resolve_irregularity(self, command, answer):
        number, place = command["train"], command["place"]
        self.astray.pop(number, None)
        if place is None:
            self.trains.pop(number, None)
            return
        train = self.trains[number]
        said = ("report_stop_at_signal" if command["at_signal"] else "report_arrival", place)
        way = train.way + train.forbidden_way
        found = next(i for i in range(train.actual, len(way)) if way[i].told_by == said)
        if place == DIOSJENO:
            way[found] = berth(place, train.heading, train.length_m, answer.track)
        if answer.leave_ended:
            train.stand_at(*way[: found + 1])
        else:
            train.reported = train.actual = found


def describes(command, spot):
    """Whether a report shows that the train has got at least as far as `spot`."""
    do = command["do"]
    if do in ("report_stop", "report_failure"):
        return spot.on_the_move and command["chainage"] in map(CHAINAGE.get, spot.occupies)
    if do == "report_passed" and spot.report == "report_departure":
        do = "report_departure"
    return (do, command.get("place")) == spot.told_by


def scene_of(command):
    """What a train occupies if this report about it is true."""
    do, place, heading = command["do"], command.get("place"), heading_of(command["train"])
    if do == "report_stop":
        return {name for name, point in CHAINAGE.items() if point == command["chainage"]}
    if do == "report_arrival" and place in UNSTAFFED:
        return berth(place, heading, 0).occupies
    if do == "report_stop_at_signal" and place in UNSTAFFED:
        return {section_beside(place, -heading)}
    if do in ("report_departure", "report_passed") and place in (*UNSTAFFED, DIOSJENO):
        return {section_beside(place, heading)}
    return set()

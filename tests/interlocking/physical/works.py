"""What people other than crews do to the line: work, faults, speed restrictions and keys."""

import re
from dataclasses import dataclass, field
from itertools import combinations

from tests.interlocking.physical.geography import (
    DCM,
    EVEN,
    ODD,
    SIDINGS,
    SZOKOLYA,
    UNSTAFFED,
    Danger,
    berth,
    open_line,
    sections_between,
    track,
)

CHECK_SIGNAL = {EVEN: "AE", ODD: "BE"}


@dataclass(eq=False)
class Work:
    kind: str
    number: int
    holder: str
    place: str
    to: str | None = None
    closes: set = field(default_factory=set)
    train: str | None = None
    """The train for which a lock is released."""
    moves: dict = field(default_factory=dict)
    """In shunting, each train that is moved, and the track that it goes to, if any."""
    guests: set = field(default_factory=set)
    """The works trains that a foreman has agreed to, and failed trains that work began around."""

    def __str__(self):
        return f"the {self.kind} of {self.holder} at {self.place}"

    @property
    def unlocks(self):
        return self.kind in ("release", "shunting") and self.place in UNSTAFFED


@dataclass(frozen=True)
class Restriction:
    ends: frozenset
    speed_kmh: int
    number: int | None = field(compare=False)
    booking: int | None = None

    def lies_on(self, spots):
        if len(self.ends) == 1:
            return any(spot.in_station and spot.place in self.ends for spot in spots)
        sections = set(sections_between(*self.ends))
        return any(sections & spot.occupies for spot in spots if not spot.in_station)

    def is_told_by(self, order):
        names_it = all(end in order for end in self.ends)
        return names_it and re.search(rf"\b{self.speed_kmh} km/h", order)


class Works:
    def __init__(self, trains):
        self.trains = trains
        self.open, self.restrictions, self.faults = [], [], set()
        self.hands = {}
        """Who holds each key that is out."""

    @property
    def counters_failed(self):
        return (DCM, "axle_counter") in self.faults

    def at(self, kind, place):
        return next((w for w in self.open if (w.kind, w.place) == (kind, place)), None)

    def hear(self, command, answer):
        if obey := getattr(self, "_" + command["do"], None):
            obey(command, answer)
        for movement, key, holder in answer.keys:
            if movement == "key_lent" and self.hands.get(key) not in (None, holder):
                raise Danger(f"{key} is in two hands: {self.hands[key]} and {holder}")
            self.hands[key] = holder

    # What the work forbids.

    def keep_trains_out(self):
        for one, other in combinations(self.open, 2):
            if shared := one.closes & other.closes:
                raise Danger(f"{one} and {other} both hold {min(shared)}")
        for work in self.open:
            for train in self.trains.values():
                if work.kind == "possession" and train.failed and work.closes & train.may_occupy:
                    work.guests.add(train.number)
                belongs = train.number in work.guests or train.number in work.moves
                if not belongs and (shared := work.closes & train.may_occupy):
                    raise Danger(f"{train.number} may be on {min(shared)}, closed by {work}")
                if work.unlocks and work.place in train.stations_in_reach:
                    self._check_it_is_the_light_vehicle(work, train)

    def _check_it_is_the_light_vehicle(self, work, train):
        leaving = train.last_station == work.place != train.end_in_force
        if not (leaving and train.kind == "light_vehicle" and work.train == train.number):
            raise Danger(f"{train.number} may move while the points are unlocked for {work}")

    def note_consent(self, command):
        train = self.trains[command["train"]]
        if command.get("limit") == "line" and train.kind in ("works", "rescue"):
            wanted = set(sections_between(train.bound_for, command["to"]))
            for work in self.open:
                asked = work.kind == "possession" and work.holder == command.get("foreman")
                if asked and wanted <= work.closes:
                    work.guests.add(train.number)

    def check_start(self, train, start, authority):
        """What must hold both when an authority is spoken and when it comes into force."""
        number, place = train.number, start.place
        line = open_line(place, authority.to)
        for work in self.open:
            if number in work.moves:
                raise Danger(f"{number} has an authority while it is shunted in {work}")
            if not authority.onto_the_line and any(work.closes & s.occupies for s in line):
                raise Danger(f"{number} is sent through what is closed by {work}")
        if start.occupies & {track(place, name) for name in SIDINGS.get(place, "")}:
            raise Danger(f"{number} has an authority from a siding")
        if train.kind == "light_vehicle" and place in UNSTAFFED and not self.at("release", place):
            raise Danger(f"{number} is too light to trail the spring points at {place}")
        passes_k = (place, train.heading) == (SZOKOLYA, ODD) and (SZOKOLYA, "K") in self.faults
        if passes_k and not any("K jelű" in order for order in train.orders):
            raise Danger(f"{number} has no order for the failed signal K")
        end = [berth(authority.to, train.heading, 0)] if authority.enters else []
        self.check_orders(train, [start, *line, *end])

    def check_signal(self, train, authority):
        if authority.enters and (authority.to, CHECK_SIGNAL[train.heading]) in self.faults:
            raise Danger(f"{train.number} is sent past the failed check signal of {authority.to}")

    def check_orders(self, train, spots):
        for restriction in self.restrictions:
            if restriction.lies_on(spots) and not any(map(restriction.is_told_by, train.orders)):
                where = " – ".join(sorted(restriction.ends))
                raise Danger(f"{train.number} has no order for the restriction at {where}")

    # Work begins, and only its holder's word ends it.

    def _give_back(self, work, person):
        if work.holder != person:
            raise Danger(f"{person} ended {work}")
        self.open.remove(work)

    def _release_lock(self, command, answer):
        place, holder = command["place"], command["holder"]
        if other := self.at("release", place):
            raise Danger(f"{holder} was given the lock during {other}")
        self.open.append(Work("release", answer.work, holder, place, train=command.get("train")))

    def _report_lock_restored(self, command, _):
        if work := self.at("release", command["place"]):
            self._give_back(work, command["holder"])

    def _permit_shunting(self, command, answer):
        """A second permit adds to the first: the vehicles may already have moved under that."""
        place, leader = command["place"], command["leader"]
        if place in UNSTAFFED and not self.at("release", place):
            raise Danger(f"shunting at {place} with the points locked")
        if not (work := self.at("shunting", place)):
            self.open.append(work := Work("shunting", answer.work, leader, place))
        if work.holder != leader:
            raise Danger(f"{leader} may shunt during {work}")
        work.closes.update(sections_between(place, command.get("toward")))
        if name := command.get("track"):
            work.closes.add(track(place, name))
        if number := command.get("train"):
            train = self.trains[number]
            if not train.is_at_rest or train.unconfirmed or train.last_station != place:
                raise Danger(f"{number} is shunted, but does not stand at {place}")
            work.moves[number] = name or work.moves.get(number)

    def _report_shunting_ended(self, command, _):
        if work := self.at("shunting", command["place"]):
            self._give_back(work, command["leader"])
            for number, permitted in work.moves.items():
                if number in self.trains and (name := command.get("track", permitted)):
                    self.trains[number].shunt_to(name)

    def _grant_possession(self, command, answer):
        place, to = command["from"], command["to"]
        closes = {track(place, command["track"])} if place == to else sections_between(place, to)
        self.open.append(
            Work("possession", answer.work, command["foreman"], place, to, set(closes))
        )

    def _end_possession(self, command, answer):
        ends, name = {command["from"], command["to"]}, command.get("track")
        there = [
            work
            for work in self.open
            if work.kind == "possession" and {work.place, work.to} == ends
            if name is None or track(work.place, name) in work.closes
        ]
        own = [work for work in there if work.holder == command["foreman"]]
        # Said again, it gives nothing back, but may bring a restriction.
        for work in (own or there)[:1]:
            self._give_back(work, command["foreman"])
        self._restrict_speed(command, answer)

    def _hand_over_work(self, command, _):
        for work in self.open:
            if work.number == command["work"]:
                work.holder = command["holder"]

    # Restrictions and faults.

    def _restrict_speed(self, command, answer, booking=None):
        if speed_kmh := command.get("speed_kmh"):
            ends = frozenset((command["from"], command["to"]))
            new = Restriction(ends, speed_kmh, answer.restriction, booking)
            if answer.restriction or new not in self.restrictions:
                self.restrictions.append(new)

    def _book_work(self, command, answer):
        self._restrict_speed(command, answer, booking=answer.work)

    def _end_work(self, command, _):
        self.restrictions = [r for r in self.restrictions if r.booking != command["work"]]

    def _lift_restriction(self, command, _):
        self.restrictions = [r for r in self.restrictions if r.number != command["restriction"]]

    def _report_fault(self, command, _):
        self.faults.add((command["place"], command["device"]))

    def _clear_fault(self, command, _):
        self.faults.discard((command["place"], command["device"]))

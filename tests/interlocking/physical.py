"""Where the trains of line 75 can physically be: a second opinion on the rules.

It shares no code and no data with them. It hears each command and its outcome, as the crews do,
and objects as soon as two trains could be in one place.

A train's `way` is the spots that it has passed and those that its leave opens to it. Since a crew
may move at any time without saying so, the train may be anywhere from the last spot that it
reported to the end of its way.
"""

from dataclasses import dataclass, field, replace
from itertools import combinations, pairwise

VAC, DCM, DDC, SZOKOLYA = "Vác", "Vác-DCM", "DDC", "Szokolya"
DIOSJENO, NAGYOROSZI, DREGELYPALANK = "Diósjenő", "Nagyoroszi", "Drégelypalánk"

MAIN_LINE = (VAC, DCM, SZOKOLYA, DIOSJENO, NAGYOROSZI, DREGELYPALANK)
STATIONS = (VAC, DDC, SZOKOLYA, DIOSJENO, NAGYOROSZI, DREGELYPALANK)
UNSTAFFED = (SZOKOLYA, NAGYOROSZI)
EVEN, ODD = 1, -1

# Spring points: the direction of travel picks the track. Its name, and its length in metres.
SPRUNG_TRACK = {
    (SZOKOLYA, EVEN): ("3", 149),
    (SZOKOLYA, ODD): ("2", 190),
    (NAGYOROSZI, EVEN): ("2", 246),
    (NAGYOROSZI, ODD): ("3", 205),
}


class Danger(AssertionError):  # noqa: N818
    """The rules allowed something that the railway cannot bear."""


def section(one_end, other_end):
    return "section " + " – ".join(sorted((one_end, other_end)))


def track(station, name):
    return f"track {name} at {station}"


# A point of the open line in each section. The branch has no chainage of its own.
CHAINAGE = {
    section(VAC, DCM): "12+00",
    section(DCM, SZOKOLYA): "90+00",
    section(SZOKOLYA, DIOSJENO): "220+00",
    section(DIOSJENO, NAGYOROSZI): "330+00",
    section(NAGYOROSZI, DREGELYPALANK): "430+00",
}


def heading_of(number):
    return ODD if int(number) % 2 else EVEN


def places_between(origin, to):
    """Both ends and all between them; nothing if a train cannot run that way."""
    for line in (MAIN_LINE, (VAC, DCM, DDC)):
        if origin in line and to in line:
            start, end = line.index(origin), line.index(to)
            return line[start : end + 1] if start <= end else line[end : start + 1][::-1]
    return ()


def sections_between(origin, to):
    return [section(*ends) for ends in pairwise(places_between(origin, to))]


def section_beside(station, heading):
    """The section by which a train leaves an unstaffed station in that direction."""
    return section(station, MAIN_LINE[MAIN_LINE.index(station) + heading])


@dataclass(frozen=True)
class Spot:
    """A station, a check signal or a section, and the report that says a train has got there."""

    report: str
    place: str
    occupies: frozenset

    @property
    def told_by(self):
        return self.report, self.place

    @property
    def in_station(self):
        return self.report == "report_arrival"

    @property
    def on_the_move(self):
        return self.report in ("report_departure", "report_passed")

    @property
    def needs(self):
        """What a train takes up in getting here."""
        entering = self.in_station and self.place in UNSTAFFED
        return self.occupies | ({f"the entry into {self.place}"} if entering else set())


def berth(station, heading, length_m, chosen_track=None):
    """Where a train stands once it has run into a station."""
    occupies = set()
    if station in UNSTAFFED:
        name, room = SPRUNG_TRACK[station, heading]
        occupies.add(track(station, name))
        if length_m > room:
            occupies.add(section_beside(station, -heading))
    elif station == DIOSJENO and chosen_track:
        occupies.add(track(station, chosen_track))
    return Spot("report_arrival", station, frozenset(occupies))


def open_line(origin, to):
    """The spots after `origin`, up to the check signal of `to` if it has one."""
    spots = [
        Spot("report_passed" if start == DCM else "report_departure", start, frozenset([name]))
        for start, name in zip(
            places_between(origin, to), sections_between(origin, to), strict=False
        )
    ]
    if to in UNSTAFFED:
        spots.append(Spot("report_stop_at_signal", to, spots[-1].occupies))
    return spots


@dataclass
class Authority:
    """One that has been spoken but not yet read back."""

    to: str
    enters: bool
    track: str | None


@dataclass
class Train:
    number: str
    destination: str
    length_m: int
    way: list
    reported: int = 0
    """The furthest spot of `way` that the dispatcher has been told of."""
    actual: int = 0
    """Where it really is. Only its crew knows."""
    unconfirmed: list = field(default_factory=list)
    setting_back: bool = False

    @property
    def heading(self):
        return heading_of(self.number)

    @property
    def may_occupy(self):
        here, *ahead = self.way[self.reported :]
        return here.occupies.union(*(spot.needs for spot in ahead))

    @property
    def last_station(self):
        """The last that it is known to have reached."""
        return [spot.place for spot in self.way[: self.reported + 1] if spot.in_station][-1]

    @property
    def bound_for(self):
        """The station at which, or outside which, its leave ends."""
        return self.unconfirmed[-1].to if self.unconfirmed else self.way[-1].place

    def station_after(self, station):
        onward = places_between(station, self.destination)[1:]
        return next((place for place in onward if place in STATIONS), None)

    @property
    def is_where_reported(self):
        """Whether the crew may confirm `standing`: it has left or reached no station untold."""
        since = self.way[self.reported : self.actual + 1]
        return len(since) == 1 or not any(spot.in_station for spot in since)

    @property
    def is_at_rest(self):
        return self.reported == len(self.way) - 1 and self.way[-1].in_station

    @property
    def forbidden_way(self):
        """The spots between the end of its leave and the next station."""
        end = self.way[-1]
        to = self.station_after(end.place) if end.in_station else end.place
        if to is None or self.setting_back:
            return []
        line = open_line(end.place, to) if end.in_station else []
        return [*line, berth(to, self.heading, self.length_m)]

    def run(self, authority):
        self.way += open_line(self.way[-1].place, authority.to)
        if authority.enters:
            self.enter(authority.to, authority.track)

    def enter(self, station, chosen_track=None):
        self.way.append(berth(station, self.heading, self.length_m, chosen_track))

    def take_over(self, arrived):
        """The vehicles stay where they are. Any that are added must find room too."""
        self.length_m = self.length_m or arrived.length_m
        here = arrived.way[-1]
        for (station, heading), (name, _) in SPRUNG_TRACK.items():
            if track(station, name) in here.occupies:
                filled = berth(station, heading, self.length_m).occupies
                here = replace(here, occupies=here.occupies | filled)
        self.stand_at(here)

    def stand_at(self, *way):
        self.way, self.unconfirmed, self.setting_back = list(way), [], False
        self.reported = self.actual = len(way) - 1


class Railway:
    def __init__(self):
        self.trains = {}
        self.astray = {}
        """For each number under an irregular report, everywhere that it may be."""
        self.crossings = {}
        """For each pair of trains with a planned crossing: the place, the first and the second."""

    def hear(self, command, outcome, chosen_track=None):
        """Take in a command, as its JSON fields. `chosen_track` matters only at Diósjenő."""
        before = {number: train.may_occupy for number, train in self.trains.items()}
        if outcome == "irregular":
            self._lose_sight_of(command)
        elif outcome == "accepted":
            if command["do"].startswith("report_"):
                self._believe(command)
            elif obey := getattr(self, "_" + command["do"], None):
                obey(command, chosen_track)
            self._keep_apart(before)
            self._clear_away()

    def in_the_way(self, number, wanted):
        """Whether another train may be on any of `wanted`."""
        others = [train.may_occupy for n, train in self.trains.items() if n != number]
        others += [places for n, places in self.astray.items() if n != number]
        return any(wanted & places for places in others)

    def may_creep_in(self, train):
        """8.1.3: with no coverage, the second of two trains enters once the first is in."""
        here = train.way[train.actual]
        if here != train.way[-1] or here.in_station:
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
            if shared := one.may_occupy & other.may_occupy:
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

    def _open_train(self, command, chosen_track):
        number, length_m = command["train"], command.get("length_m", 0)
        if number in self.trains and number != command.get("continues"):
            raise Danger(f"two trains are numbered {number}")
        start = berth(command["from"], heading_of(number), length_m, chosen_track)
        train = Train(number, command["to"], length_m, [start])
        if arrived := self.trains.get(command.get("continues")):
            self._take_off(arrived)
            if arrived.last_station != command["from"]:
                raise Danger(f"{arrived.number} is not at {command['from']}")
            train.take_over(arrived)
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

    # Leave.

    def _give_permission(self, command, _):
        train = self.trains[command["train"]]
        self._keep_off_strays(train.number, sections_between(train.bound_for, command["to"]))

    def _give_authority(self, command, chosen_track):
        train, to = self.trains[command["train"]], command["to"]
        if to != train.station_after(train.bound_for):
            raise Danger(f"{train.number} was sent from {train.bound_for} to {to}")
        self._keep_off_strays(train.number, sections_between(train.bound_for, to))
        enters = command.get("limit", "station") == "station" or to not in UNSTAFFED
        train.unconfirmed.append(Authority(to, enters, chosen_track))

    _allow_pass = _give_authority

    def _confirm_read_back(self, command, _):
        train = self.trains[command["train"]]
        if train.unconfirmed:
            if not train.way[-1].in_station:
                raise Danger(f"{train.number} has leave beyond a signal that it may not pass")
            train.run(train.unconfirmed.pop(0))

    def _admit(self, command, _):
        train, place = self.trains[command["train"]], command["place"]
        if train.way[-1].place == place and not train.way[-1].in_station:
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

    def _set_back(self, command, chosen_track):
        train = self.trains[command["train"]]
        if not command["standing"] or train.way[train.actual].in_station:
            raise Danger(f"{train.number} was set back, but does not stand on the open line")
        origin, here = train.last_station, train.way[train.actual]
        far_end = train.station_after(origin)
        back = [spot for spot in open_line(far_end, origin) if spot.place != origin]
        home = berth(origin, -train.heading, train.length_m, chosen_track)
        train.stand_at(berth(origin, train.heading, 0), *back, home)
        train.reported = 1
        train.actual = 1 + [spot.occupies for spot in back].index(here.occupies)
        train.setting_back = True

    def _plan_crossing(self, command, _):
        first, second = command["first"], command["second"]
        self.crossings[frozenset((first, second))] = command["place"], first, second

    def _cancel_crossing(self, command, _):
        del self.crossings[frozenset((command["first"], command["second"]))]

    # Reports.

    def _believe(self, command):
        train = self.trains.get(command["train"])
        if train is None or train.number in self.astray:
            return
        if command.get("no_coverage") and train.way[-1].report == "report_stop_at_signal":
            self._admit(command, None)
        for index in range(train.reported + 1, len(train.way)):
            if describes(command, train.way[index]):
                train.reported, train.actual = index, max(index, train.actual)
        if train.setting_back and train.is_at_rest:
            train.stand_at(train.way[-1])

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

    def _resolve_irregularity(self, command, chosen_track):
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
            way[found] = berth(place, train.heading, train.length_m, chosen_track)
        train.stand_at(*way[: found + 1])


def describes(command, spot):
    """Whether a report shows that the train has got at least as far as `spot`."""
    do = command["do"]
    if do == "report_stop":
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

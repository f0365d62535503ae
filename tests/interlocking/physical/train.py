"""One train, and everywhere that it may be.

A train's `way` is the spots that it has passed and those that its leave opens to it. Since a crew
may move at any time without saying so, the train may be anywhere from the last spot that it
reported to the end of its way.
"""

from dataclasses import dataclass, field, replace
from itertools import takewhile

from tests.interlocking.physical.geography import (
    SPRUNG_TRACK,
    STATIONS,
    berth,
    heading_of,
    open_line,
    places_between,
    track,
)


@dataclass
class Authority:
    """One that has been spoken but not yet read back."""

    to: str
    enters: bool
    track: str | None
    onto_the_line: bool = False


@dataclass
class Train:
    number: str
    destination: str
    length_m: int
    way: list
    kind: str = "passenger"
    reported: int = 0
    """The furthest spot of `way` that the dispatcher has been told of."""
    actual: int = 0
    """Where it really is. Only its crew knows."""
    unconfirmed: list = field(default_factory=list)
    setting_back: bool = False
    line_to: str | None = None
    """The station ahead, while its leave ends on the open line."""
    withheld: list = field(default_factory=list)
    """The spots between the end of such leave and that station."""
    failed: bool = False
    coupled: bool = False
    has_stood: bool = False
    """It has stood on the line with no leave, so it is known to be clear of the station behind."""
    turned_from: str | None = None
    """The station that it was making for when it last set back."""
    helps: frozenset = frozenset()
    """The failed trains that it was sent out to."""
    unproven: frozenset = frozenset()
    """Sections that it says it has left, with no axle counters to show it."""
    orders: list = field(default_factory=list)
    """The text of each written order that its crew has been given."""

    @property
    def heading(self):
        return heading_of(self.number)

    @property
    def may_occupy(self):
        here, *ahead = self.way[self.reported :]
        return here.occupies.union(self.unproven, *(spot.needs for spot in ahead))

    @property
    def last_station(self):
        """The last that it is known to have reached."""
        return [spot.place for spot in self.way[: self.reported + 1] if spot.in_station][-1]

    @property
    def bound_for(self):
        """The station at which, or outside which, its leave ends."""
        return self.unconfirmed[-1].to if self.unconfirmed else self.end_in_force

    @property
    def end_in_force(self):
        return self.line_to or self.way[-1].place

    @property
    def stations_in_reach(self):
        """Those that it holds leave from, through or toward."""
        if self.failed or self.is_at_rest:
            return set()
        ahead = (spot.place for spot in self.way[self.reported :] if spot.in_station)
        behind = [] if self.has_stood else [self.last_station]
        return {*behind, *ahead, self.end_in_force}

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
        if to is None or self.setting_back or self.line_to:
            return []
        line = open_line(end.place, to) if end.in_station else []
        return [*line, berth(to, self.heading, self.length_m)]

    def run(self, authority):
        line = open_line(self.way[-1].place, authority.to)
        if authority.onto_the_line:
            self.line_to, self.withheld = authority.to, [s for s in line if not s.on_the_move]
            line = [spot for spot in line if spot.on_the_move]
        self.way += line
        if authority.enters:
            self.enter(authority.to, authority.track)

    def fail(self):
        self.lose_leave()
        self.failed = True

    def lose_leave(self):
        """It stays where it is, whatever leave it held."""
        ahead = [*self.way[self.actual + 1 :], *self.withheld]
        self.line_to = next((s.place for s in ahead if not s.on_the_move), self.line_to)
        self.withheld = list(takewhile(lambda spot: not spot.in_station, ahead))
        del self.way[self.actual + 1 :]
        self.reported, self.unconfirmed, self.has_stood = self.actual, [], True

    def come_off_the_line(self, chosen_track):
        self.way += self.withheld
        self.enter(self.line_to, chosen_track)
        self.line_to, self.withheld, self.failed, self.helps = None, [], False, frozenset()

    def enter(self, station, chosen_track=None):
        heading = -self.heading if self.setting_back else self.heading
        self.way.append(berth(station, heading, self.length_m, chosen_track))

    def shunt_to(self, name):
        here = self.way[-1]
        if track(here.place, name) not in here.occupies:
            self.stand_at(replace(here, occupies=frozenset([track(here.place, name)])))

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
        self.line_to, self.withheld, self.failed = None, [], False
        self.reported = self.actual = len(way) - 1

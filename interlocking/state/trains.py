"""Trains, with their leave, crossings and orders."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from interlocking.layout import Direction, direction_of, opposite

Limit = Literal["station", "signal", "line"]
"""`line` is leave only onto the open line, for a rescue or a works train."""
TrainKind = Literal["passenger", "freight", "engine", "works", "light_vehicle", "rescue"]
Progress = Literal["standing", "running", "stopped", "at_signal"]
StationTrack = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Call:
    """A train's booked times at a station."""

    place: str
    arrival: datetime | None = None
    departure: datetime | None = None
    track: str | None = None


@dataclass(frozen=True)
class Leg:
    """The leave that a train holds from one station to the next, and how far it has got."""

    origin: str
    to: str
    sections: tuple[str, ...]
    """Those that it still holds."""
    permission: Limit | None = None
    authority: Limit | None = None
    in_force: bool = False
    admitted: bool = False
    track: str | None = None
    """Promised at `to`."""
    progress: Progress = "standing"
    stopped_at: int | None = None
    returning: bool = False
    """It sets back: `to` is the station that it came from."""
    due: datetime | None = None
    overdue: bool = False
    spent: bool = False
    """Its leave is over. The train stands at `stopped_at`, and keeps only the ground under it."""
    seen_at: int | None = None
    """The chainage that it was last known to leave or pass. It is there or farther on."""
    given_at: datetime | None = None
    """When its newest leave was spoken. Version 1 did not keep this."""
    warned_of: tuple[str, ...] = ()
    """With leave onto the line, the sentences that told its crew what to stop short of."""

    @property
    def limit(self) -> Limit:
        if self.admitted:
            return "station"
        return self.authority or self.permission or "station"

    @property
    def halted(self) -> bool:
        """It has reported standing out on the line."""
        return self.progress in ("stopped", "at_signal")

    @property
    def enters(self) -> bool:
        return self.limit == "station"


@dataclass(frozen=True)
class Train:
    number: str
    day: date
    route: tuple[str, ...]
    at: str
    """The last station where it is known to have stood."""
    kind: TrainKind = "passenger"
    length_m: int | None = None
    calls: tuple[Call, ...] = ()
    driver: str | None = None
    phone: str | None = None
    shunting_leader: str | None = None
    permit: str | None = None
    served: bool = False
    """It has served a siding out on the line."""
    has_keys: bool = False
    track: str | None = None
    """Held at `at`."""
    tail: tuple[str, ...] = ()
    """Sections outside its legs on which a part of it may be, such as behind a short track."""
    fouls: tuple[StationTrack, ...] = ()
    """Further tracks on which a part of it may be."""
    left_tracks: tuple[StationTrack, ...] = ()
    """Tracks that it has lately given up. If that was a mistake, it may be on one of them still."""
    legs: tuple[Leg, ...] = ()
    """The current leg, and the next one too if it is to run through."""
    requested: bool = False
    must_wait: bool = False
    """Its request was declined or its leave withdrawn, and nothing is asked or given since."""
    continues: str | None = None
    light: bool = False
    """It is, or has in it, a vehicle too light to throw spring points."""
    remark: str = ""
    alighted: bool = False
    delay_min: int = 0
    departs: datetime | None = None
    """When its crew expects to leave."""
    failed: bool = False
    coupled: bool = False
    """A rescue that has taken on the failed train."""
    load_ahead_m: int = 0
    """How far the vehicles that it has coupled to on the line reach in front of its chainage."""
    faces: int | None = None
    """The number of the obstruction that it has coupled at, and so cannot be beyond."""
    came_up: bool = False
    """It entered its track behind another train, which is in front of it while it stands there."""
    told: tuple[str, ...] = ()
    """The subjects of the notices that it has had an order for."""
    consignment: str | None = None
    """The permit under which it carries a special consignment."""
    arrived_at: datetime | None = None
    passed_at: datetime | None = None
    """When it last freed a section at a junction."""
    stop_ordered_at: datetime | None = None
    """Set from an order to stop until the crew reports standing."""
    returned: bool = False
    """It came to `at` by setting back."""
    backed: bool = False
    """It has been set back, shunted or turned round since it last left a station."""
    parked: bool = False
    """Its run was ended early at a staffed station, where it keeps its track until stabled."""
    uncrossed: tuple[str, ...] = ()
    """Stations where its crossing was cancelled and the order's last sentence is still owed."""

    @property
    def direction(self) -> Direction:
        return direction_of(self.number)

    @property
    def heading(self) -> Direction:
        """The way it moves, which is against its number while it sets back."""
        return opposite(self.direction) if self.leg and self.leg.returning else self.direction

    @property
    def has_no_front(self) -> bool:
        """Whether its driver, and so a reported chainage, may be at either end of it."""
        # Version 1 did not mark a train as backed.
        backs = self.backed or self.returned or self.heading != self.direction
        return backs or self.coupled or self.kind == "rescue"

    @property
    def leg(self) -> Leg | None:
        return self.legs[0] if self.legs else None

    @property
    def ahead(self) -> tuple[str, ...]:
        return self.route[self.route.index(self.at) + 1 :]

    @property
    def behind(self) -> tuple[str, ...]:
        return self.route[: self.route.index(self.at)]

    @property
    def under_way(self) -> bool:
        return self.leg is not None and self.leg.progress != "standing"

    @property
    def stranded(self) -> bool:
        """It stands out on the line with no leave."""
        leg = self.leg
        if leg is None or leg.limit != "line":
            return False
        # Version 1 did not mark a leg as spent, and only a failure or a coupling ended one.
        return leg.spent or (leg.given_at is None and (self.failed or self.coupled))

    @property
    def leave(self) -> tuple[Leg, ...]:
        """The legs over which it may still move."""
        return () if self.stranded else self.legs

    @property
    def ended(self) -> bool:
        return not self.ahead and not self.legs

    @property
    def waiting_to_start(self) -> bool:
        """It has not moved and holds nothing."""
        return not (self.behind or self.legs or self.track or self.fouls or self.tail)

    def stands_at(self, place: str) -> bool:
        return self.at == place and not self.under_way

    def has_reached(self, place: str) -> bool:
        return place == self.at or place in self.behind

    def leg_to(self, place: str) -> Leg | None:
        return next((leg for leg in self.legs if leg.to == place), None)

    def leg_from(self, place: str) -> Leg | None:
        return next((leg for leg in self.legs if leg.origin == place), None)

    def call(self, place: str) -> Call:
        return next((call for call in self.calls if call.place == place), Call(place))


@dataclass(frozen=True, slots=True)
class Crossing:
    place: str
    first: str
    second: str
    booked_first: str | None = None
    """The train that the timetable lets in first, if the crossing is booked."""
    as_booked: bool = False

    @property
    def trains(self) -> frozenset[str]:
        return frozenset((self.first, self.second))

    def partner_of(self, train: str) -> str:
        return self.second if train == self.first else self.first


NOTICE = "notice:"
"""Begins the subject of an order that something on the line calls for."""


@dataclass(frozen=True, slots=True)
class Order:
    """A written order that is drafted and not yet delivered."""

    number: int
    train: str
    text: str
    subject: str = ""
    """A newer order to the same train on the same subject replaces this one."""

    @property
    def is_notice(self) -> bool:
        return self.subject.startswith(NOTICE)


@dataclass(frozen=True, slots=True)
class Stray:
    """A train, known or not, that is not where it was allowed to be."""

    train: str
    sections: tuple[str, ...]
    tracks: tuple[StationTrack, ...]
    reports: tuple[tuple[str, str], ...]
    """Each irregular report, as what and where."""
    heirs: tuple[str, ...] = ()
    """The trains that are recorded as made of its vehicles."""
    on_track: StationTrack | None = None
    """The track that its last report named."""
    stop_ordered: bool = False
    """Its crew has been ordered to stop, and it has not been reported on the move since."""
    found_as: str | None = None
    """The older number under which its vehicles have been found since."""

    def says_failed(self, otherwise: bool) -> bool:
        """Whether its last word on the matter was that it has failed."""
        said = [do for do, _ in self.reports if do in ("report_failure", "report_ready")]
        return said[-1] == "report_failure" if said else otherwise


@dataclass(frozen=True, slots=True)
class Finished:
    """A train that has left the board. It is remembered because a later report may name it."""

    number: str
    stations: tuple[str, ...]
    at: datetime
    length_m: int | None = None
    driver: str | None = None
    phone: str | None = None
    kind: TrainKind = "passenger"
    light: bool = False
    track: str | None = None
    """The track on which it ended."""
    returned: bool = False
    joined: str | None = None
    """The train that took its vehicles on, if it ended by being coupled."""
    backed: bool = False
    left_tracks: tuple[StationTrack, ...] = ()
    continues: str | None = None
    when_coupled: Train | None = None
    """The train as it stood when it was coupled, in case a part of it was left there."""

    @property
    def has_no_front(self) -> bool:
        return self.backed or self.returned or self.kind == "rescue"

from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from interlocking.layout import Direction, direction_of, opposite

Limit = Literal["station", "signal", "line"]
"""A limit says how far leave reaches. `line` takes a rescue or works train onto the line only."""
TrainKind = Literal["passenger", "freight", "engine", "works", "light_vehicle", "rescue"]
Progress = Literal["standing", "running", "stopped", "at_signal"]
StationTrack = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Call:
    """A call gives a train's booked times at a station."""

    place: str
    arrival: datetime | None = None
    departure: datetime | None = None
    track: str | None = None


@dataclass(frozen=True)
class Leg:
    """A leg records a train's leave from one station to the next, and how far the train has got."""

    origin: str
    to: str
    sections: tuple[str, ...]
    """The train still holds these sections of the leg."""
    permission: Limit | None = None
    authority: Limit | None = None
    in_force: bool = False
    admitted: bool = False
    track: str | None = None
    """The train has been promised this track at the station `to`."""
    progress: Progress = "standing"
    stopped_at: int | None = None
    returning: bool = False
    """The train is setting back, so `to` is the station that it came from."""
    due: datetime | None = None
    overdue: bool = False
    spent: bool = False
    """The leave is over. The train stands at `stopped_at`, and keeps only the ground under it."""
    seen_at: int | None = None
    """The train was last known to leave or pass this chainage, so it is there or farther on."""
    given_at: datetime | None = None
    """The newest leave was spoken at this time. Journals of version 1 do not record it."""
    warned_of: tuple[str, ...] = ()
    """With leave onto the open line, these sentences told the crew what to stop short of."""

    @property
    def limit(self) -> Limit:
        if self.admitted:
            return "station"
        return self.authority or self.permission or "station"

    @property
    def halted(self) -> bool:
        """Return whether the train has reported standing on the open line or at the signal."""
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
    """This is the last station where the train is known to have stood."""
    kind: TrainKind = "passenger"
    length_m: int | None = None
    calls: tuple[Call, ...] = ()
    driver: str | None = None
    phone: str | None = None
    shunting_leader: str | None = None
    permit: str | None = None
    served: bool = False
    """The train has served a siding out on the line."""
    has_keys: bool = False
    track: str | None = None
    """The train holds this track at the station `at`."""
    tail: tuple[str, ...] = ()
    """Part of the train may be in these sections outside its legs, as behind a short track."""
    fouls: tuple[StationTrack, ...] = ()
    """Part of the train may be on these tracks, besides its own."""
    left_tracks: tuple[StationTrack, ...] = ()
    """The train lately gave up these tracks. If that was a mistake, it may still be on one."""
    legs: tuple[Leg, ...] = ()
    """The train has its current leg, and also the next one if it is to run through."""
    requested: bool = False
    must_wait: bool = False
    """A request was declined or leave was withdrawn, and nothing has been asked or given since."""
    continues: str | None = None
    light: bool = False
    """The train is, or includes, a vehicle that is too light to throw spring points."""
    remark: str = ""
    alighted: bool = False
    delay_min: int = 0
    departs: datetime | None = None
    """The crew expects to leave at this time."""
    failed: bool = False
    coupled: bool = False
    """The train is a rescue that has coupled to the failed train."""
    load_ahead_m: int = 0
    """Vehicles that the train coupled to on the line reach this far in front of its chainage."""
    faces: int | None = None
    """The train has coupled at the obstruction with this number, and so cannot be beyond it."""
    came_up: bool = False
    """The train entered its track behind another, which blocks its way while it stands there."""
    told: tuple[str, ...] = ()
    """An order has been drafted for the train on each of these subjects (see `NOTICE`)."""
    consignment: str | None = None
    """The train carries a special consignment under this permit."""
    arrived_at: datetime | None = None
    passed_at: datetime | None = None
    """The train last freed a section by passing a junction at this time."""
    stop_ordered_at: datetime | None = None
    """This is set from an order to stop until the crew reports standing."""
    returned: bool = False
    """The train came to the station `at` by setting back."""
    backed: bool = False
    """The train has been set back, shunted or turned round since it last left a station."""
    parked: bool = False
    """The run was ended early at a staffed station, so the train keeps its track until stabled."""
    uncrossed: tuple[str, ...] = ()
    """A crossing was cancelled at these stations, and the order's last sentence is still unsaid."""

    @property
    def direction(self) -> Direction:
        return direction_of(self.number)

    @property
    def heading(self) -> Direction:
        """Return the direction of movement, which is the reverse of `direction` in setting back."""
        return opposite(self.direction) if self.leg and self.leg.returning else self.direction

    @property
    def has_no_front(self) -> bool:
        """Return whether the driver, and so a reported chainage, may be at either end."""
        # Journals of version 1 do not set `backed`, so the other two signs are needed too.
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
        """Return whether the train stands on the open line with no leave."""
        leg = self.leg
        if leg is None or leg.limit != "line":
            return False
        # Journals of version 1 do not set `spent`. There, only a failure or a coupling ends leave.
        return leg.spent or (leg.given_at is None and (self.failed or self.coupled))

    @property
    def leave(self) -> tuple[Leg, ...]:
        """Return the legs over which the train may still move."""
        return () if self.stranded else self.legs

    @property
    def ended(self) -> bool:
        return not self.ahead and not self.legs

    @property
    def waiting_to_start(self) -> bool:
        """Return whether the train has not moved yet and holds no ground."""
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
    """The timetable lets this train in first. It is None if the crossing is not booked."""
    as_booked: bool = False

    @property
    def trains(self) -> frozenset[str]:
        return frozenset((self.first, self.second))

    def partner_of(self, train: str) -> str:
        return self.second if train == self.first else self.first


NOTICE = "notice:"
"""This prefix marks the subject of a notice: an order that the state of the line calls for."""


@dataclass(frozen=True, slots=True)
class Order:
    """This is a written order that has been drafted and not yet delivered."""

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
    """A stray records an irregular train, on the board or not, and the ground that it holds."""

    train: str
    sections: tuple[str, ...]
    tracks: tuple[StationTrack, ...]
    reports: tuple[tuple[str, str], ...]
    """Each pair gives the command and the place of one irregular report."""
    heirs: tuple[str, ...] = ()
    """These trains are recorded as made of this train's vehicles."""
    on_track: StationTrack | None = None
    """The train's last report named this track."""
    stop_ordered: bool = False
    """The crew has been ordered to stop, and the train has not been reported moving since."""
    found_as: str | None = None
    """The train's vehicles have since been found under this older number."""

    def says_failed(self, otherwise: bool) -> bool:
        """Return whether the train has failed by its own reports, or `otherwise` if none says."""
        said = [do for do, _ in self.reports if do in ("report_failure", "report_ready")]
        return said[-1] == "report_failure" if said else otherwise


@dataclass(frozen=True, slots=True)
class Finished:
    """A train that has left the board is remembered, because a later report may name it."""

    number: str
    stations: tuple[str, ...]
    at: datetime
    length_m: int | None = None
    driver: str | None = None
    phone: str | None = None
    kind: TrainKind = "passenger"
    light: bool = False
    track: str | None = None
    """The train ended its run on this track."""
    returned: bool = False
    joined: str | None = None
    """If the train ended by being coupled, this train took its vehicles on."""
    backed: bool = False
    left_tracks: tuple[StationTrack, ...] = ()
    continues: str | None = None
    when_coupled: Train | None = None
    """The train is kept as it stood at the coupling, in case a part of it was left there."""
    arrived_at: datetime | None = None

    @property
    def has_no_front(self) -> bool:
        return self.backed or self.returned or self.kind == "rescue"

"""What happens to trains."""

from datetime import date, datetime

from interlocking.events.base import Event, TrainEvent
from interlocking.state import Call, Leg, Limit, StationTrack, TrainKind


class LegEvent(TrainEvent):
    origin: str
    to: str


class CrossingEvent(Event):
    place: str
    first: str
    second: str


class TimetableStarted(Event, name="timetable_started"):
    at: datetime


class TrainOpened(TrainEvent, name="train_opened"):
    day: date
    route: tuple[str, ...]
    kind: TrainKind = "passenger"
    length_m: int | None = None
    calls: tuple[Call, ...] = ()
    track: str | None = None
    tail: tuple[str, ...] = ()
    continues: str | None = None
    light_vehicle: bool = False
    remark: str = ""


class RunShortened(TrainEvent, name="run_shortened"):
    to: str


class TrainCancelled(TrainEvent, name="train_cancelled"):
    lapsed: bool = False


class TrainFinished(TrainEvent, name="train_finished"):
    at: datetime


class TrainStabled(TrainEvent, name="train_stabled"):
    place: str


class CheckedIn(TrainEvent, name="checked_in"):
    driver: str
    phone: str
    shunting_leader: str | None = None


class KeysConfirmed(TrainEvent, name="keys_confirmed"):
    place: str


class PermissionRequested(LegEvent, name="permission_requested"):
    pass


class PermissionDeclined(LegEvent, name="permission_declined"):
    pass


class PermissionGiven(LegEvent, name="permission_given"):
    limit: Limit
    sections: tuple[str, ...]
    track: str | None = None


class AuthorityGiven(LegEvent, name="authority_given"):
    limit: Limit
    sections: tuple[str, ...]
    track: str | None = None
    through: bool = False
    on_signal: bool = False
    completes_order: bool = False


class ReadBackConfirmed(LegEvent, name="read_back_confirmed"):
    limit: Limit
    due: datetime
    implied: bool = False
    """The train leaves on a signal, and nothing is read back."""


class LeaveCancelled(LegEvent, name="leave_cancelled"):
    pass


class LeaveCutBack(LegEvent, name="leave_cut_back"):
    """Its track turned out to be taken, so its leave ends at the signal."""


class Admitted(LegEvent, name="admitted"):
    track: str | None
    due: datetime
    completes_order: bool = False
    junction: tuple[str, ...] = ()
    """From a junction's signal: all the sections that it now holds."""


class SetBackAllowed(LegEvent, name="set_back_allowed"):
    sections: tuple[str, ...]
    track: str | None
    due: datetime
    limit: Limit = "station"


class Departed(LegEvent, name="departed"):
    keeps_track: bool
    due: datetime | None
    implied: bool = False
    """Not reported, but a later report shows that it has left."""


class StoppedAtSignal(LegEvent, name="stopped_at_signal"):
    pass


class StoppedOnLine(LegEvent, name="stopped_on_line"):
    chainage: int


class TrainFailed(LegEvent, name="train_failed"):
    """It gives up its leave and its tracks, and keeps only the sections that it stands in."""


class TrainsCoupled(LegEvent, name="trains_coupled"):
    other: str
    chainage: int | None
    length_m: int | None


class SectionsHeldAgain(LegEvent, name="sections_held_again"):
    sections: tuple[str, ...]


class PositionReported(LegEvent, name="position_reported"):
    place: str
    freed: tuple[str, ...] = ()
    diverged: bool = False
    """It has left the junction's other line."""
    at: datetime | None = None


class Arrived(LegEvent, name="arrived"):
    at: datetime
    track: str | None = None
    tail: tuple[str, ...] = ()
    no_coverage: bool = False
    through: bool = False
    returned: bool = False


class AlightingDone(TrainEvent, name="alighting_done"):
    place: str


class DelayReported(TrainEvent, name="delay_reported"):
    minutes: int


class DepartureTimeReported(TrainEvent, name="departure_time_reported"):
    place: str
    departs: datetime


class TrainShunted(TrainEvent, name="train_shunted"):
    place: str
    track: str
    tail: tuple[str, ...] = ()


class TrainOverdue(LegEvent, name="train_overdue"):
    due: datetime


class CrossingBooked(CrossingEvent, name="crossing_booked"):
    pass


class CrossingPlanned(CrossingEvent, name="crossing_planned"):
    booked_first: str | None = None


class CrossingCancelled(CrossingEvent, name="crossing_cancelled"):
    pass


class CrossingDone(CrossingEvent, name="crossing_done"):
    pass


class OrderDrafted(TrainEvent, name="order_drafted"):
    number: int
    text: str
    subject: str = ""


class OrderWithdrawn(TrainEvent, name="order_withdrawn"):
    number: int


class OrderDelivered(TrainEvent, name="order_delivered"):
    number: int
    text: str
    dictated: bool = False


class InstructionGiven(TrainEvent, name="instruction_given"):
    text: str


class IrregularReport(TrainEvent, name="irregular_report"):
    report: str
    where: str
    sections: tuple[str, ...]
    tracks: tuple[StationTrack, ...]


class TrainFound(TrainEvent, name="train_found"):
    """Ends an irregularity. The train stands at `at`, or at the signal that `leg` leads to."""

    day: date
    route: tuple[str, ...]
    at: str
    track: str | None = None
    tail: tuple[str, ...] = ()
    leg: Leg | None = None


class NoSuchTrain(TrainEvent, name="no_such_train"):
    pass

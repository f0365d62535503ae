"""What happens to trains."""

from datetime import date, datetime

from interlocking.events.base import Event, TrainEvent
from interlocking.state import Call, Crossing, Leg, Limit, StationTrack, Train, TrainKind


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
    parked: bool = False


class TrainCancelled(TrainEvent, name="train_cancelled"):
    lapsed: bool = False
    wreck: bool = False
    """Its vehicles stay on the line, as an obstruction."""


class TrainFinished(TrainEvent, name="train_finished"):
    at: datetime
    kind: TrainKind = "passenger"
    light: bool = False
    track: str | None = None
    returned: bool = False
    joined: str | None = None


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
    at: datetime | None = None
    from_the_line: bool = False
    """It is new leave for a train that stands on the line with none."""
    warned_of: tuple[str, ...] = ()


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
    sections: tuple[str, ...] = ()
    """From the open line: all the sections that it now holds."""
    start: int | None = None
    at: datetime | None = None
    warned_of: tuple[str, ...] = ()


class SetBackAllowed(LegEvent, name="set_back_allowed"):
    sections: tuple[str, ...]
    track: str | None
    due: datetime
    limit: Limit = "station"
    start: int | None = None
    """The chainage from which it sets back, or the farthest at which it can be."""
    located: bool = False
    """Its crew has said that it stands at `start`."""
    at: datetime | None = None


class Departed(LegEvent, name="departed"):
    keeps_track: bool
    due: datetime | None
    implied: bool = False
    """Not reported, but a later report shows that it has left."""
    keeps_tail: bool = False


class StoppedAtSignal(LegEvent, name="stopped_at_signal"):
    pass


class StoppedOnLine(LegEvent, name="stopped_on_line"):
    chainage: int


class TrainFailed(LegEvent, name="train_failed"):
    """It gives up its leave. The `TrainRestated` that follows says what it stands on."""

    had_no_leave: bool = False


class FailedInStation(TrainEvent, name="failed_in_station"):
    place: str


class TrainRepaired(TrainEvent, name="train_repaired"):
    pass


class StopOrdered(TrainEvent, name="stop_ordered"):
    at: datetime | None = None
    """None where the train holds no leave that the order could end."""


class StandsInStation(TrainEvent, name="stands_in_station"):
    place: str


class StationCleared(TrainEvent, name="station_cleared"):
    """A train that had only started is now reported wholly out of the station."""

    place: str


class StationNotCleared(TrainEvent, name="station_not_cleared"):
    """A train that was recorded as wholly out of the station has only started."""

    place: str


class WagonsCoupled(TrainEvent, name="wagons_coupled"):
    """It has coupled to vehicles that stand as an obstruction."""

    where: str


class LeaveEnded(TrainEvent, name="leave_ended"):
    """It has reported standing, and its crew is told that all its leave is over."""


class LeaveKept(LegEvent, name="leave_kept"):
    """It has been found where its leave still holds good, and its crew is told so."""

    limit: Limit


class TrainRestated(TrainEvent, name="train_restated"):
    """The whole train as it is after a statement of where it is. Another event tells why."""

    value: Train


class TracksLeft(TrainEvent, name="tracks_left"):
    """All the tracks that the train is now remembered to have given up."""

    tracks: tuple[tuple[str, str], ...]


class ReportRetracted(TrainEvent, name="report_retracted"):
    entry: int
    report: str
    where: str
    crossings: tuple[Crossing, ...] = ()
    """Those that the report had ended, and that stand again."""


class OldReportNoted(TrainEvent, name="old_report_noted"):
    """A report about an earlier part of the run. It changes nothing."""

    report: str
    where: str


class TrainsCoupled(LegEvent, name="trains_coupled"):
    other: str
    chainage: int | None
    length_m: int | None
    in_part: bool = False


class SectionsHeldAgain(LegEvent, name="sections_held_again"):
    sections: tuple[str, ...]


class PositionReported(LegEvent, name="position_reported"):
    place: str
    freed: tuple[str, ...] = ()
    diverged: bool = False
    """It has left the junction's other line."""
    at: datetime | None = None
    chainage: int | None = None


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
    on_track: StationTrack | None = None


class TrainFound(TrainEvent, name="train_found"):
    """Ends an irregularity. The train stands at `at`, or out on `leg`."""

    day: date
    route: tuple[str, ...]
    at: str
    track: str | None = None
    tail: tuple[str, ...] = ()
    leg: Leg | None = None
    chainage: int | None = None


class NoSuchTrain(TrainEvent, name="no_such_train"):
    pass

"""What happens only on some lines."""

from datetime import date

from interlocking.events.base import Event, TrainEvent
from interlocking.events.works import WorkEvent


class PermitRecorded(TrainEvent, name="permit_recorded"):
    reference: str
    requested_on: date


class ReportedReady(TrainEvent, name="reported_ready"):
    place: str


class PlaceServed(TrainEvent, name="place_served"):
    place: str
    wagons: str


class CountedBack(Event, name="counted_back"):
    train: str
    wagons: str


class TrainsJoined(TrainEvent, name="trains_joined"):
    """A rescue has taken on the train that it found in a station."""

    other: str
    length_m: int | None
    in_part: bool = False


class VisibilityReported(Event, name="visibility_reported"):
    poor: bool


class WorkReportedClear(WorkEvent, name="work_reported_clear"):
    """Its holder has left, but it stays closed until the dispatcher has checked."""

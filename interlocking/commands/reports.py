"""These commands record what crews report of their trains, or respond to such a report."""

from typing import Literal

from pydantic import StrictBool

from interlocking import fields as f
from interlocking.commands.base import Report, TrainCommand


class OrderStop(TrainCommand):
    is_urgent = any_desk = True
    do: Literal["order_stop"] = "order_stop"


class ReportDeparture(Report):
    do: Literal["report_departure"] = "report_departure"
    place: f.PlaceName
    whole: StrictBool | None = None
    """This is false if the train has only started, so that its tail may still be where it was."""


class ReportStopAtSignal(Report):
    do: Literal["report_stop_at_signal"] = "report_stop_at_signal"
    place: f.PlaceName


class ReportArrival(Report):
    do: Literal["report_arrival"] = "report_arrival"
    place: f.PlaceName
    no_coverage: StrictBool = False


class ReportPassed(Report):
    do: Literal["report_passed"] = "report_passed"
    place: f.PlaceName


class ReportAlightingDone(Report):
    do: Literal["report_alighting_done"] = "report_alighting_done"


class StandingReport(Report):
    """The train stands with its head at a chainage, or else at a place."""

    chainage: f.Chainage | None = None
    place: f.OptionalPlace = None
    track: f.Label | None = None
    """This names the station track under the train, if the board does not know it."""


class ReportStop(StandingReport):
    do: Literal["report_stop"] = "report_stop"


class ReportFailure(StandingReport):
    do: Literal["report_failure"] = "report_failure"


class ReportCoupled(Report):
    do: Literal["report_coupled"] = "report_coupled"
    other: f.TrainNumber | None = None
    whole: StrictBool = True
    """This is false if some of the other train's vehicles stay behind."""


class ReportDepartureTime(Report):
    do: Literal["report_departure_time"] = "report_departure_time"
    departs: f.Moment


class ReportDelay(Report):
    do: Literal["report_delay"] = "report_delay"
    minutes: f.Minutes


class ResolveIrregularity(TrainCommand):
    """Say where an irregular train stands, by `chainage` or `place`.

    A `place` of null says that there is no such train, or that it was found under a new number.
    """

    can_be_retracted = gives_ground_back = True
    do: Literal["resolve_irregularity"] = "resolve_irregularity"
    place: f.OptionalPlace = None
    chainage: f.Chainage | None = None
    at_signal: StrictBool = False
    track: f.Label | None = None
    note: f.Text


class RetractReport(TrainCommand):
    is_urgent = any_desk = True
    do: Literal["retract_report"] = "retract_report"
    note: f.Text
    entry: f.Serial | None = None


class ReportReady(Report):
    do: Literal["report_ready"] = "report_ready"


class ReportServing(Report):
    do: Literal["report_serving"] = "report_serving"
    place: f.PlaceName
    wagons: f.Text
    scotches: f.Count = 0
    """This many scotches were left under wagons at the place."""

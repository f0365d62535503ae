"""Commands that only some lines' rulebooks call for."""

from typing import Literal

from pydantic import StrictBool

from interlocking import fields as f
from interlocking.commands.base import Command, Report, TrainCommand


class RecordPermit(TrainCommand):
    do: Literal["record_permit"] = "record_permit"
    reference: f.Label
    requested_on: f.Day


class ReportReady(Report):
    do: Literal["report_ready"] = "report_ready"


class ReportServing(Report):
    do: Literal["report_serving"] = "report_serving"
    place: f.PlaceName
    wagons: f.Text
    scotches: f.Count = 0
    """Left there under wagons."""


class CountBack(Command):
    is_report = True
    do: Literal["count_back"] = "count_back"
    train: f.TrainNumber
    wagons: f.Text
    missing: f.Text | None = None


class ReportVisibility(Command):
    is_report = True
    do: Literal["report_visibility"] = "report_visibility"
    poor: StrictBool


class GiveNarrowGaugeConsent(Command):
    is_leave = True
    do: Literal["give_narrow_gauge_consent"] = "give_narrow_gauge_consent"
    person: f.Name
    until: f.Moment | None = None


class ReportNarrowGaugeClear(Command):
    is_report = True
    do: Literal["report_narrow_gauge_clear"] = "report_narrow_gauge_clear"
    person: f.Name


class ConfirmTrackClear(Command):
    gives_ground_back = True
    do: Literal["confirm_track_clear"] = "confirm_track_clear"
    place: f.PlaceName
    walked: StrictBool = False

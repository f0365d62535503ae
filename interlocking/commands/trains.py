"""Commands about trains."""

from typing import Literal

from pydantic import Field, StrictBool

from interlocking import fields as f
from interlocking.commands.base import Command, Report, TrainCommand
from interlocking.state import Limit, TrainKind


class LeaveForLeg(TrainCommand):
    is_leave = True
    to: f.PlaceName
    limit: Limit = "station"
    track: f.Label | None = None
    foreman: f.Name | None = None
    """Who consents to a works train entering their possession."""


class CrossingCommand(Command):
    place: f.PlaceName
    first: f.TrainNumber
    second: f.TrainNumber


class OpenTrain(TrainCommand):
    do: Literal["open_train"] = "open_train"
    origin: f.PlaceName = Field(alias="from")
    to: f.PlaceName
    kind: TrainKind = "passenger"
    length_m: f.Length | None = None
    continues: f.TrainNumber | None = None
    light_vehicle: StrictBool = False
    """One is marshalled in the train."""


class CancelTrain(TrainCommand):
    do: Literal["cancel_train"] = "cancel_train"
    note: f.Text
    wreck: StrictBool = False
    """It has failed on the open line and will not be hauled away, so it becomes an obstruction."""


class CutShort(TrainCommand):
    do: Literal["cut_short"] = "cut_short"
    to: f.PlaceName
    note: f.Text


class StableTrain(TrainCommand):
    can_be_retracted = gives_ground_back = True
    do: Literal["stable_train"] = "stable_train"
    note: f.Text


class CheckIn(TrainCommand):
    is_report = True
    do: Literal["check_in"] = "check_in"
    driver: f.Name
    phone: f.Phone
    shunting_leader: f.Name | None = None


class ConfirmKeys(TrainCommand):
    do: Literal["confirm_keys"] = "confirm_keys"
    handed: StrictBool = False
    """It has none of its own, and is lent a set from the station's stock."""


class RequestPermission(TrainCommand):
    do: Literal["request_permission"] = "request_permission"
    to: f.PlaceName


class DeclinePermission(TrainCommand):
    do: Literal["decline_permission"] = "decline_permission"


class GivePermission(LeaveForLeg):
    do: Literal["give_permission"] = "give_permission"


class GiveAuthority(LeaveForLeg):
    do: Literal["give_authority"] = "give_authority"


class AllowPass(LeaveForLeg):
    do: Literal["allow_pass"] = "allow_pass"
    place: f.PlaceName


class ConfirmReadBack(TrainCommand):
    is_leave = True
    do: Literal["confirm_read_back"] = "confirm_read_back"
    to: f.OptionalPlace = None
    limit: Limit | None = None
    heard_train: f.Label | None = None


class CancelAuthority(TrainCommand):
    do: Literal["cancel_authority"] = "cancel_authority"
    standing: StrictBool


class Admit(TrainCommand):
    is_leave = True
    do: Literal["admit"] = "admit"
    place: f.PlaceName


class SetBack(TrainCommand):
    is_leave = True
    do: Literal["set_back"] = "set_back"
    standing: StrictBool
    note: f.Text
    chainage: f.Chainage | None = None


class OrderStop(TrainCommand):
    is_urgent = any_desk = True
    do: Literal["order_stop"] = "order_stop"


class PlanCrossing(CrossingCommand):
    do: Literal["plan_crossing"] = "plan_crossing"


class CancelCrossing(CrossingCommand):
    do: Literal["cancel_crossing"] = "cancel_crossing"


class DraftOrder(TrainCommand):
    do: Literal["draft_order"] = "draft_order"
    form: Literal["free", "shunting", "scotches"] = "free"
    place: f.OptionalPlace = None
    text: f.Text | None = None


class WithdrawOrder(TrainCommand):
    do: Literal["withdraw_order"] = "withdraw_order"
    order: f.Serial
    note: f.Text


class GiveInstruction(TrainCommand):
    do: Literal["give_instruction"] = "give_instruction"
    text: f.Text


class DeliverOrder(TrainCommand):
    do: Literal["deliver_order"] = "deliver_order"
    dictated: StrictBool = False
    """Away from a staffed station it is always dictated."""
    up_to: f.Serial | None = None
    """The newest order that was read out, so that one drafted meanwhile stays pending."""


class ReportDeparture(Report):
    do: Literal["report_departure"] = "report_departure"
    place: f.PlaceName
    whole: StrictBool | None = None
    """False if it has only started, so that its tail may still be where it was."""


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
    """The station track under it, where the board does not know that."""


class ReportStop(StandingReport):
    do: Literal["report_stop"] = "report_stop"


class ReportFailure(StandingReport):
    do: Literal["report_failure"] = "report_failure"


class ReportCoupled(Report):
    do: Literal["report_coupled"] = "report_coupled"
    other: f.TrainNumber | None = None
    whole: StrictBool = True
    """False if some of the other train's vehicles stay behind."""


class ReportDepartureTime(Report):
    do: Literal["report_departure_time"] = "report_departure_time"
    departs: f.Moment


class ReportDelay(Report):
    do: Literal["report_delay"] = "report_delay"
    minutes: f.Minutes


class ResolveIrregularity(TrainCommand):
    """It needs `chainage` or `place`. A `place` of null says that there is no such train."""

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

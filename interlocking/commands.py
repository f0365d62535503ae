"""The command vocabulary: one class for each `do`. A public interface; see docs/commands.md."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field, StrictBool

from interlocking import fields as f
from interlocking.state import Limit, TrainKind

BY_NAME: dict[str, type["Command"]] = {}


class Command(BaseModel):
    # An unknown field is an error: a misspelt `limit` must not fall back to the longer reach.
    model_config = ConfigDict(frozen=True, extra="forbid", serialize_by_alias=True)

    is_report: ClassVar[bool] = False
    """A report tells what happened, and when. Anything else happens now, and can be refused."""

    do: str
    id: f.Label | None = None
    at: f.Moment | None = None
    by: f.Name | None = None
    note: f.Text | None = None

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: object) -> None:
        if isinstance(name := cls.model_fields["do"].default, str):
            BY_NAME[name] = cls

    def places(self) -> Iterator[tuple[str, str]]:
        """Each field that names a place, with the name."""
        for name, field in type(self).model_fields.items():
            if f.NamesAPlace in field.metadata and (place := getattr(self, name)):
                yield field.alias or name, place


class TrainCommand(Command):
    train: f.TrainNumber


class Report(TrainCommand):
    is_report = True


class LeaveForLeg(TrainCommand):
    to: f.PlaceName
    limit: Limit = "station"
    track: f.Label | None = None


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


class CancelTrain(TrainCommand):
    do: Literal["cancel_train"] = "cancel_train"
    note: f.Text


class CutShort(TrainCommand):
    do: Literal["cut_short"] = "cut_short"
    to: f.PlaceName
    note: f.Text


class StableTrain(TrainCommand):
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
    do: Literal["confirm_read_back"] = "confirm_read_back"
    to: f.OptionalPlace = None
    limit: Limit | None = None
    heard_train: f.Label | None = None


class CancelAuthority(TrainCommand):
    do: Literal["cancel_authority"] = "cancel_authority"
    standing: StrictBool


class Admit(TrainCommand):
    do: Literal["admit"] = "admit"
    place: f.PlaceName


class SetBack(TrainCommand):
    do: Literal["set_back"] = "set_back"
    standing: StrictBool
    note: f.Text


class PlanCrossing(CrossingCommand):
    do: Literal["plan_crossing"] = "plan_crossing"


class CancelCrossing(CrossingCommand):
    do: Literal["cancel_crossing"] = "cancel_crossing"


class DeliverOrder(TrainCommand):
    do: Literal["deliver_order"] = "deliver_order"
    up_to: int | None = None
    """The newest order that was read out, so that one drafted meanwhile stays pending."""


class ReportDeparture(Report):
    do: Literal["report_departure"] = "report_departure"
    place: f.PlaceName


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


class ReportStop(Report):
    do: Literal["report_stop"] = "report_stop"
    chainage: f.Chainage


class ReportDelay(Report):
    do: Literal["report_delay"] = "report_delay"
    minutes: f.Minutes


class ResolveIrregularity(TrainCommand):
    do: Literal["resolve_irregularity"] = "resolve_irregularity"
    place: f.OptionalPlace
    at_signal: StrictBool = False
    note: f.Text


class AddNote(Command):
    is_report = True
    do: Literal["add_note"] = "add_note"
    note: f.Text

"""These commands put a train on the board, prepare it, or end its run early."""

from typing import Literal

from pydantic import Field, StrictBool

from interlocking import fields as f
from interlocking.commands.base import TrainCommand
from interlocking.state import TrainKind


class OpenTrain(TrainCommand):
    do: Literal["open_train"] = "open_train"
    origin: f.PlaceName = Field(alias="from")
    to: f.PlaceName
    kind: TrainKind = "passenger"
    length_m: f.Length | None = None
    continues: f.TrainNumber | None = None
    light_vehicle: StrictBool = False
    """The train includes a vehicle that is too light to throw spring points."""


class CancelTrain(TrainCommand):
    do: Literal["cancel_train"] = "cancel_train"
    note: f.Text
    wreck: StrictBool = False
    """The train has failed on the open line and is left there, so it becomes an obstruction."""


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


class RecordPermit(TrainCommand):
    do: Literal["record_permit"] = "record_permit"
    reference: f.Label
    requested_on: f.Day

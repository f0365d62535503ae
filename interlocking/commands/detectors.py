"""These commands record a detector's readings and deal with its alarms."""

from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictBool
from pydantic_core import PydanticCustomError

from interlocking import fields as f
from interlocking.commands.base import Command
from interlocking.layout import DetectorKind
from interlocking.state import TrainKind, VehicleKind

MOST_AXLES = 2000


class _Part(BaseModel):
    """This is a vehicle or an axle of a reading. A value that is not sent was not measured."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    number: f.Position | None = None
    """This is the position in the train. It is needed only if earlier ones are left out."""


class Axle(_Part):
    bearing_c: Annotated[tuple[f.Celsius | None, ...], Field(max_length=2)] | None = None
    brake_c: f.Celsius | None = None
    load_t: f.Tonnes | None = None
    wheel_asymmetry_pct: f.Ratio | None = None
    peak_ratio: f.Ratio | None = None


class Vehicle(_Part):
    kind: VehicleKind
    axles: Annotated[tuple[Axle, ...], Field(max_length=64)] = ()
    permit: f.Label | None = None
    mean_load_t: f.Tonnes | None = None
    """If this is not sent, the mean of the vehicle's axle loads is used."""
    side_asymmetry_pct: f.Ratio | None = None
    axle_asymmetry_pct: f.Ratio | None = None
    bogie_asymmetry_pct: f.Ratio | None = None


def _few_enough_axles(vehicles: object) -> object:
    """Reject a reading with too many axles before any time is spent on validating them."""
    listed = vehicles if isinstance(vehicles, list | tuple) else ()
    axles = (vehicle.get("axles") for vehicle in listed if isinstance(vehicle, dict))
    if sum(len(each) for each in axles if isinstance(each, list | tuple)) > MOST_AXLES:
        raise PydanticCustomError("axles", "has too many axles", {"most": MOST_AXLES})
    return vehicles


class DetectorReading(Command):
    is_report = is_urgent = any_desk = True
    do: Literal["detector_reading"] = "detector_reading"
    detector: DetectorKind
    vehicles: Annotated[
        tuple[Vehicle, ...], Field(min_length=1, max_length=200), BeforeValidator(_few_enough_axles)
    ]
    train: f.TrainNumber | None = None
    train_kind: TrainKind | None = None
    from_device: StrictBool = False


class AlarmCommand(Command):
    """An alarm is named by its train's number in `train`, or by its own number in `alarm`."""

    any_desk = True
    train: f.TrainNumber | None = None
    alarm: f.Serial | None = None


class AcknowledgeAlarm(AlarmCommand):
    do: Literal["acknowledge_alarm"] = "acknowledge_alarm"
    desk: f.Label | None = None


class AssignAlarm(AlarmCommand):
    do: Literal["assign_alarm"] = "assign_alarm"
    number: f.TrainNumber


class TakeAlarmStep(AlarmCommand):
    is_report = True
    do: Literal["take_alarm_step"] = "take_alarm_step"
    step: f.Label


class PassAlarmOn(AlarmCommand):
    do: Literal["pass_alarm_on"] = "pass_alarm_on"
    station: f.Name


class GiveR1Order(AlarmCommand):
    do: Literal["give_r1_order"] = "give_r1_order"
    station: f.Name
    speed_kmh: f.Speed


class RecordInspection(AlarmCommand):
    is_report = True
    do: Literal["record_inspection"] = "record_inspection"
    finding: f.Text


class ReleaseTrain(AlarmCommand):
    do: Literal["release_train"] = "release_train"
    permit: f.Label | None = None
    """The train goes on as a special consignment under this permit."""


class TakeDetectorOut(Command):
    any_desk = True
    do: Literal["take_detector_out"] = "take_detector_out"
    detector: DetectorKind
    person: f.Name
    starts: f.Moment
    ends: f.Moment

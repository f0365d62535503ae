"""These commands give a train leave to move, or take it back."""

from typing import Literal

from pydantic import StrictBool

from interlocking import fields as f
from interlocking.commands.base import TrainCommand
from interlocking.state import Limit


class LeaveForLeg(TrainCommand):
    is_leave = True
    to: f.PlaceName
    limit: Limit = "station"
    track: f.Label | None = None
    foreman: f.Name | None = None
    """This foreman consents to a works train entering their possession."""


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

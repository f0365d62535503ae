from typing import Literal

from pydantic import StrictBool

from interlocking import fields as f
from interlocking.commands.base import Command, TrainCommand


class ConfirmKeys(TrainCommand):
    do: Literal["confirm_keys"] = "confirm_keys"
    handed: StrictBool = False
    """The train has no keys of its own, and is lent a set from the station's stock."""


class LendKey(Command):
    do: Literal["lend_key"] = "lend_key"
    key: f.Name
    holder: f.Name
    train: f.TrainNumber | None = None
    until: f.Moment | None = None


class PassKey(Command):
    is_report = True
    do: Literal["pass_key"] = "pass_key"
    key: f.Name
    holder: f.Name
    note: f.Text


class ReturnKey(Command):
    is_report = True
    do: Literal["return_key"] = "return_key"
    key: f.Name
    place: f.OptionalPlace = None


class CountBack(Command):
    is_report = True
    do: Literal["count_back"] = "count_back"
    train: f.TrainNumber
    wagons: f.Text
    missing: f.Text | None = None

from typing import Literal

from pydantic import StrictBool

from interlocking import fields as f
from interlocking.commands.base import Command


class ReportFault(Command):
    is_report = is_urgent = any_desk = True
    do: Literal["report_fault"] = "report_fault"
    place: f.PlaceName
    device: f.Label


class ClearFault(Command):
    is_report = True
    do: Literal["clear_fault"] = "clear_fault"
    place: f.PlaceName
    device: f.Label


class ReportVisibility(Command):
    is_report = is_urgent = True
    do: Literal["report_visibility"] = "report_visibility"
    poor: StrictBool

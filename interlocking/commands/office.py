"""These commands keep a desk's records: notes, duties, shifts, corrections and the audit."""

from typing import Literal

from pydantic import StrictBool

from interlocking import fields as f
from interlocking.commands.base import Command


class AddNote(Command):
    is_report = any_desk = True
    do: Literal["add_note"] = "add_note"
    note: f.Text
    for_next_shift: StrictBool = False
    """The next hand-over of `desk` lists the note. A live desk takes `desk` from the login."""
    desk: f.Name | None = None


class ReportIncident(Command):
    is_report = is_urgent = any_desk = True
    do: Literal["report_incident"] = "report_incident"
    place: f.PlaceName
    note: f.Text


class ReportPhoneUse(Command):
    is_report = is_urgent = True
    do: Literal["report_phone_use"] = "report_phone_use"
    place: f.PlaceName
    train: f.TrainNumber | None = None
    note: f.Text


class CompleteDuty(Command):
    is_report = True
    do: Literal["complete_duty"] = "complete_duty"
    duty: f.Serial


class ShiftCommand(Command):
    """On a live desk, the server sets `desk`, `person` and `username` from the login."""

    any_desk = True
    desk: f.Name | None = None
    person: f.Text | None = None
    username: f.Text | None = None


class TakeDesk(ShiftCommand):
    do: Literal["take_desk"] = "take_desk"


class OfferDesk(ShiftCommand):
    do: Literal["offer_desk"] = "offer_desk"


class CorrectEntry(Command):
    any_desk = True
    do: Literal["correct_entry"] = "correct_entry"
    entry: f.Serial
    text: f.Text
    time: f.Moment | None = None
    """The event of the corrected entry really happened at this time."""


class ConfirmLine(Command):
    """Confirm what is on the line after a restore. No leave or possession is given until then."""

    do: Literal["confirm_line"] = "confirm_line"
    trains: f.Text | None = None
    """This lists, with commas, the trains that are confirmed to be where the board shows them."""
    nothing_else: StrictBool
    """No train, work or obstruction is on the line that the board does not show."""


class SignOffDay(Command):
    any_desk = True
    do: Literal["sign_off_day"] = "sign_off_day"
    day: f.Day

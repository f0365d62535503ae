"""These commands deal with work on the line, shunting, obstructions and the flat crossing."""

from typing import Literal

from pydantic import Field, StrictBool

from interlocking import fields as f
from interlocking.commands.base import Command


class OnAStretch(Command):
    """`from` and `to` name two neighbouring stations, or the same station twice."""

    origin: f.PlaceName = Field(alias="from")
    to: f.PlaceName
    start: f.Chainage | None = None
    end: f.Chainage | None = None


class ReleaseLock(Command):
    is_leave = True
    do: Literal["release_lock"] = "release_lock"
    place: f.PlaceName
    holder: f.Name
    until: f.Moment
    train: f.TrainNumber | None = None


class ReportLockRestored(Command):
    is_report = is_urgent = True
    do: Literal["report_lock_restored"] = "report_lock_restored"
    place: f.PlaceName
    holder: f.Name


class PermitShunting(Command):
    is_leave = True
    do: Literal["permit_shunting"] = "permit_shunting"
    place: f.PlaceName
    leader: f.Name
    until: f.Moment
    train: f.TrainNumber | None = None
    track: f.Label | None = None
    toward: f.OptionalPlace = None
    neighbour_consent: f.Consent = False
    emergency: StrictBool = False


class ReportShuntingEnded(Command):
    is_report = is_urgent = True
    do: Literal["report_shunting_ended"] = "report_shunting_ended"
    place: f.PlaceName
    leader: f.Name
    secured: StrictBool
    track: f.Label | None = None
    """The train stands on this track, if it is not on the one that the permit named."""
    scotches: f.Count = 0


class GrantPossession(OnAStretch):
    is_leave = True
    do: Literal["grant_possession"] = "grant_possession"
    track: f.Label | None = None
    foreman: f.Name
    until: f.Moment
    phone: f.Phone | None = None
    """The foreman can be rung on this number. A listed foreman's number is known already."""


class EndPossession(OnAStretch):
    gives_ground_back = True
    do: Literal["end_possession"] = "end_possession"
    track: f.Label | None = None
    foreman: f.Name
    speed_kmh: f.Speed | None


class BookWork(OnAStretch):
    do: Literal["book_work"] = "book_work"
    foreman: f.Name
    until: f.Moment
    subject: f.Text
    within_gauge: StrictBool = False
    speed_kmh: f.Speed | None = None
    phone: f.Phone | None = None
    """The telephone shows this as the caller's number. Without it, the foreman came in person."""


class EndWork(Command):
    is_report = True
    do: Literal["end_work"] = "end_work"
    work: f.Serial


class ExtendWork(Command):
    do: Literal["extend_work"] = "extend_work"
    work: f.Serial
    until: f.Moment


class HandOverWork(Command):
    do: Literal["hand_over_work"] = "hand_over_work"
    work: f.Serial
    holder: f.Name
    note: f.Text


class ListForeman(Command):
    do: Literal["list_foreman"] = "list_foreman"
    foreman: f.Name
    position: f.Name
    phone: f.Phone


class UnlistForeman(Command):
    do: Literal["unlist_foreman"] = "unlist_foreman"
    foreman: f.Name


class AtASpot(Command):
    """A spot is a chainage or a place. If two lines share the chainage, `place` says which."""

    chainage: f.Chainage | None = None
    place: f.OptionalPlace = None
    track: f.Label | None = None
    obstruction: f.Serial | None = None
    """This is the number of an existing obstruction, to correct its place or to clear it."""


class ReportObstruction(AtASpot):
    is_report = is_urgent = any_desk = True
    do: Literal["report_obstruction"] = "report_obstruction"
    note: f.Text


class ClearObstruction(AtASpot):
    gives_ground_back = True
    do: Literal["clear_obstruction"] = "clear_obstruction"
    person: f.Name
    speed_kmh: f.Speed | None


class RestrictSpeed(OnAStretch):
    is_report = True
    do: Literal["restrict_speed"] = "restrict_speed"
    speed_kmh: f.Speed


class LiftRestriction(Command):
    do: Literal["lift_restriction"] = "lift_restriction"
    restriction: f.Serial
    note: f.Text


class GiveNarrowGaugeConsent(Command):
    is_leave = True
    do: Literal["give_narrow_gauge_consent"] = "give_narrow_gauge_consent"
    person: f.Name
    until: f.Moment | None = None


class ReportNarrowGaugeClear(Command):
    is_report = is_urgent = True
    do: Literal["report_narrow_gauge_clear"] = "report_narrow_gauge_clear"
    person: f.Name


class ConfirmTrackClear(Command):
    gives_ground_back = True
    do: Literal["confirm_track_clear"] = "confirm_track_clear"
    place: f.PlaceName
    walked: StrictBool = False

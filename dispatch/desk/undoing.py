"""Find the one step that takes back a statement which has just been recorded."""

from django.utils.translation import gettext

from interlocking import commands as c
from interlocking import events as e
from interlocking.chainage import format_chainage
from interlocking.state import Obstruction, Work
from interlocking.times import month_and_time
from interlocking.verdict import Action, step
from interlocking.works.obstructions import clearing


def retracting(train: str, entry: int) -> Action:
    return step(c.RetractReport, train=train, entry=entry, note=gettext("Recorded by mistake."))


def undoing(do: str, train: str, entry: int, events: tuple[e.Event, ...]) -> Action | None:
    """A train's report is retracted, and any other change to the line is reversed.

    A statement that has changed nothing on the line has its entry corrected.
    """
    command = c.BY_NAME[do]
    if not (events and command.is_statement()):
        return None
    if command.can_be_retracted:
        return retracting(train, entry)
    again = next(filter(None, map(_reversal, events)), None)
    return again or step(c.CorrectEntry, entry=entry)


def _reversal(event: e.Event) -> Action | None:
    match event:
        case e.WorkEnded():
            return _grant_again(event.work)
        case e.ObstructionCleared():
            return _report_again(event.obstruction)
        case e.FaultCleared():
            return step(c.ReportFault, place=event.fault.place, device=event.fault.device)
        case e.ObstructionReported():
            return clearing(event.obstruction)
        case e.FaultReported():
            return step(c.ClearFault, place=event.fault.place, device=event.fault.device)
        case e.SpeedRestricted():
            return step(c.LiftRestriction, restriction=event.restriction.number)
    return None


def _grant_again(work: Work) -> Action:
    until = None if work.overran else month_and_time(work.until)
    stretch = {"origin": work.place, "to": work.to or work.place, "foreman": work.holder}
    in_station = {"place": work.place, "train": work.train}
    match work.kind:
        case "possession":
            return step(
                c.GrantPossession, **stretch, until=until, track=work.track, phone=work.phone
            )
        case "booking":
            return step(c.BookWork, **stretch, until=until, phone=work.phone)
        case "release":
            return step(c.ReleaseLock, **in_station, holder=work.holder, until=until)
        case "shunting":
            reach = {"track": work.track, "toward": work.to}
            return step(c.PermitShunting, **in_station, **reach, leader=work.holder, until=until)
    return step(c.GiveNarrowGaugeConsent, person=work.holder)


def _report_again(obstruction: Obstruction) -> Action:
    if obstruction.chainage is not None:
        chainage = format_chainage(obstruction.chainage)
        return step(c.ReportObstruction, chainage=chainage, note=obstruction.note)
    track = obstruction.tracks[0][1] if len(obstruction.tracks) == 1 else None
    return step(c.ReportObstruction, place=obstruction.place, track=track, note=obstruction.note)

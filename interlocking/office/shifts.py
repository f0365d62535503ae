"""These rules handle shifts, corrections and notes. None of them frees anything on the line."""

from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.moments import past
from interlocking.office.retiming import contradictions, retimed
from interlocking.office.situation import situation_lines
from interlocking.registry import rule
from interlocking.state import Shift, ShiftNote
from interlocking.verdict import (
    Decision,
    InvalidError,
    Reason,
    Scene,
    accept,
    because,
    not_known,
    refuse,
    step,
    unchanged,
)


def held_by_another(scene: Scene, desk: str, username: str) -> Reason | None:
    """Return a reason for refusal if someone else holds the desk, since only one person may."""
    shift = scene.state.shift(desk)
    if shift is None or shift.username == username:
        return None
    return because("desk_held", step(c.TakeDesk), holder=shift.person)


@rule(c.TakeDesk)
def take_desk(scene: Scene, command: c.TakeDesk) -> Decision:
    """Begin a shift, accept a hand-over, or take the desk from someone who is gone."""
    shift = _shift(scene, command)
    old = scene.state.shift(shift.desk)
    if old and old.username == shift.username and not old.offered:
        return unchanged()
    seized = old is not None and not old.offered
    if old and seized and not command.note:
        raise InvalidError(because("takeover_needs_reason", field="note", holder=old.person))
    lines = situation_lines(scene, shift.desk)
    previous = old.person if old else ""
    return accept(e.DeskTaken(shift=shift, situation=lines, previous=previous, seized=seized))


@rule(c.OfferDesk)
def offer_desk(scene: Scene, command: c.OfferDesk) -> Decision:
    """Offer a desk for hand-over. Its holder keeps it until a relief accepts."""
    mine = _shift(scene, command)
    if obstacle := held_by_another(scene, mine.desk, mine.username):
        return refuse(obstacle)
    shift = replace(scene.state.shift(mine.desk) or mine, offered=True)
    notes = [ShiftNote(shift.desk, command.note, scene.now)] if command.note else []
    left = [e.NoteLeft(note=note) for note in notes]
    lines = situation_lines(scene.after(left), shift.desk)
    return accept(e.DeskOffered(shift=shift, situation=lines), *left)


@rule(c.AddNote)
def add_note(scene: Scene, command: c.AddNote) -> Decision:
    if not command.for_next_shift:
        return accept(e.Noted(text=command.note))
    note = ShiftNote(_desk(scene, command.desk), command.note, scene.now)
    return accept(e.Noted(text=command.note), e.NoteLeft(note=note))


@rule(c.ReportIncident)
def report_incident(scene: Scene, command: c.ReportIncident) -> Decision:
    return accept(e.IncidentReported(place=command.place, text=command.note))


@rule(c.ReportPhoneUse)
def report_phone_use(scene: Scene, command: c.ReportPhoneUse) -> Decision:
    if not scene.layout[command.place].sealed_phone:
        raise InvalidError(because("no_sealed_phone", field="place", place=command.place))
    text = f"{command.train}: {command.note}" if command.train else command.note
    return accept(e.PhoneUsed(place=command.place, text=text))


@rule(c.CorrectEntry)
def correct_entry(scene: Scene, command: c.CorrectEntry) -> Decision:
    time = command.time and past(scene, "time", command.time)
    corrected = e.EntryCorrected(entry=command.entry, text=command.text, time=time)
    report = next((each for each in scene.reports if each.entry == command.entry), None)
    frees_nothing = because("correction_changes_nothing")
    if report is None or time is None:
        return accept(corrected, warnings=[frees_nothing])
    warnings = [*contradictions(scene, report, time), frees_nothing]
    return accept(corrected, *retimed(scene, report, time), warnings=warnings)


@rule(c.SignOffDay)
def sign_off_day(scene: Scene, command: c.SignOffDay) -> Decision:
    if command.day > scene.today:
        raise InvalidError(because("in_the_future", field="day", value=command.day))
    early = [because("day_not_over")] if command.day == scene.today else []
    return accept(e.DaySignedOff(day=command.day), warnings=early)


def _desk(scene: Scene, named: str | None) -> str:
    desks = [desk.code for desk in scene.layout.desks]
    desk = named or scene.layout.dispatcher.code
    if desk not in desks:
        raise InvalidError(not_known("unknown_desk", "desk", desk, desks))
    return desk


def _shift(scene: Scene, command: c.ShiftCommand) -> Shift:
    desk = _desk(scene, command.desk)
    if command.person is None:
        raise InvalidError(because("field_missing", field="person"))
    return Shift(desk, command.person, command.username or command.person, scene.now)

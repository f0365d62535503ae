"""These events record notes, duties, shifts, corrections and changes to the line itself."""

from dataclasses import replace
from datetime import date, datetime
from operator import attrgetter

from interlocking.events.base import Event, apply
from interlocking.state import Duty, Restore, Shift, ShiftNote, State
from interlocking.state.editing import changed, counting, dropping, holding


class Noted(Event, name="noted", changes_state=False):
    text: str


class NoteLeft(Event, name="note_left"):
    note: ShiftNote


class OldEntryNoted(Event, name="old_entry_noted", changes_state=False):
    """A dated command was journalled but changed nothing, since later entries had overtaken it."""


class IncidentReported(Event, name="incident_reported", changes_state=False):
    place: str
    text: str


class PhoneUsed(Event, name="phone_used", changes_state=False):
    place: str
    text: str


class DutyEvent(Event):
    duty: Duty


class DutyRaised(DutyEvent, name="duty_raised"):
    pass


class DutyDone(DutyEvent, name="duty_done"):
    pass


class DutyLapsed(DutyEvent, name="duty_lapsed"):
    missed: bool = False
    """This is true if the duty was not done in time, and false if the need for it went away."""


class ShiftEvent(Event):
    shift: Shift
    situation: tuple[str, ...] = ()
    """These sentences describe the line as the hand-over listed it."""


class DeskOffered(ShiftEvent, name="desk_offered"):
    pass


class DeskTaken(ShiftEvent, name="desk_taken"):
    previous: str = ""
    seized: bool = False
    """The desk was taken from someone who had not offered it."""


class EntryCorrected(Event, name="entry_corrected", changes_state=False):
    entry: int
    text: str
    time: datetime | None = None


class DaySignedOff(Event, name="day_signed_off", changes_state=False):
    day: date


class JournalRestored(Event, name="journal_restored"):
    restore: Restore


class LineConfirmed(Event, name="line_confirmed"):
    situation: tuple[str, ...] = ()
    """These sentences describe the line as the dispatcher confirmed it."""


class LayoutEvent(Event):
    person: str
    revision: str


class LineOpened(LayoutEvent, name="line_opened"):
    pass


class LineChanged(LayoutEvent, name="line_changed"):
    changes: str


@apply.register
def _duty(event: DutyEvent, state: State) -> State:
    change = holding if isinstance(event, DutyRaised) else dropping
    return changed(counting(state, event.duty.number), duties=change(state.duties, event.duty))


@apply.register
def _shift(event: ShiftEvent, state: State) -> State:
    desk, old = event.shift.desk, state.shift(event.shift.desk)
    if old is None or old.username != event.shift.username:
        kept = (note for note in state.notes if note.desk != desk or not note.handed_over)
        notes = (replace(note, handed_over=True) if note.desk == desk else note for note in kept)
        state = changed(state, notes=tuple(notes))
    return changed(state, shifts=holding(state.shifts, event.shift, attrgetter("desk")))


@apply.register
def _note_left(event: NoteLeft, state: State) -> State:
    return changed(state, notes=(*state.notes, event.note))


@apply.register
def _layout(event: LayoutEvent, state: State) -> State:
    return state


@apply.register
def _restore(event: JournalRestored | LineConfirmed, state: State) -> State:
    return changed(state, restored=event.restore if isinstance(event, JournalRestored) else None)

"""The effect of each event about duties, keys, shifts and the record."""

from dataclasses import replace
from operator import attrgetter

from interlocking import events as e
from interlocking.evolve.base import apply
from interlocking.evolve.editing import changed, counting, dropping, holding
from interlocking.state import State


@apply.register
def _for_the_record(
    event: e.Noted | e.IncidentReported | e.PhoneUsed | e.EntryCorrected | e.DaySignedOff,
    state: State,
) -> State:
    return state


@apply.register
def _duty(event: e.DutyEvent, state: State) -> State:
    change = holding if isinstance(event, e.DutyRaised) else dropping
    return changed(counting(state, event.duty.number), duties=change(state.duties, event.duty))


@apply.register
def _key(event: e.KeyEvent, state: State) -> State:
    change = dropping if isinstance(event, e.KeyReturned) and event.home else holding
    return changed(state, keys=change(state.keys, event.away, attrgetter("key")))


@apply.register
def _shift(event: e.ShiftEvent, state: State) -> State:
    desk, old = event.shift.desk, state.shift(event.shift.desk)
    if old is None or old.username != event.shift.username:
        kept = (note for note in state.notes if note.desk != desk or not note.handed_over)
        notes = (replace(note, handed_over=True) if note.desk == desk else note for note in kept)
        state = changed(state, notes=tuple(notes))
    return changed(state, shifts=holding(state.shifts, event.shift, attrgetter("desk")))


@apply.register
def _note_left(event: e.NoteLeft, state: State) -> State:
    return changed(state, notes=(*state.notes, event.note))


@apply.register
def _layout(event: e.LayoutEvent, state: State) -> State:
    return state


@apply.register
def _restore(event: e.JournalRestored | e.LineConfirmed, state: State) -> State:
    return changed(state, restored=event.restore if isinstance(event, e.JournalRestored) else None)

"""What happens in the office."""

from datetime import date, datetime

from interlocking.events.base import Event
from interlocking.state import Duty, KeyAway, Restore, Shift, ShiftNote


class Noted(Event, name="noted"):
    text: str


class NoteLeft(Event, name="note_left"):
    note: ShiftNote


class OldEntryNoted(Event, name="old_entry_noted"):
    """A dated command that later entries have overtaken. It changes nothing."""


class IncidentReported(Event, name="incident_reported"):
    place: str
    text: str


class PhoneUsed(Event, name="phone_used"):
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
    """Its moment passed with the duty not done, as against the need for it going away."""


class KeyEvent(Event):
    away: KeyAway


class KeyLent(KeyEvent, name="key_lent"):
    @property
    def implied(self) -> bool:
        return self.away.implied


class KeyPassed(KeyEvent, name="key_passed"):
    previous: str


class KeyOverdue(KeyEvent, name="key_overdue"):
    pass


class KeyReturned(KeyEvent, name="key_returned"):
    previous: str
    home: bool


class ShiftEvent(Event):
    shift: Shift
    situation: tuple[str, ...] = ()
    """The state of the line as the hand-over listed it."""


class DeskOffered(ShiftEvent, name="desk_offered"):
    pass


class DeskTaken(ShiftEvent, name="desk_taken"):
    previous: str = ""
    seized: bool = False
    """Taken from someone who did not hand it over."""


class EntryCorrected(Event, name="entry_corrected"):
    entry: int
    text: str
    time: datetime | None = None


class DaySignedOff(Event, name="day_signed_off"):
    day: date


class JournalRestored(Event, name="journal_restored"):
    restore: Restore


class LineConfirmed(Event, name="line_confirmed"):
    situation: tuple[str, ...] = ()
    """The state of the line that the dispatcher vouched for."""

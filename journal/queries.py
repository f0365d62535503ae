"""These queries answer the desk's small questions about the journal."""

from datetime import datetime, timedelta
from functools import partial

from django.db.models import QuerySet

from interlocking.commands import BY_NAME
from interlocking.events import CheckedIn
from interlocking.verdict import LaterEvent, PastReport
from journal.chain import state_after
from journal.models import Entry, Journal

_RECENT = 2000
"""Queries read only this many entries, about three days' worth, so their cost stays level."""
_RETRACTABLE_FOR = timedelta(hours=12)
"""A report can be retracted for one shift. Later, its number may be another day's train."""


def with_id(journal: Journal, command_id: str) -> Entry | None:
    """Find a command's entry. The query repeats the index's condition, or SQLite ignores it."""
    return journal.entries.exclude(command_id="").filter(command_id=command_id).first()


def last_authority(journal: Journal, train: str) -> Entry | None:
    kinds = ("give_authority", "allow_pass")
    return _recent(journal).filter(train=train, kind__in=kinds, outcome="accepted").first()


def last_on_the_line(journal: Journal) -> Entry | None:
    """Return the newest entry whose command names a train and was not refused."""
    return _recent(journal).exclude(train="").exclude(outcome="refused").first()


def train_of(journal: Journal, number: int) -> str:
    """Return the train that an entry's command names, or an empty string if there is none."""
    return journal.entries.filter(number=number).values_list("train", flat=True).first() or ""


def reports_of(journal: Journal, train: str, now: datetime) -> tuple[PastReport, ...]:
    """Return the reports about a train from the last twelve hours, oldest first."""
    kinds = [name for name, command in BY_NAME.items() if command.can_be_retracted]
    own = _recent(journal).filter(train=train, kind__in=(*kinds, "retract_report"))
    entries = list(own.exclude(outcome="refused").filter(written_at__gte=now - _RETRACTABLE_FOR))
    retracted_in = {entry.corrects: entry.number for entry in entries}
    return tuple(
        PastReport(
            entry.number,
            BY_NAME[entry.kind].model_validate(entry.payload.command),
            entry.happened_at,
            entry.events,
            partial(state_after, journal, entry.number - 1),
            retracted_in=retracted_in.get(entry.number),
        )
        for entry in reversed(entries)
        if entry.kind in kinds
    )


def events_after(journal: Journal, moment: datetime) -> tuple[LaterEvent, ...]:
    """Return the events of minutes later than `moment`, leaving out retracted reports."""
    next_minute = moment.replace(second=0, microsecond=0) + timedelta(minutes=1)
    entries = list(_recent(journal).filter(happened_at__gte=next_minute))
    retracted = {entry.corrects for entry in entries if entry.kind == "retract_report"}
    return tuple(
        LaterEvent(entry.happened_at, event)
        for entry in reversed(entries)
        if entry.number not in retracted
        for event in entry.events
    )


def is_retractable(entry: Entry, now: datetime) -> bool:
    """Return whether the entry is a report that changed something and is new enough to retract."""
    command = BY_NAME.get(entry.kind)
    is_recent = entry.written_at >= now - _RETRACTABLE_FOR
    return bool(command and command.can_be_retracted and is_recent and entry.payload.events)


def last_by_a_person(journal: Journal) -> tuple[int, datetime] | None:
    """Return the number and time of the newest entry that a user wrote."""
    return _recent(journal).exclude(username="").values_list("number", "written_at").first()


def recent_drivers(journal: Journal) -> dict[str, str]:
    """Return the mobile number that each recent driver last gave, by the driver's name."""
    entries = _recent(journal).filter(kind="check_in", outcome="accepted")
    events = (event for entry in reversed(entries) for event in entry.events)
    return {event.driver: event.phone for event in events if isinstance(event, CheckedIn)}


def _recent(journal: Journal) -> QuerySet[Entry]:
    before = max(journal.last_number - _RECENT, 0)
    return journal.entries.filter(number__gt=before).order_by("-number")

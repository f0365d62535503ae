"""Checking that a journal is whole: its chain, its replay, and a hash from an earlier printout."""

from dataclasses import dataclass
from typing import Literal

from interlocking.events import evolve
from interlocking.state import State
from journal import codec
from journal.models import HASHED, NO_HASH, Journal, link

SHORTEST_HASH = 16

_ROWS_AT_ONCE = 500
_NUMBER, _PAYLOAD = HASHED.index("number"), HASHED.index("stored_payload")

Problem = Literal["missing", "altered", "unreadable", "snapshot", "head", "state", "printout"]


@dataclass(frozen=True)
class Finding:
    entries: int
    """How many were checked and found sound."""
    last_hash: str
    problem: Problem | None = None
    at: int | None = None
    """The first bad entry."""
    printed_at: int | None = None
    """The entry that has the printout's hash."""


def verify(journal: Journal, printed_hash: str = "") -> Finding:
    """Reads each entry once, in flat memory. Entries that are added meanwhile are left out.

    Whoever can rewrite the file can also rebuild the chain, or cut its end off. Only a hash that
    was kept elsewhere shows that: `printed_hash` is such a hash, or its beginning.
    """
    snapshots = set(journal.snapshots.values_list("number", flat=True))
    state, previous, count, printed_at = State(), NO_HASH, 0, None
    written = journal.entries.filter(number__lte=journal.last_number)
    for entry_hash, *columns in written.values_list("hash", *HASHED).iterator(_ROWS_AT_ONCE):
        number = columns[_NUMBER]
        if number != count + 1:
            return Finding(count, previous, "missing", count + 1)
        try:
            if entry_hash != link(previous, *columns):
                return Finding(count, previous, "altered", number)
            state = evolve(state, codec.events_in(columns[_PAYLOAD]))
        except (ValueError, LookupError, TypeError, AttributeError):
            return Finding(count, previous, "unreadable", number)
        if number in snapshots:
            snapshot = journal.snapshots.get(number=number)
            if not _is(state, snapshot.stored_state):
                return Finding(count, previous, "snapshot", number)
        previous, count = entry_hash, number
        if printed_hash and entry_hash.startswith(printed_hash):
            printed_at = number
    return _ending(journal, state, Finding(count, previous, printed_at=printed_at), printed_hash)


def _ending(journal: Journal, state: State, sound: Finding, printed_hash: str) -> Finding:
    count, last_hash = sound.entries, sound.last_hash
    if count < journal.last_number:
        return Finding(count, last_hash, "missing", count + 1)
    newest = journal.entries.order_by("number").values_list("number", flat=True).last() or 0
    head_now = Journal.with_training.values_list("last_number", flat=True).get(pk=journal.pk)
    if last_hash != journal.last_hash or newest > head_now:
        return Finding(count, last_hash, "head", count)
    if not _is(state, journal.stored_state):
        return Finding(count, last_hash, "state", count)
    if printed_hash and sound.printed_at is None:
        return Finding(count, last_hash, "printout")
    return sound


def _is(state: State, stored: str) -> bool:
    try:
        return state == codec.load_state(stored)
    except ValueError:
        return False

"""Verify a journal by its hash chain, by replaying it, and by a hash from an earlier printout."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from interlocking.events import evolve
from interlocking.state import State
from journal import codec
from journal.models import HASHED, NO_HASH, Journal, link

SHORTEST_HASH = 16

_ROWS_AT_ONCE = 500

Problem = Literal["missing", "altered", "unreadable", "snapshot", "head", "state", "printout"]


@dataclass(frozen=True)
class Finding:
    entries: int
    """This many entries were checked and found sound."""
    last_hash: str
    problem: Problem | None = None
    at: int | None = None
    """This is the number of the first bad entry."""
    printed_at: int | None = None
    """This is the number of the entry that has the printout's hash."""


def verify(journal: Journal, printed_hash: str = "") -> Finding:
    """Check each entry once, in constant memory. Entries added meanwhile are left out.

    Whoever can rewrite the file can also rebuild the chain, or cut its end off. Only a hash that
    was kept elsewhere shows that: `printed_hash` is such a hash, or its beginning.
    """
    snapshots = set(journal.snapshots.values_list("number", flat=True))
    state, previous, count, printed_at = State(), NO_HASH, 0, None
    written = journal.entries.filter(number__lte=journal.last_number)
    rows: Iterator[Any] = written.values_list("hash", *HASHED, named=True).iterator(_ROWS_AT_ONCE)
    for row in rows:
        number, entry_hash = row.number, row.hash
        if number != count + 1:
            return Finding(count, previous, "missing", count + 1)
        try:
            if entry_hash != link(previous, row):
                return Finding(count, previous, "altered", number)
            state = evolve(state, codec.events_in(row.stored_payload))
        except (ValueError, LookupError, TypeError, AttributeError):
            return Finding(count, previous, "unreadable", number)
        snapshot = journal.snapshots.get(number=number) if number in snapshots else None
        if snapshot and not _matches(state, snapshot.stored_state):
            return Finding(count, previous, "snapshot", number)
        previous, count = entry_hash, number
        if printed_hash and entry_hash.startswith(printed_hash):
            printed_at = number
    sound = Finding(count, previous, printed_at=printed_at)
    return _check_head(journal, state, sound, printed_hash)


def _check_head(journal: Journal, state: State, sound: Finding, printed_hash: str) -> Finding:
    count, last_hash = sound.entries, sound.last_hash
    if count < journal.last_number:
        return Finding(count, last_hash, "missing", count + 1)
    newest = journal.entries.order_by("number").values_list("number", flat=True).last() or 0
    head_now = Journal.with_training.values_list("last_number", flat=True).get(pk=journal.pk)
    if last_hash != journal.last_hash or newest > head_now:
        return Finding(count, last_hash, "head", count)
    if not _matches(state, journal.stored_state):
        return Finding(count, last_hash, "state", count)
    if printed_hash and sound.printed_at is None:
        return Finding(count, last_hash, "printout")
    return sound


def _matches(state: State, stored: str) -> bool:
    try:
        return state == codec.load_state(stored)
    except ValueError:
        return False

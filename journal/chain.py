"""Finding a line's journal, locking it, and adding to it."""

from django.db import connection

from interlocking.state import State
from journal import codec
from journal.models import Entry, Journal


def current(line_code: str) -> Journal:
    """The line's newest journal. Raises Journal.DoesNotExist for an unknown line."""
    return Journal.objects.select_related("line").filter(line__code=line_code).latest("id")


def lock(journal_id: int) -> Journal:
    """Hold the line until the transaction ends. SQLite took its one write lock at BEGIN."""
    if not connection.in_atomic_block:
        raise RuntimeError("a line can be locked only inside a transaction")
    return Journal.objects.select_related("line").select_for_update(of=["self"]).get(pk=journal_id)


def append(journal: Journal, entry: Entry, state: State) -> None:
    """Number, chain and store an entry with the state after it. The journal must be locked."""
    entry.journal = journal
    entry.number = journal.last_number + 1
    entry.hash = entry.hash_after(journal.last_hash)
    entry.save(force_insert=True)
    journal.last_number, journal.last_hash = entry.number, entry.hash
    journal.stored_state = codec.dump_state(state)
    journal.save(update_fields=["last_number", "last_hash", "stored_state"])

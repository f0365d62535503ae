"""Find a line's journal, lock it, append to it and rebuild its earlier states."""

from collections.abc import Collection

from django.db import connection
from django.db.models import Max, Q

from interlocking.events import evolve
from interlocking.state import State
from journal import codec
from journal.models import TRAINING, Entry, Journal
from lines.models import Line

SNAPSHOT_EVERY = 500

_JOURNALS = Journal.with_training.select_related("line")


def current(line_code: str) -> Journal:
    """Return the line's real journal, never a training one, or raise Journal.DoesNotExist."""
    return Journal.objects.select_related("line").filter(line__code=line_code).latest("id")


def at(address: str) -> Journal:
    """Return the journal that a `Journal.address` names, or raise Journal.DoesNotExist."""
    code, training, number = address.partition(TRAINING)
    if not training:
        return current(code)
    return _JOURNALS.get(pk=int(number), line__code=code, training=True)


def all_at(addresses: Collection[str]) -> list[Journal]:
    """Return the journals at these addresses in one query, leaving out unknown addresses."""
    trainings = [int(number) for x in addresses if (number := x.partition(TRAINING)[2])]
    own = Journal.objects.filter(line__code__in=addresses).values("line")
    newest = own.annotate(newest=Max("id")).values("newest")
    found = _JOURNALS.filter(Q(pk__in=newest) | Q(pk__in=trainings))
    return [journal for journal in found if journal.address in addresses]


def numbered(journal_id: int) -> Journal:
    return _JOURNALS.get(pk=journal_id)


def lock(journal_id: int) -> Journal:
    """Lock the journal until the transaction ends. SQLite already took its write lock at BEGIN.

    After a wait, PostgreSQL reads again only the row that it locks. A row joined to it would be
    from before the wait, so the line, which names the layout, is read in a query of its own.
    """
    if not connection.in_atomic_block:
        raise RuntimeError("a line can be locked only inside a transaction")
    journal = Journal.with_training.select_for_update().get(pk=journal_id)
    journal.line = Line.objects.get(pk=journal.line_id)
    return journal


def append(journal: Journal, entry: Entry, state: State) -> None:
    """Number, chain and store an entry with the state after it. The journal must be locked."""
    entry.journal = journal
    entry.number = journal.last_number + 1
    entry.hash = entry.hash_after(journal.last_hash)
    entry.save(force_insert=True)
    journal.last_number, journal.last_hash = entry.number, entry.hash
    journal.stored_state = codec.dump_state(state)
    journal.save(update_fields=["last_number", "last_hash", "stored_state"])
    if entry.number % SNAPSHOT_EVERY == 0:
        journal.snapshots.create(number=entry.number, stored_state=journal.stored_state)


def state_after(journal: Journal, number: int) -> State:
    """Return the line's state as it was just after the entry with this number."""
    snapshot = journal.snapshots.filter(number__lte=number).order_by("number").last()
    start = codec.load_state(snapshot.stored_state) if snapshot else State()
    since = journal.entries.filter(
        number__gt=snapshot.number if snapshot else 0, number__lte=number
    )
    payloads = since.values_list("stored_payload", flat=True)
    return evolve(start, (event for payload in payloads for event in codec.events_in(payload)))

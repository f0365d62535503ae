"""Record a restore in each line's journal, so that the desk knows what it may have missed."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from django.core.management import CommandError

from dispatch.core import privacy
from dispatch.core.push import announce
from interlocking.events import JournalRestored
from interlocking.office.situation import situation
from interlocking.state import Restore, State
from interlocking.verdict import Scene
from interlocking.wording import phrase
from journal import chain
from journal.models import Journal
from journal.writing import Author, Draft, compose
from lines.linefile import general_wording
from lines.models import Line

_GROUPS = ("alarms", "trains", "works", "faults")
_DAMAGE_ERRORS = (ValueError, LookupError, TypeError, AttributeError, StopIteration)
"""Reading a damaged state, entry or layout can raise any of these."""


@dataclass(frozen=True)
class Replaced:
    """This says where a journal ended before a restore replaced it, and what was on the line."""

    entries: int
    hash: str
    sentences: tuple[str, ...]


@dataclass(frozen=True)
class Recorded:
    """This says what a restore did to one line."""

    line: str
    entry: int | None
    """This is the restore's entry number, or None if the journal is too damaged to take one."""
    replaced: Replaced | None
    """This is None unless the restore replaced a journal that differed from the backup's."""


def lines_in_use() -> dict[str, Replaced]:
    """Return what each line in service shows now, by the line's code."""
    codes = Line.objects.filter(in_service=True).values_list("code", flat=True)
    return {
        journal.line.code: Replaced(journal.last_number, journal.last_hash, _describe_line(journal))
        for journal in chain.all_at(list(codes))
    }


def record(
    backup_at: datetime, before: dict[str, Replaced], damaged: set[int]
) -> Iterator[Recorded]:
    """Append the restore to the current journal of each line in service.

    `damaged` holds the ids of the journals that failed verification. They get the entry too,
    because a desk can work on most of them.
    """
    for line in Line.objects.filter(in_service=True).order_by("id"):
        journal = chain.lock((line.journals.order_by("id").last() or line.journals.create()).pk)
        replaced, is_damaged = before.get(line.code), journal.pk in damaged
        if replaced and replaced.hash == journal.last_hash and not is_damaged:
            replaced = None
        if scene := _writable_scene(journal):
            entry = append_restore(journal, scene, backup_at, replaced, is_damaged)
            yield Recorded(line.code, entry, replaced)
        elif is_damaged:
            yield Recorded(line.code, None, replaced)
        else:
            raise CommandError(f"line {line.code} in the backup cannot be read")


def _writable_scene(journal: Journal) -> Scene | None:
    """Return the journal's scene, or None if it is so damaged that every command would fail."""
    if journal.entries.filter(number=journal.last_number + 1).exists():
        return None
    try:
        return Scene(journal.layout, journal.state, journal.now())
    except _DAMAGE_ERRORS:
        return None


def append_restore(
    journal: Journal, scene: Scene, backup_at: datetime, replaced: Replaced | None, damaged: bool
) -> int:
    lost = [
        *([phrase(scene.layout, "record.restored_damaged")] if damaged else ()),
        *(replaced.sentences if replaced else ()),
        *_unconfirmed(scene.state),
    ]
    event = JournalRestored(restore=Restore(backup_at, tuple(dict.fromkeys(lost))))
    command: dict[str, object] = {"do": "restore"}
    told = list(event.restore.lost)
    if replaced:
        command["replaced"] = {"entries": replaced.entries, "hash": replaced.hash}
        told.insert(0, phrase(scene.layout, "record.journal_replaced", entry=replaced.entries))
    if told:
        command["note"] = " ".join(told)
    entry = compose(scene, Draft(command, "accepted", (event,)), Author(), scene.now)
    chain.append(journal, entry, scene.after([event]).state)
    announce(journal)
    return entry.number


def _describe_line(journal: Journal) -> tuple[str, ...]:
    """Describe the line from both its stored and its replayed state, as either may be damaged."""
    readings: tuple[Callable[[], State], ...] = (
        lambda: journal.state,
        lambda: chain.state_after(journal, journal.last_number),
    )
    sentences: list[str] = []
    for read in readings:
        try:
            sentences += _sentences(Scene(journal.layout, read(), journal.now()))
        except _DAMAGE_ERRORS:
            sentences.append(general_wording()["record.replaced_unreadable"])
    return tuple(dict.fromkeys(sentences))


def _sentences(scene: Scene) -> list[str]:
    """Describe the line without drivers or telephone numbers, because every desk reads this."""
    state = scene.state
    trains = tuple(replace(train, driver=None, phone=None) for train in state.trains)
    groups = situation(replace(scene, state=replace(state, trains=trains, restored=None)))
    numbers = privacy.on_board(state)
    told = [privacy.hidden(text, numbers) for group in _GROUPS for text in groups[group]]
    return [*told, *_unconfirmed(state)]


def _unconfirmed(state: State) -> tuple[str, ...]:
    """Return what an earlier restore lost, which is kept until somebody confirms the line."""
    return state.restored.lost if state.restored else ()

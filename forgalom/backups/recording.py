"""Writing a restore into each line's journal, so that the desk knows what it may have missed."""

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
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, StopIteration)
"""What reading a damaged state, entry or layout can raise."""


@dataclass(frozen=True)
class Replaced:
    """Where a line's journal ended before a restore replaced it, and what was then on the line."""

    entries: int
    hash: str
    sentences: tuple[str, ...]


@dataclass(frozen=True)
class Recorded:
    """What became of one line in a restore."""

    line: str
    entry: int | None
    """None if the journal is too damaged to take an entry, and therefore any command."""
    replaced: Replaced | None
    """None unless a different journal was replaced."""


def lines_in_use() -> dict[str, Replaced]:
    """What each line in service shows now, by the line's code."""
    codes = Line.objects.filter(in_service=True).values_list("code", flat=True)
    return {
        journal.line.code: Replaced(journal.last_number, journal.last_hash, _on_the_line(journal))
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
        if scene := _scene_to_write_on(journal):
            entry = _append(journal, scene, backup_at, replaced, is_damaged)
            yield Recorded(line.code, entry, replaced)
        elif is_damaged:
            yield Recorded(line.code, None, replaced)
        else:
            raise CommandError(f"line {line.code} in the backup cannot be read")


def _scene_to_write_on(journal: Journal) -> Scene | None:
    """None if every command would fail too, so that the line can give no leave in any case."""
    if journal.entries.filter(number=journal.last_number + 1).exists():
        return None
    try:
        return Scene(journal.layout, journal.state, journal.now())
    except _DAMAGE:
        return None


def _append(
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


def _on_the_line(journal: Journal) -> tuple[str, ...]:
    """Damage is a reason to restore, so both the stored state and the replayed one are read."""
    readings: tuple[Callable[[], State], ...] = (
        lambda: journal.state,
        lambda: chain.state_after(journal, journal.last_number),
    )
    sentences: list[str] = []
    for read in readings:
        try:
            sentences += _sentences(Scene(journal.layout, read(), journal.now()))
        except _DAMAGE:
            sentences.append(general_wording()["record.replaced_unreadable"])
    return tuple(dict.fromkeys(sentences))


def _sentences(scene: Scene) -> list[str]:
    """Every desk reads these, so they leave out the drivers and their telephone numbers."""
    state = scene.state
    trains = tuple(replace(train, driver=None, phone=None) for train in state.trains)
    groups = situation(replace(scene, state=replace(state, trains=trains, restored=None)))
    numbers = privacy.on_board(state)
    told = [privacy.hidden(text, numbers) for group in _GROUPS for text in groups[group]]
    return [*told, *_unconfirmed(state)]


def _unconfirmed(state: State) -> tuple[str, ...]:
    """What an earlier restore lost is kept until somebody has confirmed the line."""
    return state.restored.lost if state.restored else ()

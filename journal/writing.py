"""Put a decision into an entry, freezing everything that it should show as text."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from interlocking import events as e
from interlocking.verdict import Outcome, Scene
from interlocking.wording import phrase
from journal import codec, narration
from journal.clock import local
from journal.marks import Writing, marks
from journal.models import Entry

_PAGE_STAYS_OPEN = timedelta(hours=6)


@dataclass(frozen=True)
class Author:
    """Who writes. The clock has no name and no desk."""

    name: str = ""
    username: str = ""
    desk: str = ""


@dataclass(frozen=True)
class Draft:
    command: Mapping[str, Any]
    outcome: Outcome
    events: tuple[e.Event, ...]
    reasons: tuple[codec.StoredReason, ...] = ()
    warnings: tuple[codec.StoredReason, ...] = ()
    summary: str = ""
    """What was attempted, for an entry that has no events to tell it."""
    for_desk: str = ""
    """The desk whose job it is, where another records it from a telephone call."""


def compose(scene: Scene, draft: Draft, author: Author, written_at: datetime) -> Entry:
    """`scene` is the one in which the command was judged."""
    layout, command = scene.layout, draft.command
    train, by = command.get("train", ""), command.get("by", "")
    day, note = _page(scene, train), _note(scene, draft)
    desks = frozenset(filter(None, (author.desk, draft.for_desk)))
    writing = Writing(scene, day, desks, by, note)
    payload = codec.Payload(
        command,
        codec.dump_events(draft.events),
        draft.reasons,
        draft.warnings,
        tuple(marks(writing, draft.events)) if draft.outcome != "refused" else (),
    )
    sentences = [narration.record_text(layout, draft.events) or draft.summary]
    sentences += [reason.text for reason in draft.reasons]
    speaker = author.name if draft.for_desk in ("", author.desk) else by
    return Entry(
        kind=command["do"],
        outcome=draft.outcome,
        command_id=command.get("id", ""),
        train=train,
        day=day,
        happened_at=scene.now,
        written_at=written_at,
        username=author.username,
        person=author.name,
        desk=layout.desk(author.desk).name if author.desk else "",
        text=" ".join(filter(None, [*sentences, note])),
        words=narration.words(layout, scene.state, draft.events, speaker),
        stored_payload=codec.dump_payload(payload),
    )


def _page(scene: Scene, number: str) -> date:
    """A train that runs over midnight stays on its operating day's page."""
    train = scene.state.train(number)
    if train and train.day >= local(scene.now - _PAGE_STAYS_OPEN).date():
        return train.day
    return scene.today


def _note(scene: Scene, draft: Draft) -> str:
    note = draft.command.get("note")
    if not note or any(isinstance(event, e.Noted) for event in draft.events):
        return ""
    return phrase(scene.layout, "record.note", note=note)

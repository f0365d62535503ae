"""Put a decision into an entry, freezing everything that it should show as text."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from interlocking import events as e
from interlocking.commands import BY_NAME
from interlocking.spelling import fold
from interlocking.times import local
from interlocking.verdict import Outcome, Scene
from interlocking.wording import phrase
from journal import codec, narration
from journal.marks import Writing, marks
from journal.models import Entry

_PAGE_STAYS_OPEN = timedelta(hours=6)
_TRAIN_FIELDS = ("train", "first", "second", "continues", "other")
_EXCEPTIONS = (
    "late_check_in",
    "dated_before",
    "overtaken",
    "desk_held",
    "steps_left",
    "clock_set_back",
)
_EXCEPTION_FLAGS = ("seized", "missed", "no_coverage")
_HARMLESS = ("already_recorded", "frees_nothing")
_CORRECTIONS = (e.EntryCorrected, e.ReportRetracted)
_INCIDENTS = (
    *(e.IncidentReported, e.TrainFailed, e.FailedInStation, e.StopOrdered, e.ObstructionReported),
)
_PERSON_FIELDS = ("by", "driver", "shunting_leader", "holder", "leader", "foreman", "person")


@dataclass(frozen=True)
class Author:
    """An author is whoever writes an entry. For the clock's own entries, every field is empty."""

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
    """This says what was attempted, for an entry that has no events to describe it."""
    for_desk: str = ""
    """This names the responsible desk when another desk records the step from a phone call."""
    corrected: Entry | None = None
    """This is the entry being corrected. The correction takes its page and its trains."""


def compose(scene: Scene, draft: Draft, author: Author, written_at: datetime) -> Entry:
    """Build the unsaved entry for a draft. `scene` is the one in which the command was judged."""
    layout, command, events = scene.layout, draft.command, draft.events
    by, late = command.get("by") or "", bool(command.get("late"))
    trains = _trains(draft)
    day, note = _page_day(scene, draft, trains), _note(scene, draft)
    desks = frozenset(filter(None, (author.desk, draft.for_desk)))
    crew = scene.state.train(command.get("train") or "")
    names = {"name": author.name, "by": by or (crew and crew.shunting_leader) or "–"}
    changes = draft.outcome != "refused"
    # An entry that was overtaken has no sentence of its own, but it belongs on the page.
    row = f"{draft.summary} {note}".strip() if e.OldEntryNoted() in events else note
    payload = codec.Payload(
        command,
        codec.dump_events(events),
        draft.reasons,
        draft.warnings,
        tuple(marks(Writing(scene, day, desks, by, row, late, names), events)) if changes else (),
    )
    sentences = [
        layout.wording["record.late"] if late else "",
        narration.record_text(scene, events, names) or draft.summary,
        *(reason.text for reason in draft.reasons),
        note,
    ]
    text = " ".join(filter(None, sentences))
    speaker = author.name if draft.for_desk in ("", author.desk) else by or author.name
    words = "" if late else narration.words(scene, events, speaker)
    people = (author.name, author.username, *(command.get(field) for field in _PERSON_FIELDS))
    return Entry(
        kind=command["do"],
        outcome=draft.outcome,
        command_id=command.get("id") or "",
        train=command.get("train") or "",
        trains=f" {' '.join(trains)} " if trains else "",
        late=late,
        corrects=next((x.entry for x in events if isinstance(x, _CORRECTIONS)), None),
        remarkable=next(_review_reasons(draft), ""),
        day=day,
        happened_at=scene.now,
        written_at=written_at,
        username=author.username,
        person=author.name,
        desk=layout.desk(author.desk).name if author.desk else "",
        text=text,
        words=words,
        folded_people=fold(" | ".join(filter(None, people))),
        folded_text=fold(f"{text} {words}"),
        stored_payload=codec.dump_payload(payload),
    )


def _trains(draft: Draft) -> list[str]:
    """Return every train that the command or its events name, the command's own train first."""
    if draft.corrected and draft.command["do"] == "correct_entry":
        return draft.corrected.trains.split()
    things = [draft.command, *map(vars, draft.events)]
    things += [
        {"train": getattr(v, "train", None)} for event in draft.events for v in vars(event).values()
    ]
    named = (thing.get(field) for thing in things for field in _TRAIN_FIELDS)
    return list(dict.fromkeys(filter(None, named)))


def _review_reasons(draft: Draft) -> Iterator[str]:
    """Yield the reasons why a station master should review the entry, the weightiest first."""
    if draft.outcome != "accepted":
        yield draft.outcome
    for event in draft.events:
        if isinstance(event, e.WorkOverran | e.TrainOverdue | e.KeyOverdue | e.DetectorOverdue):
            yield "overrun"
        elif isinstance(event, e.AlarmRaised | e.AlarmEscalated | e.DetectorSilent):
            yield "alarm"
        elif isinstance(event, e.EntryCorrected):
            yield "correction"
        elif isinstance(event, e.ReportRetracted):
            yield "retraction"
        elif isinstance(event, e.JournalRestored):
            yield "restore"
        elif isinstance(event, _INCIDENTS):
            yield "incident"
    if draft.command.get("late"):
        yield "late"
    yield from _lesser_reasons(draft)


def _lesser_reasons(draft: Draft) -> Iterator[str]:
    codes = {warning.code for warning in draft.warnings}
    command = BY_NAME.get(draft.command["do"])
    if command and command.is_statement() and codes.difference(_HARMLESS):
        yield "warning"
    flags = (getattr(event, flag, False) for event in draft.events for flag in _EXCEPTION_FLAGS)
    if codes.intersection(_EXCEPTIONS) or any(flags):
        yield "exception"


def _page_day(scene: Scene, draft: Draft, trains: list[str]) -> date:
    """Return the day whose page gets the entry. A train stays on its operating day's page."""
    if draft.corrected:
        return draft.corrected.day
    for event in draft.events:
        if isinstance(event, e.DaySignedOff):
            return event.day
    about_one = "train" in draft.command or "duty" in draft.command
    train = scene.state.train(trains[0]) if trains and about_one else None
    if train and train.day >= local(scene.now - _PAGE_STAYS_OPEN).date():
        return train.day
    return scene.today


def _note(scene: Scene, draft: Draft) -> str:
    note = draft.command.get("note")
    told = any(isinstance(x, e.Noted | e.IncidentReported | e.PhoneUsed) for x in draft.events)
    if not note or told or (draft.command["do"] == "report_obstruction" and draft.events):
        return ""
    return phrase(scene.layout, "record.note", note=note)

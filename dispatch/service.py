"""The one way in. Dialogs, the API, drills and the demo all change a line through `execute`."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, cast

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import translation

from dispatch.access import Seat
from dispatch.live.push import announce
from dispatch.parsing import NotACommandError, parse, shown
from dispatch.results import Result
from dispatch.texts import labels
from dispatch.texts.reasons import rule_of, text_of
from interlocking.commands import Command
from interlocking.decide import decide, keep_time
from interlocking.events import Event
from interlocking.layout import Layout
from interlocking.steps import responsible_desk
from interlocking.verdict import Decision, Outcome, Reason, Remedy, Scene, because
from journal import chain
from journal.clock import readings
from journal.codec import StoredReason
from journal.models import Entry, Journal
from journal.writing import Author, Draft, compose
from lines.layouts import layout_of
from lines.timetable import runs_on

_CLOCKS_MAY_DIFFER = timedelta(minutes=1)


def execute(
    *, journal_id: int, raw: object, by: Seat | Author, now: datetime | None = None
) -> Result:
    """Judge a command, journal it with the new state, and tell every screen after the commit.

    A seat is held to its role, and raises PermissionDenied beyond it. A bare author, as in a drill,
    acts as whichever desk the command belongs to. `now` replaces the journal's own clock.
    """
    try:
        command = parse(raw)
        with transaction.atomic():
            return _execute(chain.lock(journal_id), command, by, now)
    except NotACommandError as error:
        return Result("invalid", error.reasons)


def preview(*, journal: Journal, raw: object) -> Result:
    """What `execute` would answer now, less the words. It writes nothing and holds nothing."""
    try:
        command = parse(raw)
        scene = _when_it_happened(scene_of(journal), command)
    except NotACommandError as error:
        return Result("invalid", error.reasons)
    return _result(scene.layout, decide(scene, command))


def catch_up(*, journal: Journal, now: datetime | None = None) -> Journal:
    """Journal what the clock has brought about. The line is locked only if there is something."""
    if not _clock_events(journal, scene_of(journal, now)):
        return journal
    with transaction.atomic():
        journal = chain.lock(journal.pk)
        _keep_time(journal, now or journal.now())
    return journal


def scene_of(journal: Journal, now: datetime | None = None) -> Scene:
    return Scene(layout_of(journal.line), journal.state, now or journal.now())


def _execute(journal: Journal, command: Command, by: Seat | Author, now: datetime | None) -> Result:
    now = now or journal.now()
    fields = command.model_dump(mode="json", exclude_unset=True)
    if isinstance(by, Seat) and not by.post.works:
        raise PermissionDenied
    if command.id and (first := journal.entries.filter(command_id=command.id).first()):
        return _repeat(layout_of(journal.line), first, fields)
    _keep_time(journal, now)
    scene = _when_it_happened(scene_of(journal, now), command)
    decision = decide(scene, command)
    if decision.outcome == "invalid":
        return _result(scene.layout, decision)
    action = Remedy(command.do, fields)
    if isinstance(by, Seat) and not by.post.may(scene, action):
        raise PermissionDenied
    owner = responsible_desk(scene.layout, scene.state, action)
    author = by.author if isinstance(by, Seat) else replace(by, desk=owner)
    with translation.override(settings.LANGUAGE_CODE):
        draft = Draft(
            fields,
            decision.outcome,
            decision.events,
            _frozen(scene.layout, decision.reasons),
            _frozen(scene.layout, decision.warnings),
            summary=labels.attempt(action, decision.outcome),
            for_desk=owner if command.do != "add_note" else "",
        )
    entry = _write(journal, scene, draft, author, now)
    result = _result(scene.layout, decision)
    return replace(result, words=entry.words, text=entry.text, entry=entry.number)


def _write(journal: Journal, scene: Scene, draft: Draft, author: Author, now: datetime) -> Entry:
    entry = compose(scene, draft, author, written_at=now)
    chain.append(journal, entry, scene.after(draft.events).state)
    announce(journal)
    return entry


def _keep_time(journal: Journal, now: datetime) -> None:
    scene = scene_of(journal, now)
    if events := _clock_events(journal, scene):
        _write(journal, scene, Draft({"do": "keep_time"}, "accepted", events), Author(), now)


def _clock_events(journal: Journal, scene: Scene) -> tuple[Event, ...]:
    if not journal.uses_timetable:
        return keep_time(scene, None)
    days = (scene.today + timedelta(days=offset) for offset in (-1, 0, 1))
    return keep_time(scene, [run for day in days for run in runs_on(journal.line, day)])


def _when_it_happened(scene: Scene, command: Command) -> Scene:
    """A report happened at its `at`. Leave is stamped by the clock, whatever it says."""
    if command.at is None or not command.is_report:
        return scene
    moments = readings(command.at)
    past = [moment for moment in moments if moment <= scene.now + _CLOCKS_MAY_DIFFER]
    if not past:
        code = "in_the_future" if moments else "no_such_time"
        raise NotACommandError(because(code, field="at", value=f"{command.at:%Y-%m-%d %H:%M}"))
    return replace(scene, now=past[-1])


def _repeat(layout: Layout, first: Entry, fields: dict[str, Any]) -> Result:
    """The first result again. Another command under the same id must not borrow its answer."""
    if {**first.payload.command, "at": None} != {**fields, "at": None}:
        raise NotACommandError(because("id_reused", field="id", value=shown(first.command_id)))
    reasons, warnings = (
        tuple(Reason(stored.code, stored.facts) for stored in group)
        for group in (first.payload.reasons, first.payload.warnings)
    )
    outcome = cast(Outcome, first.outcome)
    return Result(outcome, reasons, warnings, first.words, first.text, first.number, layout=layout)


def _result(layout: Layout, decision: Decision) -> Result:
    return Result(
        decision.outcome,
        decision.reasons,
        decision.warnings,
        conditions=decision.conditions,
        layout=layout,
    )


def _frozen(layout: Layout, reasons: Iterable[Reason]) -> tuple[StoredReason, ...]:
    return tuple(StoredReason(r.code, r.facts, text_of(r), rule_of(layout, r)) for r in reasons)

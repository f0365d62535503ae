"""Dialogs, the API, drills and the demo all change a line through `execute`, and only so."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any, cast

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import translation

from dispatch.core.access import Actor
from dispatch.core.advice.answers import answer
from dispatch.core.cache import Latest
from dispatch.core.parsing import ShowState, parse
from dispatch.core.public_state import State
from dispatch.core.push import announce
from dispatch.core.results import Result
from dispatch.core.texts import labels
from dispatch.core.texts.reasons import rule_of, text_of
from interlocking.commands import (
    AcknowledgeAlarm,
    AddNote,
    Command,
    CorrectEntry,
    Question,
    ShiftCommand,
    TakeDesk,
)
from interlocking.decide import decide, keep_time
from interlocking.desks import responsible_desk
from interlocking.events import EntryCorrected, Event, ReportRetracted
from interlocking.layout import Desk, Layout
from interlocking.moments import past
from interlocking.office.shifts import held_by_another
from interlocking.reports.old_news import needs_reports
from interlocking.times import clock_text, dated
from interlocking.verdict import (
    Action,
    Decision,
    InvalidError,
    Outcome,
    Reason,
    Scene,
    because,
    refuse,
)
from journal import chain, queries
from journal.codec import StoredReason
from journal.models import Entry, Journal
from journal.writing import Author, Draft, compose
from lines.timetable import runs_on

_CLOCKS_MAY_DIFFER = timedelta(seconds=30)

_clock_has_events = Latest[bool](most_keys=1024)


def execute(
    *, journal_id: int, raw: object, by: Actor | Author, now: datetime | None = None
) -> Result:
    """Judge a command, journal it with the new state, and tell every screen after the commit.

    An actor is held to their role, and gets PermissionDenied beyond it. They also take the desk if
    it is free. A bare author, as in a drill, has no shift, and acts as whichever desk the command
    belongs to. `now` replaces the journal's own clock.
    """
    try:
        command = parse(raw)
        if isinstance(command, Question):
            return _answer_question(journal_id, command, by, now)
        with transaction.atomic():
            journal = chain.lock(journal_id)
            return _execute(journal, _with_author(command, by), by, now or journal.now())
    except InvalidError as error:
        return Result("invalid", error.reasons)


def preview(*, journal: Journal, raw: object, by: Actor) -> Result:
    """Return what `execute` would answer now, without the words. It locks and writes nothing."""
    try:
        command = _with_author(parse(raw), by)
        scene = _when_it_happened(scene_of(journal), command)
        return _result(scene.layout, _judge(journal, scene, command, by))
    except InvalidError as error:
        return Result("invalid", error.reasons)


def catch_up(*, journal: Journal, now: datetime | None = None) -> Journal:
    """Record the events that time alone has caused. The line is locked only if there are any."""
    scene = scene_of(journal, now)
    # Timetables are in whole minutes, and most calls are heartbeats that find nothing new.
    minute = scene.now.replace(second=0, microsecond=0)
    version = (journal.last_hash, journal.uses_timetable, journal.line.revision, minute)
    has_events = _clock_has_events.get(
        journal.pk, version, lambda: bool(_clock_events(journal, scene))
    )
    if not (has_events or keep_time(scene, None)):
        return journal
    with transaction.atomic():
        journal = chain.lock(journal.pk)
        _keep_time(journal, now or journal.now())
    return journal


def scene_of(journal: Journal, now: datetime | None = None) -> Scene:
    return Scene(journal.layout, journal.state, now or journal.now())


def _answer_question(
    journal_id: int, question: Question, by: Actor | Author, now: datetime | None
) -> Result:
    """Answer a question as if the clock's events were recorded, but write nothing."""
    journal = chain.numbered(journal_id)
    scene = scene_of(journal, now)
    if events := _clock_events(journal, scene):
        scene = scene.after(events)
    if isinstance(question, ShowState):
        sees_phones = by.viewer.sees_phones if isinstance(by, Actor) else True
        state = State.of(journal, scene, sees_phones=sees_phones)
        return Result("accepted", answer={"state": state.as_json()})
    return Result("accepted", answer=answer(scene, question))


def _execute(journal: Journal, command: Command, by: Actor | Author, now: datetime) -> Result:
    fields = command.model_dump(mode="json", exclude_unset=True) | {"do": command.do}
    action = Action(command.do, fields)
    if isinstance(by, Actor) and not (by.may_give(command.do, journal) and _desk_of(by, journal)):
        raise PermissionDenied
    if command.id and (first := queries.with_id(journal, command.id)):
        return _first_result(journal.layout, first, fields)
    _keep_time(journal, now)
    if isinstance(by, Actor):
        _take_free_desk(journal, command, by, now)
    scene = _when_it_happened(scene_of(journal, now), command)
    decision = _judge(journal, scene, command, by)
    if isinstance(by, Actor) and not by.viewer.may(scene, action):
        raise PermissionDenied
    if isinstance(by, Actor):
        decision = replace(decision, warnings=(*decision.warnings, *_clock_warnings(journal, now)))
    owner = responsible_desk(scene, action, by.viewer.desk if isinstance(by, Actor) else "")
    author = by.author if isinstance(by, Actor) else replace(by, desk=fields.get("desk") or owner)
    with translation.override(settings.LANGUAGE_CODE):
        draft = Draft(
            fields,
            decision.outcome,
            decision.events,
            _stored_reasons(scene.layout, decision.reasons),
            _stored_reasons(scene.layout, decision.warnings),
            summary=labels.attempt(action, decision),
            for_desk=author.desk if command.any_desk else owner,
            corrected=_struck_entry(journal, decision, by),
        )
    entry = _write(journal, scene, draft, author, now)
    result = _result(scene.layout, decision)
    return replace(result, words=entry.words, text=entry.text, entry=entry.number)


def _judge(journal: Journal, scene: Scene, command: Command, by: Actor | Author) -> Decision:
    """Apply the rules. If somebody else holds the desk, refuse all but urgent commands."""
    if needs_reports(command):
        reports = queries.reports_of(journal, command.train, scene.now)
        scene = replace(scene, reports=reports)
    elif isinstance(command, CorrectEntry) and command.time:
        train = queries.train_of(journal, command.entry)
        scene = replace(scene, reports=queries.reports_of(journal, train, scene.now))
    if _is_dated(command):
        scene = replace(scene, later=queries.events_after(journal, scene.now))
    decision = decide(scene, command)
    if decision.outcome == "invalid":
        raise InvalidError(*decision.reasons)
    if (
        command.late
        and (last := queries.last_on_the_line(journal))
        and scene.now < last.happened_at.replace(second=0, microsecond=0)
    ):
        out_of_order = because(
            "out_of_order", number=last.number, time=clock_text(last.happened_at, scene.today)
        )
        decision = replace(decision, warnings=(*decision.warnings, out_of_order))
    if not isinstance(by, Actor) or not by.viewer.works or isinstance(command, ShiftCommand):
        return decision
    obstacle = held_by_another(scene, by.viewer.desk, by.author.username)
    if obstacle and command.is_urgent:
        return replace(decision, warnings=(*decision.warnings, obstacle))
    return refuse(obstacle) if obstacle else decision


def _clock_warnings(journal: Journal, now: datetime) -> Iterator[Reason]:
    """Warn if the server's clock is earlier than the last entry that a person wrote."""
    number, written_at = queries.last_by_a_person(journal) or (0, now)
    if written_at - now > _CLOCKS_MAY_DIFFER:
        yield because("clock_set_back", number=number, time=dated(written_at))


def _with_author(command: Command, by: Actor | Author) -> Command:
    for_its_desk = isinstance(command, AddNote) and command.for_next_shift
    if (for_its_desk or isinstance(command, AcknowledgeAlarm)) and isinstance(by, Actor):
        return command.model_copy(update={"desk": by.viewer.desk})
    if not (isinstance(command, ShiftCommand) and isinstance(by, Actor)):
        return command
    author = by.author
    who = {"desk": author.desk, "person": author.name, "username": author.username}
    return command.model_copy(update=who)


def _take_free_desk(journal: Journal, command: Command, actor: Actor, now: datetime) -> None:
    """The first command at a desk that nobody holds begins that person's shift."""
    free = journal.state.shift(actor.viewer.desk) is None
    if free and actor.viewer.works and not isinstance(command, TakeDesk):
        _execute(journal, _with_author(TakeDesk(), actor), actor, now)


def _struck_entry(journal: Journal, decision: Decision, by: Actor | Author) -> Entry | None:
    """Return the entry to strike through, if any. A signaller may strike only their desk's."""
    striking = (x.entry for x in decision.events if isinstance(x, EntryCorrected | ReportRetracted))
    if (number := next(striking, None)) is None:
        return None
    entry = journal.entries.filter(number=number).first()
    if entry is None:
        raise InvalidError(because("no_such_entry", field="entry", value=number))
    desk = _desk_of(by, journal) if isinstance(by, Actor) else None
    if desk and not desk.dispatcher and entry.desk != desk.name:
        raise PermissionDenied
    return entry


def _desk_of(actor: Actor, journal: Journal) -> Desk | None:
    """Return the actor's desk, or None if an edit removed it before the line was locked."""
    return next((desk for desk in journal.layout.desks if desk.code == actor.viewer.desk), None)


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
    """Move the scene's clock to the command's `at`, if it is a report or a late entry."""
    if command.late and command.at is None:
        raise InvalidError(because("field_missing", field="at"))
    if command.at is None or not _is_dated(command):
        return scene
    return replace(scene, now=past(scene, "at", command.at))


def _is_dated(command: Command) -> bool:
    return command.at is not None and (command.is_report or command.late)


def _first_result(layout: Layout, first: Entry, fields: dict[str, Any]) -> Result:
    """Return the first result of a repeated command, and reject another command with its id."""
    if {**first.payload.command, "at": None} != {**fields, "at": None}:
        raise InvalidError(because("id_reused", field="id", number=first.number))
    reasons, warnings = (
        tuple(Reason(stored.code, stored.facts) for stored in group)
        for group in (first.payload.reasons, first.payload.warnings)
    )
    outcome = cast(Outcome, first.outcome)
    result = Result(outcome, reasons, warnings, first.words, first.text, first.number)
    return replace(result, layout=layout, events=tuple(first.events))


def _result(layout: Layout, decision: Decision) -> Result:
    return Result(
        decision.outcome,
        decision.reasons,
        decision.warnings,
        conditions=decision.conditions,
        events=decision.events,
        layout=layout,
    )


def _stored_reasons(layout: Layout, reasons: Iterable[Reason]) -> tuple[StoredReason, ...]:
    return tuple(StoredReason(r.code, r.facts, text_of(r), rule_of(layout, r)) for r in reasons)

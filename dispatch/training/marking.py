"""What a trainee did wrong, read from the journal and the calls."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from django.utils.translation import gettext

from dispatch.models import Call, Simulation
from dispatch.texts import labels
from dispatch.training import telephone
from dispatch.training.moves import action_of
from dispatch.training.script import MISHEARD, Script
from interlocking import commands as c
from interlocking import events as e
from interlocking.desks import responsible_desk
from interlocking.state import State
from interlocking.verdict import Scene
from interlocking.wording import fill
from journal.models import Entry

Kind = Literal["refusal", "record", "duty"]

PATIENCE = timedelta(minutes=3)
"""Our own measure of how long a report or a duty may wait."""

_ONLY_WHEN_TOLD = (
    c.Report
    | c.CheckIn
    | c.ConfirmReadBack
    | c.EndPossession
    | c.EndWork
    | c.ReportLockRestored
    | c.ReportShuntingEnded
    | c.ReportNarrowGaugeClear
    | c.RecordInspection
    | c.CountBack
)
_A_DESKS_OWN_WORD = c.LeaveForLeg | c.RequestPermission | c.Admit


@dataclass(frozen=True)
class Mistake:
    kind: Kind
    at: datetime
    what: str
    detail: str = ""
    entry: int | None = None


def mistakes(
    simulation: Simulation, script: Script, entries: list[Entry], end: Scene
) -> list[Mistake]:
    """`end` is how the line stood after the entries."""
    calls = [call for call in simulation.calls.all() if call.command]
    answering = {call.entry: call for call in calls}
    found = [*_kept_waiting(calls, end.now), *_tasks(script, end.now), *_left_undone(script, end)]
    before = Scene(end.layout, State(), end.now)
    for entry in entries:
        if call := answering.get(entry.number):
            found += _misrecorded(call, entry)
        elif entry.username:
            found += _unprompted(before, script.desk, entry)
        found += _let_slip(script.desk, entry)
        before = before.after(entry.events)
    return sorted(found, key=lambda mistake: mistake.at)


def _of(kind: Kind, entry: Entry, what: str, detail: str) -> Mistake:
    return Mistake(kind, entry.written_at, what, detail, entry.number)


def _misrecorded(call: Call, entry: Entry) -> Iterator[Mistake]:
    """To refuse a wrong read-back, or to record an irregular report as it was made, is right."""
    if call.key.startswith(MISHEARD):
        if entry.outcome != "refused":
            yield _of("record", entry, gettext("A wrong read-back was confirmed."), _said(call))
    elif telephone.differences(call, entry):
        what = gettext("It was not recorded as it was said.")
        yield _of("record", entry, what, f"{_said(call)} → {entry.text}")


def _unprompted(before: Scene, desk: str, entry: Entry) -> Iterator[Mistake]:
    command, action = c.BY_NAME[entry.kind], action_of(entry.payload.command)
    if entry.outcome == "refused":
        reasons = (f"{x.text} ({x.rule})" if x.rule else x.text for x in entry.payload.reasons)
        yield _of("refusal", entry, labels.caption(action), " ".join(reasons))
    elif entry.events and issubclass(command, _ONLY_WHEN_TOLD):
        yield _of("record", entry, gettext("Nobody had reported this."), entry.text)
    elif issubclass(command, _A_DESKS_OWN_WORD) and responsible_desk(before, action) != desk:
        yield _of("record", entry, gettext("The neighbour had not said this."), entry.text)


def _let_slip(desk: str, entry: Entry) -> Iterator[Mistake]:
    for event in entry.events:
        if isinstance(event, e.DutyLapsed) and event.missed and event.duty.desk == desk:
            what = f"{labels.duty(event.duty.kind)}: {event.duty.place}"
            yield _of("duty", entry, what, event.duty.words)
        elif isinstance(event, e.AlarmAcknowledged) and event.alarm.acknowledged[-1] == desk:
            detector = entry.journal.layout.detector(event.alarm.detector)
            allowed = timedelta(seconds=detector.escalate_after_s if detector else 0)
            if entry.written_at - event.alarm.since > allowed:
                yield _of("duty", entry, gettext("The alarm was acknowledged late."), entry.text)
        elif isinstance(event, e.TrainReleased) and desk not in event.alarm.acknowledged:
            yield _of("duty", entry, gettext("The alarm was never acknowledged."), entry.text)
    for warning in entry.payload.warnings:
        if warning.code == "steps_left":
            yield _of("duty", entry, labels.title(entry.kind), warning.text)


def _kept_waiting(calls: list[Call], end: datetime) -> Iterator[Mistake]:
    for call in calls:
        waited = (call.closed_at or end) - call.rang_at
        if waited <= PATIENCE or (call.entry and telephone.is_request(call)):
            continue
        if call.entry:
            what = gettext("A call was recorded only after {minutes} minutes.")
        else:
            what = gettext("A call was never answered.")
        what = fill(what, {"minutes": waited // timedelta(minutes=1)})
        yield Mistake("duty", call.rang_at, what, _said(call), call.entry)


def _tasks(script: Script, end: datetime) -> Iterator[Mistake]:
    for key, cue, due in script.cues():
        done = script.done_at(key)
        if cue.task and (done or end) > due + timedelta(minutes=cue.within_min):
            text = gettext("It was not done within {minutes} minutes.")
            yield Mistake("duty", due, str(cue.task), fill(text, {"minutes": cue.within_min}))


def _left_undone(script: Script, end: Scene) -> Iterator[Mistake]:
    for duty in end.state.duties:
        if duty.desk == script.desk and end.now - duty.since > PATIENCE:
            yield Mistake("duty", duty.since, f"{labels.duty(duty.kind)}: {duty.place}", duty.words)
    for alarm in end.state.alarms:
        text = gettext("Alarm {number} was not worked to its end.")
        yield Mistake("duty", end.now, fill(text, {"number": alarm.number}))
    for stray in end.state.strays:
        text = gettext("Train {train} was left irregular.")
        yield Mistake("duty", end.now, fill(text, {"train": stray.train}))


def _said(call: Call) -> str:
    return f"{call.caller}: „{call.words}”"

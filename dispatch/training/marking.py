"""Find what a trainee did wrong, from the journal and the calls."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from django.utils.translation import gettext

from dispatch.core.texts import labels
from dispatch.models import Call, Simulation
from dispatch.training import telephone
from dispatch.training.moves import action_of
from dispatch.training.script import MISHEARD, SAYS_WHERE, Script, is_told_to_stop
from interlocking import commands as c
from interlocking import events as e
from interlocking.desks import responsible_desk
from interlocking.state import State
from interlocking.verdict import Scene
from interlocking.wording import fill
from journal.models import Entry

Kind = Literal["refusal", "record", "duty"]

PATIENCE = timedelta(minutes=3)
"""A report or a duty may wait this long. The figure is ours, and not a rulebook's."""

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
    """Return the mistakes in order of time. `end` is how the line stood after the entries."""
    calls = [call for call in simulation.calls.all() if call.command]
    answering = {call.entry: call for call in calls}
    found = [*_kept_waiting(calls, end.now), *_tasks(script, end.now), *_left_undone(script, end)]
    before = Scene(end.layout, State(), end.now)
    struck: list[Call] = []
    untrue = set(script.mistaken_entries())
    for entry in entries:
        call = answering.get(entry.number) or _said_before(calls, struck, entry)
        if call:
            wrong = list(_misrecorded(call, entry))
        else:
            wrong = list(_unprompted(before, script, entry)) if entry.username else []
        found += wrong
        untrue.update([entry.number] if wrong else [])
        if entry.kind == "retract_report" and entry.username and entry.corrects:
            struck += [answering[entry.corrects]] if entry.corrects in answering else []
            # A call to take a report back is reason enough, unless it was about another entry.
            asked_for = call and call.command.get("entry") in (None, entry.corrects)
            if not (asked_for or entry.corrects in untrue):
                what = gettext("A true report was taken back.")
                found.append(_mistake("record", entry, what, entry.text))
        found += _missed_duties(script.desk, entry)
        before = before.after(entry.events)
    return sorted(found, key=lambda mistake: mistake.at)


def _mistake(kind: Kind, entry: Entry, what: str, detail: str) -> Mistake:
    return Mistake(kind, entry.written_at, what, detail, entry.number)


def _said_before(calls: list[Call], struck: list[Call], entry: Entry) -> Call | None:
    """Return the call that an entry rests on although it did not answer it.

    Its first record was taken back, and is among `struck`. Or else it told where an irregular train
    stands, and the trainee has first recorded that as a stop.
    """
    if not entry.username or entry.outcome == "refused":
        return None
    own = [call for call in calls if str(call.command.get("train")) == entry.train]
    again = [call for call in own if call in struck and call.command["do"] == entry.kind]
    standing = [
        call
        for call in own
        if entry.kind == "report_stop" and call.command["do"] in SAYS_WHERE
        if call.rang_at <= entry.written_at <= (call.closed_at or entry.written_at)
    ]
    return next(reversed(again + standing), None)


def _misrecorded(call: Call, entry: Entry) -> Iterator[Mistake]:
    """Yield a mistake if the entry differs from the call, or confirms a wrong read-back."""
    if call.key.startswith(MISHEARD):
        if entry.outcome != "refused":
            yield _mistake(
                "record", entry, gettext("A wrong read-back was confirmed."), _quote(call)
            )
    elif telephone.differences(call, entry):
        what = gettext("It was not recorded as it was said.")
        yield _mistake("record", entry, what, f"{_quote(call)} → {entry.text}")


def _unprompted(before: Scene, script: Script, entry: Entry) -> Iterator[Mistake]:
    command, action = c.BY_NAME[entry.kind], action_of(entry.payload.command)
    if entry.outcome == "refused" and _is_excused(entry):
        return
    if entry.outcome == "refused":
        reasons = (f"{x.text} ({x.rule})" if x.rule else x.text for x in entry.payload.reasons)
        yield _mistake("refusal", entry, labels.caption(action), " ".join(reasons))
    elif entry.events and _needs_a_caller(before.state, script, entry):
        yield _mistake("record", entry, gettext("Nobody had reported this."), entry.text)
    elif issubclass(command, _A_DESKS_OWN_WORD) and responsible_desk(before, action) != script.desk:
        yield _mistake("record", entry, gettext("The neighbour had not said this."), entry.text)


def _is_excused(refused: Entry) -> bool:
    """Excuse a refused step that the desk itself offered, not knowing that it would be refused.

    It offers each train that stands on the line the way back, even where that would jam the line.
    """
    if refused.kind == "set_back":
        return all(reason.code == "jam" for reason in refused.payload.reasons)
    return refused.kind in ("resolve_irregularity", "retract_report")


def _needs_a_caller(before: State, script: Script, entry: Entry) -> bool:
    """Return whether the trainee may record this entry only after somebody has rung about it.

    After an order to stop, the desk itself says to ask the crew where it stands. Nobody rings about
    an obstruction that the trainee has made up for practice.
    """
    if entry.kind in SAYS_WHERE and is_told_to_stop(before, entry.train):
        return False
    if entry.kind == "resolve_irregularity":
        return script.has_cue("order_stop", entry.train)
    if entry.kind == "clear_obstruction":
        return script.has_cue("clear_obstruction")
    return issubclass(c.BY_NAME[entry.kind], _ONLY_WHEN_TOLD)


def _missed_duties(desk: str, entry: Entry) -> Iterator[Mistake]:
    for event in entry.events:
        if isinstance(event, e.DutyLapsed) and event.missed and event.duty.desk == desk:
            what = f"{labels.duty(event.duty.kind)}: {event.duty.place}"
            yield _mistake("duty", entry, what, event.duty.words)
        elif isinstance(event, e.AlarmAcknowledged) and event.alarm.acknowledged[-1] == desk:
            detector = entry.journal.layout.detector(event.alarm.detector)
            allowed = timedelta(seconds=detector.escalate_after_s if detector else 0)
            if entry.written_at - event.alarm.since > allowed:
                yield _mistake(
                    "duty", entry, gettext("The alarm was acknowledged late."), entry.text
                )
        elif isinstance(event, e.TrainReleased) and desk not in event.alarm.acknowledged:
            yield _mistake("duty", entry, gettext("The alarm was never acknowledged."), entry.text)
    for warning in entry.payload.warnings:
        if warning.code == "steps_left":
            yield _mistake("duty", entry, labels.title(entry.kind), warning.text)


def _kept_waiting(calls: list[Call], end: datetime) -> Iterator[Mistake]:
    for call in calls:
        waited = (call.closed_at or end) - call.rang_at
        # A neighbour's offer to take a train in needs no answer, since the train may set back.
        may_wait = call.command["do"] == "admit" or (call.entry and telephone.is_request(call))
        if waited <= PATIENCE or may_wait:
            continue
        if call.entry:
            what = gettext("A call was recorded only after {minutes} minutes.")
        else:
            what = gettext("A call was never answered.")
        what = fill(what, {"minutes": waited // timedelta(minutes=1)})
        yield Mistake("duty", call.rang_at, what, _quote(call), call.entry)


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


def _quote(call: Call) -> str:
    return f"{call.caller}: „{call.words}”"

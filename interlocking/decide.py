"""The two ways in which a line changes: a command, and the passing of time."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from interlocking import commands as c
from interlocking import events as e
from interlocking.rules import (
    admission,
    crossings,
    irregular,
    leave,
    orders,
    reports,
    timetable,
    timing,
    trains,
)
from interlocking.rules.consequences import consequences
from interlocking.rules.readiness import unresolved
from interlocking.state import Train
from interlocking.verdict import Decision, Reason, Scene, accept, because, invalid, refuse, step

_ABOUT_A_TRAIN: Mapping[type[c.Command], Callable[[Scene, Any, Train], Decision]] = {
    c.CheckIn: trains.check_in,
    c.ConfirmKeys: trains.confirm_keys,
    c.CancelTrain: trains.cancel_train,
    c.CutShort: trains.cut_short,
    c.StableTrain: trains.stable_train,
    c.RequestPermission: leave.request_permission,
    c.DeclinePermission: leave.decline_permission,
    c.GivePermission: leave.give_permission,
    c.GiveAuthority: leave.give_authority,
    c.AllowPass: leave.allow_pass,
    c.ConfirmReadBack: leave.confirm_read_back,
    c.CancelAuthority: leave.cancel_authority,
    c.Admit: admission.admit,
    c.SetBack: admission.set_back,
    c.DeliverOrder: orders.deliver_order,
}

_OTHERS: Mapping[type[c.Command], Callable[[Scene, Any], Decision]] = {
    c.OpenTrain: trains.open_train,
    c.PlanCrossing: crossings.plan_crossing,
    c.CancelCrossing: crossings.cancel_crossing,
    c.ResolveIrregularity: irregular.resolve_irregularity,
    c.AddNote: lambda scene, command: accept(e.Noted(text=command.note)),
}


def decide(scene: Scene, command: c.Command) -> Decision:
    """Judge a command. Only an accepted or irregular decision has events."""
    if unknown := list(_unknown_places(scene, command)):
        return invalid(*unknown)
    if missing := [_unknown_train(scene, n) for n in _needs(command) if not scene.state.train(n)]:
        return refuse(*missing)
    if isinstance(command, c.Report):
        decision = reports.report(scene, command)
    elif type(command) in _OTHERS:
        decision = _OTHERS[type(command)](scene, command)
    else:
        decision = _ABOUT_A_TRAIN[type(command)](scene, command, scene.state[_needs(command)[0]])
    if not decision.events:
        return decision
    following = consequences(scene.after(decision.events))
    return replace(decision, events=(*decision.events, *following))


def keep_time(scene: Scene, runs: Iterable[timetable.Run] | None) -> tuple[e.Event, ...]:
    """What the clock alone brings about. `runs` is None where no timetable is in use."""
    events: list[e.Event] = [*timing.newly_overdue(scene)]
    if runs is not None:
        if lapsed := list(timetable.lapsed(scene)):
            events += [*lapsed, *consequences(scene.after(lapsed))]
        events += timetable.opening(scene.after(events), runs)
    return tuple(events)


def _needs(command: c.Command) -> tuple[str, ...]:
    """The trains that must be on the board."""
    if isinstance(command, c.CrossingCommand):
        return command.first, command.second
    if isinstance(command, c.TrainCommand) and type(command) in _ABOUT_A_TRAIN:
        return (command.train,)
    return ()


def _unknown_train(scene: Scene, number: str) -> Reason:
    if scene.state.stray(number):
        return unresolved(number)
    return because("unknown_train", step(c.OpenTrain, train=number), train=number)


def _unknown_places(scene: Scene, command: c.Command) -> Iterator[Reason]:
    for field, name in command.places():
        if name not in scene.layout.by_name:
            nearest = get_close_matches(name.title(), scene.layout.by_name, n=1, cutoff=0)
            yield because("unknown_place", field=field, value=name, nearest=nearest[0])

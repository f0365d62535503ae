"""This module decides what a command, or the passing of time, changes on a line.

Each module of rules is imported here, because importing it is what registers its rules.
"""

from collections.abc import Iterable
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking import orders, timetable
from interlocking.consequences import with_consequences
from interlocking.detectors import raising, watching, working
from interlocking.equipment import faults
from interlocking.ground import timing
from interlocking.ground.footprints import with_its_ground
from interlocking.ground.left_tracks import tracks_left
from interlocking.ground.path import unresolved
from interlocking.keys import count_back, lending
from interlocking.office import duties, outage, shifts
from interlocking.office.overtaken import unless_overtaken
from interlocking.registry import rule_for
from interlocking.reports import finding, judging, retraction, stopping
from interlocking.reports.plausibility import implausible
from interlocking.trains import admission, crossings, leave, opening, regime, runs, setting_back
from interlocking.trains.dangers import new_alarms
from interlocking.verdict import (
    Decision,
    InvalidError,
    Reason,
    Scene,
    because,
    not_known,
    refuse,
    step,
)
from interlocking.works import flat_crossing, holding, obstructions, possessions, shunting


def check_registry() -> None:
    """Raise LookupError if a command has no rule, or an event has no effect."""
    for command in c.BY_NAME.values():
        rule_for(command)
    for event in e.BY_NAME.values():
        if e.apply.dispatch(event) is e.apply.dispatch(object):
            raise LookupError(f"no effect is registered for {event.__name__}")


def decide(scene: Scene, command: c.Command) -> Decision:
    """Judge a command. Only an accepted or irregular decision has events."""
    try:
        decision = _judge(scene, command)
        if command.is_leave:
            decision = outage.after_an_outage(scene, command, decision)
        decision = unless_overtaken(scene, command, decision)
    except InvalidError as error:
        return Decision("invalid", reasons=error.reasons)
    decision = with_its_ground(scene, command, decision)
    if not decision.events:
        return decision
    left = tracks_left(scene.state, scene.after(decision.events).state, command, decision.events)
    events = with_consequences(scene, (*decision.events, *left))
    # Leave that has passed the gate endangers nobody.
    gated = command.is_leave and decision.outcome == "accepted"
    alarms = () if gated else new_alarms(scene, events)
    doubts = implausible(scene, command, decision.events) if decision.outcome == "accepted" else ()
    return replace(decision, events=events, warnings=(*alarms, *doubts, *decision.warnings))


def keep_time(scene: Scene, booked: Iterable[timetable.Run] | None) -> tuple[e.Event, ...]:
    """Return the events that time alone causes. `booked` is None if no timetable is in use."""
    events: list[e.Event] = [*timing.newly_overdue(scene), *holding.newly_overrun(scene)]
    events += working.newly_escalated(scene)
    if missed := list(watching.newly_missed(scene.after(events))):
        events += with_consequences(scene.after(events), missed)
    if booked is not None:
        if lapsed := list(timetable.lapsed(scene)):
            events += with_consequences(scene.after(events), lapsed)
        events += timetable.following(scene.after(events), booked)
    return tuple(events)


def _judge(scene: Scene, command: c.Command) -> Decision:
    places = scene.layout.by_name
    if unknown := [(field, name) for field, name in command.places() if name not in places]:
        raise InvalidError(*(not_known("unknown_place", *wrong, places) for wrong in unknown))
    judge, takes_train = rule_for(type(command))
    own = (command.train,) if takes_train and isinstance(command, c.TrainCommand) else ()
    missing = [n for n in (*own, *command.other_trains()) if not scene.state.train(n)]
    if missing:
        return refuse(*(_unknown_train(scene, number) for number in missing))
    return judge(scene, command, *(scene.state[number] for number in own))


def _unknown_train(scene: Scene, number: str) -> Reason:
    if scene.state.stray(number):
        return unresolved(number)
    return because("unknown_train", step(c.OpenTrain, train=number), train=number)


check_registry()

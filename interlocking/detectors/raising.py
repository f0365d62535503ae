"""A reading, and the alarm that it raises."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

from interlocking import commands as c
from interlocking import events as e
from interlocking.detectors import watching
from interlocking.detectors.classify import cars, classify, values, worst_first
from interlocking.detectors.procedure import routed
from interlocking.state import Alarm, Finding, Passage, State
from interlocking.verdict import Decision, Scene, accept, because

_A_REPEAT_WITHIN = timedelta(minutes=5)


def take_reading(scene: Scene, command: c.DetectorReading) -> Decision:
    layout, state = scene.layout, scene.state
    watching.detector_named(layout, command.detector)
    train = list(cars(command))
    measured = tuple(value for car, vehicle in train for value in values(car, vehicle))
    passage = Passage(command.detector, command.train, scene.now, measured)
    findings = tuple(
        _with_history(state, passage, finding)
        for finding in classify(command, layout.alarm_limits, scene.now)
    )
    heard = watching.hearing(scene, command)
    if not findings:
        return accept(e.DetectorRead(passage=passage, repeated=_seen(state, passage)), *heard)
    drawn = tuple(car for car, _ in train)
    new = Alarm(state.last_alarm + 1, command.train, command.detector, scene.now, findings, drawn)
    new = routed(layout, new)
    read = e.DetectorRead(passage=passage, findings=findings, stop=new.stop)
    if _seen(state, passage) and any(_holds(alarm, new) for alarm in state.alarms):
        return accept(replace(read, repeated=True), *heard, warnings=[because("already_recorded")])
    old = state.alarm_of(command.train)
    alarm = joined(scene, old, new) if old else new
    return accept(read, *heard, e.AlarmRaised(alarm=alarm), *_consignment(state, new))


def joined(scene: Scene, old: Alarm, new: Alarm) -> Alarm:
    """Anything new that stops the train undoes the inspection, the order and the ready report."""
    findings = worst_first((*new.findings, *old.findings))
    worst = new if findings[0] in new.findings else old
    drawn = max(old.cars, new.cars, key=len)
    both = replace(old, findings=findings, cars=drawn, since=new.since, acknowledged=())
    if not new.stopping:
        return replace(both, escalated=False, done=tuple(x for x in old.done if x != "email"))
    afresh = Alarm(old.number, old.train, worst.detector, new.since, findings, drawn, "", old.desks)
    alarm = routed(scene.layout, afresh)
    if old.too_late and alarm.level != "red":
        return replace(alarm, stop=old.stop, stop_desk=old.stop_desk, too_late=True)
    return alarm


def _with_history(state: State, passage: Passage, finding: Finding) -> Finding:
    same = (old for old in state.passages if passage.train and old.train == passage.train)
    earlier = tuple(
        (old.at, value.value)
        for old in same
        for value in old.values
        if replace(value, value=finding.of.value) == finding.of
    )
    return replace(finding, earlier=earlier)


def _seen(state: State, passage: Passage) -> bool:
    return any(
        replace(old, at=passage.at) == passage and abs(passage.at - old.at) < _A_REPEAT_WITHIN
        for old in state.passages
    )


def _holds(alarm: Alarm, new: Alarm) -> bool:
    held, found = ({(f.level, f.of, f.waiver) for f in x.findings} for x in (alarm, new))
    return new.train in (None, alarm.train) and found <= held


def _consignment(state: State, alarm: Alarm) -> Iterator[e.Event]:
    permit = next((f.permit for f in alarm.findings if f.waiver == "permit"), None)
    if permit and alarm.train and state.train(alarm.train):
        yield e.ConsignmentDeclared(train=alarm.train, permit=permit)

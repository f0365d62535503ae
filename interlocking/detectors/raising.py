"""This module judges a detector's reading, and raises an alarm if it is over a limit."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from interlocking import commands as c
from interlocking import events as e
from interlocking.detectors import watching
from interlocking.detectors.classify import cars, classify, together, values
from interlocking.detectors.procedure import routed
from interlocking.registry import rule
from interlocking.state import Alarm, Car, Finding, Passage, State
from interlocking.verdict import Decision, Scene, accept, because

_A_REPEAT_WITHIN = timedelta(minutes=5)


@rule(c.DetectorReading)
def take_reading(scene: Scene, command: c.DetectorReading) -> Decision:
    layout, state = scene.layout, scene.state
    watching.detector_named(layout, command.detector)
    train = list(cars(command))
    measured = tuple(value for car, vehicle in train for value in values(car, vehicle))
    passage = Passage(command.detector, command.train, scene.now, measured)
    findings = with_history(state, command.train, classify(command, layout.alarm_limits, scene.now))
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
    return accept(read, *heard, e.AlarmRaised(alarm=alarm), *consignment(state, new))


def joined(scene: Scene, old: Alarm, new: Alarm) -> Alarm:
    """Merge two alarms. A new reason to stop undoes the inspection, order and ready report."""
    findings = together((*new.findings, *old.findings))
    worst = new if findings[0] in new.findings else old
    drawn = _all_cars(old, new)
    # A further reading must not delay the escalation of an alarm that is being ignored.
    since, escalated = (new.since, False) if old.heard else (old.since, old.escalated)
    both = replace(old, findings=findings, cars=drawn, since=since, escalated=escalated)
    if both.stopping == old.stopping:
        return replace(both, acknowledged=(), done=tuple(x for x in old.done if x != "email"))
    afresh = Alarm(old.number, old.train, worst.detector, since, findings, drawn, "", old.desks)
    alarm = routed(scene.layout, replace(afresh, escalated=escalated))
    if old.too_late and alarm.level != "red":
        return replace(alarm, stop=old.stop, stop_desk=old.stop_desk, too_late=True)
    return alarm


def with_history(
    state: State, train: str | None, findings: tuple[Finding, ...]
) -> tuple[Finding, ...]:
    same = [old for old in state.passages if train and old.train == train]

    def earlier(finding: Finding) -> Iterator[tuple[datetime, float]]:
        for old in (old for old in same if old.at <= finding.at):
            for value in old.values:
                if replace(value, value=finding.of.value) == finding.of:
                    yield old.at, value.value

    return tuple(replace(finding, earlier=tuple(earlier(finding))) for finding in findings)


def consignment(state: State, alarm: Alarm) -> Iterator[e.Event]:
    if alarm.permit and alarm.train and state.train(alarm.train):
        yield e.ConsignmentDeclared(train=alarm.train, permit=alarm.permit)


def _all_cars(*alarms: Alarm) -> tuple[Car, ...]:
    """Merge the alarms' vehicles, since a typed reading has only one axle of one vehicle."""
    known: dict[int, Car] = {}
    for car in (car for alarm in alarms for car in alarm.cars):
        axles = {*car.axles, *known.get(car.number, car).axles}
        known[car.number] = replace(car, axles=tuple(sorted(axles)))
    return tuple(known[number] for number in sorted(known))


def _seen(state: State, passage: Passage) -> bool:
    return any(
        replace(old, at=passage.at) == passage and abs(passage.at - old.at) < _A_REPEAT_WITHIN
        for old in state.passages
    )


def _holds(alarm: Alarm, new: Alarm) -> bool:
    held = {(f.level, f.of): f.waiver for f in alarm.findings}
    return new.train in (None, alarm.train) and all(
        (f.level, f.of) in held and held[f.level, f.of] in (None, f.waiver) for f in new.findings
    )

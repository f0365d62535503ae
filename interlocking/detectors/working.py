"""These rules take an alarm from acknowledgement to release. Its train need not be on the board."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any

from interlocking import commands as c
from interlocking import events as e
from interlocking.detectors.procedure import routed, steps, steps_left, stops
from interlocking.detectors.r1_orders import give_r1_order, void_orders
from interlocking.detectors.raising import consignment, joined, with_history
from interlocking.registry import rule
from interlocking.state import AT_ONCE, Alarm, State
from interlocking.verdict import (
    Decision,
    InvalidError,
    Reason,
    Scene,
    accept,
    because,
    check,
    grant,
    not_known,
    refuse,
    step,
    unchanged,
)
from interlocking.wording import phrase


@rule(c.AlarmCommand)
def work_alarm(scene: Scene, command: c.AlarmCommand) -> Decision:
    if command.alarm is None and command.train is None:
        raise InvalidError(because("field_missing", field="train"))
    alarm = alarm_named(scene.state, command.train, command.alarm)
    if alarm is None:
        return refuse(because("no_alarm", name=command.train or command.alarm))
    return _RULES[type(command)](scene, command, alarm)


def alarm_named(state: State, train: str | None, number: int | None) -> Alarm | None:
    if number is None:
        return state.alarm_of(train)
    return next((a for a in state.alarms if a.number == number and train in (None, a.train)), None)


def report_ready(alarm: Alarm) -> Decision:
    ready = e.ReadyAfterAlarm(alarm=replace(alarm, ready=True))
    return unchanged() if alarm.ready else accept(ready)


def newly_escalated(scene: Scene) -> Iterator[e.Event]:
    """An alarm that its acting desk has not acknowledged goes to every desk of the line."""
    everyone = tuple(desk.code for desk in scene.layout.desks)
    for alarm in scene.state.alarms:
        detector = scene.layout.detector(alarm.detector)
        wait = timedelta(seconds=detector.escalate_after_s if detector else 0)
        if not (alarm.heard or alarm.escalated) and scene.now - alarm.since > wait:
            yield e.AlarmEscalated(alarm=replace(alarm, escalated=True, desks=everyone))


def alarms_after(scene: Scene, events: Iterable[e.Event]) -> Iterator[e.Event]:
    """Move alarms to renumbered trains, announce special consignments and close settled alarms."""
    for event in events:
        match event:
            case (
                e.TrainOpened(continues=old)
                | e.TrainsCoupled(other=old)
                | e.TrainsJoined(other=old)
            ):
                if alarm := scene.state.alarm_of(old):
                    yield from _assigning(scene, alarm, event.train)
            case e.PermissionGiven() | e.AuthorityGiven():
                # 3.6: a special consignment is announced with each permission and authority.
                if permit := scene.state[event.train].consignment:
                    yield e.ConsignmentAnnounced(train=event.train, permit=permit)
    yield from void_orders(scene.state)
    for alarm in scene.state.alarms:
        settled = alarm.train and alarm.heard and not alarm.stop
        if settled and not steps_left(scene.layout, alarm):
            yield e.AlarmClosed(alarm=alarm)


def _acknowledge(scene: Scene, command: c.AcknowledgeAlarm, alarm: Alarm) -> Decision:
    """Acknowledge an alarm for one desk, which does not silence it at the others."""
    codes = [desk.code for desk in scene.layout.desks]
    desk = command.desk or alarm.desk
    if desk not in codes:
        raise InvalidError(not_known("unknown_choice", "desk", desk, codes))
    if desk in alarm.acknowledged:
        return unchanged()
    return accept(
        e.AlarmAcknowledged(alarm=replace(alarm, acknowledged=(*alarm.acknowledged, desk)))
    )


def _assign(scene: Scene, command: c.AssignAlarm, alarm: Alarm) -> Decision:
    if alarm.train == command.number:
        return unchanged()
    if alarm.train and command.note is None:
        raise InvalidError(because("field_missing", field="note"))
    known = replace(alarm, findings=with_history(scene.state, command.number, alarm.findings))
    return accept(*_assigning(scene, known, command.number))


def _assigning(scene: Scene, alarm: Alarm, train: str) -> Iterator[e.Event]:
    """Move an alarm to a train, and forget what was done or reported for the previous one."""
    moved = Alarm(alarm.number, train, alarm.detector, alarm.since, alarm.findings, alarm.cars)
    moved = routed(scene.layout, replace(moved, desks=alarm.desks))
    heard = tuple(desk for desk in alarm.acknowledged if desk == moved.desk)
    if other := scene.state.alarm_of(train):
        yield e.AlarmMerged(alarm=moved, into=other.number)
        yield e.AlarmRaised(alarm=joined(scene, other, replace(moved, since=scene.now)))
    else:
        yield e.AlarmAssigned(alarm=replace(moved, acknowledged=heard, since=scene.now))
    yield from consignment(scene.state, moved)


def _take_step(scene: Scene, command: c.TakeAlarmStep, alarm: Alarm) -> Decision:
    known = {each.name: each for each in steps(scene.layout, alarm)}
    if command.step not in known:
        raise InvalidError(not_known("unknown_choice", "step", command.step, known))
    if command.step in alarm.done:
        return unchanged()
    taken = known[command.step]
    text = phrase(scene.layout, f"done.{taken.name}", to=taken.to or "–", words=taken.words)
    return accept(e.AlarmStepTaken(alarm=replace(alarm, done=(*alarm.done, taken.name)), text=text))


def _pass_on(scene: Scene, command: c.PassAlarmOn, alarm: Alarm) -> Decision:
    """2.5.1, 3.5.1: if it is too late to stop a train at the first station, a later one does."""
    if alarm.stop in (None, AT_ONCE):
        return refuse(because("not_for_a_station"))
    beyond = {stop.station: stop for stop in stops(scene.layout, alarm, fallback=True)}
    if command.station not in beyond:
        raise InvalidError(not_known("unknown_choice", "station", command.station, beyond))
    if command.station == alarm.stop:
        return unchanged()
    desk = beyond[command.station].desk
    passed = replace(
        alarm,
        stop=command.station,
        stop_desk=desk,
        desks=tuple(dict.fromkeys((*alarm.desks, desk))),
        acknowledged=tuple(each for each in alarm.acknowledged if each != desk),
        too_late=True,
        done=(),
        goes_on_to=None,
        order=None,
    )
    return accept(e.AlarmPassedOn(alarm=passed))


def _record_inspection(scene: Scene, command: c.RecordInspection, alarm: Alarm) -> Decision:
    if alarm.inspection == command.finding:
        return unchanged()
    done = tuple(name for name in alarm.done if name != "tell_result")
    ready = alarm.ready and alarm.inspection is None
    inspected = replace(alarm, inspection=command.finding, done=done, ready=ready)
    return accept(e.InspectionRecorded(alarm=inspected))


def has_a_train(alarm: Alarm) -> Iterator[Reason]:
    """Ours: a release must name the train that it lets go."""
    if alarm.train is None:
        yield because("alarm_unassigned", step(c.AssignAlarm, alarm=alarm.number))


def inspected(alarm: Alarm) -> Iterator[Reason]:
    """2.5.1, 3.6: a train is released only after it has been inspected."""
    if alarm.inspection is None:
        remedy = step(c.RecordInspection, train=alarm.train, alarm=alarm.number)
        yield because("not_inspected", remedy)


def reported_ready(alarm: Alarm) -> Iterator[Reason]:
    """2.6, 3.6: a train is released only after it has been reported ready."""
    if not alarm.ready:
        yield because("not_reported_ready", step(c.ReportReady, train=alarm.train))


def _release(scene: Scene, command: c.ReleaseTrain, alarm: Alarm) -> Decision:
    events: list[e.Event] = [e.TrainReleased(alarm=alarm)]
    train, permit = scene.state.train(alarm.train or ""), command.permit or alarm.permit
    if permit and alarm.train:
        kind = e.ConsignmentDeclared if train else e.ConsignmentAnnounced
        events.append(kind(train=alarm.train, permit=permit))
    elif train and train.consignment and alarm.goes_on_to:
        # The order's permit reached only to the inspection point.
        events.append(e.ConsignmentEnded(train=train.number))
    left = len(steps_left(scene.layout, alarm))
    released = accept(*events, warnings=[because("steps_left", count=left)] if left else [])
    return grant(check(alarm, (has_a_train, inspected, reported_ready)), released)


_RULES: Mapping[type[c.Command], Callable[[Scene, Any, Alarm], Decision]] = {
    c.AcknowledgeAlarm: _acknowledge,
    c.AssignAlarm: _assign,
    c.TakeAlarmStep: _take_step,
    c.PassAlarmOn: _pass_on,
    c.GiveR1Order: give_r1_order,
    c.RecordInspection: _record_inspection,
    c.ReleaseTrain: _release,
}

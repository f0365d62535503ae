"""Decide what crews, gangs and desks do next, when no exercise says otherwise."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from dispatch.training import stops
from dispatch.training.moves import SimulatedAct, desk_job, phone_call, say
from dispatch.training.positions import Unrecorded
from interlocking.commands import BY_NAME
from interlocking.detectors.procedure import steps_left
from interlocking.ground.timing import running_time
from interlocking.office.situation import reach
from interlocking.state import Alarm, Duty, KeyAway, Obstruction, Train, Work
from interlocking.steps import NextStep, next_steps
from interlocking.trains.drivers import likely_driver
from interlocking.verdict import Scene

_MINUTE = timedelta(minutes=1)
_AHEAD_MIN = {"check_in": 3, "confirm_keys": 8, "request_permission": 2, "give_authority": 1}
"""These steps are taken this many minutes before they are due."""
_TO_A_JUNCTION = 2 * _MINUTE
_INSPECTION = 15 * _MINUTE
_MAKING_READY = 3 * _MINUTE
_ON_GIVING_BACK: Mapping[str, Mapping[str, object]] = {
    "possession": {"speed_kmh": None},
    "shunting": {"secured": True},
}
_NOT_ROUTINE = ("open_train", "give_instruction", "stable_train")
"""Turning a train round, and whatever a failed train needs, are for a person."""


def routine(scene: Scene, unrecorded: Unrecorded | None = None) -> Iterator[SimulatedAct]:
    unrecorded = unrecorded or Unrecorded()
    yield from stops.orders_to_stop(scene)
    for next_ in next_steps(scene):
        if isinstance(next_.about, Obstruction):
            continue
        if next_.about:
            yield _non_train_act(scene, next_, next_.about)
        elif scene.state.stray(next_.train):
            yield stops.whereabouts(scene, next_.train, unrecorded)
        elif (train := scene.state[next_.train]).stop_ordered_at:
            yield stops.answer_to_an_order(scene, train, unrecorded)
        elif next_.waits_for is None and next_.action.do not in _NOT_ROUTINE:
            yield from stops.as_it_runs(scene, train, _train_acts(scene, next_, train), unrecorded)
    yield from stops.setting_back(scene)
    for alarm in scene.state.alarms:
        yield from _alarm_acts(scene, alarm)


def reading_back(scene: Scene, train: Train, **misheard: str) -> SimulatedAct:
    leg = next(leg for leg in reversed(train.legs) if leg.authority)
    end = scene.layout.end_of(leg.origin, leg.to)
    given = {"heard_train": train.number, "to": end, "limit": leg.authority}
    command: dict[str, Any] = {"do": "confirm_read_back", "train": train.number} | given | misheard
    how_far = reach(scene.layout, leg.origin, misheard.get("to", leg.to), command["limit"])
    return phone_call(scene, scene.now, command, reach=how_far)


def _train_acts(scene: Scene, next_: NextStep, train: Train) -> Iterator[SimulatedAct]:
    do, leg, layout = next_.action.do, train.leg, scene.layout
    command = {"do": do, **next_.action.fields}
    due = next_.due - _AHEAD_MIN.get(do, 0) * _MINUTE
    if do == "check_in":
        yield _checking_in(scene, train, due, command)
    elif do == "confirm_read_back":
        yield reading_back(scene, train)
    elif do == "report_passed" and leg and leg.due and not layout[command["place"]].is_station:
        left = leg.due - running_time(layout, train, leg.origin, leg.to)
        yield phone_call(scene, left + _TO_A_JUNCTION, command)
    elif BY_NAME[do].is_urgent:
        yield phone_call(scene, due, command)
    elif do == "record_permit":
        asked = scene.today - timedelta(days=layout.switches.permit_notice_days or 0)
        yield desk_job(
            scene, due, command | {"reference": say("tells.permit"), "requested_on": str(asked)}
        )
    elif do == "confirm_keys" and layout.switches.lends_keys:
        yield desk_job(scene, due, command | {"handed": True})
    else:
        yield desk_job(scene, due, command)
    if do == "admit" and leg and leg.due and leg.limit == "signal" and not leg.halted:
        # The desk could let it in, but until it does, the crew goes no further than the signal.
        yield phone_call(scene, leg.due, command | {"do": "report_stop_at_signal"})


def _checking_in(
    scene: Scene, train: Train, due: datetime, known: Mapping[str, str]
) -> SimulatedAct:
    switches = scene.layout.switches
    number = f"{train.number[-4:]:0>4}"
    crew = {"driver": say("who.driver_name", number=number), "phone": f"+36 30 000 {number}"}
    crew |= likely_driver(scene, train)
    more = []
    if switches.needs_shunting_leader:
        crew["shunting_leader"] = say("who.shunting_leader")
        more.append(say("says.shunting_leader", **crew))
    if switches.needs_keys and not switches.lends_keys:
        more.append(say("says.keys"))
    call = phone_call(scene, due, {**crew, **known})
    return replace(call, words=" ".join([call.words, *more]))


def _non_train_act(scene: Scene, next_: NextStep, about: Work | Duty | KeyAway) -> SimulatedAct:
    command: dict[str, Any] = {"do": next_.action.do, **next_.action.fields}
    if isinstance(about, KeyAway):
        return phone_call(scene, next_.due, command, caller=about.holder or about.place)
    if isinstance(about, Work) and about.reported_clear:
        return desk_job(scene, scene.now, command | {"walked": scene.state.poor_visibility})
    if isinstance(about, Work):
        command |= _ON_GIVING_BACK.get(about.kind, {})
        return phone_call(scene, next_.due - _MINUTE, command, caller=about.holder)
    if about.kind == "count_back":
        left = (say("tells.wagons_left", place=x, wagons=what) for x, what in scene.state.wagons)
        return phone_call(
            scene, next_.due, command | {"wagons": " ".join(left) or say("tells.wagons")}
        )
    return desk_job(scene, next_.due, command)


def _alarm_acts(scene: Scene, alarm: Alarm) -> Iterator[SimulatedAct]:
    about = {"alarm": alarm.number} | ({"train": alarm.train} if alarm.train else {})

    def job(desk: str, do: str, /, **fields: str) -> SimulatedAct:
        return replace(desk_job(scene, scene.now, {"do": do, **about, **fields}), desk=desk)

    for desk in alarm.desks:
        if desk not in alarm.acknowledged:
            yield job(desk, "acknowledge_alarm", desk=desk)
    if alarm.train is None:
        return
    if left := steps_left(scene.layout, alarm):
        yield job(left[0].desk, "take_alarm_step", step=left[0].name)
    elif alarm.stop and alarm.inspection is None:
        found = {"do": "record_inspection", **about, "finding": say("tells.finding")}
        call = phone_call(scene, alarm.since + _INSPECTION, found, caller=say("who.inspector"))
        yield replace(call, desk=alarm.desk)
    elif alarm.stop and not alarm.ready:
        ready = {"do": "report_ready", "train": alarm.train}
        yield replace(
            phone_call(scene, alarm.since + _INSPECTION + _MAKING_READY, ready), desk=alarm.desk
        )
    elif alarm.stop:
        yield job(alarm.desk, "release_train")

"""Simulate a bad day: desks stop trains, and crews say where they stand and then go on."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta

from dispatch.training.moves import SimulatedAct, desk_job, phone_call, say
from dispatch.training.positions import Run, Unrecorded, run_of, stop_ordered_at
from interlocking import commands as c
from interlocking.chainage import format_chainage
from interlocking.decide import decide
from interlocking.ground.whereabouts import last_seen, sections_of
from interlocking.state import Train
from interlocking.trains.dangers import dangers
from interlocking.verdict import Scene

_ENTERING = timedelta(minutes=1)
FROM_FARTHER_ON = ("report_arrival", "report_passed", "report_stop_at_signal", "report_serving")
"""A crew can make these reports only by running on."""


def orders_to_stop(scene: Scene) -> Iterator[SimulatedAct]:
    for danger in dangers(scene):
        if danger.stops:
            yield desk_job(scene, scene.now, {"do": "order_stop", "train": danger.train})


def answer_to_an_order(scene: Scene, train: Train, unrecorded: Unrecorded) -> SimulatedAct:
    """Return the crew's answer to an order to stop. It is due at once, ready for the desk."""
    command = {"do": "report_stop", "train": train.number}
    run = run_of(scene, train, unrecorded)
    if run is None:
        return phone_call(scene, scene.now, command | {"place": train.at})
    if _has_arrived(scene, train, run, train.stop_ordered_at):
        return phone_call(scene, scene.now, command | {"do": "report_arrival", "place": run.to})
    return _standing(scene, scene.now, command, run)


def whereabouts(scene: Scene, number: str, unrecorded: Unrecorded) -> SimulatedAct:
    """Return the call in which an irregular train's crew say where they stand, once they do."""
    train = scene.state.train(number)
    command = {"do": "resolve_irregularity", "train": number, "note": say("tells.found")}
    if train is None:
        nowhere = {"place": None, "note": say("tells.no_such_train")}
        return desk_job(scene, scene.now, command | nowhere)
    run = run_of(scene, train, unrecorded)
    if run is None:
        return phone_call(scene, scene.now, command | {"place": train.at})
    if ordered_at := stop_ordered_at(train, unrecorded):
        if _has_arrived(scene, train, run, ordered_at):
            return phone_call(scene, scene.now, command | {"place": run.to})
        return _standing(scene, scene.now, command, run)
    if run.blocked or number in unrecorded.runaways or train.legs[0].limit == "line":
        return _standing(scene, run.ends_at, command, run)
    due, command = _arrival_time(scene, train, run), command | {"place": run.to}
    if train.legs[0].enters:
        return phone_call(scene, due, command)
    return phone_call(scene, due, command | {"at_signal": True}, says="resolve_at_signal")


def as_it_runs(
    scene: Scene, train: Train, usual: Iterable[SimulatedAct], unrecorded: Unrecorded
) -> Iterator[SimulatedAct]:
    """Yield the train's usual acts, without reports from places that it cannot have reached."""
    run = run_of(scene, train, unrecorded)
    # A rescue or a works train is sent out to what is in the way, and has steps of its own there.
    if run is None or not train.leave or train.legs[0].limit == "line" or train.legs[0].warned_of:
        yield from usual
        return
    if run.blocked and train.legs[0].progress != "stopped":
        command = {"do": "report_stop", "train": train.number}
        yield _standing(scene, run.ends_at, command, run, says="stop_on_sight")
    for act in usual:
        if act.command["do"] not in FROM_FARTHER_ON:
            yield act
        elif act.command["do"] == "report_passed" and act.command["place"] != run.to:
            junction = scene.layout[act.command["place"]].middle
            if not run.blocked or run.is_ahead(run.end, of=junction):
                yield replace(act, due=max(act.due, run.time_at(junction)))
        elif not run.blocked:
            yield replace(act, due=_arrival_time(scene, train, run))


def may_restart(scene: Scene, train: Train, unrecorded: Unrecorded) -> bool:
    """Return whether the train stopped on the line, still has its leave, and has a clear way."""
    leg = train.leg
    if not (leg and leg.progress == "stopped" and leg.in_force and train.leave):
        return False
    run = run_of(scene, train, unrecorded)
    return not (train.stop_ordered_at or (run and run.blocked))


def setting_back(scene: Scene) -> Iterator[SimulatedAct]:
    """Of trains that stand face to face, set back the one with the shortest allowed way."""
    state, layout = scene.state, scene.layout
    standing = [t for t in state.trains if t.stranded and not (t.failed or state.stray(t.number))]
    facing = [train for train in standing if any(_faces(scene, train, x) for x in standing)]
    facing.sort(key=lambda train: abs((last_seen(layout, train) or 0) - layout[train.at].middle))
    for train in facing:
        command = c.SetBack(train=train.number, standing=True, note=say("tells.set_back"))
        if decide(scene, command).outcome == "accepted":
            fields = command.model_dump(exclude_unset=True)
            yield desk_job(scene, scene.now, {"do": command.do, **fields})
            return


def _faces(scene: Scene, train: Train, other: Train) -> bool:
    layout, leg = scene.layout, train.legs[0]
    gap = (last_seen(layout, other) or 0) - (last_seen(layout, train) or 0)
    on_its_way = set(layout.path(leg.origin, leg.to)).intersection(sections_of(other))
    opposes = other.direction != train.direction and layout.sign(train.direction) * gap > 0
    return opposes and bool(on_its_way)


def _arrival_time(scene: Scene, train: Train, run: Run) -> datetime:
    """Return when the train arrives. The board's time is too late if it starts on the open line."""
    leg = train.legs[0]
    from_the_line = leg.returning or leg.authority == "line" or leg.progress == "stopped"
    if from_the_line and last_seen(scene.layout, train) is not None:
        return run.ends_at + _ENTERING
    return leg.due or scene.now


def _has_arrived(scene: Scene, train: Train, run: Run, moment: datetime | None) -> bool:
    """Return whether the train had arrived by that time, although that is not recorded yet."""
    leg = train.leg
    if not (moment and leg and leg.in_force and leg.enters) or leg.progress == "stopped":
        return False
    return not run.blocked and _arrival_time(scene, train, run) <= moment


def _standing(
    scene: Scene, due: datetime, command: dict[str, str], run: Run, says: str = "stop_on_the_line"
) -> SimulatedAct:
    return phone_call(scene, due, command | {"chainage": format_chainage(run.end)}, says=says)

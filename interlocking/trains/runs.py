"""These rules check a train's crew in, and cancel, shorten or stable the train."""

from dataclasses import replace
from datetime import timedelta

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.path import unresolved
from interlocking.ground.timing import expected_departure
from interlocking.registry import train_rule
from interlocking.state import Train
from interlocking.trains.jams import jam_after
from interlocking.verdict import Decision, Reason, Scene, accept, because, refuse, step, unchanged
from interlocking.works.obstructions import left_behind


@train_rule(c.CheckIn)
def check_in(scene: Scene, command: c.CheckIn, train: Train) -> Decision:
    """3.2: a late check-in is noted, not refused."""
    crew = (command.driver, command.phone, command.shunting_leader or train.shunting_leader)
    if (train.driver, train.phone, train.shunting_leader) == crew:
        return unchanged()
    checked_in = e.CheckedIn(
        train=train.number,
        driver=command.driver,
        phone=command.phone,
        shunting_leader=command.shunting_leader,
    )
    lead = scene.layout.switches.check_in_lead_min
    departure = expected_departure(train, train.at)
    this_minute = scene.now.replace(second=0, microsecond=0)
    if train.driver is None and departure and departure - this_minute < timedelta(minutes=lead):
        late = because("late_check_in", train=train.number, minutes=lead)
        return accept(checked_in, warnings=[late])
    return accept(checked_in)


@train_rule(c.CancelTrain)
def cancel_train(scene: Scene, command: c.CancelTrain, train: Train) -> Decision:
    """Cancel a train. One that has started ends where it stands, and keeps its ground."""
    if command.wreck and train.failed and train.stranded and not scene.state.stray(train.number):
        cancelled = e.TrainCancelled(train=train.number, wreck=True)
        return accept(cancelled, left_behind(scene, train, train.number))
    if obstacle := _busy(scene, train):
        return refuse(obstacle)
    if train.waiting_to_start:
        return accept(e.TrainCancelled(train=train.number))
    return _shorten(scene, train, train.at)


@train_rule(c.CutShort)
def cut_short(scene: Scene, command: c.CutShort, train: Train) -> Decision:
    if command.to not in (train.at, *train.ahead):
        return refuse(because("not_on_route", train=train.number, place=command.to))
    if scene.state.stray(train.number):
        return refuse(unresolved(train.number))
    if any(command.to in _passed_by(train, leg.to) for leg in train.legs):
        return refuse(_holds_leave(train))
    if command.to == train.at and train.waiting_to_start:
        return accept(e.TrainCancelled(train=train.number))
    return _shorten(scene, train, command.to)


@train_rule(c.StableTrain)
def stable_train(scene: Scene, command: c.StableTrain, train: Train) -> Decision:
    """Take an ended train off the board, on a report that it is clear of the running tracks."""
    if obstacle := _busy(scene, train):
        return refuse(obstacle)
    if not train.ended:
        remedy = step(c.CancelTrain, train=train.number)
        return refuse(because("run_not_over", remedy, train=train.number))
    out_on_the_line = scene.layout[train.at].unstaffed and (train.behind or train.continues)
    if scene.layout.switches.one_train_only and out_on_the_line:
        return refuse(because("cannot_stable", train=train.number, place=train.at))
    stabled = e.TrainStabled(train=train.number, place=train.at)
    return accept(stabled, replace(finishing(scene, train), track=None))


def finishing(scene: Scene, train: Train, joined: str | None = None) -> e.TrainFinished:
    """Return the event that takes a train off the board and remembers its vehicles."""
    return e.TrainFinished(
        train=train.number,
        at=scene.now,
        kind=train.kind,
        light=train.light,
        track=train.track,
        returned=train.returned,
        joined=joined,
        continues=train.continues,
        arrived_at=None if joined or train.legs else train.arrived_at,
    )


def _passed_by(train: Train, place: str) -> tuple[str, ...]:
    return train.route[: train.route.index(place)]


def _shorten(scene: Scene, train: Train, to: str) -> Decision:
    if train.route[-1] == to:
        return unchanged()
    parked = to == train.at and train.track is not None and not scene.layout[to].unstaffed
    shortened = e.RunShortened(train=train.number, to=to, parked=parked)
    return accept(shortened, warnings=jam_after(scene, [shortened]))


def _busy(scene: Scene, train: Train) -> Reason | None:
    if scene.state.stray(train.number):
        return unresolved(train.number)
    return _holds_leave(train) if train.legs else None


def _holds_leave(train: Train) -> Reason:
    if train.stranded:
        return because("out_on_the_line", train=train.number)
    remedy = None if train.under_way else step(c.CancelAuthority, train=train.number)
    return because("holds_leave", remedy, train=train.number, place=train.legs[-1].to)

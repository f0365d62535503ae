"""All work begins on a free line, has one holder, and does not end just because its time is up."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.berths import may_join
from interlocking.ground.closures import in_the_way
from interlocking.ground.path import clearing, obstructed
from interlocking.ground.whereabouts import (
    cannot_move,
    section_holders,
    sections_under,
    track_holders,
    tracks_of,
)
from interlocking.keys import lending
from interlocking.moments import future
from interlocking.registry import rule
from interlocking.state import State, Work, same_person
from interlocking.verdict import Decision, Reason, Scene, accept, because, refuse, step, unchanged


@dataclass(frozen=True)
class Request:
    """A request holds the work that someone asks for, as it would stand if granted."""

    scene: Scene
    work: Work


def nothing_holds_it(request: Request) -> Iterator[Reason]:
    """6.3, 9.3: work begins only if no train or other work holds its sections or its track.

    Ours: a possession may begin around a failed train or an obstruction, and a rescue may shunt up
    to the train or the wagons that it has come for.
    """
    state, work = request.scene.state, request.work
    mine = work.train or ""
    wrecks = wrecks_inside(request.scene, work) if work.kind == "possession" else []
    held: dict[str, list[str]] = {}
    for section in work.sections:
        for train in section_holders(state, section):
            if train in wrecks:
                continue
            if train != mine or state.stray(mine) or state[mine].legs:
                held.setdefault(train, []).append(section)
    for train, sections in held.items():
        remedy = clearing(state, train)
        yield because("section_held", remedy, other=train, section=", ".join(sections))
    for train in track_holders(state, work.place, work.track or "", besides=mine):
        if train not in wrecks and not may_join(state, mine, train):
            remedy = clearing(state, train)
            yield because("track_held", remedy, other=train, place=work.place, track=work.track)
    if work.kind != "possession":
        yield from obstructions_on(state, work)
    for other in state.works:
        same_track = work.track and (other.place, other.track) == (work.place, work.track)
        if other.number != work.number and (same_track or set(other.closes) & set(work.sections)):
            yield in_the_way(other)


def wrecks_inside(scene: Scene, work: Work) -> list[str]:
    """Return the trains that cannot move, and stand on the ground that the work closes."""
    ground = {*work.sections, (work.place, work.track)}
    return [
        train.number
        for train in scene.state.trains
        if cannot_move(scene.layout, scene.state, train) and not scene.state.stray(train.number)
        if ground & {*sections_under(scene.layout, train), *tracks_of(train)}
    ]


def obstructions_on(state: State, work: Work) -> Iterator[Reason]:
    """Yield a reason for each obstruction in the way of shunting or of another railway's train."""
    train = state.train(work.train or "")
    tracks = {(work.place, work.track), (work.place, train.track if train else None)}
    for obstruction in state.obstructions:
        fetched = train is not None and train.kind in ("rescue", "works")
        on_a_track = tracks.intersection(obstruction.tracks) and not fetched
        if on_a_track or set(obstruction.sections) & set(work.sections):
            yield obstructed(obstruction)


def disputed(work: Work, reporter: str) -> Decision:
    """Record as irregular, freeing nothing, an end of work reported by anyone but its holder."""
    reason = not_the_holder(work, reporter)
    event = e.WorkDisputed(work=replace(work, disputed_by=reporter))
    return Decision("irregular", (event,), reasons=(reason,))


def not_the_holder(work: Work, name: str) -> Reason:
    remedy = step(c.HandOverWork, work=work.number, holder=name)
    return because("not_the_holder", remedy, name=name, holder=work.holder, where=work.where)


@rule(c.ExtendWork)
def extend_work(scene: Scene, command: c.ExtendWork) -> Decision:
    work = scene.state.work(command.work)
    if work is None:
        return refuse(because("no_such_work", number=command.work))
    until = future(scene, "until", command.until)
    return accept(e.WorkExtended(work=replace(work, until=until, overran=False)))


@rule(c.HandOverWork)
def hand_over_work(scene: Scene, command: c.HandOverWork) -> Decision:
    work = scene.state.work(command.work)
    if work is None:
        return refuse(because("no_such_work", number=command.work))
    if same_person(work.holder, command.holder) and not work.disputed_by:
        return unchanged()
    handed = replace(work, holder=command.holder, disputed_by=None, phone=None)
    key = (
        lending.passing_master_key(scene, work.holder, command.holder)
        if work.kind == "release"
        else ()
    )
    return accept(e.WorkHandedOver(work=handed, previous=work.holder), *key)


def newly_overrun(scene: Scene) -> Iterator[e.Event]:
    for work in scene.state.works:
        if not work.overran and _has_passed(work.until, scene.now):
            yield e.WorkOverran(work=replace(work, overran=True))
    for key in scene.state.keys:
        if key.until and not key.overdue and _has_passed(key.until, scene.now):
            yield e.KeyOverdue(away=replace(key, overdue=True))


def _has_passed(until: datetime, now: datetime) -> bool:
    """Return whether a deadline is over. A deadline of 07:00 includes that whole minute."""
    return now.replace(second=0, microsecond=0) > until

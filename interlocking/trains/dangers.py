"""These rules, the product's own, find dangers that have arisen ahead of leave already given.

A danger is read from the state, by putting the gate's conditions to each leave again. It stands
until the crew has been told, or until its cause no longer lies ahead.
"""

from collections.abc import Iterator
from typing import NamedTuple

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.closures import in_the_way, opened_up
from interlocking.ground.path import obstructed
from interlocking.ground.routing import move_as_given
from interlocking.ground.whereabouts import sections_of, whereabouts
from interlocking.state import Obstruction, State, Stray, Train, Work
from interlocking.trains import notices
from interlocking.trains.gate import ground_rules
from interlocking.verdict import Reason, Scene, because, step
from interlocking.works.flat_crossing import across_the_crossing
from interlocking.works.holding import obstructions_on

_INSIDE = ("stray_in_station", "not_secured", "held_by_release")
_ROUTINE = (
    *(e.TrainOpened, e.TrainFinished, e.CheckedIn, e.KeysConfirmed, e.OrderDelivered, e.Noted),
    *(e.DutyDone, e.PermissionRequested, e.LeaveCancelled, e.StopOrdered),
)
"""These events cannot put anybody in danger. Any other event may."""


class Danger(NamedTuple):
    train: str
    warning: Reason
    """The warning is `stop_train` or `warn_train`, and its remedy is the action to take."""
    cause: Reason

    @property
    def stops(self) -> bool:
        return self.warning.code == "stop_train"


def dangers(scene: Scene) -> list[Danger]:
    """Return the irregular trains to stop, then the other trains to stop, then those to warn."""
    state = scene.state
    found = [
        Danger(stray.train, _stop(stray.train), because("train_irregular", train=stray.train))
        for stray in state.strays
        if _may_be_moving(state, stray)
    ]
    for train in state.trains:
        if train.leave and not (train.stop_ordered_at or state.stray(train.number)):
            found += _ahead_of(scene, train)
    return sorted(found, key=lambda danger: not danger.stops)


def _may_be_moving(state: State, stray: Stray) -> bool:
    """Return whether an irregular train may move. One that stopped may go on while it has leave."""
    said, train = stray.reports[-1][0], state.train(stray.train)
    stands = said == "report_failure" or (said == "report_stop" and not (train and train.leave))
    return not (stray.stop_ordered or stands)


def _stop(number: str) -> Reason:
    return because("stop_train", step(c.OrderStop, train=number), other=number)


def new_alarms(scene: Scene, events: tuple[e.Event, ...]) -> Iterator[Reason]:
    """Yield a warning for each train to stop and each person to warn because of these events."""
    if all(isinstance(event, _ROUTINE) for event in events):
        return
    after = scene.after(events)
    # After a new obstruction or irregular report, trains already in danger are named again.
    again = any(isinstance(x, e.ObstructionReported | e.IrregularReport) for x in events)
    standing = dangers(after)
    known = dangers(scene) if standing and not again else []
    warnings = [danger.warning for danger in standing if danger not in known]
    for event in events:
        if isinstance(event, e.ObstructionReported):
            warnings += map(_stop, _not_known_to_stand(after, event.obstruction))
    yield from {(x.code, x.facts["other"]): x for x in warnings}.values()
    warned = [] if again else works_in_danger(scene)
    for work in works_in_danger(after):
        if work not in warned:
            yield because("warn_holder", holder=work.holder, where=work.where)


def _not_known_to_stand(scene: Scene, obstruction: Obstruction) -> Iterator[str]:
    """Yield the trains that may still reach an obstruction, even if they were ordered to stop."""
    state, blocked = scene.state, set(obstruction.sections)
    yield from (stray.train for stray in state.strays if blocked & set(stray.sections))
    for train in state.trains:
        if train.stop_ordered_at and obstructed(obstruction) in in_the_way_of(scene, train):
            yield train.number


def works_in_danger(scene: Scene) -> list[Work]:
    """Return the works whose holders must be warned of an irregular train or an obstacle."""
    state = scene.state
    works = [work for stray in state.strays for work in _works_at_risk(scene, stray.train)]
    for work in state.works:
        crosses = work.kind == "crossing" and not work.reported_clear
        if (crosses and next(across_the_crossing(scene, work.place), None)) or (
            work.kind == "shunting" and _is_obstructed(scene, work)
        ):
            works.append(work)
    return list(dict.fromkeys(works))


def _is_obstructed(scene: Scene, shunting: Work) -> bool:
    """Return whether shunting is obstructed. A permit with no train covers the whole station."""
    state = scene.state
    in_station = (x for x in state.obstructions if any(at == shunting.place for at, _ in x.tracks))
    anywhere = shunting.train is None and any(x.number > shunting.number for x in in_station)
    return anywhere or next(obstructions_on(state, shunting), None) is not None


def in_the_way_of(scene: Scene, train: Train) -> Iterator[Reason]:
    """Yield each reason for which the ground of a train's leave would be refused now."""
    for leg in train.leave:
        move = move_as_given(scene, c.OrderStop, train, leg)
        for rule in ground_rules(move):
            # Nothing inside a station is in the way of a train that stops outside it.
            yield from (r for r in rule(move) if leg.enters or r.code not in _INSIDE)
        if move.start is None and scene.layout[leg.origin].unstaffed and not leg.returning:
            # The train may still be there. Only a light vehicle leaves an unlocked station (8.9).
            works = opened_up(scene.state, leg.origin)
            yield from (in_the_way(work) for work in works if work.train != train.number)
    for stray in scene.state.strays:
        shared = [section for section in sections_of(train) if section in stray.sections]
        if shared and train.leave and stray.train != train.number:
            yield because("section_held", other=stray.train, section=", ".join(shared))


def _works_at_risk(scene: Scene, number: str) -> list[Work]:
    """Return the works that an irregular train may run into."""
    own = [each for each in whereabouts(scene.state) if each.train == number]
    sections = {section for each in own for section in each.sections}
    stations = {place for each in own for place, _ in each.tracks}
    return [
        work
        for work in scene.state.works
        if sections.intersection(work.sections) or (not work.sections and work.place in stations)
    ]


def _ahead_of(scene: Scene, train: Train) -> Iterator[Danger]:
    number = train.number
    if cause := next(in_the_way_of(scene, train), None):
        spoken = any(leg.authority for leg in train.legs)
        remedy = step(c.OrderStop if spoken else c.CancelAuthority, train=number)
        yield Danger(number, because("stop_train", remedy, other=number), cause)
        return
    for text in notices.unheard_on_its_way(scene, train):
        warning = because("warn_train", step(c.DeliverOrder, train=number), other=number)
        yield Danger(number, warning, because("not_told", what=text))
    for duty in scene.state.duties:
        if (duty.kind, duty.train) == ("warn_crew", number):
            warning = because("warn_train", step(c.CompleteDuty, duty=duty.number), other=number)
            yield Danger(number, warning, because("not_told", what=duty.words))

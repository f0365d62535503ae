from dataclasses import replace

from interlocking.events.base import Event, TrainEvent, apply
from interlocking.state import Foreman, Obstruction, Restriction, State, Work
from interlocking.state.editing import change, changed, counting, dropping, holding, put

_ENDED_KEPT = 5


class TrainShunted(TrainEvent, name="train_shunted"):
    place: str
    track: str
    tail: tuple[str, ...] = ()


class WorkEvent(Event):
    work: Work


class WorkBegun(WorkEvent, name="work_begun"):
    pass


class WorkExtended(WorkEvent, name="work_extended"):
    pass


class WorkHandedOver(WorkEvent, name="work_handed_over"):
    previous: str


class WorkOverran(WorkEvent, name="work_overran"):
    pass


class WorkDisputed(WorkEvent, name="work_disputed"):
    pass


class WorkEnded(WorkEvent, name="work_ended"):
    unsecured: bool = False
    walked: bool = False


class ObstructionEvent(Event):
    obstruction: Obstruction


class ObstructionReported(ObstructionEvent, name="obstruction_reported"):
    pass


class ObstructionCleared(ObstructionEvent, name="obstruction_cleared"):
    person: str


class SpeedRestricted(Event, name="speed_restricted"):
    restriction: Restriction


class RestrictionLifted(Event, name="restriction_lifted"):
    restriction: Restriction


class ForemanListed(Event, name="foreman_listed"):
    foreman: Foreman


class ForemanUnlisted(Event, name="foreman_unlisted"):
    foreman: Foreman


class WorkReportedClear(WorkEvent, name="work_reported_clear"):
    """The holder has left, but the ground stays closed until the dispatcher has checked it."""


@apply.register
def _train_shunted(event: TrainShunted, state: State) -> State:
    return change(state, event.train, track=event.track, tail=event.tail, fouls=())


@apply.register
def _work(event: WorkEvent, state: State) -> State:
    change = dropping if isinstance(event, WorkEnded) else holding
    if isinstance(event, WorkEnded):
        state = changed(state, ended_works=(*state.ended_works, event.work)[-_ENDED_KEPT:])
    return changed(counting(state, event.work.number), works=change(state.works, event.work))


@apply.register
def _obstruction(event: ObstructionEvent, state: State) -> State:
    this = event.obstruction
    ground = {*this.sections, *this.tracks}
    others = tuple(
        replace(other, one_of_several=True) if ground & {*other.sections, *other.tracks} else other
        for other in dropping(state.obstructions, this)
    )
    standing = (*others, this) if isinstance(event, ObstructionReported) else others
    if isinstance(event, ObstructionCleared):
        for train in (train for train in state.trains if train.faces == this.number):
            state = put(state, changed(train, faces=None))
    return changed(counting(state, this.number), obstructions=standing)


@apply.register
def _restriction(event: SpeedRestricted | RestrictionLifted, state: State) -> State:
    change = holding if isinstance(event, SpeedRestricted) else dropping
    state = counting(state, event.restriction.number)
    return changed(state, restrictions=change(state.restrictions, event.restriction))


@apply.register
def _foreman(event: ForemanListed | ForemanUnlisted, state: State) -> State:
    change = holding if isinstance(event, ForemanListed) else dropping
    foremen = change(state.foremen, event.foreman, lambda foreman: foreman.name.casefold())
    return changed(state, foremen=foremen)

"""The effect of each event about work, restrictions and faults."""

from dataclasses import replace

from interlocking import events as e
from interlocking.evolve.base import apply
from interlocking.evolve.editing import changed, counting, dropping, holding, put
from interlocking.state import State

_ENDED_KEPT = 5


@apply.register
def _work(event: e.WorkEvent, state: State) -> State:
    change = dropping if isinstance(event, e.WorkEnded) else holding
    if isinstance(event, e.WorkEnded):
        state = changed(state, ended_works=(*state.ended_works, event.work)[-_ENDED_KEPT:])
    return changed(counting(state, event.work.number), works=change(state.works, event.work))


@apply.register
def _obstruction(event: e.ObstructionEvent, state: State) -> State:
    this = event.obstruction
    ground = {*this.sections, *this.tracks}
    others = tuple(
        replace(other, one_of_several=True) if ground & {*other.sections, *other.tracks} else other
        for other in dropping(state.obstructions, this)
    )
    standing = (*others, this) if isinstance(event, e.ObstructionReported) else others
    if isinstance(event, e.ObstructionCleared):
        for train in (train for train in state.trains if train.faces == this.number):
            state = put(state, changed(train, faces=None))
    return changed(counting(state, this.number), obstructions=standing)


@apply.register
def _restriction(event: e.SpeedRestricted | e.RestrictionLifted, state: State) -> State:
    change = holding if isinstance(event, e.SpeedRestricted) else dropping
    state = counting(state, event.restriction.number)
    return changed(state, restrictions=change(state.restrictions, event.restriction))


@apply.register
def _fault(event: e.FaultReported | e.FaultCleared, state: State) -> State:
    change = holding if isinstance(event, e.FaultReported) else dropping
    return changed(counting(state, event.fault.number), faults=change(state.faults, event.fault))


@apply.register
def _foreman(event: e.ForemanListed | e.ForemanUnlisted, state: State) -> State:
    change = holding if isinstance(event, e.ForemanListed) else dropping
    foremen = change(state.foremen, event.foreman, lambda foreman: foreman.name.casefold())
    return changed(state, foremen=foremen)


@apply.register
def _visibility(event: e.VisibilityReported, state: State) -> State:
    return changed(state, poor_visibility=event.poor)

"""The effect of each event about work, equipment and the office."""

from collections.abc import Callable, Hashable
from operator import attrgetter
from typing import Any, TypeVar

from interlocking import events as e
from interlocking.evolve.base import apply
from interlocking.evolve.editing import changed
from interlocking.state import State

_Item = TypeVar("_Item")
_Identity = Callable[[Any], Hashable]

_ENDED_KEPT = 5
_NUMBER = attrgetter("number")


def _without(items: tuple[_Item, ...], item: _Item, by: _Identity = _NUMBER) -> tuple[_Item, ...]:
    return tuple(other for other in items if by(other) != by(item))


def _with(items: tuple[_Item, ...], item: _Item, by: _Identity = _NUMBER) -> tuple[_Item, ...]:
    return (*_without(items, item, by), item)


def _counting(state: State, number: int) -> State:
    return changed(state, last_item=max(state.last_item, number))


@apply.register
def _for_the_record(
    event: e.Noted | e.IncidentReported | e.PhoneUsed | e.EntryCorrected | e.DaySignedOff,
    state: State,
) -> State:
    return state


@apply.register
def _work(event: e.WorkEvent, state: State) -> State:
    change = _without if isinstance(event, e.WorkEnded) else _with
    if isinstance(event, e.WorkEnded):
        state = changed(state, ended_works=(*state.ended_works, event.work)[-_ENDED_KEPT:])
    return changed(_counting(state, event.work.number), works=change(state.works, event.work))


@apply.register
def _restriction(event: e.SpeedRestricted | e.RestrictionLifted, state: State) -> State:
    change = _with if isinstance(event, e.SpeedRestricted) else _without
    state = _counting(state, event.restriction.number)
    return changed(state, restrictions=change(state.restrictions, event.restriction))


@apply.register
def _fault(event: e.FaultReported | e.FaultCleared, state: State) -> State:
    change = _with if isinstance(event, e.FaultReported) else _without
    return changed(_counting(state, event.fault.number), faults=change(state.faults, event.fault))


@apply.register
def _foreman(event: e.ForemanListed | e.ForemanUnlisted, state: State) -> State:
    change = _with if isinstance(event, e.ForemanListed) else _without
    foremen = change(state.foremen, event.foreman, lambda foreman: foreman.name.casefold())
    return changed(state, foremen=foremen)


@apply.register
def _duty(event: e.DutyEvent, state: State) -> State:
    change = _with if isinstance(event, e.DutyRaised) else _without
    return changed(_counting(state, event.duty.number), duties=change(state.duties, event.duty))


@apply.register
def _key(event: e.KeyEvent, state: State) -> State:
    change = _without if isinstance(event, e.KeyReturned) and event.home else _with
    return changed(state, keys=change(state.keys, event.away, attrgetter("key")))


@apply.register
def _shift(event: e.ShiftEvent, state: State) -> State:
    return changed(state, shifts=_with(state.shifts, event.shift, attrgetter("desk")))


@apply.register
def _visibility(event: e.VisibilityReported, state: State) -> State:
    return changed(state, poor_visibility=event.poor)


@apply.register
def _layout(event: e.LayoutEvent, state: State) -> State:
    return state

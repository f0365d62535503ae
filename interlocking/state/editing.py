"""These helpers make the small changes to a state from which the effects of events are built."""

from collections.abc import Callable, Hashable
from operator import attrgetter
from typing import Any, TypeVar

from interlocking.state import Leg, State, Train

_Value = TypeVar("_Value", State, Train, Leg)
_Item = TypeVar("_Item")
_Identity = Callable[[Any], Hashable]

_NUMBER = attrgetter("number")


def changed(value: _Value, **changes: Any) -> _Value:
    """Do what `dataclasses.replace` does ten times as fast, for the sake of replays and proofs."""
    copy, fields = object.__new__(type(value)), value.__dict__ | changes
    assert len(fields) == len(value.__dict__), changes
    object.__setattr__(copy, "__dict__", fields)
    return copy


def put(state: State, train: Train) -> State:
    for index, old in enumerate(state.trains):
        if old.number == train.number:
            return changed(state, trains=(*state.trains[:index], train, *state.trains[index + 1 :]))
    return changed(state, trains=(*state.trains, train))


def change(state: State, number: str, **changes: Any) -> State:
    return put(state, changed(state[number], **changes))


def remove(state: State, number: str) -> State:
    return changed(state, trains=tuple(t for t in state.trains if t.number != number))


def without(names: tuple[str, ...], *unwanted: str) -> tuple[str, ...]:
    return tuple(name for name in names if name not in unwanted)


def dropping(items: tuple[_Item, ...], item: _Item, by: _Identity = _NUMBER) -> tuple[_Item, ...]:
    return tuple(other for other in items if by(other) != by(item))


def holding(items: tuple[_Item, ...], item: _Item, by: _Identity = _NUMBER) -> tuple[_Item, ...]:
    """Return the items with `item` at the end, replacing any that has the same key under `by`."""
    return (*dropping(items, item, by), item)


def counting(state: State, number: int) -> State:
    """Return the state with `number` marked as used, so that the next item gets a higher one."""
    return changed(state, last_item=max(state.last_item, number))

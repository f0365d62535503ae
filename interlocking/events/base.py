"""This module defines the base classes of events, and applies events to a state."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import singledispatch
from typing import Any, ClassVar, dataclass_transform

from interlocking.state import Leg, State
from interlocking.state.editing import change, changed

BY_NAME: dict[str, type["Event"]] = {}


@singledispatch
def apply(event: object, state: State) -> State:
    """Return the state after one event. Each effect is registered in its event's module."""
    raise TypeError(f"no effect is registered for {type(event).__name__}")


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Event:
    """Every subclass is a frozen dataclass, and `name` is its name in the journal.

    An event that is only there for the record says `changes_state=False`, and needs no effect.
    """

    name: ClassVar[str]

    def __init_subclass__(cls, name: str = "", changes_state: bool = True) -> None:
        dataclass(frozen=True, kw_only=True)(cls)
        if name:
            cls.name = name
            BY_NAME[name] = cls
        if not changes_state:
            apply.register(cls, lambda event, state: state)


class TrainEvent(Event):
    train: str


class LegEvent(TrainEvent):
    origin: str
    to: str


def evolve(state: State, events: Iterable[Event]) -> State:
    """Return the state after the events, without judging them or reading the layout."""
    for event in events:
        state = apply(event, state)
    return state


def change_leg(state: State, event: LegEvent, **changes: Any) -> State:
    """Change the event's leg, adding it if the train does not hold it yet."""
    train = state[event.train]
    legs = train.legs
    if train.leg_to(event.to) is None:
        legs = (*legs, Leg(event.origin, event.to, sections=()))
    legs = tuple(changed(leg, **changes) if leg.to == event.to else leg for leg in legs)
    return change(state, event.train, legs=legs)

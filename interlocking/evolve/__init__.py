"""Apply events to a state. Nothing here judges, and nothing here reads the layout."""

from collections.abc import Iterable

from interlocking.events import Event
from interlocking.evolve import alarms, legs, others, timetable, trains  # noqa: F401 (effects)
from interlocking.evolve.base import apply
from interlocking.state import State


def evolve(state: State, events: Iterable[Event]) -> State:
    for event in events:
        state = apply(event, state)
    return state

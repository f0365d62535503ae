"""Apply events to a state. Nothing here judges, and nothing here reads the layout.

Each module registers the effects of its events with `apply` as it is imported.
"""

from collections.abc import Iterable

from interlocking.events import Event
from interlocking.evolve import alarms, legs, office, timetable, trains, works  # noqa: F401
from interlocking.evolve.base import apply
from interlocking.state import State


def evolve(state: State, events: Iterable[Event]) -> State:
    for event in events:
        state = apply(event, state)
    return state

"""The effect of a changed timetable."""

from interlocking import events as e
from interlocking.evolve.base import apply
from interlocking.evolve.editing import changed, remove, set_crossing
from interlocking.state import State


@apply.register
def _train_withdrawn(event: e.TrainWithdrawn, state: State) -> State:
    others = tuple(run for run in state.opened_runs if run != (event.train, event.day))
    return changed(remove(state, event.train), opened_runs=others)


@apply.register
def _crossing_unbooked(event: e.CrossingUnbooked, state: State) -> State:
    return set_crossing(state, event)

"""The effect of a changed timetable."""

from interlocking import events as e
from interlocking.evolve.base import apply
from interlocking.evolve.editing import changed
from interlocking.state import State


@apply.register
def _train_withdrawn(event: e.TrainWithdrawn, state: State) -> State:
    return changed(
        state,
        trains=tuple(train for train in state.trains if train.number != event.train),
        opened_runs=tuple(run for run in state.opened_runs if run != (event.train, event.day)),
    )


@apply.register
def _crossing_unbooked(event: e.CrossingUnbooked, state: State) -> State:
    pair = {event.first, event.second}
    return changed(state, crossings=tuple(x for x in state.crossings if x.trains != pair))

from interlocking.events.base import Event, apply
from interlocking.state import Crossing, State
from interlocking.state.editing import change, changed, without


class CrossingEvent(Event):
    place: str
    first: str
    second: str


class CrossingBooked(CrossingEvent, name="crossing_booked"):
    pass


class CrossingPlanned(CrossingEvent, name="crossing_planned"):
    booked_first: str | None = None


class CrossingCancelled(CrossingEvent, name="crossing_cancelled"):
    pass


class CrossingDone(CrossingEvent, name="crossing_done"):
    pass


class CrossingUnbooked(CrossingEvent, name="crossing_unbooked"):
    """The timetable has dropped a crossing that no crew knew of yet, so no order is owed."""


@apply.register
def _crossing_booked(event: CrossingBooked, state: State) -> State:
    crossing = Crossing(event.place, event.first, event.second, event.first, as_booked=True)
    return _set_crossing(state, event, crossing)


@apply.register
def _crossing_planned(event: CrossingPlanned, state: State) -> State:
    for number in (event.first, event.second):
        state = change(state, number, uncrossed=without(state[number].uncrossed, event.place))
    crossing = Crossing(event.place, event.first, event.second, event.booked_first)
    return _set_crossing(state, event, crossing)


@apply.register
def _crossing_cancelled(event: CrossingCancelled, state: State) -> State:
    for train in state.trains:
        if train.number in (event.first, event.second) and event.place in train.ahead:
            owed = (*without(train.uncrossed, event.place), event.place)
            state = change(state, train.number, uncrossed=owed)
    return _set_crossing(state, event)


@apply.register
def _crossing_done(event: CrossingDone, state: State) -> State:
    return _set_crossing(state, event)


@apply.register
def _crossing_unbooked(event: CrossingUnbooked, state: State) -> State:
    return _set_crossing(state, event)


def _set_crossing(state: State, event: CrossingEvent, *new: Crossing) -> State:
    """Replace the two trains' crossing with `new`, or remove it if none is given."""
    others = (x for x in state.crossings if x.trains != {event.first, event.second})
    return changed(state, crossings=(*others, *new))

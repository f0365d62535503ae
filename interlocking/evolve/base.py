from functools import singledispatch

from interlocking.events import Event
from interlocking.state import State


@singledispatch
def apply(event: Event, state: State) -> State:
    raise TypeError(f"no effect is registered for {type(event).__name__}")

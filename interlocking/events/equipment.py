from interlocking.events.base import Event, apply
from interlocking.state import Fault, State
from interlocking.state.editing import changed, counting, dropping, holding


class FaultReported(Event, name="fault_reported"):
    fault: Fault


class FaultCleared(Event, name="fault_cleared"):
    fault: Fault


class VisibilityReported(Event, name="visibility_reported"):
    poor: bool


@apply.register
def _fault(event: FaultReported | FaultCleared, state: State) -> State:
    change = holding if isinstance(event, FaultReported) else dropping
    return changed(counting(state, event.fault.number), faults=change(state.faults, event.fault))


@apply.register
def _visibility(event: VisibilityReported, state: State) -> State:
    return changed(state, poor_visibility=event.poor)

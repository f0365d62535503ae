from interlocking.events.base import TrainEvent, apply
from interlocking.state import Order, State
from interlocking.state.editing import change, changed, without


class OrderDrafted(TrainEvent, name="order_drafted"):
    number: int
    text: str
    subject: str = ""


class OrderWithdrawn(TrainEvent, name="order_withdrawn"):
    number: int


class OrderDelivered(TrainEvent, name="order_delivered"):
    number: int
    text: str
    dictated: bool = False


class InstructionGiven(TrainEvent, name="instruction_given", changes_state=False):
    text: str


@apply.register
def _order_drafted(event: OrderDrafted, state: State) -> State:
    order = Order(event.number, event.train, event.text, event.subject)
    if order.is_notice:
        state = change(state, event.train, told=(*state[event.train].told, order.subject))
    return changed(state, orders=(*state.orders, order), last_order=event.number)


@apply.register
def _order_closed(event: OrderDelivered | OrderWithdrawn, state: State) -> State:
    if isinstance(event, OrderWithdrawn) and (train := state.train(event.train)):
        subjects = (order.subject for order in state.orders if order.number == event.number)
        state = change(state, event.train, told=without(train.told, *subjects))
    return changed(state, orders=tuple(o for o in state.orders if o.number != event.number))

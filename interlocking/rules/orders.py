"""Written orders (8.4): drafted by what calls for them, and then delivered to the crew."""

from collections.abc import Iterable, Iterator

from interlocking import commands as c
from interlocking import events as e
from interlocking.state import State, Train
from interlocking.verdict import Decision, Scene, accept, unchanged


def draft(state: State, subject: str, texts: Iterable[tuple[str, str]]) -> Iterator[e.Event]:
    """An order for each (train, text). It replaces one on the subject that was never delivered."""
    for number, (train, text) in enumerate(texts, start=state.last_order + 1):
        for order in state.orders_for(train):
            if order.subject == subject:
                yield e.OrderWithdrawn(train=train, number=order.number)
        yield e.OrderDrafted(train=train, number=number, text=text, subject=subject)


def deliver_order(scene: Scene, command: c.DeliverOrder, train: Train) -> Decision:
    delivered = [
        e.OrderDelivered(train=train.number, number=order.number, text=order.text)
        for order in scene.state.orders_for(train.number)
        if command.up_to is None or order.number <= command.up_to
    ]
    return accept(*delivered) if delivered else unchanged()

"""These rules draft written orders (8.4), withdraw them and deliver them to the crew."""

from collections.abc import Iterable, Iterator

from interlocking import commands as c
from interlocking import events as e
from interlocking.registry import train_rule
from interlocking.state import State, Train
from interlocking.verdict import Decision, InvalidError, Scene, accept, because, refuse, unchanged
from interlocking.wording import phrase


def draft(state: State, subject: str, texts: Iterable[tuple[str, str]]) -> Iterator[e.Event]:
    """Draft an order for each (train, text), replacing any undelivered one on the same subject."""
    for number, (train, text) in enumerate(texts, start=state.last_order + 1):
        for order in state.orders_for(train):
            if order.subject == subject:
                yield e.OrderWithdrawn(train=train, number=order.number)
        yield e.OrderDrafted(train=train, number=number, text=text, subject=subject)


@train_rule(c.DraftOrder)
def draft_order(scene: Scene, command: c.DraftOrder, train: Train) -> Decision:
    """Draft an order in free text, or on the form for planned shunting or scotches (6.1, 7.1)."""
    needed = "text" if command.form == "free" else "place"
    if getattr(command, needed) is None:
        raise InvalidError(because("field_missing", field=needed))
    form = (
        [phrase(scene.layout, f"order.{command.form}", place=command.place)]
        if needed == "place"
        else []
    )
    text = " ".join(filter(None, [*form, command.text]))
    return accept(e.OrderDrafted(train=train.number, number=scene.state.last_order + 1, text=text))


@train_rule(c.WithdrawOrder)
def withdraw_order(scene: Scene, command: c.WithdrawOrder, train: Train) -> Decision:
    """Withdraw an order that the dispatcher wrote. Any other order ends when its cause does."""
    for order in scene.state.orders_for(train.number):
        if order.number == command.order and not order.subject:
            return accept(e.OrderWithdrawn(train=train.number, number=order.number))
    return refuse(because("cannot_withdraw_order", train=train.number, number=command.order))


@train_rule(c.DeliverOrder)
def deliver_order(scene: Scene, command: c.DeliverOrder, train: Train) -> Decision:
    """8.4.1: away from a staffed station, an order is dictated, read back and marked as signed."""
    at_hand = scene.layout[train.at].kind == "staffed" and not train.under_way
    dictated = command.dictated or not at_hand
    delivered = [
        e.OrderDelivered(
            train=train.number, number=order.number, text=order.text, dictated=dictated
        )
        for order in scene.state.orders_for(train.number)
        if command.up_to is None or order.number <= command.up_to
    ]
    if not delivered:
        return unchanged()
    rest = scene.after(delivered).state.orders_for(train.number)
    numbers = ", ".join(str(order.number) for order in rest)
    pending = [because("order_undelivered", train=train.number, numbers=numbers)] if rest else []
    return accept(*delivered, warnings=pending)


@train_rule(c.GiveInstruction)
def give_instruction(scene: Scene, command: c.GiveInstruction, train: Train) -> Decision:
    """8.4: a spoken instruction is noted in the journal, and gives no leave."""
    return accept(e.InstructionGiven(train=train.number, text=command.text))

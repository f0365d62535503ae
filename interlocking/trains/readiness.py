"""These conditions say what a train needs before it gets any leave."""

from collections.abc import Iterator

from interlocking import commands as c
from interlocking.ground.move import Move
from interlocking.ground.path import unresolved
from interlocking.layout import Layout
from interlocking.state import Train
from interlocking.verdict import Reason, because, step


def whereabouts_known(move: Move) -> Iterator[Reason]:
    """Ours: an irregular train gets no leave until it has been found."""
    if move.state.stray(move.number):
        yield unresolved(move.number)


def no_stop_pending(move: Move) -> Iterator[Reason]:
    """Ours: after an order to stop, a train gets no leave until its crew has reported standing."""
    train = move.train
    stands = len(train.legs) == 1 and train.legs[0].halted
    if not (move.command is c.Admit and stands):
        yield because("stop_ordered", step(c.ReportStop, train=move.number), train=move.number)


def fit_to_run(move: Move) -> Iterator[Reason]:
    """Ours: a failed train gets no authority until it is reported ready, or is coupled to."""
    if move.train.failed:
        yield because("train_failed", step(c.ReportReady, train=move.number), train=move.number)


def taken_as_repaired(train: Train) -> Iterator[Reason]:
    """Warn that admitting a failed train, or setting it back, records it as repaired."""
    if train.failed:
        yield because("taken_as_repaired", train=train.number)


def awaits_check_in(layout: Layout, train: Train) -> bool:
    regulated = layout.is_regulated(train.at, train.route[-1])
    return layout.switches.needs_check_in and regulated and train.driver is None


def checked_in(move: Move) -> Iterator[Reason]:
    """3.2: a train gets no leave until its driver has checked in."""
    if move.train.driver is None:
        yield because("not_checked_in", step(c.CheckIn, train=move.number), train=move.number)


def carries_keys(move: Move) -> Iterator[Reason]:
    """2.3: no train runs without the door key, the master key and the scotch key."""
    if not move.train.has_keys:
        yield because("keys_missing", step(c.ConfirmKeys, train=move.number), train=move.number)


def orders_delivered(move: Move) -> Iterator[Reason]:
    """8.4: the crew has its written orders before it has leave."""
    if orders := move.state.orders_for(move.number):
        yield because(
            "order_undelivered",
            step(c.DeliverOrder, train=move.number),
            train=move.number,
            numbers=", ".join(str(order.number) for order in orders),
        )


def knows_the_line(move: Move) -> Iterator[Reason]:
    """Ours: an order about a restriction or a fault must be delivered before the train moves."""
    if any(order.is_notice for order in move.state.orders_for(move.number)):
        yield from orders_delivered(move)


def within_permission(move: Move) -> Iterator[Reason]:
    """8.1.1: between two desks, the authority follows a permission and reaches no farther."""
    leg = move.train.leg_to(move.to)
    if leg is None or leg.permission is None:
        if move.layout.needs_permission(move.origin, move.to):
            remedy = step(c.GivePermission, train=move.number, to=move.end, limit=move.limit)
            yield because("no_permission", remedy, train=move.number, place=move.to)
    elif leg.permission not in (move.limit, "station") or (
        leg.permission == "station" and move.limit == "line"
    ):
        remedy = step(move.command, train=move.number, to=move.end, limit=leg.permission)
        yield because("beyond_permission", remedy, train=move.number, place=move.to)

"""A train with only the least overload, R1, may be sent on to an inspection point (3.3, 3.5.1)."""

from collections.abc import Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking import orders
from interlocking.detectors.procedure import direction, only_r1
from interlocking.state import AT_ONCE, Alarm, State
from interlocking.verdict import Decision, Scene, accept, because, refuse, unchanged
from interlocking.wording import phrase

_SUBJECT = "r1"
_PERMIT = "65"
"""3.5.1.1: the R1 order names this type of permit."""


def give_r1_order(scene: Scene, command: c.GiveR1Order, alarm: Alarm) -> Decision:
    if not only_r1(alarm) or alarm.stop == AT_ONCE or alarm.train is None:
        return refuse(because("not_only_r1"))
    point, train = command.station, scene.state.train(alarm.train)
    if not _lies_ahead(scene, alarm, point):
        return refuse(because("point_not_ahead", train=alarm.train, place=point))
    text = phrase(scene.layout, "order.r1", origin=alarm.stop, to=point, speed=command.speed_kmh)
    if text == alarm.order:
        return unchanged()
    going = replace(
        alarm,
        goes_on_to=point,
        order=None if train else text,
        desks=tuple(dict.fromkeys((*alarm.desks, *_desks_at(scene, point)))),
        done=tuple(name for name in alarm.done if name not in ("hand_order", "tell_stations")),
    )
    given = e.R1OrderGiven(alarm=going, text=text)
    if train is None:
        return accept(given)
    return accept(
        given,
        *orders.draft(scene.state, _SUBJECT, [(train.number, text)]),
        e.ConsignmentDeclared(train=train.number, permit=_PERMIT),
    )


def void_orders(state: State) -> Iterator[e.Event]:
    """Withdraw each undelivered R1 order that a worse finding or a release has made void."""
    for order in state.orders:
        alarm = state.alarm_of(order.train)
        if order.subject == _SUBJECT and not (alarm and alarm.goes_on_to):
            yield e.OrderWithdrawn(train=order.train, number=order.number)


def _lies_ahead(scene: Scene, alarm: Alarm, point: str) -> bool:
    """Return whether an inspection point lies ahead. It need not be in the line's data (3.6)."""
    layout, train = scene.layout, scene.state.train(alarm.train or "")
    if point == alarm.stop:
        return False
    if train and point in layout.by_name:
        return point in train.ahead
    listed = [stop for stop in layout.alarm_stops if stop.station == point]
    if listed:
        return any(stop.direction == direction(alarm) and stop.fallback for stop in listed)
    # A train on the board gets leave toward the point, so a mistyped name must not pass.
    here = (stop for stop in layout.alarm_stops if stop.station == alarm.stop)
    return train is None or any(point in stop.inspection_points for stop in here)


def _desks_at(scene: Scene, point: str) -> Iterator[str]:
    yield from (stop.desk for stop in scene.layout.alarm_stops if stop.station == point)
    if point in scene.layout.by_name:
        yield scene.layout.desk_at(point)

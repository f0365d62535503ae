"""The written orders that the state of the line calls for: each train gets each of them once."""

from collections.abc import Iterator

from interlocking import events as e
from interlocking.chainage import format_chainage
from interlocking.rules import orders
from interlocking.rules.readiness import awaits_check_in
from interlocking.state import NOTICE, Train
from interlocking.verdict import Scene
from interlocking.wording import phrase


def keep_orders_current(scene: Scene) -> Iterator[e.Event]:
    """Draft what is newly due, and withdraw what was not delivered and is no longer true.

    A timetabled train gets its orders when its driver checks in, which is before any leave.
    """
    for train in scene.state.trains:
        asleep = train.calls and awaits_check_in(scene.layout, train)
        due = {} if asleep else {NOTICE + subject: text for subject, text in _for(scene, train)}
        for order in scene.state.orders_for(train.number):
            if order.is_notice and order.subject not in due:
                yield e.OrderWithdrawn(train=train.number, number=order.number)
        for subject, text in due.items():
            if subject not in train.told:
                drafted = list(orders.draft(scene.state, subject, [(train.number, text)]))
                scene = scene.after(drafted)
                yield from drafted


def untold(scene: Scene, train: Train) -> list[str]:
    """The orders that a train would need, if it were as given, and has not had."""
    return [text for subject, text in _for(scene, train) if NOTICE + subject not in train.told]


def _may_set_back(train: Train) -> bool:
    leg = train.leg
    return (
        leg is not None and not leg.returning and (leg.progress == "stopped" or leg.limit == "line")
    )


def _for(scene: Scene, train: Train) -> Iterator[tuple[str, str]]:
    state, layout = scene.state, scene.layout
    for kind, applies in (("rescue", train.kind == "rescue"), ("light_vehicle", train.light)):
        if applies:
            yield kind, layout.wording[f"order.{kind}"]
    if layout.switches.standing_order and layout.is_regulated(train.route[0], train.route[-1]):
        facts = {"origin": train.route[0], "to": train.route[-1], "tasks": train.remark or "–"}
        yield "standing", phrase(layout, "order.standing", **facts)
    if not (state.restrictions or state.faults or train.kind == "rescue"):
        return
    either_way = _may_set_back(train)
    ahead = _sections_ahead(scene, train)
    if either_way:
        ahead.update(layout.path(train.legs[0].origin, train.legs[0].to))
    for restriction in state.restrictions:
        if ahead.intersection(restriction.sections):
            yield f"restriction {restriction.number}", restriction.order
    for fault in state.faults:
        left_behind = train.under_way and train.legs[0].origin == fault.place
        facing = either_way or (fault.direction in (None, train.heading) and not left_behind)
        if fault.order and facing and ahead.intersection(fault.sections):
            yield f"fault {fault.number}", fault.order
    for failed in state.trains if train.kind == "rescue" else ():
        leg = failed.leg
        if (
            failed.failed
            and leg
            and leg.stopped_at is not None
            and ahead.intersection(leg.sections)
        ):
            facts = {"other": failed.number, "chainage": format_chainage(leg.stopped_at)}
            yield (
                f"failure {failed.number} {leg.stopped_at}",
                phrase(layout, "order.failed_train", **facts),
            )


def _sections_ahead(scene: Scene, train: Train) -> set[str]:
    if train.under_way:
        leg = train.legs[0]
        return {
            *scene.layout.path(leg.origin, leg.to),
            *(() if leg.returning else scene.layout.path(leg.to, train.route[-1])),
        }
    return set(scene.layout.path(train.at, train.route[-1]))

"""A notice is a written order that the state of the line calls for. A train gets each one once."""

from collections.abc import Iterator
from typing import NamedTuple

from interlocking import commands as c
from interlocking import events as e
from interlocking import orders
from interlocking.chainage import format_chainage
from interlocking.ground.routing import move_as_given
from interlocking.ground.spots import stretch_in_words
from interlocking.ground.whereabouts import sections_of, stretch_of, tracks_of
from interlocking.layout import Direction
from interlocking.state import NOTICE, Train
from interlocking.trains.readiness import awaits_check_in
from interlocking.verdict import Scene
from interlocking.wording import phrase


def keep_orders_current(scene: Scene) -> Iterator[e.Event]:
    """Draft the notices that are newly due, and withdraw undelivered ones that no longer apply.

    A timetabled train gets its orders when its driver checks in, which is before any leave.
    """
    for train in scene.state.trains:
        asleep = train.calls and awaits_check_in(scene.layout, train)
        due = {} if asleep else {NOTICE + x.subject: x.text for x in _notices(scene, train)}
        for order in scene.state.orders_for(train.number):
            if order.is_notice and order.subject not in due:
                yield e.OrderWithdrawn(train=train.number, number=order.number)
        for subject, text in due.items():
            if subject not in train.told:
                drafted = list(orders.draft(scene.state, subject, [(train.number, text)]))
                scene = scene.after(drafted)
                yield from drafted


def untold(scene: Scene, train: Train) -> list[str]:
    """Return the texts of the notices that `train`, which may be hypothetical, has yet to get."""
    return [each.text for each in _notices(scene, train) if NOTICE + each.subject not in train.told]


def unheard_on_its_way(scene: Scene, train: Train) -> Iterator[str]:
    """Yield the undelivered notices about ground that the train already has an authority over."""
    pending = {order.subject for order in scene.state.orders_for(train.number) if order.is_notice}
    if not pending:
        return
    moves = [move_as_given(scene, c.DeliverOrder, train, x) for x in train.leave if x.authority]
    ahead = {section for move in moves for section in move.covers}
    stations = {move.to for move in moves if move.limit == "station"}
    for notice in _notices(scene, train):
        facing = notice.direction in (None, train.heading)
        on_its_way = ahead.intersection(notice.sections) or notice.place in stations
        if NOTICE + notice.subject in pending and facing and on_its_way:
            yield notice.text


class _Notice(NamedTuple):
    subject: str
    text: str
    sections: tuple[str, ...] = ()
    direction: Direction | None = None
    place: str = ""


def _may_set_back(train: Train) -> bool:
    leg = train.leg
    return (
        leg is not None and not leg.returning and (leg.progress == "stopped" or leg.limit == "line")
    )


def _notices(scene: Scene, train: Train) -> Iterator[_Notice]:
    state, layout = scene.state, scene.layout
    for kind, applies in (("rescue", train.kind == "rescue"), ("light_vehicle", train.light)):
        if applies:
            yield _Notice(kind, layout.wording[f"order.{kind}"])
    if layout.switches.standing_order and layout.is_regulated(train.route[0], train.route[-1]):
        facts = {"origin": train.route[0], "to": train.route[-1], "tasks": train.remark or "–"}
        yield _Notice("standing", phrase(layout, "order.standing", **facts))
    if not (state.restrictions or state.faults or train.kind == "rescue"):
        return
    either_way = _may_set_back(train)
    ahead = _sections_ahead(scene, train)
    if either_way:
        ahead.update(layout.path(train.legs[0].origin, train.legs[0].to))
    for limit in state.restrictions:
        if ahead.intersection(limit.sections):
            yield _Notice(
                f"restriction {limit.number}", limit.order, limit.sections, None, limit.place
            )
    for fault in state.faults:
        left_behind = train.under_way and train.legs[0].origin == fault.place
        facing = either_way or (fault.direction in (None, train.heading) and not left_behind)
        if fault.order and facing and ahead.intersection(fault.sections):
            yield _Notice(f"fault {fault.number}", fault.order, fault.sections, fault.direction)
    if train.kind == "rescue":
        yield from _failed_trains(scene, train)


def comes_to(scene: Scene, rescue: Train, failed: Train) -> bool:
    """Return whether the rest of a rescue's run leads to ground that a failed train holds."""
    if not failed.failed or failed.number == rescue.number:
        return False
    stations = {place for place, _ in tracks_of(failed)} | (set() if failed.leg else {failed.at})
    on_the_line = _sections_ahead(scene, rescue).intersection(sections_of(failed))
    return bool(on_the_line or stations.intersection(rescue.ahead))


def _failed_trains(scene: Scene, rescue: Train) -> Iterator[_Notice]:
    """A rescue is told where each failed train stands that any part of its run comes to."""
    layout = scene.layout
    for failed in (train for train in scene.state.trains if comes_to(scene, rescue, train)):
        sections, head = sections_of(failed), failed.leg.stopped_at if failed.leg else None
        stretch = stretch_in_words(layout, stretch_of(layout, failed), failed.length_m)
        facts = {"other": failed.number, "place": failed.at, "stretch": stretch}
        if head is not None:
            text = phrase(layout, "order.failed_train", **facts, chainage=format_chainage(head))
            yield _Notice(f"failure {failed.number} {head}", text, sections)
        elif failed.leg is None:
            key = "order.failed_partly_in_station" if sections else "order.failed_in_station"
            text = phrase(layout, key, **facts)
            yield _Notice(f"failure {failed.number} {failed.at}", text, sections, None, failed.at)


def _sections_ahead(scene: Scene, train: Train) -> set[str]:
    if train.under_way:
        leg = train.legs[0]
        return {
            *scene.layout.path(leg.origin, leg.to),
            *(() if leg.returning else scene.layout.path(leg.to, train.route[-1])),
        }
    return set(scene.layout.path(train.at, train.route[-1]))

"""Paperwork is done as soon as it is due, since leaving it undone could only hold a train."""

from collections.abc import Iterator
from datetime import timedelta

from interlocking.commands import Command
from interlocking.verdict import Scene
from proof.moves import command

_CREW = {"driver": "Mozdonyvezető", "phone": "+36 30 000 0000", "shunting_leader": "Tolatásvezető"}


def owed(scene: Scene, read_backs: bool) -> Iterator[Command]:
    layout, state = scene.layout, scene.state
    for train in state.trains:
        number, days = train.number, layout.switches.permit_notice_days
        if train.shunting_leader is None:
            yield command("check_in", train=number, **_CREW)
        if not train.has_keys:
            yield command("confirm_keys", train=number)
        if days is not None and train.permit is None:
            asked = scene.today - timedelta(days=days)
            yield command("record_permit", train=number, reference="1", requested_on=asked)
        in_station = layout[train.at].unstaffed and not train.under_way
        if in_station and not (train.alighted or state.stray(number)):
            yield command("report_alighting_done", train=number)
    for number in dict.fromkeys(order.train for order in state.orders):
        yield command("deliver_order", train=number)
    for train in state.trains if read_backs else ():
        if any(leg.authority and not leg.in_force for leg in train.legs):
            yield command("confirm_read_back", train=train.number)

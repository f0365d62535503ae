"""These rules plan and cancel crossings, and draft the written orders of annex 5.1."""

from collections.abc import Iterator
from dataclasses import dataclass

from interlocking import commands as c
from interlocking import events as e
from interlocking import orders
from interlocking.registry import rule
from interlocking.state import Crossing, Train
from interlocking.trains.meeting import cancelling, too_long_to_be_first
from interlocking.verdict import (
    Decision,
    Reason,
    Scene,
    accept,
    because,
    check,
    grant,
    refuse,
    step,
    unchanged,
)
from interlocking.wording import phrase


@dataclass(frozen=True)
class Plan:
    scene: Scene
    crossing: Crossing

    @property
    def first(self) -> Train:
        return self.scene.state[self.crossing.first]

    @property
    def second(self) -> Train:
        return self.scene.state[self.crossing.second]


def place_has_a_loop(plan: Plan) -> Iterator[Reason]:
    """1.3.1: trains cannot meet at a halt, nor at Nógrád."""
    if not plan.scene.layout[plan.crossing.place].is_station:
        yield because("no_crossing_here", place=plan.crossing.place)


def trains_will_meet_there(plan: Plan) -> Iterator[Reason]:
    """Ours: the two trains oppose each other, and neither has left the place or has leave to."""
    place = plan.crossing.place
    if plan.first.direction == plan.second.direction:
        yield because("same_direction", train=plan.first.number, other=plan.second.number)
    for train in (plan.first, plan.second):
        if plan.scene.layout[place].is_station and not can_meet_at(train, place):
            yield because("cannot_meet", train=train.number, place=place)


def no_other_crossing(plan: Plan) -> Iterator[Reason]:
    """Ours: two trains have only one crossing, so one at another place must be cancelled first."""
    old = plan.scene.state.crossing_between(plan.first.number, plan.second.number)
    if old and old.place != plan.crossing.place:
        yield because(
            "crossing_elsewhere",
            cancelling(old),
            train=old.first,
            other=old.second,
            place=old.place,
        )


def second_can_wait(plan: Plan) -> Iterator[Reason]:
    """8.1.3: the second train must not be in the station yet, or hold leave to enter it."""
    place, second = plan.crossing.place, plan.second
    if not plan.scene.layout[place].unstaffed:
        return
    leg = second.leg_to(place)
    if second.at == place or (leg and leg.enters):
        swap = step(c.PlanCrossing, place=place, first=second.number, second=plan.first.number)
        remedy = step(c.CancelAuthority, train=second.number) if second.at != place else swap
        yield because(
            "second_may_enter",
            swap if second.under_way else remedy,
            train=second.number,
            place=place,
        )


def each_has_a_track(plan: Plan) -> Iterator[Reason]:
    """Ours: the first train, if it has turned round, must not stand on the second's only track."""
    station, first, second = plan.scene.layout[plan.crossing.place], plan.first, plan.second
    needed = [track.name for track in station.tracks_for(second.direction)]
    if first.stands_at(station.name) and needed == [first.track]:
        yield because("same_track", train=second.number, other=first.number, track=first.track)


def first_fits_its_track(plan: Plan) -> Iterator[Reason]:
    """Reading: a train that is longer than its track cannot be the first to enter at a crossing."""
    return too_long_to_be_first(plan.scene.layout, plan.first, plan.crossing)


PLAN_RULES = (
    place_has_a_loop,
    trains_will_meet_there,
    no_other_crossing,
    second_can_wait,
    each_has_a_track,
    first_fits_its_track,
)


@rule(c.PlanCrossing)
def plan_crossing(scene: Scene, command: c.PlanCrossing) -> Decision:
    place, first, second = command.place, command.first, command.second
    old = scene.state.crossing_between(first, second)
    if old and (old.place, old.first) == (place, first):
        return unchanged()
    booked_first = old.booked_first if old else None
    if booked_first is None:
        forms = ("order.crossing_first", "order.crossing_second")
    elif booked_first == second:
        forms = ("order.reordered_first", "order.reordered_second")
    else:
        forms = ("order.restored_first", "order.restored_second")
    crossing = Crossing(place, first, second, booked_first)
    planned = e.CrossingPlanned(place=place, first=first, second=second, booked_first=booked_first)
    drafts = _orders(scene, crossing, {first: forms[0], second: forms[1]})
    return grant(check(Plan(scene, crossing), PLAN_RULES), accept(planned, *drafts))


@rule(c.CancelCrossing)
def cancel_crossing(scene: Scene, command: c.CancelCrossing) -> Decision:
    crossing = scene.state.crossing_between(command.first, command.second)
    facts = {"train": command.first, "other": command.second, "place": command.place}
    if crossing is None or crossing.place != command.place:
        return refuse(because("no_such_crossing", **facts))
    trains = [scene.state[number] for number in crossing.trains]
    coming = (any(leg.to == crossing.place for leg in train.leave) for train in trains)
    if all(
        train.at == crossing.place or on_its_way
        for train, on_its_way in zip(trains, coming, strict=True)
    ):
        return refuse(because("crossing_under_way", **facts))
    return accept(*call_off(scene, crossing))


@rule(c.ReplanCrossings)
def replan_crossings(scene: Scene, command: c.ReplanCrossings) -> Decision:
    """Judge each cancellation and plan in turn, and refuse them all if any one is refused."""
    events: list[e.Event] = []
    for i, named in enumerate((*command.cancel, *command.plan)):
        if i < len(command.cancel):
            part = cancel_crossing(scene, c.CancelCrossing(**named.model_dump()))
        else:
            part = plan_crossing(scene, c.PlanCrossing(**named.model_dump()))
        if part.outcome != "accepted":
            return refuse(*part.reasons)
        scene = scene.after(part.events)
        events += part.events
    return accept(*events) if events else unchanged()


def call_off(scene: Scene, crossing: Crossing) -> Iterator[e.Event]:
    """Cancel a crossing, and tell each crew that still expects it (annex 5.1.5)."""
    place = crossing.place
    yield e.CrossingCancelled(place=place, first=crossing.first, second=crossing.second)
    trains = (scene.state.train(number) for number in (crossing.first, crossing.second))
    told = (t.number for t in trains if t and (t.at == place or place in t.ahead))
    yield from _orders(scene, crossing, dict.fromkeys(told, "order.no_crossing"))


def can_meet_at(train: Train, place: str) -> bool:
    return (train.at == place or place in train.ahead) and train.leg_from(place) is None


def _orders(scene: Scene, crossing: Crossing, forms: dict[str, str]) -> Iterator[e.Event]:
    texts = (
        (train, phrase(scene.layout, form, other=crossing.partner_of(train), place=crossing.place))
        for train, form in forms.items()
    )
    subject = " ".join(["crossing", crossing.place, *sorted(crossing.trains)])
    return orders.draft(scene.state, subject, texts)

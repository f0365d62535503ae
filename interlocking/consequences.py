"""This module adds the events that follow automatically from any change."""

from collections.abc import Iterable, Iterator

from interlocking import events as e
from interlocking.detectors.watching import back_in_service
from interlocking.detectors.working import alarms_after
from interlocking.ground.overhangs import keeping_overhangs
from interlocking.office.duties import duties_after
from interlocking.state import Crossing, Train
from interlocking.trains.crossings import call_off
from interlocking.trains.notices import keep_orders_current
from interlocking.trains.runs import finishing
from interlocking.verdict import Scene


def with_consequences(scene: Scene, causes: Iterable[e.Event]) -> tuple[e.Event, ...]:
    """Return the events and their consequences for alarms, crossings, trains, orders and duties."""
    events = list(causes)
    before, scene = scene.state, scene.after(events)
    following = [
        *keeping_overhangs(before, scene),
        *alarms_after(scene, events),
        *back_in_service(scene, tuple(events)),
    ]
    scene = scene.after(following)
    events += following
    for stage in (_crossings_end, _trains_leave, keep_orders_current):
        following = list(stage(scene))
        scene = scene.after(following)
        events += following
    return (*events, *duties_after(scene, events))


def _crossings_end(scene: Scene) -> Iterator[e.Event]:
    for crossing in scene.state.crossings:
        ending = list(_ending(scene, crossing))
        scene = scene.after(ending)
        yield from ending


def _trains_leave(scene: Scene) -> Iterator[e.Event]:
    finished = [finishing(scene, t) for t in scene.state.trains if _is_put_away(scene, t)]
    yield from finished
    state = scene.after(finished).state
    for order in state.orders:
        if state.train(order.train) is None:
            yield e.OrderWithdrawn(train=order.train, number=order.number)


def _is_put_away(scene: Scene, train: Train) -> bool:
    """Return whether a train that has ended at a staffed station now leaves the board.

    One whose tail is out on the line stays too, and so does a rescue while a failed train is there.
    """
    if not train.ended or scene.layout[train.at].unstaffed or scene.state.stray(train.number):
        return False
    failed_there = (other.failed and other.stands_at(train.at) for other in scene.state.trains)
    stays = train.failed or train.parked or train.tail
    return not (stays or (train.kind == "rescue" and any(failed_there)))


def _ending(scene: Scene, crossing: Crossing) -> Iterator[e.Event]:
    place = crossing.place
    trains = [t for number in sorted(crossing.trains) if (t := scene.state.train(number))]
    there = [train for train in trains if train.at == place]
    put_away = not scene.layout[place].unstaffed and any(train.ended for train in there)
    if len(there) == 2 or put_away:
        yield e.CrossingDone(place=place, first=crossing.first, second=crossing.second)
    elif len(there) + sum(place in train.ahead for train in trains) < 2:
        yield from call_off(scene, crossing)

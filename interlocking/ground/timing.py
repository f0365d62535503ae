"""This module works out when trains are expected. Time raises alarms, but never frees ground."""

from datetime import datetime, timedelta
from math import ceil

from interlocking import events as e
from interlocking.layout import Layout
from interlocking.state import Train
from interlocking.verdict import Scene

ENTRY_TIME = timedelta(minutes=2)


def running_time(layout: Layout, train: Train, origin: str, to: str) -> timedelta:
    departure, arrival = train.call(origin).departure, train.call(to).arrival
    if departure and arrival and departure < arrival:
        return arrival - departure
    km = abs(layout[to].middle - layout[origin].middle) / 1000
    return timedelta(minutes=ceil(km / layout.switches.average_speed_kmh * 60))


def expected_departure(train: Train, place: str) -> datetime | None:
    if train.departs and place == (train.legs[0].to if train.under_way else train.at):
        return train.departs
    booked = train.call(place).departure
    return booked and booked + timedelta(minutes=train.delay_min)


def expected_arrival(scene: Scene, train: Train, origin: str, to: str) -> datetime:
    """Return when a train that has not yet left `origin`, or even reached it, should be at `to`."""
    approach = train.leg_to(origin)
    times = (scene.now, expected_departure(train, origin), approach and approach.due)
    return max(time for time in times if time) + running_time(scene.layout, train, origin, to)


def newly_overdue(scene: Scene) -> list[e.TrainOverdue]:
    """Return an event for each moving train that has just become overdue, by the product's rule."""
    margin = timedelta(minutes=scene.layout.switches.overdue_after_min)
    return [
        e.TrainOverdue(train=train.number, origin=leg.origin, to=leg.to, due=leg.due)
        for train in scene.state.trains
        if (leg := train.leg) and leg.due and not leg.overdue and scene.now > leg.due + margin
        # A works train in a possession makes for no station, and its work has its own end.
        if not (train.kind == "works" and leg.limit == "line")
        if leg.progress != "stopped" and (leg.progress != "at_signal" or leg.enters)
    ]

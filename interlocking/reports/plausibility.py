"""These rules, the product's own, warn of accepted reports that the clock makes unlikely.

Such a report is often about another train, or was recorded by habit. The desk turns the warning
into a question, and the entry is put before the station master.
"""

from collections.abc import Iterator
from datetime import datetime, timedelta

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.timing import expected_departure, running_time
from interlocking.reports.old_news import is_before, minute
from interlocking.state import Leg, Train
from interlocking.times import clock_text
from interlocking.verdict import Reason, Scene, because

SHORTEST_MOVE = timedelta(seconds=30)
"""No train gets anywhere in less time than this after its leave was spoken."""
LEEWAY = timedelta(minutes=2)
"""A train may be this much ahead of its time without a warning."""


def implausible(scene: Scene, command: c.Command, events: tuple[e.Event, ...]) -> Iterator[Reason]:
    """Yield the warnings for a report that has been accepted with these events."""
    train = scene.state.train(command.train) if isinstance(command, c.Report) else None
    if train is None or train.stranded:
        return
    for event in reversed(events):
        leg = train.leg_to(event.to) if isinstance(event, e.LegEvent) else None
        if leg is None:
            continue
        if isinstance(event, e.Departed) and not event.implied and leg == train.leg:
            yield from _of_a_departure(scene, train, leg)
            return
        frees = isinstance(event, e.PositionReported) and event.freed
        if frees or isinstance(event, e.Arrived | e.StoppedAtSignal):
            yield from _of_progress(scene, command, train, leg, getattr(event, "place", leg.to))
            return


def _of_a_departure(scene: Scene, train: Train, leg: Leg) -> Iterator[Reason]:
    departs = expected_departure(train, leg.origin)
    if leg.given_at and is_before(scene, leg.given_at):
        given = clock_text(leg.given_at, scene.today)
        yield because("left_before_leave", train=train.number, time=given)
    elif departs and scene.now < departs - LEEWAY:
        yield because("leaves_early", train=train.number, time=clock_text(departs, scene.today))


def _of_progress(
    scene: Scene, command: c.Command, train: Train, leg: Leg, place: str
) -> Iterator[Reason]:
    earliest = _earliest(scene, train, leg, place)
    if leg.progress == "stopped":
        yield because("last_heard_standing", train=train.number)
    # A typed time has no seconds.
    elif earliest and scene.now < (minute(earliest) if command.at else earliest):
        yield because("too_soon", train=train.number, time=clock_text(earliest, scene.today))


def _earliest(scene: Scene, train: Train, leg: Leg, place: str) -> datetime | None:
    """Return when the train can be at a place on its leg, if it runs as fast as is believable.

    A booked train may gain a fifth of its running time. Any other may gain half of it, since its
    time is only estimated.
    """
    layout, after_its_leave = scene.layout, leg.given_at and leg.given_at + SHORTEST_MOVE
    if leg.due is None or (leg.progress == "at_signal" and leg.admitted):
        return after_its_leave
    run = running_time(layout, train, leg.origin, leg.to)
    start, end = layout[leg.origin].middle, layout[leg.to].middle
    from_the_line = leg.returning or leg.authority == "line"
    if from_the_line:
        start = end if leg.seen_at is None else leg.seen_at
    whole_m = abs(end - layout[leg.origin].middle) or 1
    share = min(abs(layout[place].middle - start) / whole_m, 1)
    is_booked = train.call(leg.origin).departure and train.call(leg.to).arrival
    gain = min(max(LEEWAY, run / 5), run / 2) if is_booked and not from_the_line else run / 2
    set_off = leg.given_at if from_the_line and leg.given_at else leg.due - run
    by_running = set_off + share * (run - gain)
    return max(by_running, after_its_leave or by_running)

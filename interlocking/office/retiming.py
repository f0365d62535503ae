"""These rules, the product's own, correct the time of a report.

The report itself stands, and the train holds what it held. Whatever was worked out from the wrong
time is worked out again: when the train is expected, and what the keeper of a halt is told.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from interlocking import events as e
from interlocking.ground.standing import restating
from interlocking.ground.timing import ENTRY_TIME, running_time
from interlocking.office.duties import halts_to_tell
from interlocking.reports.old_news import minute
from interlocking.state import Duty, Train
from interlocking.times import clock_text, spoken_time
from interlocking.verdict import PastReport, Reason, Scene, because
from interlocking.wording import phrase


def retimed(scene: Scene, report: PastReport, time: datetime) -> Iterator[e.Event]:
    """Yield the events that bring the state into line with the right time of a report."""
    old = scene.state.train(getattr(report.command, "train", ""))
    if old is None or report.retracted:
        return
    train = old
    for event in report.events:
        if isinstance(event, e.Departed) and not event.implied and _is_still_on(train, event):
            train = _having_left_at(scene, train, time)
            yield from _telling_halts(scene, train, time)
        elif isinstance(event, e.Arrived) and (event.train, event.to) == (train.number, train.at):
            train = replace(train, arrived_at=time)
        elif isinstance(event, e.PositionReported) and event.freed and _is_still_on(train, event):
            train = replace(train, passed_at=time)
    yield from restating(old, train)


def contradictions(scene: Scene, report: PastReport, time: datetime) -> Iterator[Reason]:
    """Yield a warning if the corrected time lies before the leave on which the train moved."""
    train = report.state_before().train(getattr(report.command, "train", ""))
    leg = train.leg if train else None
    if train and leg and leg.given_at and time < minute(leg.given_at):
        given = clock_text(leg.given_at, scene.today)
        yield because("left_before_leave", train=train.number, time=given)


def _is_still_on(train: Train, event: e.LegEvent) -> bool:
    """Return whether the train still runs on the event's leg, with no new leave from the line."""
    leg = train.leg
    same_leg = leg is not None and (leg.origin, leg.to) == (event.origin, event.to)
    return same_leg and train.under_way and train.legs[0].authority != "line"


def _having_left_at(scene: Scene, train: Train, time: datetime) -> Train:
    leg = train.legs[0]
    due = time + running_time(scene.layout, train, leg.origin, leg.to)
    if leg.admitted and leg.given_at:
        due = max(due, leg.given_at + ENTRY_TIME)
    # An alarm that the wrong time has raised ends, and the clock raises it again if it is true.
    return replace(train, legs=(replace(leg, due=due, overdue=False), *train.legs[1:]))


def _telling_halts(scene: Scene, train: Train, time: datetime) -> Iterator[e.Event]:
    """8.2: a halt's keeper is told the right time, as a correction if the wrong one was told."""
    layout, leg, number = scene.layout, train.legs[0], scene.state.last_item
    facts = {"train": train.number, "origin": leg.origin, "now": spoken_time(time, scene.today)}
    owed = {
        x.place: x for x in scene.state.duties if (x.kind, x.train) == ("tell_halt", train.number)
    }
    for halt in halts_to_tell(layout, layout.path(leg.origin, leg.to)):
        if duty := owed.get(halt):
            yield e.DutyRaised(duty=replace(duty, words=phrase(layout, "news.departed", **facts)))
        else:
            number += 1
            words = phrase(layout, "news.departure_corrected", **facts)
            desk = layout.dispatcher.code
            duty = Duty(number, "tell_halt", desk, halt, words, scene.now, train.number, leg.origin)
            yield e.DutyRaised(duty=duty)

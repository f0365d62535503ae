"""Reports about a time that has gone by. These rules are the product's own.

A report with no time is about now. One with a time is about that moment, so it cannot end leave
that was given afterwards, and it cannot contradict what the train has reported since.
"""

from datetime import datetime, timedelta
from typing import TypeGuard

from interlocking import commands as c
from interlocking import events as e
from interlocking.rules.spots import chainage_of, where
from interlocking.state import Finished, State, Train
from interlocking.times import clock_text
from interlocking.verdict import Decision, Scene, accept, because, unchanged
from interlocking.whereabouts import on_the_way

_REMEMBERED_FOR = timedelta(hours=2)


def needs_reports(command: c.Command) -> TypeGuard[c.TrainCommand]:
    """Whether the rules need `Scene.reports` to judge the command."""
    dated = isinstance(command, c.Report) and command.at is not None
    return dated or isinstance(command, c.RetractReport)


def minute(moment: datetime) -> datetime:
    """People give times in whole minutes, so the clock's seconds must not put one in the past."""
    return moment.replace(second=0, microsecond=0)


def is_before(scene: Scene, moment: datetime | None) -> bool:
    return moment is not None and scene.now < minute(moment)


def recent_run(scene: Scene, number: str) -> Finished | None:
    """The run of this number that has just left the board, unless its next run has begun."""
    run, train = scene.state.last_run(number), scene.state.train(number)
    if run is None or scene.now - run.at > _REMEMBERED_FOR:
        return None
    begun = train is not None and (train.driver is not None or not train.waiting_to_start)
    return None if begun or not set(run.stations) <= scene.layout.by_name.keys() else run


def heirs(state: State, number: str) -> list[Train]:
    """The trains on the line that are made of the vehicles of one that has left the board."""
    run, own = state.last_run(number), state.train(number)
    if run is None or (own and not own.waiting_to_start):
        return []
    return [
        train
        for train in state.trains
        if (train.continues == number or train.number == run.joined) and not train.waiting_to_start
    ]


def is_on_record(scene: Scene, command: c.Report) -> bool:
    """Whether the same thing has been reported for the moment that this report names."""
    return command.at is not None and any(
        (report.command.do, where(report.command)) == (command.do, where(command))
        and minute(report.at) == minute(scene.now)
        and not report.retracted
        for report in scene.reports
    )


def before_its_leave(scene: Scene, command: c.Report, train: Train) -> Decision | None:
    """The decision on a report that is older than the leave that it would use up, or None."""
    if not (train.legs and where(command)) or isinstance(command, c.ReportServing):
        return None
    leg = train.leg_to(getattr(command, "place", None) or "") or train.legs[0]
    # An arrival that was typed after a later sighting is still an arrival.
    sighting = None if isinstance(command, c.ReportArrival) else train.located_at
    since = max(filter(None, (leg.given_at, sighting)), default=None)
    if since is None or not is_before(scene, since) or isinstance(command, c.ReportDeparture):
        return None
    return _as_old(scene, command, since, (*train.behind, train.at, _bound_for(train)))


def about_the_past(scene: Scene, command: c.Report) -> Decision | None:
    """The decision on a report that no longer fits the train, if its time explains that."""
    train, run = scene.state.train(command.train), recent_run(scene, command.train)
    if is_on_record(scene, command):
        return unchanged()
    since = _newest(scene, command.train)
    if since is None:
        return None
    # A train can pass a place in the very minute of its arrival, but it cannot stand there.
    stands = isinstance(command, c.StandingReport | c.ReportStopAtSignal)
    if not (scene.now < since or (scene.now == since and command.at and not stands)):
        return None
    if run:
        return _as_old(scene, command, since, run.stations)
    if train is None:
        return None
    reached = [_bound_for(train)] if train.under_way and not _ends_there(command, train) else []
    return _as_old(scene, command, since, (*train.behind, train.at, *reached))


def _as_old(
    scene: Scene, command: c.Report, since: datetime, stations: tuple[str, ...]
) -> Decision | None:
    """A failure is never old news, since nothing on record has mended it."""
    if is_on_record(scene, command):
        return unchanged()
    if isinstance(command, c.ReportFailure) or not _lies_on(scene, command, stations):
        return None
    noted = e.OldReportNoted(train=command.train, report=command.do, where=where(command))
    warning = because("dated_before", train=command.train, time=clock_text(since, scene.today))
    return accept(noted, warnings=[warning])


def _lies_on(scene: Scene, command: c.Report, stations: tuple[str, ...]) -> bool:
    layout, first, last = scene.layout, stations[0], stations[-1]
    if (chainage := chainage_of(layout, command)) is not None:
        return on_the_way(layout, first, last, chainage) is not None
    place = getattr(command, "place", None)
    goes_beyond = place == last and isinstance(command, c.ReportDeparture | c.ReportPassed)
    return place in layout.between(first, last) and not goes_beyond


def _ends_there(command: c.Report, train: Train) -> bool:
    return getattr(command, "place", None) == _bound_for(train)


def _bound_for(train: Train) -> str:
    leg = train.legs[0]
    return leg.origin if leg.returning else leg.to


def _newest(scene: Scene, number: str) -> datetime | None:
    """When the train last said where it was."""
    if run := recent_run(scene, number):
        return run.at
    train = scene.state.train(number)
    times = (train.arrived_at, train.passed_at, train.located_at) if train else ()
    return max(filter(None, times), default=None)


def lies_behind(scene: Scene, command: c.Report, train: Train) -> bool:
    """Whether the report names ground that the train is recorded as having left."""
    return bool(train.behind) and _lies_on(scene, command, (*train.behind, train.at))

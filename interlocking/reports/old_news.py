"""These rules, the product's own, judge reports about a time that has gone by.

A report with no time is about now. One with a time is about that moment, so it cannot end leave
that was given afterwards, and it cannot contradict what the train has reported since.
"""

from datetime import datetime, timedelta
from typing import TypeGuard

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.spots import chainage_of, where
from interlocking.ground.whereabouts import last_seen, on_the_way
from interlocking.state import Finished, State, Train
from interlocking.times import clock_text
from interlocking.verdict import Decision, Reason, Scene, accept, because, step, unchanged

_REMEMBERED_FOR = timedelta(hours=2)

STANDINGS = (
    *(e.StoppedOnLine, e.StoppedAtSignal, e.StandsInStation, e.FailedInStation),
    *(e.TrainFound, e.TrainsCoupled, e.TrainsJoined),
)
"""These events, like an arrival, say by themselves where a train stands."""
SIGHTINGS = (*STANDINGS, e.TrainFailed, e.PositionReported)
"""In these events, as in an arrival, a crew says something of where its train is."""


def needs_reports(command: c.Command) -> TypeGuard[c.TrainCommand]:
    """Return whether the rules need `Scene.reports` to judge the command."""
    dated = isinstance(command, c.Report) and command.at is not None
    return dated or isinstance(command, c.RetractReport)


def minute(moment: datetime) -> datetime:
    """Drop the seconds of a moment, so that it compares fairly with a time given in minutes."""
    return moment.replace(second=0, microsecond=0)


def is_before(scene: Scene, moment: datetime | None) -> bool:
    return moment is not None and scene.now < minute(moment)


def recent_run(scene: Scene, number: str) -> Finished | None:
    """Return the number's run that has lately left the board, unless its next run has begun."""
    run, train = scene.state.last_run(number), scene.state.train(number)
    if run is None or scene.now - run.at > _REMEMBERED_FOR:
        return None
    is_on_this_line = set(run.stations) <= scene.layout.by_name.keys()
    return run if is_on_this_line and not _has_begun(train) else None


def _has_begun(train: Train | None) -> bool:
    return train is not None and (train.driver is not None or not train.waiting_to_start)


def heirs(state: State, number: str) -> list[Train]:
    """Return the trains that are made of the vehicles of a train that has left the board."""
    run, own = state.last_run(number), state.train(number)
    if run is None or _has_begun(own):
        return []
    return [
        train
        for train in state.trains
        if number in (train.continues, *state.older_numbers(train.number))
        or train.number == run.joined
        if train.number != number
    ]


def is_on_record(scene: Scene, command: c.Report) -> bool:
    """Return whether the same thing has been reported for the minute that this report names."""
    return command.at is not None and any(
        (report.command.do, where(report.command)) == (command.do, where(command))
        and minute(report.at) == minute(scene.now)
        and not report.retracted
        for report in scene.reports
    )


def before_its_leave(scene: Scene, command: c.Report, train: Train) -> Decision | None:
    """Judge a report dated before the train's leave or last known position, or return None."""
    if not (train.legs and where(command)) or isinstance(command, c.ReportServing):
        return None
    if isinstance(command, c.ReportDeparture):
        return None
    leg = train.leg_to(getattr(command, "place", None) or "") or train.legs[0]
    sighting = _last_sighting(scene, train.number)
    if isinstance(command, c.ReportArrival) and not train.legs[0].halted:
        # A passing that was typed late, with no time, does not undo the arrival that followed it.
        sighting = None
    if isinstance(command, c.ReportFailure) and _stands_there(scene, command, train):
        sighting = None
    since = max(filter(None, (leg.given_at, sighting)), default=None)
    if since is None or not is_before(scene, since):
        return None
    if isinstance(command, c.ReportFailure):
        return _old_failure(scene, command, train, since)
    return _as_old(scene, command, since, (*train.behind, train.at, _bound_for(train)))


def _old_failure(
    scene: Scene, command: c.ReportFailure, train: Train, since: datetime
) -> Decision | None:
    """Note an old failure on the train's present leg. Return None for a failure elsewhere."""
    if is_on_record(scene, command):
        return unchanged()
    if not _lies_on(scene, command, (train.at, _bound_for(train))):
        return None
    ask = because(
        "failure_overtaken", step(c.ReportFailure, train=train.number), train=train.number
    )
    return _noted(scene, command, since, *([] if train.failed else [ask]))


def _stands_there(scene: Scene, command: c.Report, train: Train) -> bool:
    head = chainage_of(scene.layout, command)
    return train.legs[0].halted and head == last_seen(scene.layout, train)


def _last_sighting(scene: Scene, number: str) -> datetime | None:
    """Return when the train last said where it was, if that is later than this report's time."""
    sightings = (
        at for at, event in scene.later if isinstance(event, SIGHTINGS) and event.train == number
    )
    return max(sightings, default=None)


def about_the_past(scene: Scene, command: c.Report) -> Decision | None:
    """Judge a report that no longer fits the train, if its time explains that, or return None."""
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
    """Note the report as old if its spot lies along `stations`, unless it reports a failure."""
    if is_on_record(scene, command):
        return unchanged()
    if isinstance(command, c.ReportFailure) or not _lies_on(scene, command, stations):
        return None
    return _noted(scene, command, since)


def _noted(scene: Scene, command: c.Report, since: datetime, *more: Reason) -> Decision:
    noted = e.OldReportNoted(train=command.train, report=command.do, where=where(command))
    warning = because("dated_before", train=command.train, time=clock_text(since, scene.today))
    return accept(noted, warnings=[warning, *more])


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
    """Return when the train last said where it was."""
    if run := recent_run(scene, number):
        return run.arrived_at or run.at
    train = scene.state.train(number)
    times = (train.arrived_at, train.passed_at, _last_sighting(scene, number)) if train else ()
    return max(filter(None, times), default=None)


def lies_behind(scene: Scene, command: c.Report, train: Train) -> bool:
    """Return whether the report names ground that the train is recorded as having left."""
    return bool(train.behind) and _lies_on(scene, command, (*train.behind, train.at))

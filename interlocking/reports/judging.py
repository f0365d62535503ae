"""Reports (section 8.3) are never refused: each fits the train's leave, is old, or is irregular."""

from dataclasses import replace
from datetime import timedelta

from interlocking import commands as c
from interlocking import events as e
from interlocking.detectors import working
from interlocking.ground.spots import require_a_spot, where
from interlocking.ground.standing import leg_over, restating, running_on
from interlocking.keys.count_back import leaving_scotches
from interlocking.keys.lending import in_stock
from interlocking.moments import future
from interlocking.registry import rule
from interlocking.reports import old_news, running, stopping
from interlocking.reports.coupling import left_at_an_earlier_coupling, report_coupled
from interlocking.reports.irregular import irregular
from interlocking.state import Finished, Train
from interlocking.verdict import Decision, InvalidError, Scene, accept, because, unchanged

_REPORTS = (
    *(c.ReportDeparture, c.ReportStopAtSignal, c.ReportArrival, c.ReportPassed, c.StandingReport),
    *(
        c.ReportCoupled,
        c.ReportServing,
        c.ReportDelay,
        c.ReportDepartureTime,
        c.ReportAlightingDone,
    ),
)
"""Each of these reports has a case in `_lawful`."""
_NO_MOVEMENT = (c.ReportDelay, c.ReportDepartureTime, c.ReportReady)


@rule(*_REPORTS)
def report(scene: Scene, command: c.Report) -> Decision:
    _validate(scene, command)
    state, number = scene.state, command.train
    if isinstance(command, c.ReportCoupled) and (
        rest := left_at_an_earlier_coupling(scene, command)
    ):
        return rest
    if stray := state.stray(number):
        said_last = stray.reports[-1] == (command.do, where(command))
        if said_last or old_news.is_on_record(scene, command):
            return unchanged()
        return irregular(scene, command, "still_irregular")
    train, run = state.train(number), old_news.recent_run(scene, number)
    decision = None
    # A train that an alarm has stopped need not be on the board.
    measured = any(passage.train == number for passage in state.passages)
    if not (train or run) and measured and isinstance(command, c.ReportReady):
        return unchanged()
    if train:
        if not _contradicts_its_arrival(scene, command, train):
            decision = old_news.before_its_leave(scene, command, train)
        decision = decision or _lawful(scene, command, train)
    if decision is None and run:
        decision = _after_the_run(scene, command, run)
    decision = decision or old_news.about_the_past(scene, command)
    return decision or irregular(scene, command, _reason_code(scene, command, train))


@rule(c.ReportReady)
def report_ready(scene: Scene, command: c.ReportReady) -> Decision:
    """Judge a report of readiness, which first of all answers any detector alarm on the train."""
    alarm, train = scene.state.alarm_of(command.train), scene.state.train(command.train)
    if alarm is None:
        return report(scene, command)
    ready = working.report_ready(alarm)
    repaired = report(scene, command).events if train and train.failed else ()
    return accept(*ready.events, *repaired) if repaired else ready


def _contradicts_its_arrival(scene: Scene, command: c.Report, train: Train) -> bool:
    """Return whether the report puts the train short of its station after it arrived there.

    Leave given since does not make such a report old news, because the arrival may be false.
    """
    if train.arrived_at is None or old_news.is_before(scene, train.arrived_at):
        return False
    if isinstance(command, c.ReportStopAtSignal) and command.place == train.at:
        return train.leg_to(train.at) is None
    if not isinstance(command, c.ReportStopAtSignal | c.StandingReport):
        return False
    if isinstance(command, c.StandingReport) and stopping.names_station(scene, command, train.at):
        return stopping.reaches_beyond_its_berth(scene, command, train)
    return old_news.lies_behind(scene, command, train)


def _validate(scene: Scene, command: c.Report) -> None:
    if isinstance(command, c.StandingReport):
        require_a_spot(scene.layout, command)
    if isinstance(command, c.ReportServing):
        place = scene.layout[command.place]
        if not (place.kind == "halt" and place.tracks):
            raise InvalidError(because("no_siding_here", field="place", place=command.place))


def _lawful(scene: Scene, command: c.Report, train: Train) -> Decision | None:
    """Judge a report that agrees with where the train may be. Return None for any other."""
    match command:
        case c.ReportDeparture() | c.ReportStopAtSignal() | c.ReportArrival() | c.ReportPassed():
            return running.report_from_the_run(scene, command, train)
        case c.StandingReport():
            return stopping.report_standing(scene, command, train)
        case c.ReportCoupled():
            return report_coupled(scene, command, train)
        case c.ReportServing():
            return _served(scene, command, train)
        case c.ReportReady():
            return _ready(scene, train)
        case c.ReportDelay() | c.ReportDepartureTime():
            return accept(_forecast(scene, command, train))
        case c.ReportAlightingDone():
            return _alighting(train)
    raise LookupError(f"no rule is registered for {type(command).__name__}")


def _after_the_run(scene: Scene, command: c.Report, run: Finished) -> Decision | None:
    """Judge a report that agrees with where a train ended its run. Return None for any other."""
    if isinstance(command, c.ReportAlightingDone):
        return unchanged()
    if isinstance(command, _NO_MOVEMENT):
        return _note_after_run(scene, command, run)
    if run.joined:
        return None
    if isinstance(command, c.ReportArrival) and command.place == run.stations[-1]:
        return unchanged()
    if isinstance(command, c.StandingReport):
        return stopping.report_from_its_end(scene, command, run)
    return None


def _note_after_run(scene: Scene, command: c.Report, run: Finished) -> Decision | None:
    """Note, with a warning, a delay, departure time or readiness from a train whose run is over.

    Return None, which makes the report irregular, if a failed train says that it is ready although
    its rescue is recorded as having left with it. The coupling may never have happened.
    """
    carrier = scene.state.train(run.joined or "")
    still_there = carrier is not None and carrier.coupled and not carrier.leave
    if run.joined and isinstance(command, c.ReportReady) and not still_there:
        return None
    noted = e.OldReportNoted(train=run.number, report=command.do, where="")
    return accept(noted, warnings=[because("recorded_as_ended", train=run.number)])


def _ready(scene: Scene, train: Train) -> Decision:
    """Record that the train is ready. A failed train counts as repaired, but needs new leave."""
    if not train.failed:
        return accept(e.ReportedReady(train=train.number, place=train.at))
    mended = replace(train, legs=tuple(replace(leg, spent=True) for leg in train.legs))
    return accept(*restating(train, mended), e.TrainRepaired(train=train.number))


def _served(scene: Scene, command: c.ReportServing, train: Train) -> Decision | None:
    """Record that a train has served a halt's siding (line 112, sections 8.7 and 8.10)."""
    leg = leg_over(scene.layout, train, scene.layout[command.place].middle)
    if leg is None or train.stranded:
        return None
    again = train.served and (command.place, command.wagons) in scene.state.wagons
    more = command.scotches - (len(in_stock(scene, command.place, "scotch")) if again else 0)
    left = list(leaving_scotches(scene, train.number, command.place, max(more, 0)))
    if again and not left:
        return unchanged()
    served = e.PlaceServed(train=train.number, place=command.place, wagons=command.wagons)
    return accept(*running_on(scene, train, leg), served, *left)


def _forecast(
    scene: Scene, command: c.ReportDelay | c.ReportDepartureTime, train: Train
) -> e.Event:
    """Return the event for a reported delay or expected departure time (section 8.2)."""
    if isinstance(command, c.ReportDelay):
        return e.DelayReported(train=train.number, minutes=command.minutes)
    a_moment_ago = replace(scene, now=scene.now - timedelta(minutes=1))
    departs = future(a_moment_ago, "departs", command.departs)
    place = train.legs[0].to if train.under_way else train.at
    return e.DepartureTimeReported(train=train.number, place=place, departs=departs)


def _alighting(train: Train) -> Decision | None:
    if train.alighted:
        return unchanged()
    if not train.under_way:
        return accept(e.AlightingDone(train=train.number, place=train.at))
    if train.legs[0].enters or train.stranded:
        return accept(warnings=[because("arrival_not_reported", train=train.number)])
    return None


def _reason_code(scene: Scene, command: c.Report, train: Train | None) -> str:
    """Return the reason code for a report that contradicts the record."""
    if old_news.recent_run(scene, command.train):
        return "contradicts_its_end"
    if train is None:
        return "unknown_number"
    if isinstance(command, c.ReportAlightingDone):
        return "arrival_not_reported"
    if isinstance(command, c.ReportCoupled):
        return "nothing_to_couple"
    if old_news.lies_behind(scene, command, train):
        return "contradicts_the_record"
    if train.failed:
        return "failed_train_moved"
    if not any(leg.authority for leg in train.leave):
        return "moved_without_authority"
    if not train.legs[0].in_force:
        return "moved_before_read_back"
    if isinstance(command, c.ReportArrival) and (leg := train.leg_to(command.place)):
        return "beyond_authority" if leg.enters else "entered_without_admission"
    return "beyond_authority"

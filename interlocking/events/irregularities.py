"""These events record reports that contradict the board, and how they are put right."""

from dataclasses import replace
from datetime import date

from interlocking.events.base import TrainEvent, apply
from interlocking.state import Crossing, Leg, State, StationTrack, Stray, Train
from interlocking.state.editing import changed, put, remove


class ReportRetracted(TrainEvent, name="report_retracted"):
    entry: int
    report: str
    where: str
    crossings: tuple[Crossing, ...] = ()
    """The report had ended these crossings, and they now stand again."""


class OldReportNoted(TrainEvent, name="old_report_noted"):
    """A report about an earlier part of the run was journalled, and changed nothing."""

    report: str
    where: str


class IrregularReport(TrainEvent, name="irregular_report"):
    report: str
    where: str
    sections: tuple[str, ...]
    tracks: tuple[StationTrack, ...]
    on_track: StationTrack | None = None


class TrainFound(TrainEvent, name="train_found"):
    """An irregularity has ended: the train stands at the station `at`, or out on `leg`."""

    day: date
    route: tuple[str, ...]
    at: str
    track: str | None = None
    tail: tuple[str, ...] = ()
    leg: Leg | None = None
    chainage: int | None = None


class NoSuchTrain(TrainEvent, name="no_such_train"):
    pass


def _set_stray(state: State, train: str, *new: Stray) -> State:
    return changed(state, strays=(*(s for s in state.strays if s.train != train), *new))


@apply.register
def _irregular_report(event: IrregularReport, state: State) -> State:
    old = state.stray(event.train) or Stray(event.train, (), (), ())
    train = state.train(event.train)
    was_ordered = old.stop_ordered or bool(train and train.stop_ordered_at)
    stray = Stray(
        event.train,
        sections=tuple(sorted({*old.sections, *event.sections})),
        tracks=tuple(sorted({*old.tracks, *event.tracks})),
        reports=(*old.reports, (event.report, event.where)),
        heirs=old.heirs,
        on_track=event.on_track,
        stop_ordered=was_ordered and event.report in ("report_stop", "report_failure"),
    )
    if event.report == "same_vehicles" and (earlier := state.stray(event.where)):
        heirs = tuple(dict.fromkeys((*earlier.heirs, event.train)))
        state = _set_stray(state, earlier.train, replace(earlier, heirs=heirs))
    return _set_stray(state, event.train, stray)


@apply.register
def _report_retracted(event: ReportRetracted, state: State) -> State:
    """Restore the crossings. An irregular train loses the report, but keeps all that it holds."""
    state = changed(state, crossings=(*state.crossings, *event.crossings))
    if stray := state.stray(event.train):
        kept = (said for said in stray.reports if said != (event.report, event.where))
        reports = (*kept, ("retract_report", ""))
        return _set_stray(state, event.train, replace(stray, reports=reports))
    return state


@apply.register
def _train_found(event: TrainFound, state: State) -> State:
    train = replace(
        state.train(event.train) or Train(event.train, event.day, event.route, event.at),
        route=event.route,
        at=event.at,
        track=event.track,
        tail=event.tail,
        legs=(event.leg,) if event.leg else (),
        requested=False,
        alighted=False,
        failed=False,
    )
    strays = (
        replace(x, found_as=event.train) if ("same_vehicles", event.train) in x.reports else x
        for x in state.strays
        if x.train != event.train
    )
    return put(changed(state, strays=tuple(strays)), train)


@apply.register
def _no_such_train(event: NoSuchTrain, state: State) -> State:
    return remove(_set_stray(state, event.train), event.train)


@apply.register
def _old_report_noted(event: OldReportNoted, state: State) -> State:
    """A repair of a coupled train is remembered, in case the coupling is taken back."""
    run = None if state.is_out(event.train) else state.last_run(event.train)
    if not (run and run.when_coupled and event.report == "report_ready"):
        return state
    repaired = replace(run, when_coupled=replace(run.when_coupled, failed=False))
    return changed(state, finished=tuple(repaired if x is run else x for x in state.finished))

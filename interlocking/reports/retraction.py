"""These rules, the product's own, take back a mistaken report.

The train becomes what it was before the report, and keeps all that it has been given since, so a
retraction frees nothing. If another has been given the same ground, the train becomes irregular.
"""

from collections.abc import Iterator
from dataclasses import fields, replace

from interlocking import commands as c
from interlocking import events as e
from interlocking import orders
from interlocking.ground import standing
from interlocking.ground.in_use import can_run
from interlocking.ground.spots import where
from interlocking.ground.whereabouts import ground_of, sections_of, tracks_of, whereabouts
from interlocking.registry import rule
from interlocking.reports.irregular import in_doubt
from interlocking.reports.old_news import STANDINGS, heirs
from interlocking.state import Crossing, Duty, Leg, State, Train
from interlocking.trains.crossings import can_meet_at
from interlocking.trains.dangers import in_the_way_of
from interlocking.verdict import (
    Decision,
    InvalidError,
    PastReport,
    Scene,
    accept,
    because,
    refuse,
    step,
    unchanged,
)

_POSITION = ("at", "track", "tail", "fouls", "legs")


def last_report(reports: tuple[PastReport, ...]) -> PastReport | None:
    """Return the newest report that changed anything and has not been taken back."""
    return next((each for each in reversed(reports) if each.events and not each.retracted), None)


@rule(c.RetractReport)
def retract_report(scene: Scene, command: c.RetractReport) -> Decision:
    number = command.train
    report = _report_meant(scene, command)
    if report is None:
        return refuse(because("nothing_to_retract", train=number))
    if report.retracted:
        return unchanged()
    later = _later_report(scene.reports, report)
    events: list[e.Event] = []
    numbers: tuple[str, ...] = ()
    unclear: list[str] = []
    crossings: list[Crossing] = []
    for undone in [report] if later else _reports_to_undo(scene.reports, report):
        before = undone.state_before()
        after = replace(scene, state=before).after(undone.events).state
        trains = standing.joined([] if later else [number], _coupled_in(scene.state, undone))
        for each in trains:
            restored = _restoring(scene.after(events), each, before, after)
            events += restored or ()
            unclear += [each] if restored is None and each not in unclear else []
        events += _undoing_consequences(scene.after(events), undone, before)
        crossings += _crossings_again(scene.after(events), undone, before)
        numbers = standing.joined(numbers, trains)
    said = {"report": report.command.do, "where": where(report.command)}
    again = standing.joined(crossings)
    events.insert(0, e.ReportRetracted(train=number, entry=report.entry, crossings=again, **said))
    contested = unclear or _contested(scene, scene.after(events), before, numbers)
    if contested:
        code = "whereabouts_in_doubt" if unclear else "ground_given_away"
        return _irregular(scene, events, contested, before, code)
    warnings = [because("later_report_stands", number=later.entry)] if later else []
    if scene.state.stray(number):
        remedy = step(c.ResolveIrregularity, train=number)
        warnings.append(because("train_irregular", remedy, train=number))
    return accept(*events, warnings=warnings)


def _report_meant(scene: Scene, command: c.RetractReport) -> PastReport | None:
    if command.entry is None:
        return last_report(scene.reports)
    for report in scene.reports:
        if report.entry == command.entry:
            return report
    facts = {"value": command.entry, "train": command.train}
    raise InvalidError(because("not_its_report", field="entry", **facts))


def _later_report(reports: tuple[PastReport, ...], report: PastReport) -> PastReport | None:
    """Return a later report that by itself says where the train is, and so supersedes this one."""
    later = (each for each in reports if each.entry > report.entry and not each.retracted)
    return next(filter(_locates, later), None)


def _locates(report: PastReport) -> bool:
    """Return whether a report says where the whole train is. Naming a station is not enough."""
    command = report.command
    if isinstance(command, c.StandingReport) and command.chainage is None:
        return any(isinstance(event, e.StoppedOnLine) for event in report.events)
    return any(isinstance(event, (e.Arrived, *STANDINGS)) for event in report.events)


def _reports_to_undo(reports: tuple[PastReport, ...], report: PastReport) -> list[PastReport]:
    """Return this report and the earlier ones that must be undone with it, the newest first.

    A report that is taken back is not undone while a later one says where the train is. Once that
    later report is taken back too, both are undone.
    """
    undone = [report]
    for earlier in (each for each in reversed(reports) if each.entry < report.entry):
        if earlier.retracted_in is None:
            if _locates(earlier):
                break
        elif any(_locates(x) and x.entry < earlier.retracted_in for x in undone):
            undone.append(earlier)
    return undone


def _coupled_in(state: State, report: PastReport) -> Iterator[str]:
    """Yield each train that the report coupled, unless it has since ended a run of its own."""
    for event in report.events:
        if isinstance(event, e.TrainsCoupled | e.TrainsJoined):
            run = state.last_run(event.other)
            # Version 1 did not mark a train as joined.
            was_marked = any(isinstance(x, e.TrainFinished) and x.joined for x in report.events)
            if run is None or run.joined or not was_marked or state.in_use(event.other):
                yield event.other


def _restoring(scene: Scene, number: str, before: State, after: State) -> list[e.Event] | None:
    """Return the events that restore one train, or None if its state cannot be worked out."""
    old, then, now = before.train(number), after.train(number), scene.state.train(number)
    if before.stray(number) and not after.stray(number):
        return None
    if old is None or old == then:
        return []
    if len(old.route) > 1 and not can_run(scene.layout, number, old.route):
        return None
    run = scene.state.last_run(number)
    if then is None and run and run.when_coupled:
        old = replace(old, failed=run.when_coupled.failed)
    if now and then is None:
        # The number's next run has come onto the board. It opens again once this one is over.
        if not now.waiting_to_start:
            return None
        withdrawn = e.TrainWithdrawn(train=number, day=now.day)
        return [withdrawn, e.TrainRestated(train=number, value=old)]
    train = _merged(old, then, now) if then and now else old
    return None if train is None else [e.TrainRestated(train=number, value=train)]


def _merged(old: Train, then: Train, now: Train) -> Train | None:
    """Undo a report's change from `old` to `then` in the train as it is `now`, or return None."""
    undone = {
        field.name: getattr(old, field.name)
        for field in fields(Train)
        if getattr(now, field.name) == getattr(then, field.name) and field.name not in _POSITION
    }
    if now.leave and _leave(now) != _leave(then):
        # The crew has been told to go on since, so an earlier order to stop is over.
        undone.pop("stop_ordered_at", None)
    train = replace(now, **undone)
    if _position(old) == _position(then):
        return train
    legs = _legs_again(old, then, now)
    if legs is None or (now.failed and not then.failed):
        return None
    stations = {old.at, *(leg.to for leg in legs)}
    route = train.route if stations <= set(train.route) else old.route
    if not stations <= set(route) or train.continues != old.continues:
        return None
    train = replace(train, route=route, parked=old.parked, legs=legs)
    train = replace(train, at=old.at, track=old.track, tail=old.tail, fouls=old.fouls)
    sections = (*sections_of(old), *sections_of(now))
    tracks = (*tracks_of(old), *tracks_of(now))
    return replace(
        train,
        tail=standing.joined(old.tail, (s for s in sections if s not in sections_of(train))),
        fouls=standing.joined(old.fouls, (t for t in tracks if t not in tracks_of(train))),
    )


def _position(train: Train) -> tuple[object, ...]:
    return tuple(getattr(train, name) for name in _POSITION)


def _legs_again(old: Train, then: Train, now: Train) -> tuple[Leg, ...] | None:
    """Return the old legs with the leave spoken since added, or None if the two conflict."""
    if _leave(now) == _leave(then):
        return old.legs
    if any(leg.returning for leg in (*old.legs, *now.legs)):
        same_way = now.at == old.at and now.leg is not None and now.leg.returning
        # The leave to set back stands, but not the spot from which it was thought to start.
        back = tuple(replace(leg, seen_at=None) for leg in now.legs)
        return back if same_way and len(old.legs) < 2 else None
    if now.at != old.at:
        behind = (
            old.legs[: [leg.to for leg in old.legs].index(now.at) + 1] if old.leg_to(now.at) else ()
        )
        if not behind or not behind[-1].enters or now.stranded:
            return None
        ahead = (replace(leg, progress="standing", seen_at=None) for leg in now.legs)
        return (*behind, *ahead)
    if not (old.legs and now.legs):
        return now.legs or old.legs
    first = replace(
        now.legs[0],
        sections=standing.joined(old.legs[0].sections, now.legs[0].sections),
        progress=old.legs[0].progress,
        stopped_at=None,
        seen_at=None,
    )
    if now.stranded:
        return None
    return (first, *(now.legs[1:] or (old.legs[1:] if first.enters else ())))


def _leave(train: Train) -> list[object]:
    return [(leg.to, leg.limit, leg.authority, leg.in_force, leg.spent) for leg in train.legs]


def _undoing_consequences(scene: Scene, report: PastReport, before: State) -> Iterator[e.Event]:
    """Yield the events that undo what the report did to duties, written orders and alarms."""
    for event in report.events:
        if isinstance(event, e.DutyRaised) and not before.duty(event.duty.number):
            if duty := scene.state.duty(event.duty.number):
                yield e.DutyLapsed(duty=duty)
        elif isinstance(event, e.DutyLapsed) and _is_owed_again(scene.state, event.duty):
            yield e.DutyRaised(duty=event.duty)
        elif isinstance(event, e.OrderWithdrawn) and scene.state.train(event.train):
            for order in (order for order in before.orders if order.number == event.number):
                drafted = list(
                    orders.draft(scene.state, order.subject, [(order.train, order.text)])
                )
                scene = scene.after(drafted)
                yield from drafted
        elif isinstance(event, e.AlarmAssigned):
            alarm = next((x for x in before.alarms if x.number == event.alarm.number), None)
            if alarm and event.alarm in scene.state.alarms:
                yield e.AlarmAssigned(alarm=alarm)


def _is_owed_again(state: State, duty: Duty) -> bool:
    train = state.train(duty.train or "")
    return bool(train and train.leg_from(duty.origin or "")) and not state.duty(duty.number)


def _crossings_again(scene: Scene, report: PastReport, before: State) -> Iterator[Crossing]:
    """Yield the crossings that the report completed, if both trains can still meet there."""
    for event in report.events:
        if isinstance(event, e.CrossingDone):
            crossing = before.crossing_between(event.first, event.second)
            trains = [scene.state.train(number) for number in (event.first, event.second)]
            expected = all(train and can_meet_at(train, event.place) for train in trains)
            if (
                crossing
                and expected
                and not scene.state.crossing_between(event.first, event.second)
            ):
                yield crossing


def _contested(was: Scene, scene: Scene, before: State, numbers: tuple[str, ...]) -> list[str]:
    """Return the restored trains whose ground has been given to another train or to work since."""
    contested = []
    for number in numbers:
        train, then = scene.state.train(number), was.state.train(number)
        if train is None or train == then:
            continue
        regained = ground_of(train) - (ground_of(then) if then else frozenset())
        if not then and any(not heir.waiting_to_start for heir in heirs(was.state, number)):
            regained |= ground_of(train)
        newcomers = set(_others_on(scene.state, number, regained))
        newcomers -= set(_others_on(before, number, ground_of(train)))
        known = set(map(repr, in_the_way_of(was, then))) if then else set()
        met = [r for r in in_the_way_of(scene, train) if repr(r) not in known]
        if newcomers or any(reason.code != "obstructed" for reason in met):
            contested.append(number)
    return contested


def _others_on(state: State, number: str, ground: frozenset[object]) -> Iterator[object]:
    for each in whereabouts(state):
        if each.train not in (None, number) and each.ground & ground:
            yield each.train
    for work in state.works:
        if ground & {*work.closes, (work.place, work.track)}:
            yield work.number


def _irregular(
    scene: Scene, events: list[e.Event], numbers: list[str], before: State, code: str
) -> Decision:
    """Make each train irregular, holding both its ground before the report and its ground now."""
    for number in numbers:
        now = scene.after(events).state
        own = [x for state in (before, now) for x in whereabouts(state) if x.train == number]
        sections = standing.joined(*(each.sections for each in own))
        tracks = standing.joined(*(each.tracks for each in own))
        successors = [t for t in heirs(scene.state, number) if t.continues == number]
        events += in_doubt(scene, number, "retract_report", "", sections, tracks, successors)
    remedy = step(c.ResolveIrregularity, train=numbers[0])
    reasons = tuple(because(code, remedy, train=number) for number in numbers)
    return Decision("irregular", tuple(events), reasons)

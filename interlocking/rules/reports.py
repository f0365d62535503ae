"""Reports (8.3). None is refused: it fits the leave, repeats the record, or is irregular."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

from interlocking import commands as c
from interlocking import events as e
from interlocking.chainage import format_chainage
from interlocking.moments import future
from interlocking.rules.admission import may_creep_in
from interlocking.rules.count_back import leaving_scotches
from interlocking.rules.crossings import call_off
from interlocking.rules.faults import axle_counters_failed
from interlocking.rules.history import is_history, led_up_to_failure
from interlocking.rules.irregular import irregular
from interlocking.rules.keys import in_stock
from interlocking.rules.meeting import alighting_over
from interlocking.rules.open_line import coupling, joining
from interlocking.rules.routing import move_on, past_junction_signal, station_meant
from interlocking.rules.timing import running_time
from interlocking.state import Leg, Train
from interlocking.times import clock_text
from interlocking.verdict import Decision, InvalidError, Scene, accept, because, unchanged

_AtPlace = c.ReportDeparture | c.ReportStopAtSignal | c.ReportArrival | c.ReportPassed


def report(scene: Scene, command: c.Report) -> Decision:
    if isinstance(command, c.ReportServing) and not (
        scene.layout[command.place].kind == "halt" and scene.layout[command.place].tracks
    ):
        raise InvalidError(because("no_siding_here", field="place", place=command.place))
    if isinstance(command, c.ReportFromTheLine) and not scene.layout.sections_at(command.chainage):
        raise InvalidError(because("off_the_line", field="chainage", value=_where(command)))
    train, stray = scene.state.train(command.train), scene.state.stray(command.train)
    if stray:
        if (command.do, _where(command)) in stray.reports:
            return unchanged()
        return irregular(scene, command, _where(command), because("still_irregular"))
    if train and (decision := _lawful(scene, command, train)):
        return decision
    if is_history(scene, command):
        return unchanged()
    fault = _fault(command, train) if train else "unknown_number"
    return irregular(scene, command, _where(command), because(fault))


def _lawful(scene: Scene, command: c.Report, train: Train) -> Decision | None:
    """The decision on a report that the train's leave accounts for, or None."""
    if train.failed and isinstance(command, _AtPlace | c.ReportFromTheLine):
        still_there = (
            isinstance(command, c.ReportFromTheLine)
            and command.chainage == train.legs[0].stopped_at
        )
        return unchanged() if still_there or led_up_to_failure(scene, command, train) else None
    if isinstance(command, c.ReportStopAtSignal):
        command = command.model_copy(
            update={"place": station_meant(scene.layout, train, command.place)}
        )
    if isinstance(command, _AtPlace) and not scene.layout[command.place].is_station:
        return _between_stations(scene, command, train)
    match command:
        case c.ReportDeparture() | c.ReportPassed():
            return _departure(scene, command, train)
        case c.ReportArrival():
            return _arrival(scene, command, train)
        case c.ReportStopAtSignal():
            return _stop_at_signal(scene, command, train)
        case c.ReportFromTheLine():
            return _stop_on_line(scene, command, train)
    return _other_news(scene, command, train)


def _other_news(scene: Scene, command: c.Report, train: Train) -> Decision | None:
    match command:
        case c.ReportCoupled():
            return _coupled(scene, train)
        case c.ReportServing():
            return _served(scene, command, train)
        case c.ReportReady():
            return accept(e.ReportedReady(train=train.number, place=train.at))
        case c.ReportDelay() | c.ReportDepartureTime():
            return accept(_forecast(scene, command, train))
    return _alighting(train)


def _served(scene: Scene, command: c.ReportServing, train: Train) -> Decision | None:
    """Line 112, 8.7 and 8.10."""
    leg = _leg_over(scene, train, scene.layout[command.place].middle)
    if leg is None or train.failed:
        return None
    again = train.served and (command.place, command.wagons) in scene.state.wagons
    more = command.scotches - (len(in_stock(scene, command.place, "scotch")) if again else 0)
    left = list(leaving_scotches(scene, train.number, command.place, max(more, 0)))
    if again and not left:
        return unchanged()
    served = e.PlaceServed(train=train.number, place=command.place, wagons=command.wagons)
    return accept(*_running_on(scene, train, leg), served, *left)


def _forecast(
    scene: Scene, command: c.ReportDelay | c.ReportDepartureTime, train: Train
) -> e.Event:
    """8.2"""
    if isinstance(command, c.ReportDelay):
        return e.DelayReported(train=train.number, minutes=command.minutes)
    a_moment_ago = replace(scene, now=scene.now - timedelta(minutes=1))
    departs = future(a_moment_ago, "departs", command.departs)
    place = train.legs[0].to if train.under_way else train.at
    return e.DepartureTimeReported(train=train.number, place=place, departs=departs)


def _coupled(scene: Scene, train: Train) -> Decision | None:
    if coupled := coupling(scene.state, train):
        gone = e.TrainFinished(train=coupled.other, at=scene.now)
        return accept(*_running_on(scene, train, train.legs[0]), coupled, gone)
    if joined := joining(scene.state, train):
        return accept(joined)
    return unchanged() if train.coupled else None


def _alighting(train: Train) -> Decision | None:
    if train.alighted:
        return unchanged()
    if not train.under_way:
        return accept(e.AlightingDone(train=train.number, place=train.at))
    if train.legs[0].enters:
        return accept(warnings=[because("arrival_not_reported", train=train.number)])
    return None


def _departure(
    scene: Scene, command: c.ReportDeparture | c.ReportPassed, train: Train
) -> Decision | None:
    leg = train.leg_from(command.place)
    if leg and leg.in_force and leg.progress == "standing":
        return accept(*_running_on(scene, train, leg, reported=True))
    return unchanged() if command.place == train.at and train.under_way else None


def _arrival(scene: Scene, command: c.ReportArrival, train: Train) -> Decision | None:
    leg = train.leg_to(command.place)
    if leg is None:
        return unchanged() if train.stands_at(command.place) else None
    if not leg.in_force:
        return None
    move = move_on(scene, type(command), train, leg)
    fell_back = not leg.enters
    if fell_back and not (command.no_coverage and leg.limit == "signal" and may_creep_in(move)):
        return None
    arrived = e.Arrived(
        train=train.number,
        origin=leg.origin,
        to=leg.to,
        at=scene.now,
        track=move.track,
        tail=move.sections[-1:] if move.too_long else (),
        no_coverage=fell_back,
        returned=leg.returning,
    )
    warnings = list(alighting_over(move)) if fell_back else []
    halfway = running_time(scene.layout, train, leg.origin, leg.to) / 2
    if (
        leg.due
        and leg.progress in ("standing", "running")
        and scene.now < leg.due - halfway
        and leg.authority != "line"
    ):
        warnings.append(because("too_soon", train=train.number, time=clock_text(leg.due)))
    if move.too_long:
        warnings.append(because("tail_in_section", train=train.number, section=arrived.tail[0]))
    return accept(*_running_on(scene, train, leg), arrived, warnings=warnings)


def _stop_at_signal(scene: Scene, command: c.ReportStopAtSignal, train: Train) -> Decision | None:
    leg = train.leg_to(command.place)
    if leg is None or not leg.in_force:
        return None
    if leg.progress == "at_signal":
        return unchanged()
    stopped = e.StoppedAtSignal(train=train.number, origin=leg.origin, to=leg.to)
    return accept(*_running_on(scene, train, leg), stopped)


def _stop_on_line(scene: Scene, command: c.ReportFromTheLine, train: Train) -> Decision | None:
    leg = _leg_over(scene, train, command.chainage)
    if leg is None:
        return None
    if isinstance(command, c.ReportFailure) and _may_be_on_a_track(scene, train, leg, command):
        return None
    ends = {"train": train.number, "origin": leg.origin, "to": leg.to}
    events = list(_running_on(scene, train, leg))
    if leg.stopped_at != command.chainage:
        events.append(e.StoppedOnLine(**ends, chainage=command.chainage))
    if isinstance(command, c.ReportFailure):
        events.append(e.TrainFailed(**ends))
        for crossing in scene.state.crossings:
            if train.number in crossing.trains:
                events += call_off(scene.after(events), crossing)
    return accept(*events) if events else unchanged()


def _may_be_on_a_track(scene: Scene, train: Train, leg: Leg, failure: c.ReportFailure) -> bool:
    """A failure frees station tracks, so it must not be inside a station, nor an old one retold."""
    stations = (scene.layout[leg.origin], scene.layout[leg.to])
    inside = any(s.unstaffed and s.start < failure.chainage < s.end for s in stations)
    return inside or (failure.chainage in train.stops and leg.stopped_at != failure.chainage)


def _between_stations(scene: Scene, command: _AtPlace, train: Train) -> Decision | None:
    """At a halt or a junction. Only a junction that it has cleared frees anything (1.3.2.1)."""
    layout, place = scene.layout, scene.layout[command.place]
    if place.kind == "junction":
        over = (leg for leg in train.legs if place.name in layout.between(leg.origin, leg.to))
        leg = next((leg for leg in over if leg.in_force), None)
        held_at_its_signal = leg and not leg.enters and layout.stops_short_at(leg.origin, leg.to)
        if held_at_its_signal and isinstance(command, c.ReportPassed | c.ReportDeparture):
            return None
    else:
        leg = _leg_over(scene, train, place.middle)
    if leg is None:
        return None
    # A train that sets back may have reported the junction on its way out.
    cleared = place.kind == "junction" and isinstance(command, c.ReportPassed) and not leg.returning
    cleared = cleared and not axle_counters_failed(scene.state)
    behind = layout.path(leg.origin, place.name) if cleared else ()
    freed = tuple(section for section in behind if section in leg.sections)
    if cleared and not freed:
        return unchanged()
    seen = e.PositionReported(
        train=train.number,
        origin=leg.origin,
        to=leg.to,
        place=place.name,
        freed=freed,
        diverged=bool(freed) and place.diverges_to == leg.to,
        at=scene.now,
    )
    warnings = [] if freed else [because("frees_nothing", place=place.name)]
    return accept(*_running_on(scene, train, leg), seen, warnings=warnings)


def _leg_over(scene: Scene, train: Train, chainage: int) -> Leg | None:
    """The leg whose authority, in force, reaches over a chainage."""
    there = {section.name for section in scene.layout.sections_at(chainage)}
    for leg in train.legs:
        station = scene.layout[leg.to]
        if leg.in_force and there.intersection(leg.sections):
            inside = station.start < chainage < station.end
            past_the_signal = inside or past_junction_signal(scene.layout, leg, chainage)
            return None if past_the_signal and not leg.enters else leg
    return None


def _running_on(scene: Scene, train: Train, leg: Leg, reported: bool = False) -> Iterator[e.Event]:
    """What must have happened for the train to be on `leg`, as far as it is not recorded yet."""
    for step in train.legs[: train.legs.index(leg) + 1]:
        ends = {"train": train.number, "origin": step.origin, "to": step.to}
        said = reported and step == leg
        if step.progress == "standing":
            due = scene.now + running_time(scene.layout, train, step.origin, step.to)
            yield e.Departed(
                **ends,
                keeps_track=scene.layout[step.origin].unstaffed,
                due=due if said else step.due,
                implied=not said,
            )
        if step != leg:
            yield e.Arrived(
                train=train.number,
                origin=step.origin,
                to=step.to,
                at=scene.now,
                track=step.track,
                through=True,
            )


def _fault(command: c.Report, train: Train) -> str:
    """The reason code for a report that contradicts the train's leave."""
    if isinstance(command, c.ReportAlightingDone):
        return "arrival_not_reported"
    if isinstance(command, c.ReportCoupled):
        return "nothing_to_couple"
    if train.failed:
        return "failed_train_moved"
    if not any(leg.authority for leg in train.legs):
        return "moved_without_authority"
    if not train.legs[0].in_force:
        return "moved_before_read_back"
    if isinstance(command, c.ReportArrival) and (leg := train.leg_to(command.place)):
        return "beyond_authority" if leg.enters else "entered_without_admission"
    return "beyond_authority"


def _where(command: c.Report) -> str:
    if isinstance(command, c.ReportFromTheLine):
        return format_chainage(command.chainage)
    return command.place if isinstance(command, _AtPlace | c.ReportServing) else ""

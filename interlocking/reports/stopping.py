"""These rules cover a train that is ordered to stop, stops by itself, or fails.

Section 8 of the instruction has the crew report such a stop and follow the dispatcher's orders. The
rules on what the train then holds, and how it goes on, are the product's own.
"""

from collections.abc import Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground import standing
from interlocking.ground.berths import berth_on
from interlocking.ground.spots import chainage_of, where
from interlocking.ground.whereabouts import (
    UNKNOWN_LENGTH_M,
    ends_of,
    has_track_in_doubt,
    last_seen,
    spread_of,
    stretch_of,
    tail_of,
    tracks_of,
)
from interlocking.layout import direction_of, opposite
from interlocking.registry import rule
from interlocking.reports import old_news
from interlocking.reports.coupling import is_short_of_its_load
from interlocking.reports.finding import making_room, out_on_the_line, revived
from interlocking.state import Finished, Leg, Train
from interlocking.trains.crossings import call_off
from interlocking.verdict import Decision, Reason, Scene, accept, because, step, unchanged

_SHORTEST_M = 15


@rule(c.OrderStop)
def order_stop(scene: Scene, command: c.OrderStop) -> Decision:
    """Record an order to stop. The train keeps its leave until the crew reports standing."""
    number, train = command.train, scene.state.train(command.train)
    may_move = train is not None and bool(train.leave)
    ordered = e.StopOrdered(train=number, at=scene.now if may_move else None)
    if scene.state.in_use(number):
        return accept(ordered)
    return accept(ordered, warnings=[because("unknown_train", train=number)])


def obeys_stop_order(scene: Scene, train: Train) -> bool:
    """Return whether a report of standing, made now, is the answer to an order to stop."""
    ordered_at = train.stop_ordered_at
    return ordered_at is not None and not old_news.is_before(scene, ordered_at)


def report_standing(scene: Scene, command: c.StandingReport, train: Train) -> Decision | None:
    """Judge a stop or a failure on ground where the train may be. Return None for any other."""
    layout, failure = scene.layout, isinstance(command, c.ReportFailure)
    if names_station(scene, command, train.at):
        if not train.leg_to(train.at) and reaches_beyond_its_berth(scene, command, train):
            return None
        may_have_moved = command.chainage is not None and train.leg and train.leg.in_force
        if not (train.under_way or may_have_moved):
            return _in_the_station(scene, command, train)
    chainage = command.chainage
    if chainage is None:
        chainage = _chainage_at(scene, train, command.place or "")
    leg = standing.leg_over(layout, train, chainage)
    if leg is None:
        return _while_shunting(scene, command, train)
    if train.leave and is_short_of_its_load(scene, train, command.chainage):
        return None
    ends_leave = failure or obeys_stop_order(scene, train)
    if not ends_leave and _is_on_another_track(scene, command, leg):
        return None
    events = standing.stopping_on_the_line(
        scene, train, leg, chainage, ends_leave=ends_leave, track=command.track
    )
    moved = any(isinstance(event, e.StoppedOnLine) for event in events)
    # A failed train may correct its chainage. A rescue that is elsewhere may never have coupled.
    corrects = failure and (train.failed or not train.coupled)
    if train.stranded and moved and not (corrects or _says_more_exactly(scene, train, chainage)):
        return None
    if failure and (events or not train.failed):
        events = _failing(scene, train.number, events)
    if not events:
        return unchanged()
    if not any(isinstance(x, e.StoppedOnLine | e.TrainFailed | e.LeaveEnded) for x in events):
        # Only the train's track is news, and the journal needs an event to tell of it.
        ends = {"train": train.number, "origin": leg.origin, "to": leg.to}
        events.insert(0, e.StoppedOnLine(**ends, chainage=leg.stopped_at or 0))
    return accept(*events, warnings=_doubts(scene, scene.after(events).state[train.number]))


def report_from_its_end(scene: Scene, command: c.StandingReport, run: Finished) -> Decision | None:
    """Judge a stop or a failure reported from the station where the train's run has ended."""
    place = run.stations[-1]
    if not names_station(scene, command, place) or _sticks_out(scene, command, place, run):
        return None
    station = scene.layout[place]
    successor = any(train.continues == run.number for train in scene.state.trains)
    if not isinstance(command, c.ReportFailure):
        # Vehicles that were stabled, and say that they stand on a running track, are news.
        running_track = command.track is not None and not station.is_siding(command.track)
        return None if station.unstaffed and running_track and not successor else unchanged()
    if successor or station.unstaffed:
        return None
    train = replace(revived(scene, run), track=command.track or run.track)
    restated = e.TrainRestated(train=train.number, value=train)
    return accept(
        *making_room(scene, run.number), restated, e.FailedInStation(train=run.number, place=place)
    )


def _is_on_another_track(scene: Scene, command: c.StandingReport, leg: Leg) -> bool:
    """Return whether the report names another track than the train was promised."""
    names_it = command.track is not None and names_station(scene, command, leg.to)
    return names_it and leg.track not in (None, command.track)


def _says_more_exactly(scene: Scene, train: Train, chainage: int) -> bool:
    """Return whether a train with no leave may stand at the chainage without having moved.

    Its last report may have named only a place, or it may be a rescue at either end of its load.
    """
    head = last_seen(scene.layout, train) or 0
    low, high = stretch_of(scene.layout, train) if train.coupled else spread_of(scene.layout, head)
    return low <= chainage <= high


def _while_shunting(scene: Scene, command: c.StandingReport, train: Train) -> Decision | None:
    """Judge a stop or a failure on the ground that the train's shunting permit covers."""
    layout, chainage = scene.layout, chainage_of(scene.layout, command)
    work = scene.state.work_at("shunting", train.at)
    if work is None or work.train != train.number or train.legs or chainage is None:
        return None
    if not any(section.name in work.sections for section in layout.sections_at(chainage)):
        return None
    if layout.station_at(chainage) not in (None, layout[train.at]):
        return None
    if not isinstance(command, c.ReportFailure):
        return accept(e.OldReportNoted(train=train.number, report=command.do, where=where(command)))
    found = replace(out_on_the_line(scene, train, chainage, command.track, work.to), failed=True)
    station, length_m = layout[train.at], train.length_m or UNKNOWN_LENGTH_M
    if station.start - length_m < chainage < station.end + length_m and not command.track:
        # A shunting move has no front, and may reach back onto either of its tracks.
        either = ((station.name, name) for name in (train.track, work.track) if name)
        more = [track for track in either if track not in tracks_of(found)]
        found = replace(found, fouls=standing.joined(found.fouls, more))
    restated, leg = e.TrainRestated(train=train.number, value=found), found.legs[0]
    ends = {"train": train.number, "origin": leg.origin, "to": leg.to}
    stopped = e.StoppedOnLine(**ends, chainage=leg.stopped_at or 0)
    events = [restated, stopped, e.TrainFailed(**ends, had_no_leave=True), restated]
    return accept(*events, *_calling_off_crossings(scene.after(events), train.number))


def names_station(scene: Scene, command: c.StandingReport, station: str) -> bool:
    if command.chainage is None:
        return command.place == station
    return scene.layout.station_at(command.chainage, [station]) is not None


def reaches_beyond_its_berth(scene: Scene, command: c.StandingReport, train: Train) -> bool:
    """Return whether a chainage puts a part of an arrived train on ground that it does not hold."""
    layout, station = scene.layout, scene.layout[train.at]
    came_in = (train.behind and not train.returned) or (train.returned and not train.legs)
    if not (train.tail or station.too_short_for(train.length_m, train.direction)):
        return bool(came_in) and _sticks_out(scene, command, train.at, train)
    if command.chainage is None or train.legs or train.length_m is None or not came_in:
        return False
    rear = tail_of(layout, train, command.chainage)
    behind = (section.name for section, _ in layout.onward(train.at, opposite(train.direction)))
    return not station.start <= rear <= station.end and not set(behind) <= set(train.tail)


def _sticks_out(
    scene: Scene, command: c.StandingReport, place: str, arrived: Train | Finished
) -> bool:
    """Return whether a chainage puts a part of an arrived train outside the station."""
    station, sign = scene.layout[place], scene.layout.sign(direction_of(command.train))
    if command.chainage is None or station.start == station.end:
        return False
    reach = (arrived.length_m or _SHORTEST_M) * (sign if arrived.returned else -sign)
    return not station.start <= command.chainage + reach <= station.end


def _chainage_at(scene: Scene, train: Train, name: str) -> int:
    """Return the train's known chainage within a place, or else the middle of the place."""
    place, known = scene.layout[name], train.leg.stopped_at if train.leg else None
    return known if known is not None and place.start < known < place.end else place.middle


def _in_the_station(scene: Scene, command: c.StandingReport, train: Train) -> Decision | None:
    number, failure = train.number, isinstance(command, c.ReportFailure)
    held = [track for place, track in tracks_of(train) if place == train.at]
    shunting = scene.state.work_at("shunting", train.at)
    shunted_to = shunting.track if shunting and shunting.train == number else None
    if command.track and held and command.track not in (*held, shunted_to):
        return None
    events: list[e.Event] = []
    if failure or obeys_stop_order(scene, train):
        events += standing.stopping_in_station(scene, train)
    if command.track and held != [command.track]:
        berth = berth_on(scene, train.at, command.track, train.direction, train.length_m)
        now = scene.after(events).state[number]
        placed = replace(now, track=berth.track, tail=now.tail or berth.tail, fouls=())
        if command.track not in held:
            # The train stopped while moving between two tracks, and may block both.
            placed = standing.on_tracks(placed, ((train.at, track) for track in held))
        events += standing.restating(now, placed)
    now = scene.after(events).state[number]
    fouled = _fouled_from_the_station(scene, command, train)
    events += standing.restating(now, replace(now, tail=standing.joined(now.tail, fouled)))
    if failure and not train.failed:
        events.insert(0, e.FailedInStation(train=number, place=train.at))
        events = [_as_failed(event) for event in events]
        events += _calling_off_crossings(scene.after(events), number, besides=train.at)
    elif events:
        events.insert(0, e.StandsInStation(train=number, place=train.at))
    if not events:
        return unchanged()
    on_no_track = failure and scene.layout[train.at].tracks and not (train.track or command.track)
    return accept(
        *events, warnings=[because("track_not_named", train=number)] if on_no_track else ()
    )


def _fouled_from_the_station(
    scene: Scene, command: c.StandingReport, train: Train
) -> Iterator[str]:
    """Yield the sections that a train keeps closed although it is reported in its station.

    A train that fails while shunting may be anywhere that its permit reaches. One that stands
    across a flat crossing holds that section, so that the other railway gets no consent.
    """
    layout, shunting = scene.layout, scene.state.work_at("shunting", train.at)
    if isinstance(command, c.ReportFailure) and shunting and shunting.train == train.number:
        yield from shunting.sections
    for crossing in layout.flat_crossings if command.chainage is not None else ():
        ends = ends_of(layout, train, command.chainage or 0)
        if crossing.place == train.at and min(ends) <= crossing.chainage <= max(ends):
            yield from layout.path(crossing.place, crossing.toward)


def _as_failed(event: e.Event) -> e.Event:
    if isinstance(event, e.TrainRestated):
        return replace(event, value=replace(event.value, failed=True))
    return event


def _failing(scene: Scene, number: str, stopping: list[e.Event]) -> list[e.Event]:
    """Turn the events of a stop into those of a failure, whose words also withdraw the leave."""
    train = scene.after(stopping).state[number]
    events = [x for x in stopping if not isinstance(x, e.LeaveEnded | e.TrainRestated)]
    leg = scene.after(events).state[number].legs[0]
    none = not any(each.authority for each in scene.state[number].leave)
    events.append(e.TrainFailed(train=number, origin=leg.origin, to=leg.to, had_no_leave=none))
    events += standing.restating(scene.after(events).state[number], replace(train, failed=True))
    return [*events, *_calling_off_crossings(scene.after(events), number)]


def _calling_off_crossings(scene: Scene, number: str, besides: str = "") -> Iterator[e.Event]:
    for crossing in scene.state.crossings:
        if number in crossing.trains and crossing.place != besides:
            events = list(call_off(scene, crossing))
            scene = scene.after(events)
            yield from events


def _doubts(scene: Scene, train: Train) -> Iterator[Reason]:
    """Yield what the dispatcher should ask a crew whose train stands partly in a station."""
    leg = train.legs[0]
    if not train.stranded or leg.stopped_at is None:
        return
    if has_track_in_doubt(train):
        yield because("track_in_doubt", train=train.number)
    if station := scene.layout.station_at(leg.stopped_at, (leg.origin, leg.to)):
        remedy = step(c.ReportArrival, train=train.number, place=station.name)
        yield because("not_known_complete", remedy, train=train.number, place=station.name)

"""This module works out the move that a command asks for."""

from dataclasses import replace
from itertools import pairwise

from interlocking import commands as c
from interlocking.ground.move import Move
from interlocking.ground.whereabouts import choose_track, last_seen, signal_chainage
from interlocking.layout import Layout, opposite
from interlocking.state import Leg, Train
from interlocking.verdict import Reason, Scene, because, step


def next_leg(train: Train) -> tuple[str, str] | None:
    """Return the ends of the first leg for which the train holds no authority."""
    if train.leg and train.leg.returning:
        return None
    stations = (train.at, *train.ahead)[sum(1 for leg in train.leave if leg.authority) :]
    return (stations[0], stations[1]) if len(stations) > 1 else None


def station_meant(layout: Layout, train: Train, name: str) -> str:
    """Return the station beyond, if `name` is a junction where a leg stops, or else `name`."""
    for origin, to in (
        *((leg.origin, leg.to) for leg in train.legs),
        *pairwise((train.at, *train.ahead)),
    ):
        if layout.end_of(origin, to) == name:
            return to
    return name


def past_junction_signal(layout: Layout, leg: Leg, chainage: int) -> bool:
    """Return whether a chainage lies between a junction and the signal at which `leg` stops."""
    junction = layout.stops_short_at(leg.origin, leg.to)
    signal = junction and junction.check_signal(opposite(layout.outbound))
    return bool(junction and signal and junction.middle <= chainage < signal.chainage)


def move_asked(scene: Scene, command: c.LeaveForLeg, train: Train) -> Move | Reason:
    """Return the move that the command asks for, or the reason why there is no such move."""
    layout = scene.layout
    to = station_meant(layout, train, command.to)
    held = train.leg_to(to)
    start = last_seen(layout, train) if held and held == train.leg else None
    if held and held.authority and not train.stranded:
        admit = step(c.Admit, train=train.number, place=layout.end_of(held.origin, to))
        remedy = step(c.CancelAuthority, train=train.number) if held.enters else admit
        return because("authority_held", remedy, train=train.number, place=held.to)
    origin = origin_for(train, to)
    if origin is None:
        return not_next(train, to)
    station = scene.layout[to]
    if (junction := layout.stops_short_at(origin, to)) and (
        command.limit == "station" or command.to == to
    ):
        remedy = step(type(command), train=train.number, to=junction.name, limit="signal")
        return because("only_to_junction", remedy, train=train.number, place=junction.name)
    if command.limit == "signal" and layout.limit_signal(origin, to, train.direction) is None:
        return because("no_check_signal", place=to)
    if start is not None and command.limit != "line" and _is_past_the_signal(layout, train, start):
        admit = step(c.Admit, train=train.number, place=layout.end_of(origin, to))
        return because("past_the_signal", admit, train=train.number, place=to)
    usable = [track.name for track in station.tracks_for(train.direction)]
    if command.track and command.track not in usable:
        return because("no_such_track", place=to, track=command.track)
    fitting = [track.name for track in station.tracks_for(train.direction, train.length_m)]
    if command.track and command.track not in fitting:
        return because("track_too_short", train=train.number, track=command.track)
    under_it = _track_under(train, to)
    if command.track and under_it not in (None, command.track):
        return because("no_such_track", place=to, track=command.track)
    wishes = (held.track if held else None, train.call(to).track)
    track = (
        command.track
        or under_it
        or _track_of_casualty(scene, train, to)
        or choose_track(
            scene.state, station, train.direction, train.number, *wishes, length_m=train.length_m
        )
    )
    return Move(
        scene.layout,
        scene.state,
        type(command),
        train,
        train.direction,
        origin,
        to,
        command.limit,
        track,
        _sections_to(layout, held, origin, layout.end_of(origin, to)),
        start,
        command.foreman,
    )


def move_as_given(scene: Scene, command: type[c.Command], train: Train, leg: Leg) -> Move:
    """Return the move that the leave already given for a leg allows."""
    layout = scene.layout
    booked = train.call(leg.to).track
    track = (
        leg.track
        or _track_under(train, leg.to)
        or _track_of_casualty(scene, train, leg.to)
        or choose_track(
            scene.state,
            layout[leg.to],
            train.heading,
            train.number,
            booked,
            length_m=train.length_m,
        )
    )
    start = last_seen(layout, train) if leg == train.leg else None
    way = (train.heading, leg.origin, leg.to)
    return Move(layout, scene.state, command, train, *way, leg.limit, track, leg.sections, start)


def move_into_station(scene: Scene, command: type[c.Command], train: Train, leg: Leg) -> Move:
    """Return the move into the station at the end of a leg that the train holds."""
    sections = _sections_to(scene.layout, leg, leg.origin, leg.to)
    return replace(move_as_given(scene, command, train, leg), limit="station", sections=sections)


def _sections_to(layout: Layout, leg: Leg | None, origin: str, end: str) -> tuple[str, ...]:
    """Return the sections that a leg holds already, and those from there to `end`."""
    path = layout.path(origin, end)
    if leg is None:
        return path
    first = next((i for i, section in enumerate(path) if section in leg.sections), 0)
    return tuple(dict.fromkeys((*path[first:], *leg.sections)))


def _track_under(train: Train, place: str) -> str | None:
    """Return the track of the station ahead on which the train already stands in part, if any."""
    under = (track for at, track in train.fouls if at == place != train.at)
    return next(under, None)


def _track_of_casualty(scene: Scene, train: Train, place: str) -> str | None:
    """Return the track of the failed train at the unstaffed station where a rescue's run ends."""
    station = scene.layout[place]
    if train.kind != "rescue" or train.coupled or train.route[-1] != place or not station.unstaffed:
        return None
    usable = [track.name for track in station.tracks_for(train.heading)]
    failed = (t for t in scene.state.trains if t.failed and t.stands_at(place))
    return next((other.track for other in failed if other.track in usable), None)


def _is_past_the_signal(layout: Layout, train: Train, head: int) -> bool:
    leg = train.legs[0]
    signal = signal_chainage(layout, leg.origin, leg.to, train.heading)
    return layout.sign(train.heading) * (head - signal) > 0 or bool(_track_under(train, leg.to))


def origin_for(train: Train, to: str) -> str | None:
    """Return where the leg to `to` starts, or None if the train may not ask for that leg now.

    A train may ask for its next leg, and for the one after once it may enter the station between
    them. Any sooner, the leave would be conditional.
    """
    leg = train.leg
    if leg and leg.returning:
        return None
    if train.ahead[:1] == (to,):
        return train.at
    if train.ahead[1:2] == (to,) and leg and leg.in_force and leg.enters:
        return leg.to
    return None


def not_next(train: Train, to: str) -> Reason:
    if not train.ahead:
        return because("run_over", train=train.number, place=train.at)
    following = train.leg.to if train.leg else train.ahead[0]
    return because("not_next_station", train=train.number, place=to, following=following)

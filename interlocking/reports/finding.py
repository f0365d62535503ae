"""These rules, the product's own, end an irregularity by establishing where the train stands.

The train then holds the ground under it. Leave that still leads on from there holds good, if
nothing is in its way. All other leave is withdrawn, and the crew is told so.
"""

from collections.abc import Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.chainage import format_chainage
from interlocking.ground import standing
from interlocking.ground.berths import Berth, berth_at, berth_on
from interlocking.ground.in_use import can_run
from interlocking.ground.path import unresolved
from interlocking.ground.spots import chainage_of, require_a_spot, sections_by
from interlocking.ground.whereabouts import (
    ends_of,
    last_seen,
    on_the_way,
    sections_of,
    sections_over,
    sections_touched,
    signal_chainage,
    tail_of,
    tracks_of,
)
from interlocking.layout import Layout, opposite
from interlocking.registry import rule
from interlocking.reports.irregular import stations_next_to
from interlocking.reports.old_news import heirs, recent_run
from interlocking.state import Finished, Leg, StationTrack, Train
from interlocking.trains.dangers import in_the_way_of
from interlocking.verdict import (
    Action,
    Decision,
    InvalidError,
    Reason,
    Scene,
    accept,
    because,
    refuse,
    step,
)


@rule(c.ResolveIrregularity)
def resolve_irregularity(scene: Scene, command: c.ResolveIrregularity) -> Decision:
    layout, number = scene.layout, command.train
    no_such_train = command.chainage is None and command.place is None
    if not (no_such_train and "place" in command.model_fields_set):
        require_a_spot(layout, command)
    if scene.state.stray(number) is None:
        return refuse(because("not_irregular", train=number))
    if no_such_train:
        return _no_such_train(scene, number)
    train = _as_last_known(scene, number)
    if (chainage := chainage_of(layout, command)) is not None:
        return _found_at_chainage(scene, train, chainage, command.track, command.place)
    place = layout[command.place or ""]
    if command.at_signal:
        return _found_at_signal(scene, train, place.name)
    if not place.is_station:
        return refuse(because("not_a_station", place=place.name))
    return _found_in_station(scene, train, place.name, command.track)


def revived(scene: Scene, run: Finished) -> Train:
    """Rebuild a train that has left the board from what is remembered of its run."""
    route = run.stations if can_run(scene.layout, run.number, run.stations) else run.stations[-1:]
    return Train(
        run.number,
        scene.today,
        route,
        route[-1],
        kind=run.kind,
        length_m=run.length_m,
        driver=run.driver,
        phone=run.phone,
        light=run.light,
        track=run.track,
        left_tracks=run.left_tracks,
        returned=run.returned,
        backed=run.backed,
        failed=run.when_coupled is not None and run.when_coupled.failed,
    )


def making_room(scene: Scene, number: str) -> list[e.Event]:
    """Return the event that takes a number's next run off the board while its last run is back."""
    waiting = scene.state.train(number)
    if waiting and recent_run(scene, number):
        return [e.TrainWithdrawn(train=number, day=waiting.day)]
    return []


def _no_such_train(scene: Scene, number: str) -> Decision:
    """Judge the statement that no train runs under an irregular number.

    If the train has started, its vehicles must have been found under an older or a newer number.
    """
    state = scene.state
    train, stray = state.train(number), state.stray(number)
    if in_doubt := [heir for heir in heirs(state, number) if state.stray(heir.number)]:
        return refuse(*(unresolved(heir.number) for heir in in_doubt))
    older = train.continues if train and train.continues != number else None
    never_formed = older and (state.is_out(older) or (stray and stray.found_as == older))
    found = (heir for heir in (stray.heirs if stray else ()) if not state.stray(heir))
    renumbered = any(state.train(heir) or state.last_run(heir) for heir in found)
    if train and not (train.waiting_to_start or never_formed or renumbered):
        return refuse(because("train_exists", train=number, place=train.at))
    return accept(e.NoSuchTrain(train=number))


def _as_last_known(scene: Scene, number: str) -> Train:
    """Return the train as it was last known, or a train with no route if the number is unknown."""
    run, stray = recent_run(scene, number), scene.state.stray(number)
    train = revived(scene, run) if run else scene.state.train(number)
    train = train or Train(number, scene.today, (), "")
    older = (each for each in scene.state.strays if number in each.heirs and not train.coupled)
    for said in (*older, *([stray] if stray else [])):
        train = replace(train, failed=said.says_failed(train.failed))
    return train


def _found_in_station(scene: Scene, train: Train, place: str, track: str | None) -> Decision:
    stray = scene.state.stray(train.number)
    if track is None and stray and stray.on_track and stray.on_track[0] == place:
        track = stray.on_track[1]
    route = _route_over(scene.layout, train, place)
    berth = _berth_found(scene, train, place, route, track)
    spot = (place, berth.track or "")
    # Trains that stood on one track before, or that the dispatcher says do, share it.
    together = track is not None or (train.stands_at(place) and train.track == berth.track)
    others = [t for t in _certain_trains(scene, train.number) if spot in tracks_of(t)]
    others = [other for other in others if other.leave or not together]
    if others and not (scene.layout[place].unstaffed or track):
        berth, others = Berth(place), []
    for other in others:
        if other.leg_to(place) is None or not other.legs[0].halted or not other.leave:
            facts = {"other": other.number, "place": place, "track": berth.track}
            return refuse(because("track_held", _halting(other), **facts))
    cut_back = [event for other in others for event in _cutting_back(scene, other, spot)]
    found = replace(
        train, route=route, at=place, track=berth.track, tail=berth.tail, fouls=(), legs=()
    )
    if train.coupled and found.ended and found.track and not scene.layout[place].unstaffed:
        found = replace(found, parked=True)
    onward = [i for i, leg in enumerate(train.leave) if leg.origin == place and not leg.returning]
    legs = tuple(_unused(scene, leg) for leg in train.legs[onward[0] :]) if onward else ()
    decision = _establishing(scene, train, found, replace(found, legs=legs), *cut_back)
    if decision.outcome == "accepted" and scene.layout[place].tracks and not berth.track:
        unnamed = because("track_not_named", train=train.number)
        return replace(decision, warnings=(*decision.warnings, unnamed))
    return decision


def _cutting_back(scene: Scene, other: Train, track: StationTrack) -> Iterator[e.Event]:
    """End another train's leave at the signal. If it is past that, it keeps the track under it."""
    if (leg := other.leg_to(track[0])) is None:
        return
    cut = e.LeaveCutBack(train=other.number, origin=leg.origin, to=leg.to)
    yield cut
    head = last_seen(scene.layout, other)
    if head is not None and scene.layout.station_at(head, [leg.to]):
        now = scene.after([cut]).state[other.number]
        yield from standing.restating(now, standing.on_tracks(now, [track]))


def _unused(scene: Scene, leg: Leg) -> Leg:
    end = leg.to if leg.enters else scene.layout.end_of(leg.origin, leg.to)
    sections = scene.layout.path(leg.origin, end)
    return replace(leg, sections=sections, progress="standing", stopped_at=None, seen_at=None)


def _berth_found(
    scene: Scene, train: Train, place: str, route: tuple[str, ...], track: str | None
) -> Berth:
    leg, came = train.leg_to(place), train.heading
    track = track or (leg.track if leg else None)
    if track is None:
        track = next((name for at, name in tracks_of(train) if at == place), None)
        came = train.direction
    needs_one = scene.layout[place].unstaffed or route[0] != place != route[-1]
    needs_one = needs_one or train.failed or train.coupled
    if track is None and needs_one:
        track = berth_at(scene, place, train.number, train.length_m).track
    return berth_on(scene, place, track, came, train.length_m)


def _found_at_signal(scene: Scene, train: Train, place: str) -> Decision:
    """Place the train at the signal outside a station or a junction, with authority that far."""
    layout, leg = scene.layout, train.leg
    if leg and leg.returning and layout.end_of(leg.origin, leg.to) == place:
        head = signal_chainage(layout, leg.origin, leg.to, train.heading)
        return _found_at_chainage(scene, train, head)
    branch = layout[place].diverges_to
    if not (branch or layout[place].is_station):
        return refuse(because("not_a_station", place=place))
    off_its_route = branch and train.route and branch not in train.route
    if layout[place].check_signal(train.direction) is None or off_its_route:
        return refuse(because("no_check_signal", place=place))
    to = stations_next_to(layout, place, train.direction)[0] if branch else place
    behind = stations_next_to(layout, place, opposite(train.direction))
    origin = branch or next((name for name in behind if name in train.route), behind[0])
    head = signal_chainage(layout, origin, to, train.direction)
    for other in _certain_trains(scene, train.number):
        ahead_of_it = other.leg_to(to) and other.direction == train.direction
        if ahead_of_it and last_seen(layout, other) == head:
            return _found_at_chainage(scene, train, tail_of(layout, other, head), near=branch)
    if train.failed:
        return _found_at_chainage(scene, train, head, near=branch)
    sections = layout.path(origin, place)
    waiting = Leg(origin, to, sections, authority="signal", in_force=True, progress="at_signal")
    found = replace(_placed(layout, train, waiting), track=None, tail=(), fouls=())
    onward = [i for i, each in enumerate(train.leave) if each.to == to and each.in_force]
    legs = train.legs[onward[0] :] if onward and train.legs[onward[0]].enters else ()
    if legs:
        legs = (replace(_unused(scene, legs[0]), progress="at_signal"), *legs[1:])
    return _establishing(scene, train, found, replace(found, legs=legs))


def _found_at_chainage(
    scene: Scene, train: Train, chainage: int, track: str | None = None, near: str | None = None
) -> Decision:
    """Place the train on the line with no leave, or in its station if the chainage fits that."""
    layout, station = scene.layout, scene.layout.station_at(chainage)
    if station and train.stands_at(station.name) and not train.leave:
        inside = all(
            station.start <= end <= station.end for end in ends_of(layout, train, chainage)
        )
        if inside or not (train.behind or train.track or train.returned):
            return _found_in_station(scene, train, station.name, track)
    return _establishing(scene, train, out_on_the_line(scene, train, chainage, track, near), None)


def out_on_the_line(
    scene: Scene, train: Train, chainage: int, track: str | None, near: str | None
) -> Train:
    """Return the train with its head at a chainage and no leave, wherever it was before."""
    layout = scene.layout
    origin, to, head = _leg_at(layout, train, chainage, near)
    own = next((leg for leg in train.legs if {leg.origin, leg.to} == {origin, to}), None)
    if own is None or train.at != origin:
        leg = own or Leg(origin, to, ())
        held = tuple(each for each in tracks_of(train) if each[0] in (origin, to))
        train_there = replace(train, track=None, tail=(), fouls=held)
    else:
        leg, train_there = own, train
    # The statement also frees the sections that the train held behind a junction.
    placed = _placed(layout, train_there, replace(leg, sections=()), origin, to)
    return standing.stranded_at(scene, placed, head, track)


def _leg_at(layout: Layout, train: Train, chainage: int, near: str | None) -> tuple[str, str, int]:
    """Return the stations before and after a chainage, and the chainage in the line's numbering."""
    held = [{leg.origin, leg.to} for leg in train.legs]
    ranked = []
    for origin in (station.name for station in layout.stations):
        for to in stations_next_to(layout, origin, train.direction):
            if (head := on_the_way(layout, origin, to, chainage)) is None:
                continue
            under = sections_over(layout, origin, to, head)
            evidence = (
                near is not None and not set(under) & set(sections_by(layout, near)),
                _is_still_entering(layout, train, origin, head),
                sections_touched(layout, *ends_of(layout, train, head)).isdisjoint(under),
                {origin, to} not in held,
                not {origin, to} <= set(train.route),
                layout.station_at(chainage, [origin]) is not None,
            )
            branches = any(section.branch for section in layout.sections_between(origin, to))
            ranked.append((evidence, branches, under, (origin, to, head)))
    best = min(ranked)
    if any(each[0] == best[0] and not set(each[2]) & set(best[2]) for each in ranked):
        raise InvalidError(because("which_line", field="place", value=format_chainage(chainage)))
    return best[-1]


def _is_still_entering(layout: Layout, train: Train, place: str, head: int) -> bool:
    """Return whether the train's head is too near a station's entry for the train to be inside."""
    station, sign = layout[place], layout.sign(train.direction)
    if station.start == station.end or not layout.station_at(head, [place]):
        return False
    if station.too_short_for(train.length_m, train.direction):
        return sign * (head - station.middle) < 0
    return not station.start <= tail_of(layout, train, head) <= station.end


def _placed(layout: Layout, train: Train, leg: Leg, origin: str = "", to: str = "") -> Train:
    """Return the train placed on a leg, with a route that leads over that leg."""
    origin, to = origin or leg.origin, to or leg.to
    route = _route_over(layout, train, origin)
    if route[route.index(origin) + 1 :][:1] != (to,):
        onward = layout.route(to, route[-1], train.direction) or (to,)
        route = (*route[: route.index(origin) + 1], *onward)
    return replace(train, route=route, at=origin, legs=(leg,))


def _route_over(layout: Layout, train: Train, place: str) -> tuple[str, ...]:
    """Return the train's route if it includes the place, or else a route that starts there."""
    if place in train.route:
        return train.route
    onward = train.route and layout.route(place, train.route[-1], train.direction)
    return onward or (place,)


def _establishing(
    scene: Scene, train: Train, found: Train, with_leave: Train | None, *more: e.Event
) -> Decision:
    """Record the train as `found`, or as `with_leave` if it may keep that leave."""
    sharing = list(_sharing(scene, found))
    if obstacles := [reason for reason in sharing if reason.code == "section_held"]:
        return refuse(*obstacles)
    number, leg = train.number, found.leg
    events: list[e.Event] = [
        *making_room(scene, number),
        e.TrainFound(
            train=number,
            day=found.day,
            route=found.route,
            at=found.at,
            track=found.track,
            tail=found.tail,
            leg=leg,
            chainage=leg.stopped_at if leg else None,
        ),
        *more,
    ]
    settled = {"requested": False, "alighted": False, "stop_ordered_at": None}
    if with_leave and with_leave.legs and not (train.failed or train.stop_ordered_at):
        kept = _restated(replace(with_leave, **settled))  # type: ignore[arg-type]
        if next(in_the_way_of(scene.after([*events, kept]), kept.value), None) is None:
            spoken = [each for each in with_leave.legs if each.in_force][-1:]
            said = (
                e.LeaveKept(train=number, origin=x.origin, to=x.to, limit=x.limit) for x in spoken
            )
            return accept(*events, kept, *said, warnings=sharing)
    events += [_restated(replace(found, **settled)), e.LeaveEnded(train=number)]  # type: ignore[arg-type]
    for carrier in heirs(scene.state, number):
        if carrier.coupled:
            legs = tuple(replace(each, spent=carrier.stranded) for each in carrier.legs)
            events.append(_restated(replace(carrier, coupled=False, legs=legs)))
    return accept(*events, warnings=sharing)


def _restated(train: Train) -> e.TrainRestated:
    return e.TrainRestated(train=train.number, value=train)


def _sharing(scene: Scene, found: Train) -> list[Reason]:
    """Yield what shares the found train's sections. A train that may be moving bars the finding."""
    sections = sections_of(found)
    closing = (work for work in scene.state.works if set(work.closes) & set(sections))
    reasons = [because("warn_holder", holder=work.holder, where=work.where) for work in closing]
    for other in _certain_trains(scene, found.number):
        shared = ", ".join(section for section in sections_of(other) if section in sections)
        facts = {"other": other.number, "section": shared}
        if shared and other.leg and not other.leg.halted:
            reasons.append(because("section_held", _halting(other), **facts))
        elif shared:
            reasons.append(because("shares_section", **facts))
    return reasons


def _certain_trains(scene: Scene, besides: str) -> list[Train]:
    """Return the other trains, omitting irregular ones so that two cannot block each other."""
    state = scene.state
    return [t for t in state.trains if t.number != besides and not state.stray(t.number)]


def _halting(train: Train) -> Action | None:
    """Return the dispatcher's next step toward knowing that a train stands, if one is needed."""
    if train.leg is None or train.leg.halted:
        return None
    if train.stop_ordered_at:
        return step(c.ReportStop, train=train.number)
    return step(c.OrderStop if train.leg.in_force else c.CancelAuthority, train=train.number)

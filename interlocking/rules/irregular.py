"""A train that is not where it was allowed to be: what it holds, and how that ends.

These rules are the product's own. The train keeps all that it held, and takes everything from where
it was last known to where it is reported. If it is on the move, it takes the line ahead too, as far
as the next staffed station, since nobody is there to stop it sooner.
"""

from collections.abc import Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.layout import Direction, Layout, direction_of, opposite
from interlocking.rules.berths import Berth, berth_at, berth_on
from interlocking.rules.routing import past_junction_signal
from interlocking.state import Leg, StationTrack, Train, Work
from interlocking.verdict import Decision, Reason, Remedy, Scene, accept, because, refuse, step
from interlocking.whereabouts import choose_track, sections_of, tracks_of


def irregular(scene: Scene, command: c.Report, where: str, fault: Reason) -> Decision:
    places = _may_be_at(scene, command)
    held = e.IrregularReport(
        train=command.train,
        report=command.do,
        where=where,
        sections=tuple(s.name for s in scene.layout.sections if {s.start, s.end} <= places),
        tracks=tuple(_tracks_at(scene, command.train, places)),
    )
    remedy = step(c.ResolveIrregularity, train=command.train)
    reason = because(fault.code, remedy, train=command.train)
    after = scene.after([held])
    warnings = [because("stop_train", other=t) for t in endangered_by(after, command.train)]
    warnings += [
        because("warn_holder", holder=w.holder, where=w.where)
        for w in works_at_risk(after, command.train)
    ]
    return Decision("irregular", (held,), reasons=(reason,), warnings=tuple(warnings))


def endangered_by(scene: Scene, number: str) -> list[str]:
    """The trains whose authority leads to where the irregular train may be."""
    stray = scene.state.stray(number)
    if stray is None:
        return []
    stations = {place for place, _ in stray.tracks if scene.layout[place].unstaffed}
    return [
        train.number
        for train in scene.state.trains
        if train.number != number and any(leg.authority for leg in train.legs)
        if set(sections_of(train)).intersection(stray.sections)
        or set(tracks_of(train)).intersection(stray.tracks)
        or any(leg.enters and leg.to in stations for leg in train.legs)
    ]


def works_at_risk(scene: Scene, number: str) -> list[Work]:
    stray = scene.state.stray(number)
    if stray is None:
        return []
    stations = {place for place, _ in stray.tracks}
    return [
        work
        for work in scene.state.works
        if set(work.sections) & set(stray.sections)
        or (not work.sections and work.place in stations)
    ]


def resolve_irregularity(scene: Scene, command: c.ResolveIrregularity) -> Decision:
    number, train = command.train, scene.state.train(command.train)
    if scene.state.stray(number) is None:
        return refuse(because("not_irregular", train=number))
    if command.place is None:
        if train and not train.waiting_to_start:
            return refuse(because("train_exists", train=number, place=train.at))
        return accept(e.NoSuchTrain(train=number))
    if command.at_signal and (branch := scene.layout[command.place].diverges_to):
        return _found_at_junction(scene, number, train, command.place, branch)
    if not scene.layout[command.place].is_station:
        return refuse(because("not_a_station", place=command.place))
    if command.at_signal:
        return _found_at_signal(scene, number, train, command.place)
    return _found_in_station(scene, number, train, command.place)


def _found_in_station(scene: Scene, number: str, train: Train | None, place: str) -> Decision:
    route = _route_over(scene.layout, number, train, place)
    berth = _berth_found(scene, number, train, place, route)
    others = _certain_trains(scene, number)
    on_its_track = [other for other in others if (place, berth.track or "") in tracks_of(other)]
    if on_its_track and not scene.layout[place].unstaffed:
        berth, on_its_track = Berth(place), []
    for other in on_its_track:
        if other.leg_to(place) is None or not other.legs[0].halted:
            facts = {"other": other.number, "place": place, "track": berth.track}
            return refuse(because("track_held", _halting(other), **facts))
    cut_back = [
        e.LeaveCutBack(train=other.number, origin=leg.origin, to=place)
        for other in on_its_track
        if (leg := other.leg_to(place))
    ]
    day = train.day if train else scene.today
    found = e.TrainFound(
        train=number, day=day, route=route, at=place, track=berth.track, tail=berth.tail
    )
    return _sharing(scene, found, berth.tail, *cut_back)


def _berth_found(
    scene: Scene, number: str, train: Train | None, place: str, route: tuple[str, ...]
) -> Berth:
    length_m = train.length_m if train else None
    if train and (leg := train.leg_to(place)) and leg.track:
        return berth_on(scene, place, leg.track, train.heading, length_m)
    if train and train.at == place and train.track:
        berth = berth_on(scene, place, train.track, train.direction, length_m)
        return replace(berth, tail=train.tail or berth.tail)
    if scene.layout[place].unstaffed or route[0] != place != route[-1]:
        return berth_at(scene, place, number, length_m)
    return Berth(place)


def _found_at_signal(scene: Scene, number: str, train: Train | None, place: str) -> Decision:
    """It waits outside `place`, as if it had an authority to the check signal."""
    layout, direction = scene.layout, direction_of(number)
    if layout[place].check_signal(direction) is None:
        return refuse(because("no_check_signal", place=place))
    route = _route_over(layout, number, train, place)
    if route[0] == place:
        route = (_stations_next_to(layout, place, opposite(direction))[0], *route)
    return _waiting(scene, number, train, route, route[route.index(place) - 1], place)


def _found_at_junction(
    scene: Scene, number: str, train: Train | None, junction: str, origin: str
) -> Decision:
    """Line 112, 8.4: it has come from `origin`, and waits to be let out onto the other line."""
    layout, direction = scene.layout, direction_of(number)
    if layout[junction].check_signal(direction) is None or (train and origin not in train.route):
        return refuse(because("no_check_signal", place=junction))
    to = _stations_next_to(layout, junction, direction)[0]
    route = train.route if train and to in train.route else (origin, to)
    return _waiting(scene, number, train, route, origin, to)


def _waiting(
    scene: Scene, number: str, train: Train | None, route: tuple[str, ...], origin: str, to: str
) -> Decision:
    sections = scene.layout.path(origin, scene.layout.end_of(origin, to))
    leg = Leg(origin, to, sections, authority="signal", in_force=True, progress="at_signal")
    day = train.day if train else scene.today
    found = e.TrainFound(train=number, day=day, route=route, at=origin, leg=leg)
    return _sharing(scene, found, sections)


def _sharing(
    scene: Scene, found: e.TrainFound, sections: tuple[str, ...], *more: e.Event
) -> Decision:
    """A train may be found in a section with another, but the alarm stands while that one moves."""
    closing = (work for work in scene.state.works if set(work.closes) & set(sections))
    warnings = [because("warn_holder", holder=work.holder, where=work.where) for work in closing]
    for other in _certain_trains(scene, found.train):
        shared = ", ".join(section for section in sections_of(other) if section in sections)
        if shared and other.leg and not other.leg.halted:
            return refuse(
                because("section_held", _halting(other), other=other.number, section=shared)
            )
        if shared:
            warnings.append(because("shares_section", other=other.number, section=shared))
    return accept(found, *more, warnings=warnings)


def _certain_trains(scene: Scene, besides: str) -> list[Train]:
    """Other irregular trains do not count, or two of them could never be resolved."""
    state = scene.state
    return [t for t in state.trains if t.number != besides and not state.stray(t.number)]


def _halting(train: Train) -> Remedy | None:
    if train.leg is None or train.leg.halted:
        return None
    return step(c.ReportStop if train.under_way else c.CancelAuthority, train=train.number)


def _route_over(layout: Layout, number: str, train: Train | None, place: str) -> tuple[str, ...]:
    """The train's route if the place is on it; otherwise it runs on from there, or ends there."""
    if train is None:
        return (place,)
    if place in train.route:
        return train.route
    return layout.route(place, train.route[-1], direction_of(number)) or (place,)


def _may_be_at(scene: Scene, command: c.Report) -> set[str]:
    """The stations and junctions at or between which the train may be."""
    layout, direction = scene.layout, direction_of(command.train)
    train = scene.state.train(command.train)
    reported = _reported(layout, command)
    if not reported:
        if train is None:
            return {end for section in layout.sections for end in (section.start, section.end)}
        reported = (train.leg.to if train.leg else train.at,)
    anchors = [train.at] if train else []
    approached = isinstance(command, c.ReportStopAtSignal) or (
        not isinstance(command, c.ReportDeparture)
        and (train is None or layout.walk(train.at, reported[0], direction) is None)
    )
    if approached and len(reported) == 1:
        anchors += _stations_next_to(layout, reported[0], opposite(direction))
    ends = [*anchors, *reported]
    if isinstance(command, c.ReportDeparture | c.ReportPassed):
        ends += _run_out(layout, reported, direction)
    if isinstance(command, c.ReportFromTheLine):
        ends += _also_around(layout, train, command.chainage)
    return {place for end in ends for place in layout.between(reported[0], end)}


def _also_around(layout: Layout, train: Train | None, chainage: int) -> Iterator[str]:
    """Beyond a junction a chainage is on both lines, and just before it a train fouls both."""
    for section in layout.sections_at(chainage):
        if section.branch and (train is None or section.end in train.route):
            yield section.end
    for leg in train.legs if train else ():
        if past_junction_signal(layout, leg, chainage):
            yield leg.to


def _reported(layout: Layout, command: c.Report) -> tuple[str, ...]:
    """The station or junction that the report names, or the two ends of its section."""
    if isinstance(command, c.ReportFromTheLine):
        chainage = command.chainage
    elif (name := getattr(command, "place", None)) is None:
        return ()
    elif layout[name].kind != "halt":
        return (name,)
    else:
        chainage = layout[name].middle
    section = layout.sections_at(chainage)[0]
    ends = (section.start, section.end)
    return ends if direction_of(command.train) == layout.outbound else ends[::-1]


def _run_out(layout: Layout, reported: tuple[str, ...], direction: Direction) -> Iterator[str]:
    """The first staffed station on each way that leads on."""
    if len(reported) > 1 and layout[reported[-1]].kind == "staffed":
        return
    for station in _stations_next_to(layout, reported[-1], direction):
        yield station
        if layout[station].unstaffed:
            yield from _run_out(layout, (station,), direction)


def _stations_next_to(layout: Layout, place: str, direction: Direction) -> list[str]:
    stations = []
    for _, there in layout.onward(place, direction):
        beyond = (
            [there] if layout[there].is_station else _stations_next_to(layout, there, direction)
        )
        stations += beyond
    return stations


def _tracks_at(scene: Scene, number: str, places: set[str]) -> Iterator[StationTrack]:
    """Its direction's track at an unstaffed station, both if it has come backward; else any one."""
    train, direction = scene.state.train(number), direction_of(number)
    stray = scene.state.stray(number)
    held = [*(tracks_of(train) if train else ()), *(stray.tracks if stray else ())]
    for station in scene.layout.stations:
        if station.name not in places or not station.tracks:
            continue
        backward = train and scene.layout.walk(train.at, station.name, direction) is None
        if station.unstaffed and backward:
            yield from ((station.name, t.name) for t in station.tracks if not t.siding)
        elif station.unstaffed or not (train and train.at == station.name):
            own = (track for place, track in held if place == station.name)
            if track := choose_track(scene.state, station, direction, number, *own):
                yield station.name, track

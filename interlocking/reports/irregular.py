"""These rules say what a train holds when it is reported where it was not allowed to be.

They are the product's own. The train keeps all that it held, and takes everything from where it was
last known to where it is reported. If it is on the move, it takes the line ahead too, as far as the
next staffed station, since nobody is there to stop it sooner.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.routing import past_junction_signal
from interlocking.ground.spots import chainage_of, where
from interlocking.ground.standing import joined
from interlocking.ground.whereabouts import (
    UNKNOWN_LENGTH_M,
    choose_track,
    ends_of,
    sections_of,
    tracks_of,
)
from interlocking.layout import Direction, Layout, direction_of, opposite
from interlocking.reports.coupling import is_short_of_its_load
from interlocking.reports.old_news import heirs, recent_run
from interlocking.state import Finished, StationTrack, Train
from interlocking.verdict import Decision, Scene, because, step


def irregular(scene: Scene, command: c.Report, code: str, told_as: str = "") -> Decision:
    """Make the train irregular. If `told_as` is given, the journal names that command instead."""
    layout, number = scene.layout, command.train
    places = _may_be_at(scene, command)
    sections = [s.name for s in layout.sections if {s.start, s.end} <= places]
    sections += _under_its_tail(scene, number, places)
    tracks = list(_tracks_at(scene, number, places))
    tracks += _back_in_its_station(scene, command, tracks)
    if named := getattr(command, "track", None):
        tracks += [(place, named) for place in sorted(places) if layout[place].track(named)]
    successors = heirs(scene.state, number) if where(command) else []
    report = told_as or command.do
    own, *others = in_doubt(scene, number, report, where(command), sections, tracks, successors)
    own = replace(own, on_track=_track_named(layout, command))
    events = (own, *others, *_couplings_in_doubt(scene, command))
    reason = because(code, step(c.ResolveIrregularity, train=number), train=number)
    return Decision("irregular", events, reasons=(reason,))


def _back_in_its_station(
    scene: Scene, command: c.Report, held: list[StationTrack]
) -> list[StationTrack]:
    """Return the free tracks of the station that a train has left, if it reports from there."""
    layout, train = scene.layout, scene.state.train(command.train)
    if train is None or not train.under_way or any(place == train.at for place, _ in held):
        return []
    station, head = layout[train.at], chainage_of(layout, command)
    ends = () if head is None else ends_of(layout, train, head)
    touches = ends and min(ends) < station.end and station.start < max(ends)
    if not (touches or where(command) == station.name):
        return []
    stood_on = {other.track for other in scene.state.trains if other.stands_at(station.name)}
    return [(station.name, x.name) for x in station.tracks if not (x.siding or x.name in stood_on)]


def _track_named(layout: Layout, command: c.Report) -> StationTrack | None:
    if not (isinstance(command, c.StandingReport) and command.track):
        return None
    inside = None if command.chainage is None else layout.station_at(command.chainage)
    station = inside.name if inside else command.place
    return (station, command.track) if station and layout[station].track(command.track) else None


def _couplings_in_doubt(scene: Scene, command: c.Report) -> Iterator[e.Event]:
    """Make a failed train irregular if its rescue reports from elsewhere than where it coupled."""
    state, rescue = scene.state, scene.state.train(command.train)
    if not (rescue and rescue.coupled and where(command)):
        return
    if rescue.leave and not is_short_of_its_load(scene, rescue, chainage_of(scene.layout, command)):
        return
    for run in state.finished:
        if (
            run.joined == rescue.number
            and recent_run(scene, run.number)
            and not state.stray(run.number)
        ):
            ground = sections_of(rescue), tracks_of(rescue)
            yield from in_doubt(scene, run.number, "coupling_in_doubt", "", *ground, ())


def in_doubt(
    scene: Scene,
    number: str,
    report: str,
    spot: str,
    sections: Iterable[str],
    tracks: Iterable[StationTrack],
    successors: Iterable[Train],
) -> Iterator[e.IrregularReport]:
    """Yield the events that make a train irregular, and every train made of its vehicles too."""
    sections, tracks = joined(sections), joined(tracks)
    yield e.IrregularReport(
        train=number, report=report, where=spot, sections=sections, tracks=tracks
    )
    for heir in successors:
        stray = scene.state.stray(heir.number)
        if not (
            stray and set(sections) <= set(stray.sections) and set(tracks) <= set(stray.tracks)
        ):
            yield e.IrregularReport(
                train=heir.number,
                report="same_vehicles",
                where=number,
                sections=joined(sections_of(heir), sections),
                tracks=joined(tracks_of(heir), tracks),
            )


def _may_be_at(scene: Scene, command: c.Report) -> set[str]:
    """Return the stations and junctions at or between which the train may be."""
    layout, train = scene.layout, scene.state.train(command.train)
    direction = train.heading if train else direction_of(command.train)
    run = recent_run(scene, command.train)
    anchors = [run.stations[-1]] if run else [train.at] if train else []
    reported = _reported(layout, command, direction)
    if not reported:
        if not anchors:
            return {end for section in layout.sections for end in (section.start, section.end)}
        reported = (train.leg.to if train and train.leg else anchors[0],)
    approached = isinstance(command, c.ReportStopAtSignal) or (
        not isinstance(command, c.ReportDeparture)
        and (not anchors or layout.walk(anchors[0], reported[0], direction) is None)
    )
    if approached and len(reported) == 1:
        anchors += stations_next_to(layout, reported[0], opposite(direction))
    if isinstance(command, c.ReportStopAtSignal) and reported == tuple(anchors[:1]):
        # A train that has set back waits at the signal on the other side.
        anchors += stations_next_to(layout, reported[0], direction)
    ends = [*anchors, *reported]
    if run and run.joined and not where(command):
        # The train may still stand where it was recorded as coupled to its rescue.
        ends += run.stations[-2:]
    if train and train.under_way:
        # A report that freed a part of this leg may be the false one.
        ends += (train.legs[0].origin, train.legs[0].to)
    if isinstance(command, c.ReportDeparture | c.ReportPassed):
        ends += _run_out(layout, reported, direction)
    if isinstance(command, c.StandingReport) and command.chainage is not None:
        ends += _also_around(layout, None if run else train, command.chainage)
        ends += _under_its_body(layout, command.train, run or train, command.chainage)
    return {place for end in ends for place in layout.between(reported[0], end)}


def _under_its_tail(scene: Scene, number: str, places: set[str]) -> Iterator[str]:
    """Yield the section behind each station in `places` that the train is too long for."""
    known = recent_run(scene, number) or scene.state.train(number)
    direction = direction_of(number)
    for station in scene.layout.stations:
        if known and station.name in places and station.too_short_for(known.length_m, direction):
            yield from (s.name for s, _ in scene.layout.onward(station.name, opposite(direction)))


def _under_its_body(
    layout: Layout, number: str, known: Train | Finished | None, head: int
) -> Iterator[str]:
    """Yield the station, or the section's ends, into which the train reaches from its head."""
    reach = layout.sign(direction_of(number)) * ((known and known.length_m) or UNKNOWN_LENGTH_M)
    for end in (head - reach, head + reach) if known and known.has_no_front else (head - reach,):
        if station := layout.station_at(end):
            yield station.name
        elif sections := layout.sections_at(end):
            yield from (sections[0].start, sections[0].end)


def _also_around(layout: Layout, train: Train | None, chainage: int) -> Iterator[str]:
    """Yield the far ends of the lines that a train at a chainage near a junction may also block."""
    for section in layout.sections_at(chainage):
        if section.branch and (train is None or section.end in train.route):
            yield section.end
    for leg in train.legs if train else ():
        if past_junction_signal(layout, leg, chainage):
            yield leg.to


def _reported(layout: Layout, command: c.Report, direction: Direction) -> tuple[str, ...]:
    """Return the station or junction that the report names, or the two ends of its section."""
    chainage = chainage_of(layout, command)
    if chainage is None:
        return (name,) if (name := getattr(command, "place", None)) else ()
    section = layout.section_near(chainage)
    ends = (section.start, section.end)
    return ends if direction == layout.outbound else ends[::-1]


def _run_out(layout: Layout, reported: tuple[str, ...], direction: Direction) -> Iterator[str]:
    """Yield the stations that a moving train may reach, up to the first staffed one on each way."""
    if len(reported) > 1 and layout[reported[-1]].kind == "staffed":
        return
    for station in stations_next_to(layout, reported[-1], direction):
        yield station
        if layout[station].unstaffed:
            yield from _run_out(layout, (station,), direction)


def stations_next_to(layout: Layout, place: str, direction: Direction) -> list[str]:
    stations = []
    for _, there in layout.onward(place, direction):
        beyond = [there] if layout[there].is_station else stations_next_to(layout, there, direction)
        stations += beyond
    return stations


def _tracks_at(scene: Scene, number: str, places: set[str]) -> Iterator[StationTrack]:
    """Yield the tracks that the train may be on, at the stations among `places`."""
    run, train = recent_run(scene, number), scene.state.train(number)
    direction, stray = direction_of(number), scene.state.stray(number)
    last = run.stations[-1] if run else train.at if train else None
    entered = run.stations[1:] if run else train.behind[1:] if train else ()
    held = [*(tracks_of(train) if train else ()), *(stray.tracks if stray else ())]
    held += [(run.stations[-1], run.track)] if run and run.track else []
    held += known.left_tracks if (known := run or train) else ()
    for station in (each for each in scene.layout.stations if each.name in places):
        name = station.name
        running = [track.name for track in station.tracks if not track.siding]
        # The train keeps a track that it was given, even if another has been given it since.
        own = [track for place, track in held if place == name]
        behind_it = last is not None and scene.layout.walk(last, name, direction) is None
        if behind_it and (station.unstaffed or name in entered):
            # The train may have yet to come in, on leave for a track that is no longer on record.
            own += running
        elif last is None:
            # Nothing is known of the train, not even which way it came.
            own += running
        elif behind_it and not own:
            # The train may never have left, and the track that it stood on is no longer known.
            stood_on = {t.track for t in scene.state.trains if t.stands_at(name)}
            own += (track for track in running if track not in stood_on)
        elif station.unstaffed or not (own or name == last):
            own += filter(None, [choose_track(scene.state, station, direction, number, *own)])
        yield from ((name, track) for track in own)

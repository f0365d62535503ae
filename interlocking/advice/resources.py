"""This module restates `ground/path.py` for the forecast: what each train holds, and when."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate

from interlocking.advice.journeys import ENTRY, OPEN_ENDED, Clock, Hop, Journey, is_foreseeable
from interlocking.advice.problem import NOW, Instant, Pool, Stay
from interlocking.ground.whereabouts import tracks_of
from interlocking.layout import DIRECTIONS, Layout, Place
from interlocking.trains.regime import on_the_line
from interlocking.verdict import Scene

_HELD = Instant(NOW)
_TrackStay = tuple[frozenset[str], Stay]
"""A train needs any one of these tracks for the length of the stay."""


def pools(
    scene: Scene, journeys: Sequence[Journey], more: Sequence[tuple[str, Stay]] = ()
) -> Iterator[Pool]:
    """Yield the resources that trains compete for. `more` adds stays in the named sections."""
    sections: dict[str, list[Stay]] = defaultdict(list)
    for name, stay in (*(x for j in journeys for x in _in_sections(scene.layout, j)), *more):
        sections[name].append(stay)
    wanted = [Pool(1, stays) for stays in sections.values()]
    for station in scene.layout.stations:
        wanted += _tracks(scene, journeys, station)
        if station.unstaffed:
            # 1.3.3: two trains never enter an unstaffed station at once.
            entering = (j for j in journeys if station.name in j.into)
            wanted.append(Pool(1, [entry(scene, j, station) for j in entering]))
    if scene.layout.switches.one_train_only:
        wanted.append(Pool(1, list(_alone_on_the_line(scene, journeys))))
    return (pool for pool in map(_not_overfull, wanted) if len(pool.stays) > pool.size)


def entry(scene: Scene, journey: Journey, station: Place) -> Stay:
    """Return the time from a train's leave to enter, given as late as possible, to its arrival."""
    hop, train = journey.into[station.name], journey.train
    if hop.leg and hop.leg.enters:
        return Stay(_HELD, Instant(hop.arrival))
    if not (station.unstaffed and station.check_signal(train.direction)):
        return Stay(Instant(hop.departure), Instant(hop.arrival))
    lead = ENTRY
    for crossing in scene.state.crossings_of(train.number, station.name):
        first = scene.state.train(crossing.first)
        theirs, mine = first and first.call(station.name).arrival, train.call(station.name).arrival
        if crossing.as_booked and crossing.second == train.number and theirs and mine:
            lead = min(lead, max(int((mine - theirs).total_seconds()) // 60, 0))
    return Stay(Instant(hop.arrival, -lead), Instant(hop.arrival))


def start_of(hop: Hop) -> Instant:
    return _HELD if hop.leg else Instant(hop.departure)


def _in_sections(layout: Layout, journey: Journey) -> Iterator[tuple[str, Stay]]:
    train = journey.train
    for section in train.tail:
        yield section, Stay(_HELD, Instant(journey.hops[0].departure))
    for hop in journey.hops:
        onward, end = journey.out_of.get(hop.to), Instant(hop.arrival)
        if layout[hop.to].too_short_for(train.length_m, train.direction):
            end = Instant(onward.departure) if onward else Instant(hop.arrival, OPEN_ENDED)
        if len(hop.sections) == 1:
            yield hop.sections[0], Stay(start_of(hop), end)
        else:
            yield from _past_a_junction(layout, hop, end)


def _past_a_junction(layout: Layout, hop: Hop, end: Instant) -> Iterator[tuple[str, Stay]]:
    """Yield a hop's stays by section, since a junction frees the one behind and may end leave."""
    lengths = [len(layout.span(s)) for s in layout.sections_between(hop.origin, hop.to)]
    still_to_go = [hop.minutes * (sum(lengths) - m) // sum(lengths) for m in accumulate(lengths)]
    junction = layout.stops_short_at(hop.origin, hop.to)
    before = len(layout.path(hop.origin, junction.name)) if junction else len(lengths)
    for i, section in enumerate(hop.sections):
        held = hop.leg is not None and section in hop.leg.sections
        freed = end if section == hop.sections[-1] else Instant(hop.arrival, -still_to_go[i])
        if held:
            yield section, Stay(_HELD, freed)
        elif i >= before:
            yield section, Stay(Instant(hop.arrival, -still_to_go[before - 1]), freed)
        elif hop.leg is None:
            yield section, Stay(Instant(hop.departure), freed)


def _tracks(scene: Scene, journeys: Sequence[Journey], station: Place) -> Iterator[Pool]:
    """Yield a pool for each set of a station's tracks, with the stays that can use no others."""
    if not station.tracks:
        return
    stays = [stay for j in journeys for stay in _on_a_track(scene, j, station)]
    stays += _taken_otherwise(scene, station)
    even, odd = (frozenset(t.name for t in station.tracks_for(way)) for way in DIRECTIONS)
    for tracks in dict.fromkeys(filter(None, (even, odd, even | odd))):
        if even & odd or tracks in (even, odd):
            yield Pool(len(tracks), [stay for usable, stay in stays if usable <= tracks])


def _on_a_track(scene: Scene, journey: Journey, station: Place) -> Iterator[_TrackStay]:
    """8.1.3: a train holds its track at an unstaffed station until it has reached the next one."""
    train, onward = journey.train, journey.out_of.get(station.name)
    held = next((track for place, track in tracks_of(train) if place == station.name), None)
    usable = frozenset([held] if held else (t.name for t in station.tracks_for(train.direction)))
    if not usable or not (held or station.name in journey.into):
        return
    if onward:
        end = Instant(onward.arrival if station.unstaffed else onward.departure)
    else:
        end = Instant(journey.arrival(station.name), OPEN_ENDED if station.unstaffed else 0)
    yield usable, Stay(_HELD if held else entry(scene, journey, station).start, end)


def _taken_otherwise(scene: Scene, station: Place) -> Iterator[_TrackStay]:
    state, ends = scene.state, dict[str, int]()
    obstacles = (train for train in state.trains if not is_foreseeable(scene, train))
    for place, track in (
        *(held for train in obstacles for held in tracks_of(train)),
        *(held for stray in state.strays for held in stray.tracks),
        *(held for each in state.obstructions for held in each.tracks),
    ):
        ends |= {track: OPEN_ENDED} if place == station.name else {}
    for work in state.works:
        if work.place == station.name and work.track:
            ends[work.track] = Clock(scene).end_of(work)
    for track, end in ends.items():
        yield frozenset([track]), Stay(_HELD, Instant(NOW, end))


def _alone_on_the_line(scene: Scene, journeys: Sequence[Journey]) -> Iterator[Stay]:
    out = list(on_the_line(scene.layout, scene.state))
    for journey in journeys:
        if hops := [hop for hop in journey.hops if scene.layout.is_regulated(hop.origin, hop.to)]:
            start = _HELD if journey.train in out else Instant(hops[0].departure)
            stands = OPEN_ENDED if scene.layout[hops[-1].to].unstaffed else 0
            yield Stay(start, Instant(hops[-1].arrival, stands))
    if any(not is_foreseeable(scene, train) for train in out):
        yield Stay(_HELD, Instant(NOW, OPEN_ENDED))


def _not_overfull(pool: Pool) -> Pool:
    """Drop the present holders that exceed a pool's size, which an irregularity can leave there."""
    held = [stay for stay in pool.stays if stay.start.moment == NOW]
    return Pool(pool.size, [*held[: pool.size], *(s for s in pool.stays if s.start.moment != NOW)])

"""These rules let another railway cross on the level. They cite Lenti's instruction (line 23)."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.closures import cannot_stand_clear, ending, in_the_way
from interlocking.ground.path import obstructed, strays_in
from interlocking.ground.timing import expected_departure, running_time
from interlocking.ground.whereabouts import last_seen, stretch_of, tracks_of
from interlocking.keys import key_chain
from interlocking.layout import FlatCrossing, Place
from interlocking.moments import future
from interlocking.registry import rule
from interlocking.state import Train, Work, same_person
from interlocking.times import clock_text
from interlocking.verdict import (
    Decision,
    Reason,
    Scene,
    accept,
    because,
    check,
    grant,
    refuse,
    step,
    unchanged,
)
from interlocking.works.holding import Request, disputed, nothing_holds_it
from interlocking.works.obstructions import lies_over


def no_shunting_in_the_station(request: Request) -> Iterator[Reason]:
    """Lenti, 4.3: nothing crosses while the station is shunting."""
    if shunting := request.scene.state.work_at("shunting", request.work.place):
        yield in_the_way(shunting)


def barriers_work(request: Request) -> Iterator[Reason]:
    """Lenti, 4.7: with either barrier out of order, nothing crosses."""
    for fault in request.scene.state.faults:
        if fault.kind == "barrier":
            remedy = step(c.ClearFault, place=fault.place, device=fault.device)
            yield because("barrier_failed", remedy, device=fault.device)


def crossing_is_clear(request: Request) -> Iterator[Reason]:
    """Ours: nothing may stand on the crossing, even if it lies in a station and in no section."""
    return across_the_crossing(request.scene, request.work.place)


def across_the_crossing(scene: Scene, place: str) -> Iterator[Reason]:
    """Yield a reason for each train or obstruction that may be on a station's flat crossing."""
    layout, state = scene.layout, scene.state
    for crossing in (each for each in layout.flat_crossings if each.place == place):
        for train in state.trains:
            if _covers(scene, train, crossing):
                yield because("on_the_crossing", other=train.number)
        for obstruction in state.obstructions:
            # The board does not know where on its track an obstruction in a station lies.
            in_the_station = any(at == place for at, _ in obstruction.tracks)
            inside = in_the_station and _lies_inside(layout[place], crossing)
            if inside or lies_over(obstruction, crossing.chainage):
                yield obstructed(obstruction)
    yield from strays_in(state, place)


def _lies_inside(station: Place, crossing: FlatCrossing) -> bool:
    return station.start < crossing.chainage < station.end


def _covers(scene: Scene, train: Train, crossing: FlatCrossing) -> bool:
    """Return whether a part of the train may be on the flat crossing."""
    station, stands = scene.layout[crossing.place], train.stands_at(crossing.place)
    has_come = stands and (train.continues or not train.waiting_to_start)
    is_there = has_come or any(at == station.name for at, _ in tracks_of(train))
    too_long = is_there and cannot_stand_clear(station, crossing, train)
    reaches_out = set(train.tail) & set(scene.layout.path(crossing.place, crossing.toward))
    if _lies_inside(station, crossing) and (too_long or (stands and (train.failed or reaches_out))):
        return True
    if last_seen(scene.layout, train) is None:
        return False
    low, high = stretch_of(scene.layout, train)
    return low <= crossing.chainage <= high


@rule(c.GiveNarrowGaugeConsent)
def give_consent(scene: Scene, command: c.GiveNarrowGaugeConsent) -> Decision:
    if not scene.layout.flat_crossings:
        return refuse(because("no_flat_crossing"))
    crossing = scene.layout.flat_crossings[0]
    usual_end = scene.now + timedelta(minutes=crossing.takes_min)
    work = Work(
        scene.state.last_item + 1,
        "crossing",
        command.person,
        future(scene, "until", command.until) if command.until else usual_end,
        crossing.place,
        to=crossing.toward,
        sections=scene.layout.path(crossing.place, crossing.toward),
    )
    start, _ = next_gap(scene, crossing, work.until - scene.now)
    tight = [because("no_gap", time=clock_text(start, scene.today))] if start > scene.now else []
    begun = accept(
        e.WorkBegun(work=work), *key_chain.freeing_chain(scene, work.holder), warnings=tight
    )
    rules = (nothing_holds_it, crossing_is_clear, no_shunting_in_the_station, barriers_work)
    return grant(check(Request(scene, work), rules), begun)


@rule(c.ReportNarrowGaugeClear)
def report_clear(scene: Scene, command: c.ReportNarrowGaugeClear) -> Decision:
    """Record the crossing as reported clear and its keys as returned (section 4.5)."""
    crossing = [w for w in scene.state.works if w.kind == "crossing" and not w.reported_clear]
    work = min(crossing, key=lambda w: not same_person(w.holder, command.person), default=None)
    if work is None:
        return unchanged()
    if not same_person(work.holder, command.person):
        return disputed(work, command.person)
    cleared = e.WorkReportedClear(work=replace(work, reported_clear=True, disputed_by=None))
    return accept(*key_chain.returning_chain(scene), cleared)


@rule(c.ConfirmTrackClear)
def confirm_track_clear(scene: Scene, command: c.ConfirmTrackClear) -> Decision:
    """Reopen the line once the dispatcher has looked, on foot in poor visibility (section 4.6)."""
    work = scene.state.work_at("crossing", command.place)
    if work is None:
        return unchanged()
    if not work.reported_clear:
        return refuse(because("not_reported_clear", ending(work), holder=work.holder))
    if scene.state.poor_visibility and not command.walked:
        return refuse(because("walk_the_track"))
    return accept(e.WorkEnded(work=work, walked=command.walked))


def next_gap(
    scene: Scene, crossing: FlatCrossing, length: timedelta | None = None
) -> tuple[datetime, datetime | None]:
    """Return the start and any known end of the next sufficient gap in traffic (section 4.4)."""
    needed = length or timedelta(minutes=crossing.takes_min)
    start = scene.now
    for enters, leaves in sorted(_occupations(scene, crossing)):
        if enters - start >= needed:
            return start, enters
        start = max(start, leaves)
    return start, None


def _occupations(scene: Scene, crossing: FlatCrossing) -> Iterator[tuple[datetime, datetime]]:
    """Yield when each train will enter and leave the crossing's section. A late one enters now."""
    ends = {crossing.place, crossing.toward}
    for train in scene.state.trains:
        stations = (train.at, *train.ahead)
        for origin, to in pairwise(stations):
            if {origin, to} != ends:
                continue
            run, leg = running_time(scene.layout, train, origin, to), train.leg_to(to)
            if leg:
                yield scene.now, max(leg.due or scene.now + run, scene.now + timedelta(minutes=1))
            elif departure := expected_departure(train, origin):
                yield max(departure, scene.now), max(departure, scene.now) + run

"""These rules cover shunting and the release of a station's lock (sections 4.3, 6 and 7)."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from interlocking import commands as c
from interlocking import events as e
from interlocking import orders
from interlocking.ground.berths import berth_obstacles, berth_on
from interlocking.ground.closures import in_the_way
from interlocking.ground.path import clearing, strays_in, unresolved
from interlocking.ground.standing import restating
from interlocking.keys import lending
from interlocking.moments import future
from interlocking.registry import rule
from interlocking.state import Work, same_person
from interlocking.verdict import (
    Decision,
    InvalidError,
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
from interlocking.wording import phrase
from interlocking.works.holding import Request, disputed, nothing_holds_it

_NO_SUCH_GROUND = ("not_a_station", "not_neighbours", "no_such_track")


def station_at_rest(request: Request) -> Iterator[Reason]:
    """Reading: the lock is not released while a train holds leave to or from the station."""
    state, place = request.scene.state, request.work.place
    for train in state.trains:
        if any(place in (leg.origin, leg.to) for leg in train.leave):
            remedy = clearing(state, train.number)
            yield because("leave_at_station", remedy, other=train.number, place=place)
    yield from strays_in(state, place)


def nobody_else_at_work(request: Request) -> Iterator[Reason]:
    """Ours: a station's lock release has one holder at a time, and so has its shunting."""
    work = request.work
    other = request.scene.state.work_at(work.kind, work.place)
    if other and other.number != work.number:
        yield in_the_way(other)


def train_is_there(request: Request) -> Iterator[Reason]:
    """Ours: the train that the work is for must stand in the station and hold no leave."""
    number, place = request.work.train or "", request.work.place
    train = request.scene.state.train(number)
    if train is None or not train.stands_at(place):
        yield because("not_standing_at", train=number, place=place)
    elif request.scene.state.stray(number):
        yield unresolved(number)
    elif train.legs:
        remedy = step(c.CancelAuthority, train=number)
        yield because("holds_leave", remedy, train=number, place=train.legs[-1].to)


def lock_is_released(request: Request) -> Iterator[Reason]:
    """6.2: shunting at an unstaffed station needs the lock on its points to be released."""
    work = request.work
    if request.scene.state.work_at("release", work.place) is None:
        remedy = step(c.ReleaseLock, place=work.place, holder=work.holder, train=work.train)
        yield because("lock_not_released", remedy, place=work.place)


def nothing_crosses(request: Request) -> Iterator[Reason]:
    """Lenti, 4.3: no shunting is permitted in the station while the narrow gauge crosses."""
    if crossing := request.scene.state.work_at("crossing", request.work.place):
        yield in_the_way(crossing)


@rule(c.ReleaseLock)
def release_lock(scene: Scene, command: c.ReleaseLock) -> Decision:
    until = future(scene, "until", command.until)
    if not scene.layout[command.place].unstaffed:
        return refuse(because("no_lock_here", place=command.place))
    number = scene.state.last_item + 1
    work = Work(number, "release", command.holder, until, command.place, train=command.train)
    rules = [nobody_else_at_work, station_at_rest, *([train_is_there] if command.train else [])]
    key = () if command.train else lending.lending_master_key(scene, command.place, command.holder)
    return grant(check(Request(scene, work), rules), accept(e.WorkBegun(work=work), *key))


@rule(c.ReportLockRestored)
def report_lock_restored(scene: Scene, command: c.ReportLockRestored) -> Decision:
    work = scene.state.work_of(command.holder, "release", command.place)
    if work is None:
        return unchanged()
    if not same_person(work.holder, command.holder):
        return disputed(work, command.holder)
    still_shunting = scene.state.work_at("shunting", command.place)
    return accept(e.WorkEnded(work=work), warnings=map(in_the_way, filter(None, [still_shunting])))


@rule(c.PermitShunting)
def permit_shunting(scene: Scene, command: c.PermitShunting) -> Decision:
    until = future(scene, "until", command.until)
    if command.emergency and not command.note:
        raise InvalidError(because("field_missing", field="note"))
    if command.track and not command.train:
        raise InvalidError(because("field_missing", field="train"))
    obstacles = tuple(_impossible(scene, command))
    if any(reason.code in _NO_SUCH_GROUND for reason in obstacles):
        return refuse(*obstacles)
    decision = _permitting(scene, command, until)
    # A permit entered from paper was spoken even if it is refused, so its events are kept.
    withheld = decision.events or decision.withheld
    return Decision("refused", reasons=obstacles, withheld=withheld) if obstacles else decision


def _permitting(scene: Scene, command: c.PermitShunting, until: datetime) -> Decision:
    layout, place, toward = scene.layout, command.place, command.toward
    # The same leader may ask for more, and keeps what they already hold.
    old = scene.state.work_at("shunting", place)
    old = old if old and same_person(old.holder, command.leader) else None
    if old and (
        (old.train and command.train not in (None, old.train))
        or (old.track and command.track not in (None, old.track))
    ):
        return refuse(in_the_way(old))
    beyond = layout.path(place, toward) if toward else ()
    work = Work(
        old.number if old else scene.state.last_item + 1,
        "shunting",
        command.leader,
        until,
        place,
        to=toward or (old.to if old else None),
        sections=tuple(dict.fromkeys((*(old.sections if old else ()), *beyond))),
        track=command.track or (old.track if old else None),
        train=command.train or (old.train if old else None),
        subject=phrase(layout, "order.emergency_shunting", place=place)
        if command.emergency
        else "",
    )
    rules = [nobody_else_at_work, nothing_holds_it]
    if layout[place].has_lock:
        rules.append(lock_is_released)
    if layout[place].unstaffed:
        rules.append(station_at_rest)
    if layout.flat_crossings:
        rules.append(nothing_crosses)
    if work.train:
        rules.append(train_is_there)
    release = scene.state.work_at("release", place)
    outlasts = [in_the_way(release)] if release and release.until < until else []
    train = scene.state.train(work.train or "")
    backed = restating(train, replace(train, backed=True)) if train else []
    events = (e.WorkBegun(work=work), *backed, *_emergency_order(scene, command))
    decision = accept(*events, warnings=outlasts)
    return grant(check(Request(scene, work), rules), decision)


@rule(c.ReportShuntingEnded)
def report_shunting_ended(scene: Scene, command: c.ReportShuntingEnded) -> Decision:
    state, station = scene.state, scene.layout[command.place]
    if command.track and station.track(command.track) is None:
        raise InvalidError(because("unknown_track", field="track", place=station.name))
    work = state.work_of(command.leader, "shunting", command.place)
    if work is None:
        asked = (d for d in state.duties if d.kind == "ask_securing" and d.place == command.place)
        done = [e.DutyDone(duty=duty) for duty in asked if command.secured]
        return _on_another_track(scene, command, *done) or (accept(*done) if done else unchanged())
    if not same_person(work.holder, command.leader):
        return disputed(work, command.leader)
    events: list[e.Event] = [e.WorkEnded(work=work, unsecured=not command.secured)]
    warnings = []
    train, track = state.train(work.train or ""), command.track or work.track
    if train and track and train.stands_at(work.place) and (track != train.track or train.fouls):
        berth = berth_on(scene, work.place, track, train.direction, train.length_m)
        obstacles = tuple(berth_obstacles(scene.after(events), berth, train.number))
        # The permit was for that track, and for whatever stood on it then.
        obstacles = tuple(x for x in obstacles if x.code != "track_held" or track != work.track)
        if obstacles:
            # The train is where it was not to go, so it holds that too and its shunting stays open.
            fouls = tuple(dict.fromkeys((*train.fouls, (work.place, track))))
            there = replace(
                train, fouls=fouls, tail=tuple(dict.fromkeys((*train.tail, *berth.tail)))
            )
            alarm = e.WorkDisputed(work=replace(work, disputed_by=command.leader))
            held = e.TrainRestated(train=train.number, value=there)
            return Decision("irregular", (alarm, held), reasons=obstacles)
        tail = (train.tail if track == train.track else ()) or berth.tail
        shunted = e.TrainShunted(train=train.number, place=work.place, track=track, tail=tail)
        if train.failed and not command.track:
            # The train failed at some point of the move, so it may be on either track.
            either = replace(train, fouls=(*train.fouls, (work.place, track)))
            events.append(e.TrainRestated(train=train.number, value=either))
            warnings.append(because("track_in_doubt", train=train.number))
        else:
            events.append(shunted)
    events += lending.lending_scotches(scene, work.place, work.holder, command.scotches)
    return accept(*events, warnings=warnings)


def _on_another_track(
    scene: Scene, command: c.ReportShuntingEnded, *more: e.Event
) -> Decision | None:
    """Make the train hold both tracks if its end of shunting is repeated with another track."""
    state, track, numbers = scene.state, command.track, _shunted_lately(scene, command)
    there = (train for train in state.trains if train.stands_at(command.place))
    trains = [t for t in there if numbers & {t.number, *state.older_numbers(t.number)}]
    if track is None or any(train.track == track for train in trains):
        return None
    if not trains:
        return _stabled_on_a_running_track(scene, command.place, track, numbers, *more)
    events: list[e.Event] = []
    for train in trains:
        old = [(train.at, train.track)] if train.track else []
        both = replace(train, track=track, fouls=tuple(dict.fromkeys((*train.fouls, *old))))
        events.append(
            e.TrainShunted(train=train.number, place=train.at, track=track, tail=train.tail)
        )
        events.append(e.TrainRestated(train=train.number, value=both))
    doubts = [because("track_in_doubt", train=train.number) for train in trains]
    return accept(*events, *more, warnings=doubts)


def _shunted_lately(scene: Scene, command: c.ReportShuntingEnded) -> set[str | None]:
    """Return the numbers of the trains that this leader has shunted in the station.

    If the name is not that of any leader there, it may be misheard, so each leader's trains count.
    """
    ended = [w for w in scene.state.ended_works if (w.kind, w.place) == ("shunting", command.place)]
    own = [work for work in ended if same_person(work.holder, command.leader)]
    return {work.train for work in own or ended}


def _stabled_on_a_running_track(
    scene: Scene, place: str, track: str, numbers: set[str | None], *more: e.Event
) -> Decision | None:
    """Make stabled vehicles irregular if they are said to be on a running track."""
    state, station = scene.state, scene.layout[place]
    gone = (x.number for x in state.finished if x.stations[-1] == place and x.track is None)
    stabled = [n for n in gone if numbers & {n, *state.older_numbers(n)} and not state.is_out(n)]
    if not stabled or not station.unstaffed or station.is_siding(track):
        return None
    number, on_track = stabled[-1], (place, track)
    said = {"train": number, "report": "report_shunting_ended", "where": place}
    doubt = e.IrregularReport(**said, sections=(), tracks=(on_track,), on_track=on_track)
    reason = because("contradicts_its_end", step(c.ResolveIrregularity, train=number), train=number)
    return Decision("irregular", (doubt, *more), reasons=(reason,))


def _impossible(scene: Scene, command: c.PermitShunting) -> Iterator[Reason]:
    layout, station, toward = scene.layout, scene.layout[command.place], command.toward
    if not station.is_station:
        yield because("not_a_station", place=station.name)
    elif toward and not layout.are_neighbours(station.name, toward):
        yield because("not_neighbours", origin=station.name, place=toward)
    elif toward and layout.switches.no_shunting_toward_line:
        yield because("no_shunting_toward_line")
    elif toward and not layout.is_dispatched(toward) and not command.neighbour_consent:
        yield because("no_consent", place=toward)
    train, track = scene.state.train(command.train or ""), station.track(command.track or "")
    if command.track and track is None:
        yield because("no_such_track", place=station.name, track=command.track)
    elif train and track and not track.fits(train.length_m):
        yield because("track_too_short", train=train.number, track=track.name)
    elif (
        train and track and track.direction not in (None, train.direction) and not command.emergency
    ):
        yield because("overtaking_needs_emergency", train=train.number, track=track.name)


def _emergency_order(scene: Scene, command: c.PermitShunting) -> Iterator[e.Event]:
    """Draft the written order on securing vehicles that emergency shunting needs (section 6.4)."""
    if command.emergency and command.train and scene.state.train(command.train):
        text = phrase(scene.layout, "order.emergency_shunting", place=command.place)
        yield from orders.draft(scene.state, f"shunting {command.place}", [(command.train, text)])

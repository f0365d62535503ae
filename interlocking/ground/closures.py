"""These conditions keep trains away from work and shunting (sections 4.3, 6.2, 6.3 and 9.3)."""

from collections.abc import Iterator

from interlocking import commands as c
from interlocking.ground.move import Move
from interlocking.ground.whereabouts import tracks_of
from interlocking.layout import FlatCrossing, Place
from interlocking.state import State, Train, Work
from interlocking.times import month_and_time
from interlocking.verdict import Action, Reason, because, step


def no_work_on_the_way(move: Move) -> Iterator[Reason]:
    """6.3, 9.3: no train enters a section or a track that shunting or a possession holds."""
    for work in move.state.works:
        on_its_track = move.promised and (work.place, work.track) == (move.to, move.promised)
        if on_its_track or (set(work.closes) & set(move.sections) and work != move.own_possession):
            yield in_the_way(work)
        elif work.kind == "crossing" and work.place == move.to and move.limit == "station":
            crossings = (x for x in move.layout.flat_crossings if x.place == move.to)
            if any(cannot_stand_clear(move.station, x, move.train) for x in crossings):
                yield in_the_way(work)


def cannot_stand_clear(station: Place, crossing: FlatCrossing, train: Train) -> bool:
    """Return whether the train is too long to stand on either side of a station's flat crossing."""
    room = max(station.end - crossing.chainage, crossing.chainage - station.start)
    return (train.length_m or 0) > room


def station_ahead_locked(move: Move) -> Iterator[Reason]:
    """6.2: no train is sent toward a station whose lock is released."""
    yield from map(in_the_way, opened_up(move.state, move.to))
    for duty in move.state.duties:
        if duty.kind == "ask_securing" and duty.place == move.to:
            yield because("not_secured", step(c.CompleteDuty, duty=duty.number), place=move.to)


def station_under_it_locked(move: Move) -> Iterator[Reason]:
    """Ours: a train that stands partly in a station does not move while its points are in use."""
    under_it = {place for place, _ in tracks_of(move.state[move.number])} - {move.to}
    for place in sorted(under_it):
        yield from map(in_the_way, opened_up(move.state, place))


def station_left_in_order(move: Move) -> Iterator[Reason]:
    """Reading: no train leaves a station until its lock is restored.

    A light vehicle is the exception: it leaves only with the lock released for it (section 8.9).
    """
    light = move.train.light and move.layout[move.origin].has_lock
    works = opened_up(move.state, move.origin)
    own = [w for w in works if light and w.kind == "release" and w.train == move.number]
    yield from (in_the_way(work) for work in works if work not in own)
    if light and not works:
        remedy = step(c.ReleaseLock, place=move.origin, train=move.number)
        yield because("points_not_set", remedy, train=move.number, place=move.origin)


def no_light_vehicle_ahead(move: Move) -> Iterator[Reason]:
    """8.9: no train follows a light vehicle to a station whose lock must be released for it."""
    if move.train.leg_to(move.to):
        return
    for other in move.state.trains:
        follows = other.direction == move.heading and other.number != move.number
        there = other.stands_at(move.to) or other.leg_to(move.to)
        goes_on = move.to != other.route[-1] and not other.failed
        if other.light and follows and there and goes_on:
            yield because("light_vehicle_ahead", other=other.number, place=move.to)


def not_being_shunted(move: Move) -> Iterator[Reason]:
    """Ours: a train gets no leave until its shunting is reported ended."""
    for work in move.state.works:
        if work.kind == "shunting" and work.train == move.number:
            yield in_the_way(work)


def on_a_running_track(move: Move) -> Iterator[Reason]:
    """6.2: a train leaves a siding only by shunting."""
    if move.origin == move.train.at and move.layout[move.origin].is_siding(move.train.track):
        remedy = step(c.ReleaseLock, place=move.origin, train=move.number)
        yield because("on_a_siding", remedy, train=move.number, track=move.train.track)


def in_the_way(work: Work) -> Reason:
    facts = {"holder": work.holder, "where": work.where, "until": month_and_time(work.until)}
    return because(f"held_by_{work.kind}", ending(work), **facts)


def ending(work: Work) -> Action:
    """Return the action by which the holder ends the work."""
    match work.kind:
        case "possession":
            ends = {"origin": work.place, "to": work.to or work.place, "track": work.track}
            return step(c.EndPossession, **ends, foreman=work.holder)
        case "release":
            return step(c.ReportLockRestored, place=work.place, holder=work.holder)
        case "shunting":
            return step(c.ReportShuntingEnded, place=work.place, leader=work.holder)
        case "crossing" if work.reported_clear:
            return step(c.ConfirmTrackClear, place=work.place)
        case "crossing":
            return step(c.ReportNarrowGaugeClear, person=work.holder)
    return step(c.EndWork, work=work.number)


def opened_up(state: State, place: str) -> list[Work]:
    return [w for w in state.works if w.place == place and w.kind in ("shunting", "release")]

"""A train's life on the board: opening, check-in, keys, and ending otherwise than by arriving."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta

from interlocking import commands as c
from interlocking import events as e
from interlocking.holdings import choose_track, section_holders, track_holders
from interlocking.layout import Direction, direction_of, opposite
from interlocking.rules import regime
from interlocking.rules.closures import in_the_way
from interlocking.rules.jams import jam_after, unless_jam
from interlocking.rules.readiness import unresolved
from interlocking.rules.timing import expected_departure
from interlocking.state import Train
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


@dataclass(frozen=True)
class Berth:
    """The room that a train takes up at a station."""

    place: str
    track: str | None = None
    tail: tuple[str, ...] = ()


def berth_at(
    scene: Scene, place: str, number: str, length_m: int | None, *wishes: str | None
) -> Berth:
    """The berth of a train that comes to `place` in its own direction."""
    direction = direction_of(number)
    track = choose_track(scene.state, scene.layout[place], direction, number, *wishes)
    return berth_on(scene, place, track, direction, length_m)


def berth_on(
    scene: Scene, place: str, track: str | None, came: Direction, length_m: int | None
) -> Berth:
    """The berth on a given track, of a train that `came` there in that direction."""
    standing_on = scene.layout[place].track(track or "")
    if standing_on is None or standing_on.fits(length_m):
        return Berth(place, track)
    behind = scene.layout.onward(place, opposite(came))
    return Berth(place, track, tuple(section.name for section, _ in behind))


def berth_obstacles(scene: Scene, berth: Berth, besides: str) -> Iterator[Reason]:
    if berth.track:
        for holder in track_holders(scene.state, berth.place, berth.track, besides=besides):
            yield because("track_held", other=holder, place=berth.place, track=berth.track)
    for work in scene.state.works:
        on_it = berth.track and (work.place, work.track) == (berth.place, berth.track)
        if (on_it and work.train != besides) or set(work.closes) & set(berth.tail):
            yield in_the_way(work)
    for section in berth.tail:
        for holder in section_holders(scene.state, section, besides=besides):
            yield because("section_held", other=holder, section=section)


@dataclass(frozen=True)
class Opening:
    scene: Scene
    command: c.OpenTrain

    @property
    def direction(self) -> Direction:
        return direction_of(self.command.train)

    @property
    def route(self) -> tuple[str, ...]:
        return self.scene.layout.route(self.command.origin, self.command.to, self.direction) or ()

    @property
    def predecessor(self) -> Train | None:
        return self.scene.state.train(self.command.continues or "")

    @property
    def length_m(self) -> int | None:
        before = self.predecessor or self.scene.state.last_run(self.command.continues or "")
        return self.command.length_m or (before.length_m if before else None)

    @property
    def berth(self) -> Berth:
        place, before = self.command.origin, self.predecessor
        if before and before.at == place:
            berth = berth_on(self.scene, place, before.track, before.direction, self.length_m)
            return replace(berth, tail=before.tail or berth.tail)
        if self.scene.layout[place].unstaffed:
            return berth_at(self.scene, place, self.command.train, self.length_m)
        return Berth(place)


def number_free(opening: Opening) -> Iterator[Reason]:
    command, state = opening.command, opening.scene.state
    carries_on = command.continues == command.train and not state.stray(command.train)
    if state.in_use(command.train) and not carries_on:
        yield because("number_in_use", train=command.train)


def number_suits_route(opening: Opening) -> Iterator[Reason]:
    command, layout = opening.command, opening.scene.layout
    halts = [name for name in (command.origin, command.to) if not layout[name].is_station]
    if halts:
        yield because("not_a_station", place=halts[0])
    elif len(opening.route) < 2:
        other_way = layout.route(command.origin, command.to, opposite(opening.direction)) or ()
        code = f"not_{opening.direction}" if len(other_way) > 1 else "no_route"
        yield because(code, train=command.train, origin=command.origin, place=command.to)


def vehicles_at_hand(opening: Opening) -> Iterator[Reason]:
    number, place = opening.command.continues or "", opening.command.origin
    state, before = opening.scene.state, opening.predecessor
    if before:
        ready = before.at == place and not before.legs and not before.waiting_to_start
    else:
        run = state.last_run(number)
        ready = run is not None and run.stations[-1] == place and not opening.berth.track
    for work in state.works:
        if work.kind == "shunting" and work.train == number:
            yield in_the_way(work)
    if state.stray(number) or not ready:
        yield because("cannot_continue", other=number, place=place)


def berth_free(opening: Opening) -> Iterator[Reason]:
    return berth_obstacles(opening.scene, opening.berth, opening.command.continues or "")


def alone_on_the_line(opening: Opening) -> Iterator[Reason]:
    for other in regime.on_the_line(opening.scene.layout, opening.scene.state):
        if other.number != opening.command.continues:
            yield because("one_train_only", other=other.number)


def open_train(scene: Scene, command: c.OpenTrain) -> Decision:
    opening = Opening(scene, command)
    rules = [number_free, number_suits_route]
    if command.continues:
        rules.append(vehicles_at_hand)
    if opening.berth.track:
        rules.append(berth_free)
    if opening.berth.track and scene.layout.switches.one_train_only:
        rules.append(alone_on_the_line)
    handed_over = [
        e.TrainFinished(train=t.number, at=scene.now) for t in [opening.predecessor] if t
    ]
    opened = e.TrainOpened(
        train=command.train,
        day=scene.today,
        route=opening.route,
        kind=command.kind,
        length_m=opening.length_m,
        track=opening.berth.track,
        tail=opening.berth.tail,
        continues=command.continues,
        light_vehicle=command.light_vehicle,
        remark=command.note or "",
    )
    too_long = regime.too_long_for_the_line(scene.layout, command.train, opening.length_m)
    permit = opening.predecessor and opening.predecessor.consignment
    carried = [e.ConsignmentDeclared(train=command.train, permit=permit)] if permit else []
    warnings = [*_unexpected_by(scene, command), *too_long]
    decision = accept(*handed_over, opened, *carried, warnings=warnings)
    return unless_jam(scene, grant(check(opening, rules), decision))


def _unexpected_by(scene: Scene, command: c.OpenTrain) -> Iterator[Reason]:
    """Opposing trains that may enter the station, and know nothing of this one."""
    for other in scene.state.trains if scene.layout[command.origin].unstaffed else ():
        leg = other.leg_to(command.origin)
        if leg and leg.enters and other.direction != direction_of(command.train):
            yield because("tell_of_meeting", other=other.number, place=command.origin)


def check_in(scene: Scene, command: c.CheckIn, train: Train) -> Decision:
    """3.2: a late check-in is noted, not refused."""
    crew = (command.driver, command.phone, command.shunting_leader or train.shunting_leader)
    if (train.driver, train.phone, train.shunting_leader) == crew:
        return unchanged()
    checked_in = e.CheckedIn(
        train=train.number,
        driver=command.driver,
        phone=command.phone,
        shunting_leader=command.shunting_leader,
    )
    lead = scene.layout.switches.check_in_lead_min
    departure = expected_departure(train, train.at)
    this_minute = scene.now.replace(second=0, microsecond=0)
    if train.driver is None and departure and departure - this_minute < timedelta(minutes=lead):
        late = because("late_check_in", train=train.number, minutes=lead)
        return accept(checked_in, warnings=[late])
    return accept(checked_in)


def cancel_train(scene: Scene, command: c.CancelTrain, train: Train) -> Decision:
    """A train that has started ends where it stands; its vehicles do not vanish."""
    if obstacle := _busy(scene, train):
        return refuse(obstacle)
    if train.waiting_to_start:
        return accept(e.TrainCancelled(train=train.number))
    return _shorten(scene, train, train.at)


def cut_short(scene: Scene, command: c.CutShort, train: Train) -> Decision:
    if command.to not in (train.at, *train.ahead):
        return refuse(because("not_on_route", train=train.number, place=command.to))
    if scene.state.stray(train.number):
        return refuse(unresolved(train.number))
    if any(command.to in _passed_by(train, leg.to) for leg in train.legs):
        return refuse(_holds_leave(train))
    if command.to == train.at and train.waiting_to_start:
        return accept(e.TrainCancelled(train=train.number))
    return _shorten(scene, train, command.to)


def stable_train(scene: Scene, command: c.StableTrain, train: Train) -> Decision:
    """The vehicles of a train that has ended are reported clear of the running tracks."""
    if obstacle := _busy(scene, train):
        return refuse(obstacle)
    if not train.ended:
        remedy = step(c.CancelTrain, train=train.number)
        return refuse(because("run_not_over", remedy, train=train.number))
    if scene.layout.switches.one_train_only and (train.behind or train.continues):
        return refuse(because("cannot_stable", train=train.number, place=train.at))
    return accept(
        e.TrainStabled(train=train.number, place=train.at),
        e.TrainFinished(train=train.number, at=scene.now),
    )


def _passed_by(train: Train, place: str) -> tuple[str, ...]:
    return train.route[: train.route.index(place)]


def _shorten(scene: Scene, train: Train, to: str) -> Decision:
    if train.route[-1] == to:
        return unchanged()
    shortened = e.RunShortened(train=train.number, to=to)
    return accept(shortened, warnings=jam_after(scene, [shortened]))


def _busy(scene: Scene, train: Train) -> Reason | None:
    if scene.state.stray(train.number):
        return unresolved(train.number)
    return _holds_leave(train) if train.legs else None


def _holds_leave(train: Train) -> Reason:
    remedy = None if train.under_way else step(c.CancelAuthority, train=train.number)
    return because("holds_leave", remedy, train=train.number, place=train.legs[-1].to)

"""These rules put a train on the board, as a new one or from the vehicles of one that has ended."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.berths import Berth, berth_at, berth_obstacles, berth_on
from interlocking.ground.closures import in_the_way
from interlocking.ground.standing import restating
from interlocking.layout import Direction, direction_of, opposite
from interlocking.registry import rule
from interlocking.state import Finished, Train
from interlocking.trains import regime
from interlocking.trains.cautions import alarmed_vehicles_at
from interlocking.trains.jams import unless_jam
from interlocking.trains.runs import finishing
from interlocking.verdict import Decision, Reason, Scene, accept, because, check, grant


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
        """Return the train whose vehicles the new one takes, or None if it is not on the board."""
        state, number = self.scene.state, self.command.continues or ""
        train = state.train(number)
        # The number's next run may be waiting on the board already.
        next_run = train and train.waiting_to_start and not train.failed and state.last_run(number)
        return None if next_run else train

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
    """Ours: no two trains on the board have the same number."""
    command, state = opening.command, opening.scene.state
    carries_on = command.continues == command.train and not state.stray(command.train)
    carries_on = carries_on and opening.predecessor is not None
    if state.in_use(command.train) and not carries_on:
        yield because("number_in_use", train=command.train)


def number_suits_route(opening: Opening) -> Iterator[Reason]:
    """Ours: a train runs between two stations, in the direction that its number's parity gives."""
    command, layout = opening.command, opening.scene.layout
    halts = [name for name in (command.origin, command.to) if not layout[name].is_station]
    if halts:
        yield because("not_a_station", place=halts[0])
    elif len(opening.route) < 2:
        other_way = layout.route(command.origin, command.to, opposite(opening.direction)) or ()
        code = f"not_{opening.direction}" if len(other_way) > 1 else "no_route"
        yield because(code, train=command.train, origin=command.origin, place=command.to)


def vehicles_at_hand(opening: Opening) -> Iterator[Reason]:
    """Ours: the train that is continued stands at the origin, with no leave and no shunting."""
    number, place = opening.command.continues or "", opening.command.origin
    state, before = opening.scene.state, opening.predecessor
    if before:
        has_come = before.failed or not before.waiting_to_start
        ready = before.at == place and not before.legs and has_come
    else:
        run = state.last_run(number)
        at_hand = run is not None and run.stations[-1] == place and run.joined is None
        ready = at_hand and not opening.berth.track
    for work in state.works:
        if work.kind == "shunting" and work.train == number:
            yield in_the_way(work)
    if state.stray(number) or not ready:
        yield because("cannot_continue", other=number, place=place)


def berth_free(opening: Opening) -> Iterator[Reason]:
    """Ours: nothing else holds the new train's track, or a section that its tail reaches into."""
    before = opening.predecessor
    if before is None:
        return berth_obstacles(opening.scene, opening.berth, opening.command.continues or "")
    # Vehicles that only change their number stay where they are, whoever is there with them.
    longer = tuple(section for section in opening.berth.tail if section not in before.tail)
    return berth_obstacles(opening.scene, Berth(before.at, None, longer), before.number)


def alone_on_the_line(opening: Opening) -> Iterator[Reason]:
    """Line 24, 10.2, and line 112, 7.2: a second train cannot begin out on the line either."""
    for other in regime.on_the_line(opening.scene.layout, opening.scene.state):
        if other.number != opening.command.continues:
            yield because("one_train_only", other=other.number)


@rule(c.OpenTrain)
def open_train(scene: Scene, command: c.OpenTrain) -> Decision:
    opening = Opening(scene, command)
    rules = [number_free, number_suits_route]
    if command.continues:
        rules.append(vehicles_at_hand)
    if opening.berth.track:
        rules.append(berth_free)
    if opening.berth.track and scene.layout.switches.one_train_only and not opening.predecessor:
        rules.append(alone_on_the_line)
    before = opening.predecessor
    vehicles = before or scene.state.last_run(command.continues or "")
    handed_over = [finishing(scene, before)] if before else []
    opened = e.TrainOpened(
        train=command.train,
        day=scene.today,
        route=opening.route,
        kind=command.kind,
        length_m=opening.length_m,
        track=opening.berth.track,
        tail=opening.berth.tail,
        continues=command.continues,
        light_vehicle=command.light_vehicle or bool(vehicles and vehicles.light),
        remark=command.note or "",
    )
    too_long = regime.too_long_for_the_line(scene.layout, command.train, opening.length_m)
    permit = before and before.consignment
    carried = [e.ConsignmentDeclared(train=command.train, permit=permit)] if permit else []
    warnings = [*_unexpected_by(scene, command), *too_long]
    if not command.continues:
        warnings += alarmed_vehicles_at(scene.state, command.origin, command.train)
    events: list[e.Event] = [*handed_over, opened, *carried]
    if vehicles and opening.route:
        train = scene.after(events).state[command.train]
        events += restating(train, _as_the_same_vehicles(train, vehicles))
    decision = accept(*events, warnings=warnings)
    return unless_jam(scene, grant(check(opening, rules), decision))


def _as_the_same_vehicles(train: Train, before: Train | Finished) -> Train:
    """Copy the vehicles' state to their new train. If it turns round, its driver changes ends."""
    turned = direction_of(before.number) != train.direction
    same = replace(train, backed=turned or before.has_no_front)
    if isinstance(before, Finished):
        return same
    same = replace(same, failed=before.failed, fouls=before.fouls)
    return same if turned else replace(same, faces=before.faces, came_up=before.came_up)


def _unexpected_by(scene: Scene, command: c.OpenTrain) -> Iterator[Reason]:
    """Warn of each opposing train that may enter the station and knows nothing of the new one."""
    for other in scene.state.trains if scene.layout[command.origin].unstaffed else ():
        leg = other.leg_to(command.origin)
        if leg and leg.enters and other.direction != direction_of(command.train):
            yield because("tell_of_meeting", other=other.number, place=command.origin)

"""These rules, the product's own, cover coupling to a failed train on the line or in a station.

The two trains become one under the number of the train that reports. That train takes over all the
ground of the other, and what is known of its vehicles.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground import standing
from interlocking.ground.berths import berth_on
from interlocking.ground.whereabouts import (
    UNKNOWN_LENGTH_M,
    ground_of,
    last_seen,
    on_the_way,
    sections_of,
    sections_under,
    signal_chainage,
    stretch_of,
    tracks_of,
)
from interlocking.state import Leg, Obstruction, Train
from interlocking.trains.runs import finishing
from interlocking.verdict import Decision, Scene, accept, because, unchanged
from interlocking.works.obstructions import left_behind

_ENGINE_M = 100
_CAN_BE_CORRECTED_FOR = timedelta(hours=12)


def report_coupled(scene: Scene, command: c.ReportCoupled, train: Train) -> Decision | None:
    """Judge a coupling that the train could lawfully have made. Return None for any other."""
    state = scene.state
    joined = (run.number for run in state.finished if run.joined == train.number)
    taken_on = [number for number in joined if not state.is_out(number)]
    ahead = train.leave and (within_reach(scene, train) or wagons_in_reach(scene, train))
    goes_to_another = command.other is None and ahead
    if train.coupled and command.other in (None, *taken_on) and not goes_to_another:
        if command.whole or any(each.left_of in taken_on for each in state.obstructions):
            return unchanged()
        # The repeated report brings the news that a part of the failed train stays behind.
        name = command.other or (taken_on or [train.number])[-1]
        return None if train.leave else accept(*_leaving_behind(scene, train.number, train, name))
    other = _partner(scene, train, command.other)
    if other is None:
        return None if command.other else _to_wagons(scene, train)
    events = list((_on_the_line if train.legs else _in_a_station)(scene, train, other))
    if not command.whole:
        joining = (e.TrainsCoupled, e.TrainsJoined)
        events = [replace(x, in_part=True) if isinstance(x, joining) else x for x in events]
        events += _leaving_behind(scene.after(events), train.number, other, other.number)
    return accept(*events)


def left_at_an_earlier_coupling(scene: Scene, command: c.ReportCoupled) -> Decision | None:
    """Record an obstruction if a rescue says, after moving off, that it left vehicles behind."""
    state, train = scene.state, scene.state.train(command.train)
    goes_to_another = train and not command.other and within_reach(scene, train)
    if command.whole or (train and _stands_at_that_coupling(scene, command, train)):
        return None
    if train and goes_to_another and (train.leave or not train.coupled):
        return None
    for number in state.older_numbers(command.train):
        run = state.last_run(number)
        load = run.when_coupled if run and scene.now - run.at < _CAN_BE_CORRECTED_FOR else None
        if load and command.other in (None, number):
            if any(each.left_of == number for each in state.obstructions):
                return unchanged()
            return accept(left_behind(scene, load, number))
    return None


def _stands_at_that_coupling(scene: Scene, command: c.ReportCoupled, train: Train) -> bool:
    """Return whether the report concerns the train's last coupling, and it has not moved since."""
    if not train.coupled or train.leave or (train.legs and train.backed):
        return False
    loads = [run for run in scene.state.finished if run.joined == train.number]
    if not loads or loads[-1].when_coupled is None:
        return True
    is_there = not ground_of(train).isdisjoint(ground_of(loads[-1].when_coupled))
    return is_there and command.other in (None, loads[-1].number)


def _leaving_behind(scene: Scene, rescue: str, vehicles: Train, number: str) -> list[e.Event]:
    """Return the events that make the vehicles left behind an obstruction ahead of the rescue."""
    wagons = left_behind(scene, vehicles, number)
    train = scene.state[rescue]
    came_up = train.legs or (train.behind and not train.returned)
    facing = replace(train, faces=wagons.obstruction.number) if came_up else train
    return [wagons, *standing.restating(train, facing)]


def is_short_of_its_load(scene: Scene, train: Train, chainage: int | None) -> bool:
    """Return whether a chainage puts a rescue that has not set back short of where it coupled."""
    loads = [run.when_coupled for run in scene.state.finished if run.joined == train.number]
    load, sign = loads[-1] if loads else None, scene.layout.sign(train.direction)
    if chainage is None or load is None or train.backed or not (train.coupled and train.legs):
        return False
    nearest = min(sign * end for end in stretch_of(scene.layout, load))
    return sign * chainage < nearest - (train.length_m or UNKNOWN_LENGTH_M)


def within_reach(scene: Scene, train: Train) -> list[Train]:
    """Return the trains that this train may couple to, in the order in which it meets them."""
    layout, state, leg = scene.layout, scene.state, train.legs[-1] if train.legs else None
    others = [t for t in state.trains if t != train and not t.leave and not state.stray(t.number)]
    if train.failed:
        return []
    if leg is None:
        # Of two trains on its own track, this train meets the one that came in last.
        beside = (other for other in others if _is_beside(scene, train, other))
        return sorted(beside, key=lambda other: (other.track != train.track, not other.came_up))
    if leg.enters and leg.in_force and train.kind == "rescue":
        # A rescue let onto an occupied track may meet the train there before it is wholly inside.
        met = (t for t in others if t.failed and (leg.to, leg.track) in tracks_of(t))
        return sorted(met, key=lambda other: other.came_up == (other.direction != train.direction))
    if not _is_out_on_sight(train):
        return []
    failed = [t for t in others if t.failed and _is_in_its_way(scene, train, t)]
    failed = [other for other in failed if not _lies_beyond_an_obstruction(scene, train, other)]
    sign = layout.sign(train.direction)

    def nearness(other: Train) -> tuple[bool, int, bool, bool, int]:
        """Return a sort key that puts the failed train nearest to the rescue first.

        At one chainage, a train that faces away is nearer, a rescue is behind its train, and
        otherwise the newer train is behind. A train inside the station that the rescue leaves comes
        last, because it may be on another track.
        """
        head = _meeting_point(scene, train, other)
        beside_it = layout.station_at(head, [leg.origin]) is not None
        faces_it = other.direction != train.direction
        newness = state.trains.index(other) * (1 if faces_it else -1)
        return beside_it, sign * head, faces_it, (other.kind == "rescue") == faces_it, newness

    return sorted(failed, key=lambda x: (_is_on_another_track(train, x), nearness(x)))


def _is_in_its_way(scene: Scene, train: Train, other: Train) -> bool:
    """Return whether `other` stands in the train's section, or on a track where it is stranded."""
    in_section = set(sections_under(scene.layout, other)) & set(train.legs[-1].sections)
    return bool(in_section or (train.stranded and set(tracks_of(train)) & set(tracks_of(other))))


def _is_on_another_track(train: Train, other: Train) -> bool:
    """Return whether both trains reach into one station, but on different tracks."""
    own, others = set(tracks_of(train)), set(tracks_of(other))
    meet = {place for place, _ in own} & {place for place, _ in others}
    return bool(meet) and own.isdisjoint(others)


def _lies_beyond_an_obstruction(scene: Scene, train: Train, other: Train) -> bool:
    """Return whether an obstruction lies between the train and the failed train `other`."""
    layout, sign, leg = scene.layout, scene.layout.sign(train.direction), train.legs[-1]
    there, seen = sign * _meeting_point(scene, train, other), last_seen(layout, train)
    for obstruction in scene.state.obstructions:
        if obstruction.chainage is None or not set(obstruction.sections) & set(leg.sections):
            continue
        spot = sign * obstruction.chainage
        is_passed = seen is not None and sign * seen > spot
        hides_it = other.faces == obstruction.number and other.direction != train.direction
        if not is_passed and (spot < there or (spot == there and hides_it)):
            return True
    return False


def _is_out_on_sight(train: Train) -> bool:
    leg = train.legs[-1]
    wanted = not train.stranded or train.kind == "rescue"
    return leg.in_force and leg.limit == "line" and wanted and not train.failed


def _partner(scene: Scene, train: Train, named: str | None) -> Train | None:
    """Return the train that is coupled to, or None. On the line, only the first can be reached."""
    reach = within_reach(scene, train)
    if named is None:
        reach = [other for other in reach[:1] if not _may_be_beyond_wagons(scene, train, other)]
    elif train.legs:
        origin = [train.legs[-1].origin]
        inside = (
            t for t in reach if scene.layout.station_at(_meeting_point(scene, train, t), origin)
        )
        reach = [*reach[:1], *inside]
    return next((other for other in reach if named in (None, other.number)), None)


def _may_be_beyond_wagons(scene: Scene, train: Train, other: Train) -> bool:
    """Return whether wagons left on the station track may stand between the train and `other`."""
    on_its_track = {(train.at, train.track), *((leg.to, leg.track) for leg in train.legs[-1:])}
    wagons = (x for x in scene.state.obstructions if x.left_of and on_its_track & set(x.tracks))
    before = other.faces if other.direction == train.direction else None
    enters = not train.legs or train.legs[-1].enters
    return enters and any(each.number != before for each in wagons)


def _is_beside(scene: Scene, train: Train, other: Train) -> bool:
    """Return whether the train can reach `other` in its station, on one track or by shunting."""
    there = [track for place, track in tracks_of(other) if place == train.at]
    if not (there or (other.at == train.at and other.failed and not other.legs)):
        return False
    shunting = scene.state.work_at("shunting", train.at)
    shunts = shunting is not None and shunting.train in (None, train.number)
    sent_to_it = train.track in there or (
        shunts and shunting is not None and shunting.track in there
    )
    if train.kind == "rescue" and sent_to_it:
        return True
    return other.failed and (sent_to_it or shunts or not scene.layout[train.at].unstaffed)


def _meeting_point(scene: Scene, train: Train, other: Train) -> int:
    """Return the chainage at which the train meets the failed train `other`."""
    head, leg = last_seen(scene.layout, other), train.legs[-1]
    if head is not None and on_the_way(scene.layout, leg.origin, leg.to, head) is not None:
        return head
    own = last_seen(scene.layout, train)
    if train.stranded and own is not None and scene.layout.station_at(own, [other.at]):
        return own
    if leg.enters:
        return scene.layout[leg.to].middle
    if leg.to in (other.at, other.leg and other.leg.to):
        return signal_chainage(scene.layout, leg.origin, leg.to, train.direction)
    return scene.layout[leg.origin].middle


def _on_the_line(scene: Scene, train: Train, other: Train) -> Iterator[e.Event]:
    leg, head = train.legs[-1], _meeting_point(scene, train, other)
    both = _together(train, other)
    events = standing.running_on(scene, train, leg, clear=False)
    events.append(
        e.TrainsCoupled(
            train=train.number,
            origin=leg.origin,
            to=leg.to,
            other=other.number,
            chainage=head,
            length_m=both.length_m,
        )
    )
    met_head_on = other.direction != train.direction
    ahead_m = (other.length_m or UNKNOWN_LENGTH_M) if met_head_on else other.load_ahead_m
    coupled = replace(
        scene.after(events).state[train.number], light=both.light, load_ahead_m=ahead_m
    )
    yield from events
    yield finishing(scene, other, joined=train.number)
    yield from _taking_over(scene, standing.stranded_at(scene, coupled, head), other)


def _in_a_station(scene: Scene, train: Train, other: Train) -> Iterator[e.Event]:
    both = _together(train, other)
    track = next((name for place, name in tracks_of(other) if place == train.at), train.track)
    berth = berth_on(scene, train.at, track, train.direction, both.length_m)
    # Until its shunting is reported ended, a part of it may be on the track that it came in on.
    left = [(train.at, train.track)] if train.track and train.track != track else []
    both = replace(
        both,
        track=track,
        came_up=other.came_up,
        tail=standing.joined(train.tail, berth.tail),
        fouls=standing.joined(train.fouls, left),
        parked=not scene.layout[train.at].unstaffed,
    )
    yield finishing(scene, other, joined=train.number)
    yield e.TrainsJoined(train=train.number, other=other.number, length_m=both.length_m)
    yield from _taking_over(scene, both, other)


def _length_with(train: Train, load_m: int | None) -> int | None:
    """Return the length of the train with its load, or None if that is unknown.

    A load of unknown length gets the usual guess only if the train is longer than an engine.
    """
    if load_m is not None:
        return (train.length_m or 0) + load_m
    own_m = train.length_m or 0
    return own_m + UNKNOWN_LENGTH_M if own_m > _ENGINE_M else None


def _together(train: Train, other: Train) -> Train:
    length_m = _length_with(train, other.length_m)
    return replace(train, length_m=length_m, light=train.light or other.light, coupled=True)


def _taking_over(scene: Scene, train: Train, other: Train) -> Iterator[e.Event]:
    """Yield the event that gives the train all the ground of `other`, so that nothing is freed."""
    sections = (name for name in sections_of(other) if name not in sections_of(train))
    tracks = (track for track in tracks_of(other) if track not in tracks_of(train))
    whole = replace(
        train,
        tail=standing.joined(train.tail, sections),
        fouls=standing.joined(train.fouls, tracks),
        consignment=train.consignment or other.consignment,
    )
    yield e.TrainRestated(train=train.number, value=whole)


def wagons_in_reach(scene: Scene, train: Train) -> Obstruction | None:
    """Return the first obstruction that the train can couple to, on the line or on its track."""
    if train.leg is None:
        left = (x for x in scene.state.obstructions if (train.at, train.track) in x.tracks)
        return next((x for x in left if x.left_of and not train.failed), None)
    if not _is_out_on_sight(train):
        return None
    sign, sections = scene.layout.sign(train.direction), set(train.legs[-1].sections)
    wagons = (x for x in scene.state.obstructions if sections & set(x.sections))
    seen = last_seen(scene.layout, train)
    located = [x for x in wagons if x.chainage is not None]
    ahead = [x for x in located if seen is None or sign * (x.chainage or 0) >= sign * seen]
    located = ahead or located
    return min(located, key=lambda each: sign * (each.chainage or 0), default=None)


def _where_it_meets(scene: Scene, train: Train, wagons: Obstruction) -> tuple[Leg, int] | None:
    """Return the leg and the chainage at which the train can reach the wagons within its leave."""
    for spot in (wagons.chainage or 0, *(wagons.stretch or ())):
        if leg := standing.leg_over(scene.layout, train, spot):
            return leg, spot
    return None


def _to_wagons(scene: Scene, train: Train) -> Decision | None:
    """Judge a coupling to wagons. They remain an obstruction until somebody reports it cleared."""
    wagons = wagons_in_reach(scene, train)
    if wagons is None:
        return None
    loaded = replace(train, length_m=_length_with(train, wagons.length_m), coupled=True)
    if train.leg is None:
        tail = standing.joined(train.tail, wagons.sections)
        events = standing.restating(train, replace(loaded, tail=tail))
    elif met := _where_it_meets(scene, train, wagons):
        loaded = replace(loaded, faces=wagons.number)
        events = standing.restating(train, loaded)
        events += standing.stopping_on_the_line(scene.after(events), loaded, *met, ends_leave=True)
    else:
        return None
    coupled = e.WagonsCoupled(train=train.number, where=wagons.where)
    return accept(coupled, *events, warnings=[because("obstruction_stands", where=wagons.where)])

"""Place the trains and obstructions on the diagram so that no two cover each other."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from dispatch.desk.diagram.plan import BRANCH_DROP, WIDTH, Plan
from dispatch.desk.diagram.shapes import HALF_TRAIN, Marker, Rectangle, Stroke
from interlocking.ground.whereabouts import last_seen, whereabouts
from interlocking.state import Leg, Obstruction, Train
from interlocking.verdict import Scene

WAITING_Y = 168
_HALF_SIGN, _ROW = 9, 24
_FARTHEST_SHIFT = 120


class _Footprint(NamedTuple):
    x: int
    y: int
    half_width: int

    def covers(self, marker: Marker) -> bool:
        beside = abs(marker.x - self.x) >= self.half_width + HALF_TRAIN
        return not beside and abs(marker.y - self.y) < _ROW


def obstruction_signs(scene: Scene, plan: Plan) -> Iterator[Stroke]:
    for obstruction in scene.state.obstructions:
        for x, y in obstruction_spots(plan, obstruction):
            cross = f"M{x - 7} {y - 7}l14 14m0 -14l-14 14"
            bounds = Rectangle(x - _HALF_SIGN, y - _HALF_SIGN, x + _HALF_SIGN, y + _HALF_SIGN)
            yield Stroke(cross, "obstruction halo")
            yield Stroke(cross, "obstruction", obstruction.where, bounds)


def train_markers(scene: Scene, plan: Plan) -> dict[str, Marker]:
    """Return each train's marker. Trains that cannot move are placed first, and others give way."""
    spots = (xy for each in scene.state.obstructions for xy in obstruction_spots(plan, each))
    signs = [_Footprint(x, y, _HALF_SIGN) for x, y in spots]
    markers: dict[str, Marker] = {}
    groups: dict[tuple[int, int, int], list[str]] = defaultdict(list)
    trains = (train for train in scene.state.trains if not train.waiting_to_start)
    for train in sorted(trains, key=lambda train: (not train.failed, bool(train.leave))):
        taken = [*signs, *map(_footprint, markers.values())]
        marker = _marker(scene, plan, train)
        markers[train.number] = _clear_of(taken, marker, plan, train)
        groups[*_ends_around(plan, train), marker.y].append(train.number)
    for (left, right, _), numbers in groups.items():
        if len(numbers) > 1:
            others = [_footprint(each) for each in markers.values() if each.train not in numbers]
            markers |= _within(left, right, [markers[each] for each in numbers], [*signs, *others])
    return markers


def _footprint(marker: Marker) -> _Footprint:
    return _Footprint(marker.x, marker.y, HALF_TRAIN)


def _ends_around(plan: Plan, train: Train) -> tuple[int, int]:
    """Return the left and right ends of the station or the open line that a train is on."""
    if train.leg and train.under_way:
        return plan.between(train.leg.origin, train.leg.to)
    return plan.boxes[train.at].left, plan.boxes[train.at].right


def _within(
    left: int, right: int, group: list[Marker], taken: list[_Footprint]
) -> dict[str, Marker]:
    """Shift the markers together so that all lie between the ends, unless that covers another."""
    over_left = left - min(marker.bounds.left for marker in group)
    over_right = max(marker.bounds.right for marker in group) - right
    fits = over_left + over_right <= 0
    shift = max(over_left, 0) - max(over_right, 0) if fits else (over_left - over_right) // 2
    moved = [replace(marker, x=marker.x + shift) for marker in group]
    if any(each.covers(marker) for each in taken for marker in moved):
        return {}
    return {marker.train: marker for marker in moved}


def obstruction_spots(plan: Plan, obstruction: Obstruction) -> Iterator[tuple[int, int]]:
    layout, name = plan.layout, obstruction.place or ""
    if obstruction.chainage is not None:
        yield plan.spot(obstruction.chainage, obstruction.sections)
    elif obstruction.tracks:
        for place, track in obstruction.tracks:
            yield plan.boxes[place].x, plan.track_y(layout[place], track)
    elif name in plan.boxes:
        yield plan.boxes[name].x, plan.boxes[name].y
    elif name in layout.by_name:
        yield plan.spot(layout[name].middle, obstruction.sections)


def _marker(scene: Scene, plan: Plan, train: Train) -> Marker:
    layout, leg = scene.layout, train.leg
    held_up = leg and (leg.overdue or leg.stopped_at is not None)
    troubled = held_up or train.failed or train.stop_ordered_at or scene.state.stray(train.number)
    style = "alarm" if troubled else "running" if train.under_way else "standing"
    if leg and train.under_way:
        x, y = _on_the_line(scene, plan, train, leg)
    elif layout[train.at].tracks and train.track is None:
        x, y = plan.boxes[train.at].x, WAITING_Y - 26
    else:
        x, y = plan.boxes[train.at].x, plan.track_y(layout[train.at], train.track)
    return Marker(x, y, train.number, train.heading == layout.outbound, style)


def _on_the_line(scene: Scene, plan: Plan, train: Train, leg: Leg) -> tuple[int, int]:
    rightward = train.heading == plan.layout.outbound
    if leg.progress == "at_signal":
        box, clear = plan.boxes[plan.layout.end_of(leg.origin, leg.to)], HALF_TRAIN + 18
        clear += 0 if box.left != box.right else BRANCH_DROP
        return box.left - clear if rightward else box.right + clear, box.y
    if leg.stopped_at is not None:
        return plan.spot(leg.stopped_at, leg.sections)
    if leg.seen_at is not None:
        # Draw the train where it was last known to be, but wholly on the line that it still holds.
        x, y = plan.spot(leg.seen_at, leg.sections)
        left, right = plan.extent_of(leg.sections)
        return max(min(x, right - HALF_TRAIN), left + HALF_TRAIN), y
    others = (each for each in whereabouts(scene.state) if each.train != train.number)
    if leg.limit != "line" and not any(set(x.sections) & set(leg.sections) for x in others):
        x, y = plan.middle_of(leg.sections)
        # On a branch that is shorter than a marker, it stays outside the branch's station.
        return min(x, plan.extent_of(leg.sections)[1] - HALF_TRAIN), y
    # The train shares its section, so it is drawn on its own side of whatever else is there.
    box = plan.boxes[leg.to if leg.returning else leg.origin]
    from_the_left = rightward != leg.returning
    return box.right + HALF_TRAIN + 4 if from_the_left else box.left - HALF_TRAIN - 4, box.y


def _side_it_is_on(plan: Plan, train: Train) -> int:
    """Return -1 if the train belongs left of something at the very same spot, and 1 if right."""
    has_passed_it = train.leg and train.leg.enters and not train.leg.returning
    return plan.layout.sign(train.direction) * (1 if has_passed_it else -1)


def _clear_of(taken: list[_Footprint], marker: Marker, plan: Plan, train: Train) -> Marker:
    """Move a marker clear of the others: along the line if it can, or else to a row below."""
    first = next((each for each in taken if each.covers(marker)), None)
    if first is None:
        return marker
    if train.under_way and last_seen(plan.layout, train) is None:
        # The train is not known to have passed anything, so it gives way toward its last station.
        way = -plan.layout.sign(train.direction)
    elif first.x == marker.x:
        way = _side_it_is_on(plan, train)
    else:
        way = 1 if marker.x > first.x else -1
    # A train whose place is known is never moved past anything, so that the order stays true.
    beyond = [each for each in taken if each.y == marker.y and way * (each.x - marker.x) > 0]
    located = last_seen(plan.layout, train) is not None
    most = min([_FARTHEST_SHIFT, *(abs(each.x - marker.x) for each in beyond if located)])
    along = (replace(marker, x=marker.x + way * shift) for shift in range(1, most))
    below = (replace(marker, y=y) for y in range(marker.y + _ROW, WAITING_Y + 1, _ROW))
    inside = (each for each in (*along, *below) if HALF_TRAIN <= each.x <= WIDTH - HALF_TRAIN)
    return next((x for x in inside if not any(each.covers(x) for each in taken)), marker)

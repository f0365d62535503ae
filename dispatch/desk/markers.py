"""Where the trains and the obstructions stand on the diagram. No two of them cover each other."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from dispatch.desk.plan import BRANCH_DROP, WIDTH, Plan
from dispatch.desk.shapes import Marker, Stroke
from interlocking.state import Leg, Obstruction, Train
from interlocking.verdict import Scene
from interlocking.whereabouts import whereabouts

WAITING_Y = 168
_HALF_TRAIN, _HALF_SIGN, _ROW = 38, 9, 24
_FARTHEST_SHIFT = 120


class _Taken(NamedTuple):
    x: int
    y: int
    half_width: int

    def covers(self, marker: Marker) -> bool:
        beside = abs(marker.x - self.x) >= self.half_width + _HALF_TRAIN
        return not beside and abs(marker.y - self.y) < _ROW


def obstruction_signs(scene: Scene, plan: Plan) -> Iterator[Stroke]:
    for obstruction in scene.state.obstructions:
        for x, y in _spots(plan, obstruction):
            cross = f"M{x - 7} {y - 7}l14 14m0 -14l-14 14"
            yield Stroke(cross, "obstruction halo")
            yield Stroke(cross, "obstruction", obstruction.where)


def train_markers(scene: Scene, plan: Plan) -> Iterator[Marker]:
    """Trains that cannot move are placed first, and the others make room for them."""
    state = scene.state
    taken = [_Taken(*xy, _HALF_SIGN) for each in state.obstructions for xy in _spots(plan, each)]
    trains = (train for train in state.trains if not train.waiting_to_start)
    for train in sorted(trains, key=lambda train: (not train.failed, bool(train.leave))):
        marker = _clear_of(taken, _marker(scene, plan, train), _side_it_is_on(plan, train))
        taken.append(_Taken(marker.x, marker.y, _HALF_TRAIN))
        yield marker


def _spots(plan: Plan, obstruction: Obstruction) -> Iterator[tuple[int, int]]:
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
        box, clear = plan.boxes[plan.layout.end_of(leg.origin, leg.to)], _HALF_TRAIN + 18
        clear += 0 if box.left != box.right else BRANCH_DROP
        return box.left - clear if rightward else box.right + clear, box.y
    if leg.stopped_at is not None:
        return plan.spot(leg.stopped_at, leg.sections)
    others = (each for each in whereabouts(scene.state) if each.train != train.number)
    if leg.limit != "line" and not any(set(x.sections) & set(leg.sections) for x in others):
        return plan.middle_of(leg.sections)
    # It shares its section, so it is drawn on its own side of whatever else is there.
    if leg.seen_at is not None and not (leg.returning and _is_at_another(scene, leg.seen_at)):
        return plan.spot(leg.seen_at, leg.sections)
    box = plan.boxes[leg.to if leg.returning else leg.origin]
    from_the_left = rightward != leg.returning
    return box.right + _HALF_TRAIN + 4 if from_the_left else box.left - _HALF_TRAIN - 4, box.y


def _is_at_another(scene: Scene, chainage: int) -> bool:
    """A train that sets back from an unknown spot is only known to be short of what it went to."""
    spots = [each.chainage for each in scene.state.obstructions]
    spots += (train.leg.stopped_at for train in scene.state.trains if train.leg)
    return chainage in spots


def _side_it_is_on(plan: Plan, train: Train) -> int:
    """-1 or 1, for the left or the right of something at the very same spot."""
    has_passed_it = train.leg and train.leg.enters and not train.leg.returning
    return plan.layout.sign(train.direction) * (1 if has_passed_it else -1)


def _clear_of(taken: list[_Taken], marker: Marker, side: int) -> Marker:
    """The marker moves along the line as little as it can, and failing that to a row below."""
    first = next((each for each in taken if each.covers(marker)), None)
    if first is None:
        return marker
    way = side if first.x == marker.x else 1 if marker.x > first.x else -1
    along = (replace(marker, x=marker.x + way * shift) for shift in range(1, _FARTHEST_SHIFT))
    below = (replace(marker, y=y) for y in range(marker.y + _ROW, WAITING_Y + 1, _ROW))
    inside = (each for each in (*along, *below) if _HALF_TRAIN <= each.x <= WIDTH - _HALF_TRAIN)
    return next((x for x in inside if not any(each.covers(x) for each in taken)), marker)

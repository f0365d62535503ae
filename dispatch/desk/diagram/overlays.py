"""Write each train's leave over the line, with notes of trouble, work and faults."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from django.utils.translation import gettext

from dispatch.core.texts import labels
from dispatch.desk.diagram.markers import obstruction_spots
from dispatch.desk.diagram.plan import MAIN_Y, Plan
from dispatch.desk.diagram.shapes import HALF_TRAIN, Canvas, Label, Marker, Rectangle, Shape, Stroke
from interlocking.chainage import format_chainage
from interlocking.state import Leg, Train
from interlocking.times import clock_text
from interlocking.verdict import Scene
from interlocking.wording import fill

_LEAVE_ROWS = (MAIN_Y - 44, MAIN_Y - 66, MAIN_Y - 22)
_STATION_ROWS = (30, 43, 158, 171)
_SECTION_ROWS = (MAIN_Y - 15, MAIN_Y - 28, MAIN_Y - 41, MAIN_Y - 54, MAIN_Y - 67, 20)
_FARTHEST_SHIFT = 24
_SHORTEST_REACH = 24
_SHORT_OF_OBSTRUCTION = 12


def add_leave(canvas: Canvas, scene: Scene, plan: Plan, markers: Mapping[str, Marker]) -> None:
    """Draw a line over the way that each leave covers, in a row where it covers nothing."""
    for train in scene.state.trains:
        if train.failed or train.stop_ordered_at or scene.state.stray(train.number):
            continue
        for leg in train.leave:
            start, end = _reach(scene, plan, markers, train, leg)
            label = Label((start + end) // 2, 0, _leave(train, leg), "leave")
            canvas.add_best(
                [*_arrow(leg, start, end, y), shifted]
                for y in _LEAVE_ROWS
                for shifted in replace(label, y=y - 7).shifts(2 * _FARTHEST_SHIFT)
            )


def _reach(
    scene: Scene, plan: Plan, markers: Mapping[str, Marker], train: Train, leg: Leg
) -> tuple[int, int]:
    """Return the x at which the line that shows a leave starts, and the x at which it ends."""
    way = plan.layout.sign(train.heading)
    end_name = leg.to if leg.enters else plan.layout.end_of(leg.origin, leg.to)
    origin, end = plan.between(leg.origin, end_name)[::way]
    still_held = plan.extent_of(leg.sections)[::way][0]
    start = max(origin, still_held, key=lambda x: x * way) + 8 * way
    end += way * (14 if leg.enters else -2)
    here = markers[train.number].x
    if leg.seen_at is not None and (leg.returning or leg.admitted or leg.authority == "line"):
        # The train moves off from a spot on the line, and its leave begins there.
        start = here
    if leg.limit == "line":
        ahead = [x for x in _edges_ahead(scene, plan, markers, train, leg) if (end - x) * way > 0]
        end = min(ahead, key=lambda x: x * way, default=(start + 3 * end) // 4)
    return start if (end - start) * way > _SHORTEST_REACH else end - _SHORTEST_REACH * way, end


def _edges_ahead(
    scene: Scene, plan: Plan, markers: Mapping[str, Marker], train: Train, leg: Leg
) -> Iterator[int]:
    """Yield the near edge of each train or obstruction that the leave must stop short of."""
    way, here, sections = plan.layout.sign(train.heading), markers[train.number].x, {*leg.sections}
    spots = [
        (markers[other.number].x, HALF_TRAIN)
        for other in scene.state.trains
        if other.under_way and not sections.isdisjoint(other.legs[0].sections)
    ]
    spots += [
        (x, _SHORT_OF_OBSTRUCTION)
        for each in scene.state.obstructions
        if not sections.isdisjoint(each.sections)
        for x, _ in obstruction_spots(plan, each)
    ]
    return (x - clear * way for x, clear in spots if (x - here) * way > 0)


def _arrow(leg: Leg, start: int, end: int, y: int) -> Iterator[Shape]:
    """Draw a leave's line. It ends in an arrow inside a station, and in a bar anywhere else."""
    way = 1 if end > start else -1
    tip = f"m{-8 * way} -5l{8 * way} 5l{-8 * way} 5" if leg.enters else "m0 -5v10"
    style = "reach" if leg.in_force else "reach pending"
    bounds = Rectangle(min(start, end) - 2, y - 5, max(start, end) + 2, y + 5)
    yield Stroke(f"M{start} {y}H{end}", f"{style} along", bounds=bounds)
    yield Stroke(f"M{end} {y}{tip}", style)


def _leave(train: Train, leg: Leg) -> str:
    if leg.authority is None:
        text = gettext("{train}: permission")
    elif not leg.in_force:
        text = gettext("{train}: not read back")
    elif leg.limit == "line":
        text = gettext("{train}: onto the line")
    elif leg.returning and leg.enters:
        text = gettext("{train}: back into {place}")
    elif leg.returning:
        text = gettext("{train}: back to the signal")
    else:
        text = gettext("{train}: into {place}") if leg.enters else gettext("{train}: to the signal")
    return fill(text, {"train": train.number, "place": leg.to})


def add_notes(canvas: Canvas, scene: Scene, plan: Plan) -> None:
    """Give each note a row of its own while rows are free, and let the rest share the last."""
    by_spot: dict[tuple[int, tuple[int, ...]], list[tuple[str, str]]] = defaultdict(list)
    for sections, place, text, style in _notes(scene):
        if sections:
            by_spot[plan.middle_of(sections)[0], _SECTION_ROWS].append((text, style))
        elif place in plan.boxes:
            by_spot[plan.boxes[place].x, _STATION_ROWS].append((text, style))
    for (x, rows), notes in by_spot.items():
        while notes:
            choices = _choices(x, rows, notes[:1])
            free_rows = {label.y for label in choices if not canvas.covered_by([label])}
            count = 1 if len(free_rows) > 1 else len(notes)
            canvas.add_best([label] for label in _choices(x, rows, notes[:count]))
            del notes[:count]


def _choices(x: int, rows: tuple[int, ...], notes: list[tuple[str, str]]) -> Iterator[Label]:
    """Yield the labels that could show these notes in one row, the best position first."""
    text = " · ".join(text for text, _ in notes)
    style = "alarm" if any(style == "alarm" for _, style in notes) else "blocked"
    for y in rows:
        yield from Label(x, y, text, f"note {style}").shifts(_FARTHEST_SHIFT)


def _trouble(scene: Scene, train: Train) -> str:
    """Return the note that is shown instead of a train's leave if the train is in trouble."""
    if train.leave and scene.state.stray(train.number):
        return gettext("{train}: irregular, must stop")
    if train.stop_ordered_at:
        return gettext("{train}: ordered to stop")
    if train.failed:
        return gettext("{train}: failed")
    return gettext("{train}: no leave") if train.stranded else ""


def _notes(scene: Scene) -> Iterator[tuple[tuple[str, ...], str, str, str]]:
    """Yield each note's sections, place, text and style. The place counts if it has no sections."""
    state = scene.state
    for train in state.trains:
        if trouble := _trouble(scene, train):
            over = train.legs[0].sections if train.under_way else ()
            yield over, train.at, fill(trouble, {"train": train.number}), "alarm"
    for each in state.obstructions:
        chainage = "" if each.chainage is None else format_chainage(each.chainage)
        in_a_station = each.tracks and each.chainage is None
        text = f"{gettext('Obstruction')} {chainage}".strip()
        yield () if in_a_station else each.sections, each.place or "", text, "alarm"
    for work in state.works:
        text = f"{labels.work(work.kind)} –{clock_text(work.until, scene.today)}"
        over = () if work.kind == "shunting" else work.sections
        yield over, work.place, text, "alarm" if work.overran else "blocked"
    for limit in state.restrictions:
        over = () if limit.place else limit.sections
        yield over, limit.place, f"{limit.speed_kmh} km/h", "blocked"
    for fault in state.faults:
        at_a_station = fault.place in scene.layout.by_name and scene.layout[fault.place].is_station
        sections = fault.sections or scene.layout.sections_around(fault.place)
        yield () if at_a_station else sections, fault.place, f"✕ {fault.device}", "blocked"

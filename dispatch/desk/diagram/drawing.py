"""Draw the line as plain shapes for an SVG template. Colour is never a state's only cue."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta

from django.utils.safestring import SafeString
from django.utils.translation import gettext, gettext_noop

from dispatch.core.cache import Latest, render_each
from dispatch.desk.diagram.flat_crossing import flat_crossings
from dispatch.desk.diagram.markers import WAITING_Y, obstruction_signs, train_markers
from dispatch.desk.diagram.overlays import add_leave, add_notes
from dispatch.desk.diagram.plan import BRANCH_DROP, HEIGHT, MAIN_Y, POINTS, WIDTH, Plan
from dispatch.desk.diagram.shapes import (
    HALF_TRAIN,
    Canvas,
    Label,
    Marker,
    Rectangle,
    Shape,
    Stroke,
    offsets,
)
from interlocking.chainage import format_chainage, parse_chainage
from interlocking.ground.timing import expected_departure
from interlocking.ground.whereabouts import section_holders, track_holders
from interlocking.layout import Layout, Place, Section, Signal, direction_of
from interlocking.state import Stray, Train
from interlocking.verdict import Scene
from interlocking.wording import fill
from lines.models import DetectorKind

_HALT_ROWS = (MAIN_Y + 22, MAIN_Y + 44)
_DETECTOR_ROWS = range(MAIN_Y + 32, HEIGHT, 14)
_STRAY_ROWS = (MAIN_Y - 24, MAIN_Y - 48, MAIN_Y - 72)
_LINE_HEIGHT = 11
_SOON = timedelta(minutes=20)
_DESCRIPTIONS = {
    "free": gettext_noop("{what}: free"),
    "reserved": gettext_noop("{what}: reserved for {trains}"),
    "occupied": gettext_noop("{what}: occupied by {trains}"),
    "blocked": gettext_noop("{what}: closed for work"),
    "obstructed": gettext_noop("{what}: obstructed"),
    "alarm": gettext_noop("{what}: irregular, {trains} may be here"),
}


@dataclass(frozen=True)
class Diagram:
    strokes: list[Stroke]
    labels: list[Label]
    markers: list[Marker]
    width: int = WIDTH
    height: int = HEIGHT

    @property
    def html(self) -> SafeString:
        return (
            render_each("dispatch/diagram_stroke.html", self.strokes)
            + render_each("dispatch/diagram_label.html", self.labels)
            + render_each("dispatch/diagram_marker.html", self.markers)
        )


class _Fixtures:
    """This holds the shapes that no entry changes: names, chainages and signals."""

    def __init__(self, layout: Layout) -> None:
        self.plan = plan = Plan(layout)
        self.canvas = Canvas()
        for place in layout.places:
            if place.is_station:
                self.canvas.add([*_station_labels(plan, place), *_signals(plan, place)])
            elif place.kind == "junction":
                self.canvas.add([*_junction_labels(plan, place), *_signals(plan, place)])
        for place in layout.places:
            if place.kind == "halt":
                _add_halt(self.canvas, plan, place)


_fixtures = Latest[_Fixtures](most_keys=256)


def draw(scene: Scene) -> Diagram:
    """Draw the shapes that have a fixed position first, and put the rest where there is room."""
    fixtures = _fixtures.get(scene.layout.code, scene.layout, lambda: _Fixtures(scene.layout))
    plan, canvas = fixtures.plan, fixtures.canvas.copy()
    for section in scene.layout.sections:
        canvas.add(_section(scene, plan, section))
    for place in scene.layout.stations:
        canvas.add([*_station(scene, plan, place), *_waiting(scene, plan, place)])
    markers = train_markers(scene, plan)
    canvas.add([*flat_crossings(scene, plan), *obstruction_signs(scene, plan), *markers.values()])
    _add_detectors(canvas, scene, plan)
    _add_strays_with_no_place(canvas, scene, plan)
    add_leave(canvas, scene, plan, markers)
    add_notes(canvas, scene, plan)
    shapes = canvas.shapes
    return Diagram(
        [shape for shape in shapes if isinstance(shape, Stroke)],
        [shape for shape in shapes if isinstance(shape, Label)],
        [shape for shape in shapes if isinstance(shape, Marker)],
    )


def _described(what: str, style: str, holders: list[str]) -> str:
    return fill(gettext(_DESCRIPTIONS[style]), {"what": what, "trains": ", ".join(holders)})


def _section(scene: Scene, plan: Plan, section: Section) -> Iterator[Shape]:
    state, name = scene.state, section.name
    holders = section_holders(state, name)
    if any(name in stray.sections for stray in state.strays):
        style = "alarm"
    elif any(name in obstruction.sections for obstruction in state.obstructions):
        style = "obstructed"
    elif any(name in work.closes for work in state.works):
        style = "blocked"
    elif any(
        name in train.tail or (train.under_way and name in train.legs[0].sections)
        for train in state.trains
    ):
        style = "occupied"
    else:
        style = "reserved" if holders else "free"
    (x1, y1), (x2, y2) = plan.ends(section)
    yield Stroke(
        f"M{x1} {y1}L{x1 + (BRANCH_DROP if y1 != y2 else 0)} {y2}H{x2}",
        f"rail {style}",
        _described(name, style, holders),
    )


def _chainage(plan: Plan, place: Place, *ends: int) -> str:
    """Format a place's chainages in the numbering of each line that runs to it."""
    sections = [x for x in plan.layout.sections if place.name in (x.start, x.end)]
    numberings = {section.offset for section in sections}
    if not sections or not all(section.branch for section in sections):
        numberings.add(0)
    return " / ".join(
        "–".join(format_chainage(end + offset) for end in dict.fromkeys(ends))
        for offset in sorted(numberings)
    )


def _station_labels(plan: Plan, place: Place) -> Iterator[Label]:
    """Yield the name, and a chainage under each end. A station with no length gets only one."""
    box = plan.boxes[place.name]
    name = Label(box.x, 17, place.name, "station unstaffed" if place.unstaffed else "station")
    if box.y != MAIN_Y:
        name = replace(name, y=box.y + 5).starting_at(box.right + 6)
        whole = Label(0, name.y, _chainage(plan, place, place.start, place.end), "station-end")
        yield from (name, whole.starting_at(name.bounds.right))
        return
    yield name.near(box.x)
    lowest = max((plan.track_y(place, track.name) for track in place.tracks), default=box.y)
    y, outward = lowest + 20, 4 if lowest > box.y else 0
    start, end = (
        Label(0, y, _chainage(plan, place, x), "station-end") for x in (place.start, place.end)
    )
    begins_the_line = all(section.end != place.name for section in plan.layout.sections)
    if place.start != place.end or not begins_the_line:
        yield start.starting_at(box.left - outward)
    if place.start != place.end or begins_the_line:
        yield end.ending_at(box.right + outward)


def _junction_labels(plan: Plan, place: Place) -> Iterator[Label]:
    right, y = plan.boxes[place.name].x - 2, MAIN_Y - 27
    chainage = _chainage(plan, place, place.start, place.end)
    yield Label(0, y, place.name, "halt").ending_at(right)
    yield Label(0, y + _LINE_HEIGHT, chainage, "chainage").ending_at(right)


def _add_halt(canvas: Canvas, plan: Plan, place: Place) -> None:
    """Add a halt's name over the chainage of its start, in the upper row if there is room."""
    x = plan.spot(place.middle)[0]
    start, whole = format_chainage(place.start), _chainage(plan, place, place.start, place.end)
    title = f"{place.name} {whole}"
    canvas.add_best(
        [
            Label(x + shift, y, place.name, "halt", title),
            Label(x + shift, y + _LINE_HEIGHT, start, "chainage", title),
        ]
        for shift in offsets(18)
        for y in _HALT_ROWS
    )
    top, name = MAIN_Y + 5, canvas.shapes[-2].bounds
    bottom = name.top - 2 if name else top
    to_the_name = Stroke(f"M{x} {top}V{bottom}", "tick", bounds=Rectangle(x, top, x + 1, bottom))
    canvas.add_best([[to_the_name], [Stroke(f"M{x} {top}v8", "tick")]])


def _add_detectors(canvas: Canvas, scene: Scene, plan: Plan) -> None:
    for detector in scene.layout.detectors:
        if scene.layout.sections_at(detector.chainage):
            x, y = plan.spot(detector.chainage)
            alarmed = any(alarm.detector == detector.kind for alarm in scene.state.alarms)
            name = f"{DetectorKind(detector.kind).label} {format_chainage(detector.chainage)}"
            style = "note alarm" if alarmed else "halt"
            canvas.add([Stroke(f"M{x} {y + 6}l7 12h-14z", "mast")])
            canvas.add_best([Label(x, row, name, style).near(x)] for row in _DETECTOR_ROWS)


def _station(scene: Scene, plan: Plan, place: Place) -> Iterator[Shape]:
    box = plan.boxes[place.name]
    if not place.tracks:
        yield Stroke(f"M{box.left} {box.y}H{box.right}", "rail beyond")
    for track in place.tracks:
        y, left, right = plan.track_y(place, track.name), box.left + POINTS, box.right - POINTS
        points = f"M{box.left + 4} {box.y}L{left} {y}M{right} {y}L{box.right - 4} {box.y}"
        if y == box.y:
            points = f"M{box.left} {y}H{left}M{right} {y}H{box.right}"
        yield Stroke(points, "rail siding" if track.siding else "rail points")
        holders = track_holders(scene.state, place.name, track.name)
        style = _track_style(scene, place.name, track.name, holders)
        what = fill(gettext("{place}, track {track}"), {"place": place.name, "track": track.name})
        title = _described(
            f"{what} ({track.length_m} m)" if track.length_m else what, style, holders
        )
        yield Stroke(
            f"M{left} {y}H{right}",
            f"rail {'siding' if track.siding and style == 'free' else style}",
            title,
            Rectangle(left, y - 3, right, y + 3),
        )
        yield Label(left + 6, y - 7, track.name, "track")
        if style == "reserved":
            yield Label(box.x, y - 6, holders[0], "holder")


def _track_style(scene: Scene, place: str, track: str, holders: list[str]) -> str:
    if any((place, track) in stray.tracks for stray in scene.state.strays):
        return "alarm"
    if any((place, track) in obstruction.tracks for obstruction in scene.state.obstructions):
        return "obstructed"
    if any(_may_stand_on(scene.layout, train, place, track) for train in scene.state.trains):
        return "occupied"
    if any((work.place, work.track) == (place, track) for work in scene.state.works):
        return "blocked"
    return "reserved" if holders else "free"


def _may_stand_on(layout: Layout, train: Train, place: str, track: str) -> bool:
    """Return whether the track is drawn as occupied by the train, and not merely held for it."""
    if (place, track) != (train.at, train.track):
        return (place, track) in train.fouls
    has_left = train.under_way and layout[place].unstaffed
    return not has_left or train.stranded or bool(train.tail)


def _signals(plan: Plan, place: Place) -> Iterator[Shape]:
    """Draw each signal on its driver's right: below the line for trains that run rightward."""
    box = plan.boxes[place.name]
    spots: dict[tuple[bool, str], list[Signal]] = defaultdict(list)
    for signal in place.signals:
        if signal.kind == "check" or (place.is_station and signal.kind != "distant"):
            spots[
                signal.chainage < place.middle and signal.kind != "exit", signal.direction
            ].append(signal)
    for signal, *beside_it in spots.values():
        name = f"{signal.name}…" if beside_it else signal.name
        rightward = signal.direction == plan.layout.outbound
        at_start = (
            not rightward if signal.kind in ("exit", "cover") else signal.chainage < place.middle
        )
        x = box.left if at_start else box.right + (0 if place.is_station else BRANCH_DROP)
        way = 1 if rightward else -1
        if at_start != rightward:
            x += 16 * way
        y = box.y + 14 * way
        yield Stroke(f"M{x - 16 * way} {y - 4}v8m0 -4h{7 * way}", "mast")
        lamp = f"M{x - 5 * way - 4} {y}a4 4 0 1 0 8 0a4 4 0 1 0 -8 0"
        bounds = Rectangle(x - 8 * way - 8, y - 4, x - 8 * way + 8, y + 4)
        yield Stroke(lamp, "mast", signal.name, bounds)
        yield Label(x - 8 * way, y + (17 if rightward else -9), name, "signal")


def _waiting(scene: Scene, plan: Plan, place: Place) -> Iterator[Shape]:
    """Yield markers for the next trains to start here, which hold no track yet."""
    box = plan.boxes[place.name]
    trains = [
        train
        for train in scene.state.trains
        if train.waiting_to_start and train.at == place.name and not scene.state.stray(train.number)
        if train.driver or (expected_departure(train, train.at) or scene.now) <= scene.now + _SOON
    ]
    trains.sort(key=lambda train: expected_departure(train, train.at) or scene.now)
    spots = [(box.x, WAITING_Y), (box.x, WAITING_Y - 26)] if box.y == MAIN_Y else [(box.x, box.y)]
    for train, (x, y) in zip(trains, spots, strict=False):
        style = "alarm" if train.failed else "waiting"
        yield Marker(x, y, train.number, train.direction == plan.layout.outbound, style)


def _add_strays_with_no_place(canvas: Canvas, scene: Scene, plan: Plan) -> None:
    """Add each irregular train that has no marker yet, over the spot of its last report."""
    for stray in scene.state.strays:
        train = scene.state.train(stray.train)
        if train is None or train.waiting_to_start:
            rightward = direction_of(stray.train) == scene.layout.outbound
            x = _last_reported(plan, stray, rightward)
            canvas.add_best(
                [Marker(x + shift, y, stray.train, rightward, "alarm")]
                for shift in offsets(84)
                for y in _STRAY_ROWS
            )


def _last_reported(plan: Plan, stray: Stray, rightward: bool) -> int:
    """Return the x of a train's last report, or else of the start of the line that it holds."""
    layout = plan.layout
    sections = stray.sections or tuple(section.name for section in layout.sections)
    spot = next((where for _, where in reversed(stray.reports) if where), "")
    if spot in plan.boxes:
        x = plan.boxes[spot].x
    elif spot in layout.by_name:
        x, _ = plan.spot(layout[spot].middle, sections)
    elif re.fullmatch(r"[0-9]+\+[0-9]+", spot):
        x, _ = plan.spot(parse_chainage(spot), sections)
    else:
        x = plan.extent_of(sections)[0 if rightward else 1]
    return min(max(x, HALF_TRAIN), WIDTH - HALF_TRAIN)

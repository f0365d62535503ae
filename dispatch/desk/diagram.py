"""The line diagram, as plain shapes for an SVG template. A state is never shown by colour alone."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import groupby

from django.utils.safestring import SafeString
from django.utils.translation import gettext, gettext_noop

from dispatch.desk.flat_crossing import flat_crossings
from dispatch.desk.markers import WAITING_Y, obstruction_signs, train_markers
from dispatch.desk.overlays import notes
from dispatch.desk.plan import BRANCH_DROP, HEIGHT, MAIN_Y, POINTS, WIDTH, Plan
from dispatch.desk.shapes import Label, Marker, Shape, Stroke
from dispatch.reuse import Latest, render_each
from interlocking.chainage import format_chainage
from interlocking.layout import Layout, Place, Section, Signal, direction_of
from interlocking.rules.timing import expected_departure
from interlocking.state import Leg, Train
from interlocking.verdict import Scene
from interlocking.whereabouts import section_holders, track_holders
from interlocking.wording import fill
from lines.models import DetectorKind

_SHORTEST_REACH = 40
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
    """What no entry changes."""

    def __init__(self, layout: Layout) -> None:
        self.plan = Plan(layout)
        self.halts = list(_halts(self.plan))
        self.signals = {place.name: list(_signals(self.plan, place)) for place in layout.stations}


_fixtures = Latest[_Fixtures](most_keys=256)


def draw(scene: Scene) -> Diagram:
    fixtures = _fixtures.get(scene.layout.code, scene.layout, lambda: _Fixtures(scene.layout))
    plan = fixtures.plan
    shapes: list[Shape] = []
    for section in scene.layout.sections:
        shapes += _section(scene, plan, section)
    shapes += fixtures.halts
    for place in scene.layout.stations:
        shapes += [*_station(scene, plan, place), *fixtures.signals[place.name]]
        shapes += _waiting(scene, plan, place)
    for train in scene.state.trains:
        if not (train.failed or train.stop_ordered_at or scene.state.stray(train.number)):
            shapes += _reach(plan, train)
    shapes += [
        *obstruction_signs(scene, plan),
        *train_markers(scene, plan),
        *_strays_with_no_place(scene, plan),
        *notes(scene, plan),
        *flat_crossings(scene, plan),
        *_detectors(scene, plan),
    ]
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


def _halts(plan: Plan) -> Iterator[Shape]:
    """Names alternate between two rows, the lower next to a station, clear of its signals."""
    halts = (place for place in plan.layout.places if place.kind == "halt")
    for _, in_section in groupby(halts, key=lambda halt: plan.layout.section_near(halt.middle)):
        for index, place in enumerate(in_section):
            x, drop = plan.spot(place.middle)[0], 43 - 15 * (index % 2)
            yield Stroke(f"M{x} {MAIN_Y + 5}v8", "tick")
            yield Label(x, MAIN_Y + drop, place.name, "halt")
    for place in plan.layout.places:
        if place.kind == "junction":
            yield from _signals(plan, place)
            yield Label(plan.boxes[place.name].x - 8, MAIN_Y - 31, place.name, "halt before")


def _detectors(scene: Scene, plan: Plan) -> Iterator[Shape]:
    for index, detector in enumerate(scene.layout.detectors):
        if scene.layout.sections_at(detector.chainage):
            x, y = plan.spot(detector.chainage)
            alarmed = any(alarm.detector == detector.kind for alarm in scene.state.alarms)
            name = f"{DetectorKind(detector.kind).label} {format_chainage(detector.chainage)}"
            yield Stroke(f"M{x} {y + 6}l7 12h-14z", "mast")
            yield Label(x, y + 32 + 14 * index, name, "note alarm" if alarmed else "halt")


def _station(scene: Scene, plan: Plan, place: Place) -> Iterator[Shape]:
    box = plan.boxes[place.name]
    style = "station unstaffed" if place.unstaffed else "station"
    x, y = (box.x, 17) if box.y == MAIN_Y else (box.right + 8, box.y + 5)
    yield Label(x, y, place.name, style if box.y == MAIN_Y else f"{style} beside")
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
        )
        yield Label(left + 6, y - 6, track.name, "track")
        if style == "reserved":
            yield Label(box.x, y - 7, holders[0], "holder")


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
    """A train that has left an unstaffed station in the ordinary way only keeps its track held."""
    if (place, track) != (train.at, train.track):
        return (place, track) in train.fouls
    has_left = train.under_way and layout[place].unstaffed
    return not has_left or train.stranded or bool(train.tail)


def _signals(plan: Plan, place: Place) -> Iterator[Shape]:
    """Each stands on its driver's right: below the line for trains that run to the right."""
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
        yield Stroke(f"M{x - 5 * way - 4} {y}a4 4 0 1 0 8 0a4 4 0 1 0 -8 0", "mast", signal.name)
        yield Label(x - 8 * way, y + (17 if rightward else -9), name, "signal")


def _waiting(scene: Scene, plan: Plan, place: Place) -> Iterator[Shape]:
    """The next trains to start here, which hold nothing yet."""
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


def _reach(plan: Plan, train: Train) -> Iterator[Shape]:
    """A line over the way that the leave covers, ending in a bar at a signal or an arrow inside."""
    rightward = train.heading == plan.layout.outbound
    way = 1 if rightward else -1
    for leg in train.leave:
        end_name = leg.to if leg.enters else plan.layout.end_of(leg.origin, leg.to)
        origin, to = plan.boxes[leg.origin], plan.boxes[end_name]
        start, end = (origin.right, to.left) if rightward else (origin.left, to.right)
        if leg.seen_at is not None and (leg.returning or leg.admitted or leg.authority == "line"):
            # It moves off from a spot on the line, and its leave begins there.
            spot = plan.spot(leg.seen_at, leg.sections)[0]
            start = (
                min(spot, end - _SHORTEST_REACH) if rightward else max(spot, end + _SHORTEST_REACH)
            )
        y = MAIN_Y - 44
        tip = f"m{-8 * way} -5l{8 * way} 5l{-8 * way} 5" if leg.enters else "m0 -6v12"
        style = "reach" if leg.in_force else "reach pending"
        end += way * (14 if leg.enters else -2)
        if leg.limit == "line":
            end = (start + 3 * end) // 4
        yield Stroke(f"M{start + 8 * way} {y}H{end}", f"{style} along")
        yield Stroke(f"M{end} {y}{tip}", style)
        yield Label((start + end) // 2, y - 6, _leave(train, leg), "leave")


def _leave(train: Train, leg: Leg) -> str:
    if leg.authority is None:
        text = gettext("{train}: permission")
    elif not leg.in_force:
        text = gettext("{train}: not read back")
    elif leg.limit == "line":
        text = gettext("{train}: onto the line")
    else:
        text = gettext("{train}: into {place}") if leg.enters else gettext("{train}: to the signal")
    return fill(text, {"train": train.number, "place": leg.to})


def _strays_with_no_place(scene: Scene, plan: Plan) -> Iterator[Shape]:
    """Irregular trains that held nothing before, each over the line that it may be on."""
    everywhere = tuple(section.name for section in scene.layout.sections)
    crowd: Counter[int] = Counter()
    for stray in scene.state.strays:
        train = scene.state.train(stray.train)
        if train is None or train.waiting_to_start:
            x, _ = plan.middle_of(stray.sections or everywhere)
            crowd[x] += 1
            rightward = direction_of(stray.train) == scene.layout.outbound
            yield Marker(x, MAIN_Y - 24 * crowd[x], stray.train, rightward, "alarm")

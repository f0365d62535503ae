"""Work, restrictions and faults, as short notes on the diagram."""

from collections import defaultdict
from collections.abc import Iterator

from dispatch.desk.plan import MAIN_Y, Plan
from dispatch.desk.shapes import Label, Shape
from dispatch.texts import labels
from interlocking.times import clock_text
from interlocking.verdict import Scene

_STATION_NOTE_Y = 31
_LINE_HEIGHT = 13


def notes(scene: Scene, plan: Plan) -> Iterator[Shape]:
    by_spot: dict[tuple[int, int], list[tuple[str, str]]] = defaultdict(list)
    for sections, place, text, style in _notes(scene):
        if sections:
            by_spot[plan.middle_of(sections)[0], MAIN_Y - 17].append((text, style))
        elif place in plan.boxes:
            by_spot[plan.boxes[place].x, _STATION_NOTE_Y].append((text, style))
    for (x, y), texts in by_spot.items():
        style = "alarm" if any(style == "alarm" for _, style in texts) else "blocked"
        lines = [" · ".join(text for text, _ in half) for half in (texts[:2], texts[2:]) if half]
        for index, line in enumerate(lines):
            yield Label(
                x,
                y - _LINE_HEIGHT * index if y > _STATION_NOTE_Y else y + _LINE_HEIGHT * index,
                line,
                f"note {style}",
            )


def _notes(scene: Scene) -> Iterator[tuple[tuple[str, ...], str, str, str]]:
    """Each note's sections, or else its place, with its text and style."""
    state = scene.state
    for work in state.works:
        text = f"{labels.work(work.kind)} –{clock_text(work.until, scene.today)}"
        over = () if work.kind == "shunting" else work.sections
        yield over, work.place, text, "alarm" if work.overran else "blocked"
    for limit in state.restrictions:
        yield (
            () if limit.place else limit.sections,
            limit.place,
            f"{limit.speed_kmh} km/h",
            "blocked",
        )
    for fault in state.faults:
        at_a_station = (
            scene.layout[fault.place].is_station if fault.place in scene.layout.by_name else False
        )
        sections = fault.sections or (scene.layout.sections_around(fault.place))
        yield () if at_a_station else sections, fault.place, f"✕ {fault.device}", "blocked"

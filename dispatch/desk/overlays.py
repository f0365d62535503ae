"""Trains in trouble, obstructions, work, restrictions and faults, as short notes on the diagram."""

from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext

from dispatch.desk.plan import MAIN_Y, WIDTH, Plan
from dispatch.desk.shapes import Label, Shape
from dispatch.texts import labels
from interlocking.chainage import format_chainage
from interlocking.state import Train
from interlocking.times import clock_text
from interlocking.verdict import Scene
from interlocking.wording import fill

_STATION_ROWS = (31, 44)
_SECTION_ROWS = (MAIN_Y - 15, MAIN_Y - 27, 31)
_CLEAR_OF_SIGNAL = 6
_LETTER_WIDTH = 6


def notes(scene: Scene, plan: Plan) -> Iterator[Shape]:
    """Each note has a row of its own while there is one, and the rest share the last row."""
    by_spot: dict[tuple[int, tuple[int, ...]], list[tuple[str, str]]] = defaultdict(list)
    for sections, place, text, style in _notes(scene):
        if sections:
            x = plan.middle_of(sections)[0] - _CLEAR_OF_SIGNAL
            by_spot[x, _SECTION_ROWS].append((text, style))
        elif place in plan.boxes:
            by_spot[plan.boxes[place].x, _STATION_ROWS].append((text, style))
    for (x, rows), texts in by_spot.items():
        last = len(rows) - 1
        for y, row in zip(rows, [*([each] for each in texts[:last]), texts[last:]], strict=False):
            if line := " · ".join(text for text, _ in row):
                half = len(line) * _LETTER_WIDTH // 2
                style = "alarm" if any(style == "alarm" for _, style in row) else "blocked"
                yield Label(min(max(x, half), WIDTH - half), y, line, f"note {style}")


def _trouble(scene: Scene, train: Train) -> str:
    """What stands in place of the line of its leave."""
    if train.leave and scene.state.stray(train.number):
        return gettext("{train}: irregular, must stop")
    if train.stop_ordered_at:
        return gettext("{train}: ordered to stop")
    if train.failed:
        return gettext("{train}: failed")
    return gettext("{train}: no leave") if train.stranded else ""


def _notes(scene: Scene) -> Iterator[tuple[tuple[str, ...], str, str, str]]:
    """Each note's sections, or else its place, with its text and style."""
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

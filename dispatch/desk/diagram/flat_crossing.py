"""Draw a flat crossing: its track, its chain of keys, and the next gap between trains."""

from collections.abc import Iterator

from django.utils.translation import gettext

from dispatch.desk.diagram.plan import MAIN_Y, Plan
from dispatch.desk.diagram.shapes import Label, Shape, Stroke
from interlocking.keys.key_chain import chain
from interlocking.layout import FlatCrossing
from interlocking.times import clock_text
from interlocking.verdict import Scene
from interlocking.wording import fill
from interlocking.works.flat_crossing import next_gap

_CHAIN_Y, _LINK_WIDTH, _ARROW = 168, 132, 22


def gap_text(scene: Scene, crossing: FlatCrossing) -> str:
    start, end = next_gap(scene, crossing)
    text = gettext("Next gap of {minutes} minutes: {start}–{end}")
    times = {
        "start": clock_text(start, scene.today),
        "end": clock_text(end, scene.today) if end else "",
    }
    return fill(text, times | {"minutes": str(crossing.takes_min)})


def flat_crossings(scene: Scene, plan: Plan) -> Iterator[Shape]:
    for crossing in scene.layout.flat_crossings:
        station, other = plan.boxes[crossing.place], plan.boxes[crossing.toward]
        x = station.left - 14 if other.x < station.x else station.right + 14
        work = scene.state.work_at("crossing", crossing.place)
        yield Stroke(
            f"M{x} {MAIN_Y - 34}v68", "rail blocked" if work else "rail narrow", crossing.name
        )
        yield Label(x, MAIN_Y - 40, gettext("Narrow gauge"), "halt")
        yield Label(station.right + 190, _CHAIN_Y + 5, gap_text(scene, crossing), "leave")
        links = [(gettext("cabinet"), work is not None and not work.reported_clear)]
        links += [
            (key.opens or key.name, scene.state.key(key.name) is not None)
            for key in chain(scene.layout)
        ]
        yield from _chain(links, x - len(links) * (_LINK_WIDTH + _ARROW))


def _chain(links: list[tuple[str, bool]], left: int) -> Iterator[Shape]:
    """Draw the chain of keys as boxes, with an arrow from each to the one that it frees."""
    for index, (name, is_open) in enumerate(links):
        x = left + index * (_LINK_WIDTH + _ARROW)
        text = gettext("{name}: open") if is_open else gettext("{name}: locked")
        yield Stroke(
            f"M{x} {_CHAIN_Y - 11}h{_LINK_WIDTH}v22h{-_LINK_WIDTH}z",
            "link open" if is_open else "link",
        )
        yield Label(
            x + _LINK_WIDTH // 2,
            _CHAIN_Y + 5,
            fill(text, {"name": name}),
            "note" if is_open else "leave",
        )
        if index:
            yield Stroke(f"M{x - _ARROW + 3} {_CHAIN_Y}h16m-5 -4l5 4l-5 4", "mast")

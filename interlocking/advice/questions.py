"""This module validates and answers the questions `find_path` and `find_gap`."""

from datetime import datetime

from interlocking import commands as c
from interlocking.advice.room import Gap, Path, find_gap, find_path
from interlocking.layout import DIRECTIONS, Direction
from interlocking.moments import moment
from interlocking.verdict import InvalidError, Scene, because, not_known


def room_for(scene: Scene, question: c.FindPath | c.FindGap) -> Path | Gap | None:
    """Return the path or gap asked for. Raise InvalidError if the line has no such stretch."""
    route, direction = _route(scene, question)
    start = _start(scene, question)
    if isinstance(question, c.FindGap):
        sections = scene.layout.path(question.origin, question.to)
        return find_gap(scene, sections, question.minutes, not_before=start)
    return find_path(
        scene, route, direction, not_before=start, kind=question.kind, length_m=question.length_m
    )


def _route(scene: Scene, question: c.RoomQuestion) -> tuple[tuple[str, ...], Direction]:
    layout = scene.layout
    for field, name in question.places():
        if name not in layout.by_name:
            raise InvalidError(not_known("unknown_place", field, name, layout.by_name))
        if not layout[name].is_station:
            raise InvalidError(because("not_a_station", field=field, place=name))
    for direction in DIRECTIONS:
        if len(route := layout.route(question.origin, question.to, direction) or ()) > 1:
            return route, direction
    raise InvalidError(because("no_route", field="to", origin=question.origin, place=question.to))


def _start(scene: Scene, question: c.RoomQuestion) -> datetime:
    return max(scene.now, moment("not_before", question.not_before or scene.now))

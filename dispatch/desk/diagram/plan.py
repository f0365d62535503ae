"""Work out where each part of a line lies on the diagram. It keeps their order, not the scale."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import sqrt

from interlocking.layout import Layout, Place, Section

WIDTH, HEIGHT = 1340, 184
MAIN_Y, BRANCH_Y, TRACK_GAP = 100, 168, 26
POINTS = 22
"""A station's points take this much room at each end."""

BRANCH_DROP = 22

_MARGIN, _LONG_BRANCH, _SHORT_BRANCH_M = 10, 300, 3000
_TERMINUS_WIDTH, _STATION_WIDTH = 92, 144


@dataclass(frozen=True)
class Box:
    left: int
    right: int
    y: int

    @property
    def x(self) -> int:
        return (self.left + self.right) // 2


@dataclass(frozen=True)
class Plan:
    layout: Layout

    @cached_property
    def boxes(self) -> dict[str, Box]:
        """Return the extent of each station and junction."""
        layout = self.layout
        main = [section for section in layout.sections if not section.branch]
        names = {name for section in main for name in (section.start, section.end)}
        places = sorted((layout[name] for name in names), key=lambda place: place.middle)
        weights = [sqrt(b.middle - a.middle) for a, b in pairwise(places)]
        room = WIDTH - 2 * _MARGIN - sum(map(_width, places))
        boxes, left = {}, float(_MARGIN)
        for place, weight in zip(places, [*weights, 0], strict=True):
            boxes[place.name] = Box(round(left), round(left) + _width(place), MAIN_Y)
            left += _width(place) + room * weight / sum(weights)
        for section in layout.sections:
            if section.branch:
                length = layout[section.end].middle - layout[section.start].middle
                long = _LONG_BRANCH if length > _SHORT_BRANCH_M else 0
                start = boxes[section.start].right + BRANCH_DROP + long
                boxes[section.end] = Box(start, start + _width(layout[section.end]), BRANCH_Y)
        return boxes

    def ends(self, section: Section) -> tuple[tuple[int, int], tuple[int, int]]:
        start, end = self.boxes[section.start], self.boxes[section.end]
        return (start.right, start.y), (end.left, end.y)

    def between(self, one: str, other: str) -> tuple[int, int]:
        """Return the left and right ends of the line between two places."""
        left, right = sorted((self.boxes[one], self.boxes[other]), key=lambda box: box.x)
        return left.right, right.left

    def extent_of(self, sections: tuple[str, ...]) -> tuple[int, int]:
        """Return the two ends of the sections together, or of the diagram if there are none."""
        drawn = [self.ends(section) for section in self.layout.sections if section.name in sections]
        xs = [x for ends in drawn for x, _ in ends]
        return min(xs, default=0), max(xs, default=WIDTH)

    def middle_of(self, sections: tuple[str, ...]) -> tuple[int, int]:
        """Return the middle of whichever of the sections is drawn longest."""
        drawn = (self.ends(section) for section in self.layout.sections if section.name in sections)
        (x1, _), (x2, y) = max(drawn, key=lambda ends: ends[1][0] - ends[0][0])
        return (x1 + x2) // 2, y

    def spot(self, chainage: int, among: tuple[str, ...] = ()) -> tuple[int, int]:
        """Return where a chainage is drawn: on one of the given sections, or on the main line.

        One that lies inside a station is drawn at the station's edge, beside those sections.
        """
        there = self.layout.sections_at(chainage) or (self.layout.section_near(chainage),)
        station = self.layout.station_at(chainage)
        beside = self.layout.sections_around(station.name) if station else ()
        there += tuple(section for section in self.layout.sections if section.name in beside)
        section = next((section for section in there if section.name in among), there[0])
        own = self.layout.own_chainage(section, chainage)
        chainage = chainage if own is None else own
        (left, _), (right, y) = self.ends(section)
        start, end = self.layout[section.start].end, self.layout[section.end].start
        share = (chainage - start) / max(end - start, 1)
        return round(left + (right - left) * min(max(share, 0), 1)), y

    def track_y(self, place: Place, track: str | None) -> int:
        """Return a track's y. The first running track is straight, and later ones lie above."""
        names = [t.name for t in place.tracks]
        if track not in names:
            return self.boxes[place.name].y
        straight = next((i for i, t in enumerate(place.tracks) if not t.siding), 0)
        return self.boxes[place.name].y - TRACK_GAP * (names.index(track) - straight)


def _width(place: Place) -> int:
    if not place.is_station:
        return 0
    return _STATION_WIDTH if place.tracks else _TERMINUS_WIDTH

"""Vehicles on the ground. Nothing here reads the board."""

from dataclasses import dataclass, field
from itertools import pairwise
from math import inf


def ways(layout):
    """The places from the line's start to each of its ends."""
    starts, ends = {s.start for s in layout.sections}, {s.end for s in layout.sections}
    (root,) = starts - ends
    return [layout.between(root, leaf) for leaf in sorted(ends - starts)]


def extent(layout, way, name):
    """A neighbour's station at the end of the line has room for anything."""
    place = layout[name]
    if not place.is_station:
        return place.middle, place.middle
    roomy = not place.tracks
    return (
        -inf if roomy and name == way[0] else place.start,
        inf if roomy and name == way[-1] else place.end,
    )


@dataclass
class Vehicles:
    way: tuple
    low: int
    high: int
    tracks: dict = field(default_factory=dict)
    """The track that they are on, or will take, at each station."""
    failed: bool = False
    has_moved: bool = False
    """They have moved since they were last reported in a station."""
    either_end: bool = False
    """The driver may be at the end that does not face the way of the train's number."""

    @property
    def length(self):
        return self.high - self.low

    def end(self, sign):
        return self.high if sign > 0 else self.low

    def move(self, metres):
        self.low, self.high = self.low + metres, self.high + metres

    def lengthen(self, sign, metres):
        """Add to the end that faces that way."""
        if sign > 0:
            self.high += metres
        else:
            self.low -= metres

    def pieces(self, layout, low=None, high=None):
        """Each section and track under them, or under another stretch of their way."""
        low, high = (self.low, self.high) if low is None else (low, high)
        spans = {name: extent(layout, self.way, name) for name in self.way}
        grounds = [
            (layout.path(one, other)[0], spans[one][1], spans[other][0])
            for one, other in pairwise(self.way)
        ]
        grounds += [((x, track), *spans[x]) for x, track in self.tracks.items() if x in spans]
        return [
            (ground, max(start, low), min(end, high))
            for ground, start, end in grounds
            if start < high and low < end
        ]

    def touches(self, layout, station):
        start, end = extent(layout, self.way, station) if station in self.way else (0, 0)
        return start < self.high and self.low < end

    def is_inside(self, layout, station):
        start, end = extent(layout, self.way, station) if station in self.way else (0, 0)
        return start <= self.low and self.high <= end

    def overlaps(self, layout, others):
        return any(
            mine == ground and low < end and start < high
            for other in others
            for ground, low, high in other.pieces(layout)
            for mine, start, end in self.pieces(layout)
        )

    def first_met(self, layout, sign, to, others):
        """The first of `others` on the way to a chainage: how far it is, itself, its ground."""
        front = self.end(sign)
        if sign * (to - front) <= 0:
            return None
        swept = self.pieces(layout, *sorted((front, to)))
        met = [
            (max(sign * ((low if sign > 0 else high) - front), 0), other, ground)
            for other in others
            for ground, low, high in other.pieces(layout)
            for mine, start, end in swept
            if mine == ground and low < end and start < high
        ]
        return min(met, key=lambda each: each[0], default=None)

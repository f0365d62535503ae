"""Draw a train's paths in a frame, with its number and its minutes beside them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, groupby, pairwise
from math import copysign, dist

from dispatch.graph import texts
from dispatch.graph.frame import Frame, clipped, width_of
from dispatch.graph.lettering import Lettering, along, around
from dispatch.graph.shapes import XY, Shape, Sign, Stroke, Text, Train
from dispatch.graph.sheet import Point, Sheet, Source, Trace

_LATE_FROM_MIN = 3
_APART_FROM_MIN = 10
"""Once a train is this far from its booked time, the booked path gets its own label."""
_FIGURES_FROM = 2.4
"""Arrival and departure minutes are written only if a minute is at least this wide."""
_LONG_ENOUGH = 55


@dataclass(frozen=True, slots=True)
class _Piece:
    """A piece is a straight part of a path between two points, within one band."""

    one: XY
    other: XY
    band: int
    source: Source
    start: Point
    end: Point


def trains(sheet: Sheet, frame: Frame, lettering: Lettering) -> list[Train]:
    """Draw the trains that are in the frame or beside it, in the order of their first times."""
    drawn = [each for trace in sheet.traces if (each := _Paths(sheet, frame, trace)).in_reach]
    drawn.sort(key=lambda each: each.begins)
    for each in drawn:
        each.draw(lettering)
    for write in (_Paths.write_minutes, _Paths.write_number, _Paths.write_other_numbers):
        for each in sorted(drawn, key=lambda each: not each.real):
            write(each, lettering)
    return [each.train for each in drawn]


class _Paths:
    def __init__(self, sheet: Sheet, frame: Frame, trace: Trace) -> None:
        self.frame, self.trace = frame, trace
        booked = sheet.booked(trace)
        self.booked = list(self._pieces(booked))
        self.real = [*self._pieces(trace.actual), *self._pieces(trace.forecast)]
        same = {(piece.one, piece.other) for piece in self.real}
        self.advised = [p for p in self._pieces(trace.advised) if (p.one, p.other) not in same]
        alone = trace.on_board or len(trace.actual) == 1
        self.last = [p for p in trace.actual[-1:] if alone and frame.shows(p.at)]
        self.in_reach = bool(self.booked or self.real or self.advised or self.last)
        self.begins = next((p.at for p in (*trace.actual, *trace.forecast, *booked)), sheet.now)
        self.train = Train(trace, texts.train_title(trace, booked) if self.in_reach else "")

    def draw(self, lettering: Lettering) -> None:
        lines: dict[str, list[list[XY]]] = defaultdict(list)
        for piece in (*self.booked, *self.advised, *self.real):
            own = lines[piece.source]
            if own and dist(own[-1][-1], piece.one) < 0.01:
                own[-1].append(piece.other)
            else:
                own.append([piece.one, piece.other])
            if seen := self._seen(piece):
                lettering.avoid(*seen, weight=1 if piece.source == "booked" else 3)
        self.train.shapes += [Stroke(own, source) for source, own in lines.items()]
        self.train.shapes += [Sign(*self._xy(point), "last-report") for point in self.last]

    def write_minutes(self, lettering: Lettering) -> None:
        """Write the minutes in the sharp angle between the path and the station's line."""
        if self.frame.per_minute < _FIGURES_FROM:
            return
        for piece in self.real or self.booked:
            for point, here, there, event in (
                (piece.start, piece.one, piece.other, "departure"),
                (piece.end, piece.other, piece.one, "arrival"),
            ):
                rise = there[1] - here[1]
                if point.event == event and rise and dist(here, self._xy(point)) < 0.01:
                    text, run = texts.minutes(point.at), abs((there[0] - here[0]) / rise)
                    aside = min(11 * run, 30) + width_of(text, "figure") / 2 + 4
                    side, y = 1 if event == "departure" else -1, here[1] + copysign(8, rise)
                    xs = (here[0] + side * (aside + more) for more in (0, 5, 10))
                    self._add(lettering.place(Text(x, y, text, "figure", point.source) for x in xs))

    def write_number(self, lettering: Lettering) -> None:
        if not self._label(lettering, self.real, "number"):
            for point in self.last:
                beside = around(*self._xy(point), self.trace.number, "number", point.source)
                self._add(lettering.place(beside))

    def write_other_numbers(self, lettering: Lettering) -> None:
        self._label(lettering, self.advised, "number")
        points = (point for p in self.real if self._seen(p) for point in (p.start, p.end))
        apart = [abs(late) for late in map(self.trace.minutes_late, points) if late is not None]
        if not apart or max(apart) >= _APART_FROM_MIN:
            self._label(lettering, self.booked, "booked-number")

    def _label(self, lettering: Lettering, pieces: Sequence[_Piece], kind: str) -> bool:
        """Label a path once in each band, and return whether any label found room."""
        written = False
        for _, in_band in groupby(sorted(pieces, key=lambda p: p.band), key=lambda p: p.band):
            seen = [(piece, ends) for piece in in_band if (ends := self._seen(piece))]
            seen.sort(key=lambda each: self._label_rank(*each))
            slanted = (along(*ends, self._name(p), kind, p.source) for p, ends in seen)
            level = (around(*xy, self._name(p), kind, p.source) for p, ends in seen for xy in ends)
            text = lettering.place(chain(*slanted)) or lettering.place(chain(*level))
            written |= self._add(text)
        return written

    def _label_rank(self, piece: _Piece, ends: tuple[XY, XY]) -> tuple[bool, float, int]:
        """Rank a piece for a label: long, sloping ones first, then where the train is latest."""
        late = self._late(piece)
        return ends[0][1] == ends[1][1], -min(dist(*ends), _LONG_ENOUGH), -(late // _APART_FROM_MIN)

    def _name(self, piece: _Piece) -> str:
        if piece.source == "booked":
            return texts.booked_name(self.trace)
        late = self._late(piece)
        return f"{self.trace.number} +{late}" if late >= _LATE_FROM_MIN else self.trace.number

    def _late(self, piece: _Piece) -> int:
        """Return the minutes late at the piece's end, or at its start if the end is unbooked."""
        known = (self.trace.minutes_late(point) for point in (piece.end, piece.start))
        return next((max(late, 0) for late in known if late is not None), 0)

    def _add(self, shape: Shape | None) -> bool:
        if shape:
            self.train.shapes.append(shape)
        return shape is not None

    def _seen(self, piece: _Piece) -> tuple[XY, XY] | None:
        ends = clipped(piece.one, piece.other, self.frame.left, self.frame.right)
        return ends if ends and ends[0] != ends[1] else None

    def _xy(self, point: Point) -> XY:
        return self.frame.x(point.at), self.frame.y(point.spot)

    def _pieces(self, points: Sequence[Point]) -> Iterator[_Piece]:
        """Cut a path into pieces. The time at an unreported junction is interpolated."""
        frame, (first, last) = self.frame, self.frame.drawn
        for start, end in pairwise(points):
            if max(start.at, end.at) < first or min(start.at, end.at) > last:
                continue
            way = frame.axis.way(start.spot, end.spot)
            lengths = [abs(b.chainage - a.chainage) for a, b in way]
            x, width = frame.x(start.at), frame.x(end.at) - frame.x(start.at)
            for (a, b), length in zip(way, lengths, strict=True):
                step = width * (length / sum(lengths) if any(lengths) else 1 / len(way))
                ends = (x, frame.y(a)), (x + step, frame.y(b))
                if part := clipped(*ends, frame.x(first), frame.x(last)):
                    yield _Piece(*part, a.band, _source(start, end), start, end)
                x += step


def _source(start: Point, end: Point) -> Source:
    """Return a piece's source, which is doubtful if either of its ends is."""
    if start.source in ("assumed", "irregular") and end.source == "actual":
        return start.source
    return end.source

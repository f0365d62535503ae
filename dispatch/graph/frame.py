"""A frame is the visible part of a sheet. It turns times and places into coordinates."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from dispatch.graph.axis import Axis, Spot
from dispatch.graph.shapes import TEXT_SIZES, XY
from journal.export.fonts import text_width

TOP = 22
"""This much room is left at the top for the hours."""
_PADDING, _BETWEEN_BANDS, _RIGHT = 15, 32, 4
_KM_COLUMN, _ROOM_FOR_KM = 32, 800
_SHORTEST_BAND = 0.08
"""A branch is stretched to this share of the main line, or its trains could not be seen."""


def width_of(text: str, kind: str) -> float:
    return text_width(text, *TEXT_SIZES[kind])


@dataclass(frozen=True)
class Frame:
    axis: Axis
    start: datetime
    end: datetime
    width: float
    height: float
    spare: float = 0
    """This many frame widths more are drawn on either side, for a drag to uncover."""

    @property
    def shows_km(self) -> bool:
        return self.width >= _ROOM_FOR_KM

    @cached_property
    def left(self) -> float:
        places = self.axis.layout.places
        names = max(width_of(p.name, "station" if p.is_station else "halt") for p in places)
        return min(names + 12 + _KM_COLUMN * self.shows_km, self.width / 3)

    @property
    def right(self) -> float:
        return self.width - _RIGHT

    @cached_property
    def per_minute(self) -> float:
        return (self.right - self.left) / ((self.end - self.start) / timedelta(minutes=1))

    @cached_property
    def drawn(self) -> tuple[datetime, datetime]:
        more = (self.end - self.start) * self.spare
        return self.start - more, self.end + more

    @cached_property
    def bands(self) -> list[tuple[float, float]]:
        """Return the top and the bottom of each band."""
        extents = map(self.axis.extent, range(len(self.axis.bands)))
        lengths = [max(high - low, 1) for low, high in extents]
        shares = [max(length / lengths[0], _SHORTEST_BAND) for length in lengths]
        room = self.height - TOP - 2 * _PADDING - _BETWEEN_BANDS * (len(shares) - 1)
        bands, top = [], float(TOP + _PADDING)
        for share in shares:
            bands.append((top, top + room * share / sum(shares)))
            top = bands[-1][1] + _BETWEEN_BANDS
        return bands

    def x(self, moment: datetime) -> float:
        return self.left + (moment - self.start).total_seconds() / 60 * self.per_minute

    def y(self, spot: Spot) -> float:
        (top, bottom), (low, high) = self.bands[spot.band], self.axis.extent(spot.band)
        share = (spot.chainage - low) / max(high - low, 1)
        return top + (bottom - top) * min(max(share, 0), 1)

    def shows(self, moment: datetime) -> bool:
        return self.start <= moment <= self.end


def clipped(one: XY, other: XY, left: float, right: float) -> tuple[XY, XY] | None:
    """Return the part of a straight line that lies between two verticals."""
    (x1, y1), (x2, y2) = one, other
    if max(x1, x2) < left or min(x1, x2) > right:
        return None

    def inside(x: float, y: float) -> XY:
        edge = min(max(x, left), right)
        return (x, y) if edge == x else (edge, y1 + (y2 - y1) * (edge - x1) / (x2 - x1))

    return inside(x1, y1), inside(x2, y2)

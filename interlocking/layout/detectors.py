"""Lineside detectors as data: the devices, their limits, and where a train is stopped."""

from dataclasses import dataclass
from typing import Literal

from interlocking.layout.parts import Direction

DetectorKind = Literal["hot_box", "wheel_load"]
Level = Literal["red", "orange", "lemon", "R3", "R2", "R4", "R4T", "R5", "R1"]
"""Worst first."""
Measure = Literal[
    "bearing_c",
    "bearing_difference_c",
    "brake_c",
    "load_t",
    "mean_load_t",
    "side_asymmetry_pct",
    "axle_asymmetry_pct",
    "bogie_asymmetry_pct",
    "wheel_asymmetry_pct",
    "peak_ratio",
]


@dataclass(frozen=True)
class Detector:
    """A line has at most one of each kind."""

    kind: DetectorKind
    chainage: int
    even_desk: str
    """The desk that acts on an even train's alarm."""
    odd_desk: str
    email: str = ""
    """Where an overload that does not stop the train is reported."""
    escalate_after_s: int = 60
    silent_after_min: int = 180
    margin_h: int = 12
    """It may be out for so long before a possession, and after it."""
    gap_h: int = 25
    """It may stay out between two possessions that are closer than this."""

    @property
    def name(self) -> str:
        return self.kind

    def desk_for(self, direction: Direction | None) -> str:
        return self.even_desk if direction == "even" else self.odd_desk


@dataclass(frozen=True)
class AlarmLimit:
    level: Level
    measure: Measure
    value: float
    rola: float | None = None
    """The value for a rolling-road wagon, if it differs."""
    permits: str = ""
    """The kinds of permit that waive it, separated by spaces."""

    @property
    def name(self) -> str:
        return f"{self.level} {self.measure}"


@dataclass(frozen=True)
class AlarmStop:
    """A station that can stop a train after an alarm. It need not be a place of the line."""

    station: str
    direction: Direction
    desk: str
    fallback: bool = False
    """It is used when it is too late for the direction's first station."""
    inspection: str = ""
    """Where a train may go on to under the R1 order, separated by commas."""

    @property
    def name(self) -> str:
        return f"{self.station} ({self.direction})"

    @property
    def inspection_points(self) -> list[str]:
        return [name.strip() for name in self.inspection.split(",") if name.strip()]

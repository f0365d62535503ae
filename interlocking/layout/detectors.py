"""These classes describe lineside detectors, their limits, and where an alarm stops a train."""

from dataclasses import dataclass
from typing import Literal

from interlocking.layout.parts import Direction

DetectorKind = Literal["hot_box", "wheel_load"]
Level = Literal["red", "orange", "lemon", "R3", "R2", "R4", "R4T", "R5", "R1"]
"""The levels are listed worst first. The colours are for heat, and the others for wheel loads."""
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
    """A line has at most one detector of each kind."""

    kind: DetectorKind
    chainage: int
    even_desk: str
    """This desk acts on the alarm of an even train."""
    odd_desk: str
    email: str = ""
    """An overload that does not stop the train is reported to this address."""
    escalate_after_s: int = 60
    silent_after_min: int = 180
    margin_h: int = 12
    """The detector may be out for this many hours before a possession, and after it."""
    gap_h: int = 25
    """The detector may stay out between two possessions that are fewer hours apart than this."""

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
    """A rolling-road (RoLa) wagon has this limit instead, if it is set."""
    permits: str = ""
    """These kinds of permit, separated by spaces, waive the limit."""

    @property
    def name(self) -> str:
        return f"{self.level} {self.measure}"


@dataclass(frozen=True)
class AlarmStop:
    """This station can stop a train after an alarm. It need not be a place of the line."""

    station: str
    direction: Direction
    desk: str
    fallback: bool = False
    """The station is used only when it is too late to stop the train at the first one."""
    inspection: str = ""
    """An R1 order may send a train on to these inspection points, separated by commas."""

    @property
    def name(self) -> str:
        return f"{self.station} ({self.direction})"

    @property
    def inspection_points(self) -> list[str]:
        return [name.strip() for name in self.inspection.split(",") if name.strip()]

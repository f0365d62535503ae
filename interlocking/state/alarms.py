"""What the detectors have found, and how far each alarm has been worked."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from interlocking.layout import DetectorKind, Level, Measure

VehicleKind = Literal["wagon", "engine", "coach", "rola"]
Waiver = Literal["permit", "not_freight", "engine"]

AT_ONCE = "now"
"""In place of a station: the train is stopped wherever it is."""


@dataclass(frozen=True, slots=True)
class Value:
    """Vehicles and axles count from 1 at the head. A whole vehicle's value has no axle."""

    measure: Measure
    value: float
    vehicle: int
    axle: int | None = None


@dataclass(frozen=True, slots=True)
class Finding:
    level: Level
    of: Value
    limit: float
    at: datetime
    waiver: Waiver | None = None
    permit: str | None = None
    earlier: tuple[tuple[datetime, float], ...] = ()
    """What the train's earlier readings gave for the same thing."""


@dataclass(frozen=True, slots=True)
class Car:
    number: int
    kind: VehicleKind
    axles: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Passage:
    """A reading, kept for a while so that a rise is seen."""

    detector: DetectorKind
    train: str | None
    at: datetime
    values: tuple[Value, ...]


@dataclass(frozen=True, slots=True)
class Alarm:
    """All that stands against one train, worst first."""

    number: int
    train: str | None
    detector: DetectorKind
    since: datetime
    findings: tuple[Finding, ...]
    cars: tuple[Car, ...]
    desk: str = ""
    """The desk that acts on it."""
    desks: tuple[str, ...] = ()
    """Those that it is shown to."""
    stop: str | None = None
    stop_desk: str = ""
    too_late: bool = False
    """It is to be stopped beyond the first station."""
    acknowledged: tuple[str, ...] = ()
    """By these desks."""
    escalated: bool = False
    done: tuple[str, ...] = ()
    goes_on_to: str | None = None
    """The inspection point of its R1 order."""
    inspection: str | None = None
    ready: bool = False
    order: str | None = None
    """The R1 order's text, where its train was not on the board to be given it there."""

    @property
    def heard(self) -> bool:
        """Another desk's acknowledgement does not show that anyone is acting on it."""
        return self.desk in self.acknowledged

    @property
    def permit(self) -> str | None:
        """The one that waives an overload."""
        return next((f.permit for f in self.findings if f.waiver == "permit"), None)

    @property
    def stopping(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if not finding.waiver)

    @property
    def level(self) -> Level:
        return (self.stopping or self.findings)[0].level


@dataclass(frozen=True, slots=True)
class Watch:
    """What is known of a detector itself."""

    detector: DetectorKind
    heard_at: datetime | None = None
    """Silence is counted from here. None until the device has sent a reading by itself."""
    silent: bool = False
    out_until: datetime | None = None
    """The end of the possession for which it has been taken out."""
    overdue: bool = False

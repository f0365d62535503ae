"""These values record what the detectors have found, and how far each alarm has been dealt with."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from interlocking.layout import DetectorKind, Level, Measure

VehicleKind = Literal["wagon", "engine", "coach", "rola"]
Waiver = Literal["permit", "not_freight", "engine"]

AT_ONCE = "now"
"""This stands in place of a station when the train must be stopped wherever it is."""


@dataclass(frozen=True, slots=True)
class Value:
    """A value is one measurement. Vehicles and axles count from 1 at the head of the train."""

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
    """The train's earlier readings gave these times and values for the same measurement."""


@dataclass(frozen=True, slots=True)
class Car:
    number: int
    kind: VehicleKind
    axles: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Passage:
    """A passage is one reading, which is kept for a while so that a rising value can be seen."""

    detector: DetectorKind
    train: str | None
    at: datetime
    values: tuple[Value, ...]


@dataclass(frozen=True, slots=True)
class Alarm:
    """An alarm gathers all the findings against one train, worst first."""

    number: int
    train: str | None
    detector: DetectorKind
    since: datetime
    findings: tuple[Finding, ...]
    cars: tuple[Car, ...]
    desk: str = ""
    """This desk must act on the alarm."""
    desks: tuple[str, ...] = ()
    """The alarm is shown to these desks."""
    stop: str | None = None
    stop_desk: str = ""
    too_late: bool = False
    """It was too late to stop the train at the first station, so a later one stops it."""
    acknowledged: tuple[str, ...] = ()
    """These desks have acknowledged the alarm."""
    escalated: bool = False
    done: tuple[str, ...] = ()
    goes_on_to: str | None = None
    """The train's R1 order lets it go on to this inspection point."""
    inspection: str | None = None
    ready: bool = False
    order: str | None = None
    """The text of the R1 order is kept here if the train was not on the board to receive it."""

    @property
    def heard(self) -> bool:
        """Return whether the desk that must act on the alarm has acknowledged it."""
        return self.desk in self.acknowledged

    @property
    def permit(self) -> str | None:
        """Return the permit that waives one of the findings, if there is one."""
        return next((f.permit for f in self.findings if f.waiver == "permit"), None)

    @property
    def stopping(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if not finding.waiver)

    @property
    def level(self) -> Level:
        return (self.stopping or self.findings)[0].level


@dataclass(frozen=True, slots=True)
class Watch:
    """A watch records whether a detector is working, silent or taken out."""

    detector: DetectorKind
    heard_at: datetime | None = None
    """Silence is counted from this time. It is None until the device itself has sent a reading."""
    silent: bool = False
    out_until: datetime | None = None
    """The detector has been taken out for a possession that ends at this time."""
    overdue: bool = False

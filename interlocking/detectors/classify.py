"""This module finds the values that are over a limit (2.4, 3.4), and any waiver of them (3.5.1)."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from statistics import mean
from typing import get_args

from interlocking import commands as c
from interlocking.layout import AlarmLimit, Level, Measure
from interlocking.state import Car, Finding, Value, Waiver

HEAT: tuple[Level, ...] = ("red", "orange", "lemon")
OVERLOAD: tuple[Level, ...] = ("R3", "R2", "R1")

_OUTRANKED_BY: dict[Level, Level] = {"orange": "red", "R1": "R2"}
_IMPLIES: dict[Measure, Measure] = {"mean_load_t": "load_t"}
"""Some axle is at least as heavy as the mean, also where only the mean was sent."""
_OF_AN_AXLE: tuple[Measure, ...] = ("brake_c", "load_t", "wheel_asymmetry_pct", "peak_ratio")
_OF_A_VEHICLE: tuple[Measure, ...] = (
    "mean_load_t",
    "side_asymmetry_pct",
    "axle_asymmetry_pct",
    "bogie_asymmetry_pct",
)


def cars(reading: c.DetectorReading) -> Iterator[tuple[Car, c.Vehicle]]:
    """Yield each vehicle with its numbering, in which axles are counted across the whole train."""
    number = axle = 0
    for vehicle in reading.vehicles:
        number, axles = vehicle.number or number + 1, []
        for each in vehicle.axles:
            axle = each.number or axle + 1
            axles.append(axle)
        yield Car(number, vehicle.kind, tuple(axles)), vehicle


def values(car: Car, vehicle: c.Vehicle) -> Iterator[Value]:
    """Yield a vehicle's values, using decimals so that rounding cannot carry one over a limit."""
    for number, axle in zip(car.axles, vehicle.axles, strict=True):
        bearings = _exact(axle.bearing_c or ())
        if bearings:
            yield Value("bearing_c", float(max(bearings)), car.number, number)
        if len(bearings) > 1:
            difference = float(max(bearings) - min(bearings))
            yield Value("bearing_difference_c", difference, car.number, number)
        yield from _sent(axle, _OF_AN_AXLE, car.number, number)
    loads = _exact(axle.load_t for axle in vehicle.axles)
    if loads and vehicle.mean_load_t is None:
        yield Value("mean_load_t", float(mean(loads)), car.number)
    yield from _sent(vehicle, _OF_A_VEHICLE, car.number, None)


def classify(
    reading: c.DetectorReading, limits: tuple[AlarmLimit, ...], at: datetime
) -> tuple[Finding, ...]:
    found = [
        Finding(limit.level, value, bound, at, _waiver(reading, vehicle, limit), vehicle.permit)
        for car, vehicle in cars(reading)
        for value in values(car, vehicle)
        for limit in limits
        if limit.measure in (value.measure, _IMPLIES.get(value.measure))
        if _reaches(value, limit.level, bound := _bound(limit, vehicle))
    ]
    spots = {(f.level, f.of.vehicle, f.of.axle) for f in found}
    r3 = min((limit.value for limit in limits if limit.level == "R3"), default=None)
    by_axle = {(f.level, f.of.vehicle) for f in found if f.of.measure == "load_t"}
    too_heavy = {f.of.vehicle for f in found if f.level == "R3"}
    return together(
        f
        for f in found
        if (_OUTRANKED_BY.get(f.level), f.of.vehicle, f.of.axle) not in spots
        if not (f.of.measure == "mean_load_t" and (f.level, f.of.vehicle) in by_axle)
        # The overload levels R1 and R2 end at the limit of R3, which takes over from them.
        if not (f.level in ("R1", "R2") and f.of.vehicle in too_heavy and r3 and f.of.value > r3)
    )


def together(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Sort findings worst first. By 3.5.1, a wagon's overload cancels the waiver of an engine's."""
    found, rank = list(findings), get_args(Level).index
    if any(f.level in OVERLOAD and not f.waiver for f in found):
        found = [replace(f, waiver=None) if f.waiver == "engine" else f for f in found]
    return tuple(
        sorted(found, key=lambda f: (bool(f.waiver), rank(f.level), f.of.vehicle, f.of.axle or 0))
    )


def _exact(numbers: Iterable[float | None]) -> list[Decimal]:
    return [Decimal(str(number)) for number in numbers if number is not None]


def _sent(
    part: c.Axle | c.Vehicle, measures: Iterable[Measure], vehicle: int, axle: int | None
) -> Iterator[Value]:
    for measure in measures:
        if (value := getattr(part, measure)) is not None:
            # An asymmetry's sign says only which side is heavier.
            yield Value(measure, abs(value) if measure.endswith("_pct") else value, vehicle, axle)


def _bound(limit: AlarmLimit, vehicle: c.Vehicle) -> float:
    return limit.rola if vehicle.kind == "rola" and limit.rola is not None else limit.value


def _reaches(value: Value, level: Level, bound: float) -> bool:
    """Reading: a temperature counts when it equals its limit. By 3.4, a load must exceed it."""
    return value.value >= bound if level in HEAT else value.value > bound


def _waiver(reading: c.DetectorReading, vehicle: c.Vehicle, limit: AlarmLimit) -> Waiver | None:
    """Return the ground on which a limit is waived, if any. A train of unknown kind is freight."""
    if limit.level in OVERLOAD and reading.train_kind not in (None, "freight"):
        return "not_freight"
    if limit.level in OVERLOAD and vehicle.kind == "engine":
        return "engine"
    held = (vehicle.permit or "").casefold().zfill(2)
    return "permit" if vehicle.permit and held in limit.permits.casefold().split() else None

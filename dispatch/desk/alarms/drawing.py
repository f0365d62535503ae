"""Draw an alarm's train with its head on the left, and mark the faulty axles."""

from dataclasses import dataclass

from interlocking.state import Alarm

WIDTH = 680
_AXLE_GAP, _COUPLING = 11, 4
_FOLDED, _MOST_UNFOLDED = 4, 5


@dataclass(frozen=True)
class Wheel:
    x: int
    number: int
    found: bool
    named: bool
    """Only a vehicle's worst axle has its number written, since there is room for one."""


@dataclass(frozen=True)
class Body:
    x: int
    width: int
    number: int
    kind: str
    found: bool
    wheels: list[Wheel]

    @property
    def folded(self) -> bool:
        return self.width == _FOLDED

    @property
    def middle(self) -> int:
        return self.x + self.width // 2


def bodies(alarm: Alarm) -> list[Body]:
    """Lay out the vehicles. In a long train, all but the head and the worst are drawn narrow."""
    whole = _bodies(alarm, {car.number for car in alarm.cars})
    if extent(whole) <= WIDTH:
        return whole
    worst = list(dict.fromkeys(finding.of.vehicle for finding in alarm.findings))
    return _bodies(alarm, {alarm.cars[0].number, *worst[:_MOST_UNFOLDED]})


def extent(train: list[Body]) -> int:
    return max(train[-1].x + train[-1].width + _COUPLING, WIDTH)


def _bodies(alarm: Alarm, unfolded: set[int]) -> list[Body]:
    vehicles = {finding.of.vehicle for finding in alarm.findings}
    axles = {finding.of.axle for finding in alarm.findings}
    named = {f.of.vehicle: f.of.axle for f in reversed(alarm.findings) if f.of.axle}.values()
    drawn, x = [], _COUPLING
    for car in alarm.cars:
        wheels = [
            Wheel(x + _AXLE_GAP * index - 2, number, number in axles, number in named)
            for index, number in enumerate(car.axles, start=1)
        ]
        width = _AXLE_GAP * (max(len(wheels), 2) + 1) - 4
        if car.number not in unfolded:
            wheels, width = [], _FOLDED
        drawn.append(Body(x, width, car.number, car.kind, car.number in vehicles, wheels))
        x += width + _COUPLING
    return drawn

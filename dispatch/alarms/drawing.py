"""The train of an alarm, drawn with its head on the left and the axles that were found marked."""

from dataclasses import dataclass

from interlocking.state import Alarm

_AXLE_GAP, _COUPLING = 11, 4


@dataclass(frozen=True)
class Wheel:
    x: int
    number: int
    found: bool


@dataclass(frozen=True)
class Body:
    x: int
    width: int
    number: int
    kind: str
    found: bool
    wheels: list[Wheel]

    @property
    def middle(self) -> int:
        return self.x + self.width // 2


def bodies(alarm: Alarm) -> list[Body]:
    vehicles = {finding.of.vehicle for finding in alarm.findings}
    axles = {finding.of.axle for finding in alarm.findings}
    drawn, x = [], _COUPLING
    for car in alarm.cars:
        wheels = [
            Wheel(x + _AXLE_GAP * index - 2, number, number in axles)
            for index, number in enumerate(car.axles, start=1)
        ]
        width = _AXLE_GAP * (max(len(wheels), 2) + 1) - 4
        drawn.append(Body(x, width, car.number, car.kind, car.number in vehicles, wheels))
        x += width + _COUPLING
    return drawn

"""What the diagram is drawn with."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stroke:
    path: str
    style: str
    title: str = ""


@dataclass(frozen=True)
class Label:
    x: int
    y: int
    text: str
    style: str


@dataclass(frozen=True)
class Marker:
    x: int
    y: int
    train: str
    rightward: bool
    style: str


Shape = Stroke | Label | Marker

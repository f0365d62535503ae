"""What the desk knows of one train, for the head of its dialogs."""

from dataclasses import dataclass
from datetime import date

from interlocking.state import Order
from interlocking.times import clock_text
from interlocking.verdict import Scene


@dataclass(frozen=True)
class BookedCall:
    place: str
    times: str
    reached: bool


@dataclass(frozen=True)
class TrainCard:
    day: date
    remark: str
    way: str
    driver: str
    phone: str
    length_m: int | None
    calls: list[BookedCall]
    orders: tuple[Order, ...]


def train_card(scene: Scene, number: str) -> TrainCard | None:
    train = scene.state.train(number)
    if train is None:
        return None
    calls = [
        BookedCall(
            place,
            "–".join(clock_text(time) for time in (call.arrival, call.departure) if time),
            train.has_reached(place),
        )
        for place in train.route
        for call in [train.call(place)]
    ]
    return TrainCard(
        train.day,
        train.remark,
        f"{train.route[0]} – {train.route[-1]}",
        train.driver or "",
        train.phone or "",
        train.length_m,
        calls,
        scene.state.orders_for(number),
    )

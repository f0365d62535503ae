"""A train's card shows what the desk knows of it, at the head of its dialogs."""

from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext

from interlocking.chainage import format_chainage
from interlocking.layout import Layout
from interlocking.state import Order, Train
from interlocking.times import clock_text
from interlocking.verdict import Scene
from interlocking.wording import fill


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


def position(layout: Layout, train: Train) -> str:
    """Say in a few words where the board shows a train."""
    leg = train.leg
    facts = {"place": train.at, "track": train.track}
    if leg is None or not train.under_way:
        return fill(gettext("{place}, track {track}"), facts) if train.track else train.at
    if leg.stopped_at is not None:
        return fill(gettext("chainage {chainage}"), {"chainage": format_chainage(leg.stopped_at)})
    facts = {"origin": leg.origin, "place": layout.end_of(leg.origin, leg.to)}
    if leg.progress == "at_signal":
        return fill(gettext("at the signal of {place}"), facts)
    return fill(gettext("on its way from {origin} to {place}"), facts)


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

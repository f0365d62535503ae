"""These books list the written orders and print each one as the form that the crew receives."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from interlocking import events as e
from interlocking.times import dated
from journal.books.document import Cell, Column, Document, Ref, Table, cell, row, strike
from journal.books.reading import NoSuchPageError, Reading, having
from journal.models import Entry


@dataclass
class _Order:
    drafted: e.OrderDrafted
    entry: Entry
    closed_by: Entry | None = None
    delivered: e.OrderDelivered | None = None

    def text_cell(self) -> Cell:
        """Return the order's text, struck through if the order was withdrawn."""
        text = cell(self.drafted.text)
        strike(text.texts if self.closed_by and not self.delivered else ())
        return text


def order_register(reading: Reading) -> Document:
    rows = []
    for order in (order for order in _orders(reading) if order.entry.day == reading.day):
        number = order.drafted.number
        line = row(
            cell(number, ref=Ref.to("order", day=reading.day, item=number), style="train"),
            order.drafted.train,
            order.text_cell(),
            cell(reading.time(order.entry.happened_at), order.entry.person),
            cell(*_status(reading, order)),
            entry=order.closed_by.number if order.delivered and order.closed_by else None,
        )
        rows.append(line)
    return reading.document("orders", reading.table("orders", (0.8, 0.9, 6, 2.2, 2.6), rows))


def order_form(reading: Reading) -> Document:
    order = next((o for o in _orders(reading) if str(o.drafted.number) == reading.item), None)
    if order is None:
        raise NoSuchPageError
    text = row(order.text_cell())
    signer = order.closed_by if order.delivered and order.closed_by else order.entry
    # 8.4.1: whoever writes down a dictated order signs it with the dictator's name and "sk".
    signed = (
        f"{signer.person} sk" if order.delivered and order.delivered.dictated else signer.person
    )
    signatures = reading.table(
        "order_signatures",
        (1, 1, 1, 1),
        [row(signed, cell(*_status(reading, order)), "", "")],
        style="form",
    )
    heading = Column(reading.say("order_for", train=order.drafted.train))
    title = reading.say("order", number=order.drafted.number)
    when = dated(order.entry.happened_at)
    return Document(
        title, f"{order.entry.desk} · {when}", [Table([heading], [text], style="large"), signatures]
    )


def order_steps(reading: Reading) -> Iterator[tuple[date, Entry]]:
    """Yield each entry that drafted or closed an order, with the day that lists the order."""
    for order in _orders(reading):
        for entry in filter(None, (order.entry, order.closed_by)):
            yield order.entry.day, entry


def _orders(reading: Reading) -> list[_Order]:
    """Return the orders of the day and of the days beside it, as one can span midnight."""
    entries = reading.entries(1, 1)
    drafted = having(entries, e.OrderDrafted)
    orders = {event.number: _Order(event, entry) for entry, event in drafted}
    for entry in entries:
        for event in entry.events:
            if isinstance(event, e.OrderDelivered | e.OrderWithdrawn) and event.number in orders:
                orders[event.number].closed_by = entry
                if isinstance(event, e.OrderDelivered):
                    orders[event.number].delivered = event
    return list(orders.values())


def _status(reading: Reading, order: _Order) -> tuple[str, ...]:
    if order.closed_by is None:
        return (reading.say("order_pending"),)
    entry, time = order.closed_by, reading.time(order.closed_by.happened_at)
    if order.delivered is None:
        return (reading.say("order_withdrawn", time=time),)
    how = "order_dictated" if order.delivered.dictated else "order_handed"
    return reading.say(how, time=time, person=entry.person), entry.payload.command.get("by") or ""

"""These dialogs record written orders, spoken instructions and crossings."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import ceil

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core.access import Actor
from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.background import Background
from dispatch.desk.dialogs.base import Dialog
from dispatch.desk.dialogs.placement import LineMenu, Subject, TrainMenu
from interlocking import commands as c
from interlocking.state import Order, Train
from interlocking.trains.meeting import cancelling
from interlocking.verdict import Action, Scene, step
from interlocking.wording import fill
from journal.models import Journal

_LETTERS_IN_A_LINE, _LINES_IN_VIEW = 58, 8
"""This much text fits in a dialog on a screen of 1366×768. A caption counts as one line."""

_WORDS = i.Text("text", _("Words"))


class DeliveryDialog(Dialog):
    command, title = c.DeliverOrder, _("Deliver the written order")
    _DICTATED = i.Tick("dictated", _("Dictated and read back, not handed over"))
    inputs = (i.TRAIN, i.Hidden("up_to"), _DICTATED)
    train_menu, is_usual, prints_orders = TrainMenu.ORDERS, True, True

    @classmethod
    def suits(cls, scene: Scene, train: Train) -> bool:
        return bool(scene.state.orders_for(train.number))

    def prepare(self) -> None:
        train = self.train
        if train and (train.under_way or self.scene.layout[train.at].unstaffed):
            self.hide("dictated")
            self.demand_name(gettext("Who took it down"))
        self.initial["up_to"] = max((order.number for order in self._in_view()), default=0)

    def background(self, journal: Journal, actor: Actor) -> Background:
        caption = gettext(
            "Written order {number}: hand it over, or dictate it and have it read back"
        )
        train, orders = self.train, self._in_view()
        moving = train and train.leg and train.leg.progress == "running"
        stop = gettext("The train is moving: have it stop before you dictate.")
        prompt = stop if moving and self.scene.layout.switches.stop_before_orders else ""
        if more := len(self.scene.state.orders_for(self.number)) - len(orders):
            follow = gettext("Further orders that follow once this is recorded: {count}.")
            prompt = f"{prompt} {fill(follow, {'count': more})}".strip()
        return Background([(fill(caption, {"number": x.number}), x.text) for x in orders], prompt)

    def _in_view(self) -> Sequence[Order]:
        """Return as many orders as show without scrolling. Only those are delivered."""
        orders = self.scene.state.orders_for(self.number)
        lines = accumulate(1 + ceil(len(order.text) / _LETTERS_IN_A_LINE) for order in orders)
        return orders[: max(sum(1 for total in lines if total <= _LINES_IN_VIEW), 1)]


class WithdrawOrderDialog(Dialog):
    command, title = c.WithdrawOrder, _("Withdraw the order")
    inputs = (i.TRAIN, i.Hidden("order"), i.NOTE)
    train_menu = TrainMenu.ORDERS

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        for order in subject.scene.state.orders_for(subject.number):
            if not order.subject:
                yield step(cls.command, train=subject.number, order=order.number)


class DraftOrderDialog(Dialog):
    command, title = c.DraftOrder, _("Write an order")
    _FORMS = (
        ("free", _("free text")),
        ("shunting", _("foreseen shunting")),
        ("scotches", _("securing with scotches")),
    )
    inputs = (i.TRAIN, i.Choice("form", _("Text"), _FORMS), i.STATION, _WORDS)
    train_menu = TrainMenu.ORDERS


class InstructionDialog(Dialog):
    command, title = c.GiveInstruction, _("Oral instruction")
    inputs = (i.TRAIN, _WORDS)
    train_menu = TrainMenu.ORDERS


class _CrossingDialog(Dialog):
    inputs = (
        i.STATION,
        i.Figures("first", _("Enters first")),
        i.Figures("second", _("Enters second")),
    )


class PlanCrossingDialog(_CrossingDialog):
    command, title = c.PlanCrossing, _("Plan a crossing")
    train_menu, line_menu = TrainMenu.ORDERS, LineMenu.STATION

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        """A crossing can be cancelled or have its order swapped, and a new one planned."""
        for old in (x for x in subject.scene.state.crossings if subject.number in x.trains):
            yield cancelling(old)
            yield step(cls.command, place=old.place, first=old.second, second=old.first)
        if subject.train and subject.train.ahead:
            yield step(cls.command, first=subject.number)

    @classmethod
    def suits_line(cls, scene: Scene) -> bool:
        return any(place.unstaffed for place in scene.layout.places)


class CancelCrossingDialog(_CrossingDialog):
    command, title = c.CancelCrossing, _("Cancel the crossing")
    opened_from = "a train's menu, beside the planning of a crossing"

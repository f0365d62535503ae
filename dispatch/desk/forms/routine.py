"""The forms of an ordinary day that follow the train, or the switches of the line."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from math import ceil
from typing import Any

from django.utils.translation import gettext as _

from dispatch.desk.forms import fields
from dispatch.desk.forms.base import CommandForm
from interlocking.ground.routing import station_meant
from interlocking.keys.count_back import lent_to
from interlocking.state import Order
from interlocking.trains.drivers import likely_driver
from interlocking.verdict import Reason

_ANOTHER_NUMBER = "?"

_LETTERS_IN_A_LINE, _LINES_IN_VIEW = 58, 8
"""For words to say, on a screen of 1366×768. A caption counts as a line."""


class OpenTrainForm(CommandForm):
    def prepare(self) -> None:
        if self.scene.layout.switches.standing_order:
            self.fields["note"].label = _("Sidings to serve and tasks, for the written order")


class NoteForm(CommandForm):
    def prepare(self) -> None:
        self.initial["for_next_shift"] = True


class OfferDeskForm(CommandForm):
    def prepare(self) -> None:
        self.fields["note"].label = _("A note for the next shift")


class CheckInForm(CommandForm):
    def prepare(self) -> None:
        if self.train:
            self.initial = likely_driver(self.scene, self.train) | dict(self.initial)
        if self.scene.layout.switches.needs_shunting_leader:
            self.needed.add("shunting_leader")


class ConfirmKeysForm(CommandForm):
    def prepare(self) -> None:
        if self.scene.layout.switches.lends_keys:
            self.initial["handed"] = True


class LeaveForm(CommandForm):
    """It offers only the limits and the tracks that this train can be given."""

    def prepare(self) -> None:
        self.initial.setdefault("limit", "station")
        self.hide("track")
        self.fields["foreman"].label = _("The foreman who consents")
        layout, train, name = self.scene.layout, self.train, self.action.fields.get("to", "")
        if name not in layout.by_name or train is None:
            return
        station = layout[station_meant(layout, train, name)]
        possible = {
            "station": station.name == name,
            "signal": layout[name].check_signal(train.direction) is not None,
            "line": train.kind in ("rescue", "works"),
        }
        limits = [limit for limit in fields.limits() if possible[limit[0]]]
        self.fields["limit"] = fields.choice(_("Limit"), limits, radio=True)
        if len(limits) == 1:
            self.hide("limit")
        possession = any(work.kind == "possession" for work in self.scene.state.works)
        needs_consent = train.kind == "works" or (train.kind == "rescue" and possession)
        if train.leg_to(station.name) or not needs_consent:
            self.hide("foreman")
        if len(tracks := station.tracks_for(train.direction, train.length_m)) > 1:
            options = [("", _("as booked, or any free")), *((t.name, t.name) for t in tracks)]
            self.fields["track"] = fields.choice(_("Track"), options)


class ReadBackForm(CommandForm):
    """Nothing is ticked beforehand. What was given comes first in each group."""

    def prepare(self) -> None:
        legs = [leg for leg in (self.train.legs if self.train else ()) if leg.authority]
        if self.train is None or not legs:
            self.hide("to", "limit")
            return
        number, leg = self.train.number, legs[-1]
        end = self.scene.layout.end_of(leg.origin, leg.to)
        stations = sorted(fields.leg_ends(self.scene.layout), key=lambda place: place.name != end)
        groups: Mapping[str, tuple[str, Iterable[tuple[str, str]]]] = {
            "heard_train": (_("Train"), [(number, number), (_ANOTHER_NUMBER, _("another number"))]),
            "to": (_("Place"), fields.named(stations)[1:]),
            "limit": (_("Limit"), sorted(fields.limits(), key=lambda x: x[0] != leg.authority)),
        }
        for name, (label, options) in groups.items():
            self.demand_choice(name, label, options)

    def show(self, reasons: tuple[Reason, ...]) -> None:
        """After a wrong read-back the words are said again, and every item is confirmed again."""
        if any(reason.code.startswith("misheard") for reason in reasons):
            items = ("heard_train", "to", "limit")
            self.data = {name: self.data[name] for name in self.data if name not in items}
        super().show(reasons)


def orders_in_view(orders: Sequence[Order]) -> Sequence[Order]:
    """The first orders, as many as the dialog shows without scrolling. Only those are delivered."""
    lines = accumulate(1 + ceil(len(order.text) / _LETTERS_IN_A_LINE) for order in orders)
    return orders[: max(sum(1 for total in lines if total <= _LINES_IN_VIEW), 1)]


class DeliverOrderForm(CommandForm):
    def prepare(self) -> None:
        train = self.train
        if train and (train.under_way or self.scene.layout[train.at].unstaffed):
            self.hide("dictated")
            self.demand_name(_("Who took it down"))
        orders = orders_in_view(self.scene.state.orders_for(self.action.fields.get("train", "")))
        self.initial["up_to"] = max((order.number for order in orders), default=0)


class DepartureForm(CommandForm):
    """It asks about the tail only where the answer frees something. The safe answer comes first."""

    def prepare(self) -> None:
        if self.train and (self.train.tail or self.train.fouls):
            answers = [("false", _("it has only started")), ("true", _("the whole train has left"))]
            self.demand_choice("whole", _("Is its tail clear of where it stood?"), answers)
        else:
            self.drop("whole")

    def as_command(self, *, complete: bool = True) -> dict[str, Any]:
        """Until the question is answered, the conditions are shown as if nothing were freed."""
        unanswered = {"whole": False} if "whole" in self.fields else {}
        return unanswered | super().as_command(complete=complete)


class CountBackForm(CommandForm):
    def prepare(self) -> None:
        if lent := lent_to(self.scene.state, self.action.fields.get("train", "")):
            label = _("All these are to be handed back. Tick any that is missing.")
            self.fields["missing"] = fields.ticks(label, ((x.key, x.key) for x in lent))


class GrantPossessionForm(CommandForm):
    def prepare(self) -> None:
        if self.scene.layout.switches.possession_needs_controller:
            self.demand_name(_("The line controller who consents"))


class EndPossessionForm(CommandForm):
    def prepare(self) -> None:
        if self.action.fields:
            self.hide("from", "to", "track")


class TakeDetectorOutForm(CommandForm):
    def prepare(self) -> None:
        self.fields["person"].label = _("Who takes it out")

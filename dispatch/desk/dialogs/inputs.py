"""These are the kinds of input that a dialog asks for, and the inputs that dialogs share.

An input only collects text. The command's own schema judges the value.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import TYPE_CHECKING, Any, Self

from django import forms
from django.utils.translation import gettext_lazy as _

from dispatch.desk.dialogs.typed_time import parse_future_time, parse_past_time
from interlocking.layout import Layout, Place

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Options = Iterable[tuple[str, "StrOrPromise"]]

NOTHING = "-"
"""This option means null, which differs from making no choice at all."""


@dataclass(frozen=True)
class Input:
    """An input asks for the command's field that has the same `name`."""

    name: str
    label: "StrOrPromise" = ""

    def labelled(self, label: "StrOrPromise") -> Self:
        return replace(self, label=label)

    def field(self, layout: Layout) -> forms.Field:
        return forms.Field(label=self.label or None, required=False, widget=self.widget(layout))

    def widget(self, layout: Layout) -> forms.Widget:
        raise NotImplementedError

    def read(self, value: Any) -> object:
        """Convert a value that is not empty into what the command takes."""
        return value


class Hidden(Input):
    """The link to the dialog supplies this value, such as the number of a piece of work."""

    def widget(self, layout: Layout) -> forms.Widget:
        return forms.HiddenInput()


@dataclass(frozen=True)
class Text(Input):
    placeholder: "StrOrPromise" = ""
    suggestions: str = ""
    """The browser suggests values from the list of this name in the dialog's background."""
    keyboard: str = ""

    def widget(self, layout: Layout) -> forms.Widget:
        given = {"inputmode": self.keyboard, "list": self.suggestions}
        given["placeholder"] = str(self.placeholder)
        return forms.TextInput({"autocomplete": "off"} | {k: v for k, v in given.items() if v})


@dataclass(frozen=True)
class Figures(Text):
    keyboard: str = "numeric"

    def widget(self, layout: Layout) -> forms.Widget:
        widget = super().widget(layout)
        widget.attrs["class"] = "figures"
        return widget


@dataclass(frozen=True)
class Time(Figures):
    is_past: bool = False
    starts_the_clock: bool = False
    """Later times in the same dialog are counted from this one, and not from now."""

    def moment(self, text: str, now: datetime) -> datetime | None:
        if self.is_past:
            return parse_past_time(text, now, self.name)
        return parse_future_time(text, now, self.name)


@dataclass(frozen=True)
class Tick(Input):
    deliberate: bool = False
    """Enter stops at this tick, and does not go on until it is ticked."""

    def field(self, layout: Layout) -> forms.Field:
        widget = forms.CheckboxInput({"data-deliberate": self.deliberate})
        return forms.BooleanField(label=self.label, required=False, widget=widget)


@dataclass(frozen=True)
class Choice(Input):
    options: Options | Callable[[Layout], Options] = ()
    radio: bool = False

    def widget(self, layout: Layout) -> forms.Widget:
        options = self.options(layout) if callable(self.options) else self.options
        return (forms.RadioSelect if self.radio else forms.Select)(choices=list(options))

    def read(self, value: Any) -> object:
        return None if value == NOTHING else value


@dataclass(frozen=True)
class YesOrNo(Choice):
    """The options must be "true" and "false", which are read as booleans."""

    radio: bool = True

    def read(self, value: Any) -> object:
        return {"true": True, "false": False}.get(value, value)


@dataclass(frozen=True)
class Ticks(Input):
    options: Options = ()
    deliberate: bool = False

    def widget(self, layout: Layout) -> forms.Widget:
        return forms.CheckboxSelectMultiple(
            {"data-deliberate": self.deliberate}, list(self.options)
        )

    def read(self, value: Any) -> object:
        return ", ".join(value)


def named(places: Iterable[Place]) -> list[tuple[str, str]]:
    """Return the options for a choice of place, with an empty one first."""
    return [("", "–"), *((place.name, place.name) for place in places)]


def stations(layout: Layout) -> Options:
    return named(layout.stations)


def leg_ends(layout: Layout) -> list[Place]:
    """Return the places at which leave can end: stations, and junctions with their own signal."""
    return [place for place in layout.places if place.is_station or place.diverges_to]


KINDS = (
    ("passenger", _("passenger")),
    ("freight", _("freight")),
    ("engine", _("light engine")),
    ("works", _("works train")),
    ("light_vehicle", _("light vehicle")),
    ("rescue", _("rescue")),
)
_SPEEDS = [(str(speed), str(speed)) for speed in range(5, 65, 5)]

AT = Time("at", _("Time"), _("now"), is_past=True, starts_the_clock=True)
UNTIL = Time("until", _("Until"))
BY = Text("by", _("Spoken with"))
NOTE = Text("note", _("Reason or note"))
TRAIN = Figures("train", _("Train number"))
KIND = Choice("kind", _("Kind"), KINDS)
LENGTH = Figures("length_m", _("Length, m"))
FROM = Choice("from", _("From"), stations)
TO = Choice("to", _("To"), stations)
STATION = Choice("place", _("Place"), lambda layout: named(leg_ends(layout)))
ANY_PLACE = Choice("place", _("Place"), lambda layout: named(layout.places))
CHAINAGE = Figures("chainage", _("Chainage"), "140+70")
TRACK = Figures("track", _("Track"))
HOLDER = Text("holder", _("Holder"))
FOREMAN = Text("foreman", _("Foreman"), suggestions="foremen")
PHONE = Text("phone", _("Mobile number"), keyboard="tel")
SCOTCHES = Figures("scotches", _("Scotches left"))
WAGONS = Text("wagons", _("Wagons left, and how they are secured"))
SPEED = Choice("speed_kmh", _("Speed, km/h"), [("", "–"), *_SPEEDS])
SPEED_IF_ANY = replace(SPEED, options=[("", "–"), (NOTHING, _("no restriction")), *_SPEEDS])

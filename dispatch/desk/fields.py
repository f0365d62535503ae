"""The inputs of each dialog. They only collect text: the command's schema judges it."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from interlocking.layout import Layout, Place

NO_SUCH_TRAIN = "-"
_LEAVE = ("train", "to", "limit", "track")
_CROSSING = ("place", "first", "second")

FIELDS_OF = {
    "open_train": ("train", "from", "to", "kind", "length_m", "continues"),
    "cancel_train": ("train", "note"),
    "cut_short": ("train", "to", "note"),
    "stable_train": ("train", "note"),
    "check_in": ("train", "driver", "phone", "shunting_leader", "at"),
    "confirm_keys": ("train",),
    "request_permission": ("train", "to"),
    "decline_permission": ("train",),
    "give_permission": _LEAVE,
    "give_authority": _LEAVE,
    "allow_pass": (*_LEAVE, "place"),
    "confirm_read_back": ("train", "heard_train", "to", "limit"),
    "cancel_authority": ("train", "standing"),
    "admit": ("train", "place"),
    "set_back": ("train", "standing", "note"),
    "plan_crossing": _CROSSING,
    "cancel_crossing": _CROSSING,
    "deliver_order": ("train", "up_to"),
    "report_departure": ("train", "place", "at"),
    "report_stop_at_signal": ("train", "place", "at"),
    "report_arrival": ("train", "place", "at", "no_coverage"),
    "report_passed": ("train", "place", "at"),
    "report_alighting_done": ("train", "at"),
    "report_stop": ("train", "chainage", "at"),
    "report_delay": ("train", "minutes"),
    "resolve_irregularity": ("train", "place", "at_signal", "note"),
    "add_note": ("note", "at"),
}
"""What each dialog asks for. Any may also carry `by` and `note`."""


def text(label: str, **attributes: Any) -> forms.Field:
    widget = forms.TextInput({"autocomplete": "off", **attributes})
    return forms.Field(label=label, required=False, widget=widget)


def figures(label: str, **attributes: Any) -> forms.Field:
    return text(label, inputmode="numeric", **{"class": "figures"}, **attributes)


def tick(label: str) -> forms.Field:
    return forms.BooleanField(label=label, required=False)


def choice(label: str, options: Iterable[tuple[str, str]], radio: bool = False) -> forms.Field:
    widget = forms.RadioSelect if radio else forms.Select
    return forms.Field(label=label, required=False, widget=widget(choices=list(options)))


def named(places: Iterable[Place]) -> list[tuple[str, str]]:
    return [("", "–"), *((place.name, place.name) for place in places)]


def limits() -> list[tuple[str, str]]:
    return [("station", _("into the station")), ("signal", _("to the check signal"))]


def build(name: str, do: str, layout: Layout) -> forms.Field:
    if name == "place":
        return _place(do, layout)
    kinds = {
        "passenger": _("passenger"),
        "freight": _("freight"),
        "engine": _("light engine"),
        "works": _("works train"),
        "light_vehicle": _("light vehicle"),
        "rescue": _("rescue"),
    }
    return {
        "train": figures(_("Train number")),
        "first": figures(_("Enters first")),
        "second": figures(_("Enters second")),
        "continues": figures(_("Takes the vehicles of train")),
        "from": choice(_("From"), named(layout.stations)),
        "to": choice(_("To"), named(layout.stations)),
        "limit": choice(_("Limit"), limits(), radio=True),
        "kind": choice(_("Kind"), kinds.items()),
        "length_m": figures(_("Length, m")),
        "driver": text(_("Driver"), list="drivers"),
        "phone": text(_("Mobile number"), inputmode="tel"),
        "shunting_leader": text(_("Shunting leader")),
        "standing": tick(_("The crew confirms that the train stands")),
        "no_coverage": tick(_("It came in from the signal for lack of coverage")),
        "at_signal": tick(_("It stands outside, at the check signal")),
        "chainage": figures(_("Chainage"), placeholder="140+70"),
        "minutes": figures(_("Minutes late")),
        "at": figures(_("Time"), placeholder=_("now")),
        "by": text(_("Spoken with")),
        "note": text(_("Note") if do == "add_note" else _("Reason or note")),
    }.get(name) or forms.Field(required=False, widget=forms.HiddenInput)


def _place(do: str, layout: Layout) -> forms.Field:
    if do == "resolve_irregularity":
        options = [*named(layout.stations), (NO_SUCH_TRAIN, _("there is no such train"))]
        return choice(_("It stands at"), options)
    anywhere = do.startswith("report_") and do != "report_stop_at_signal"
    return choice(_("Place"), named(layout.places if anywhere else layout.stations))

"""The inputs of each dialog. They only collect text: the command's schema judges it."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from interlocking.layout import Layout, Place
from lines.models import DetectorKind

NOTHING = "-"
"""A choice that stands for null, as against a choice that has not been made."""

_ANYWHERE = (
    "report_departure",
    "report_arrival",
    "report_passed",
    "report_fault",
    "clear_fault",
    "report_incident",
)
_OR_A_CHAINAGE = ("report_stop", "report_failure", "report_obstruction", "clear_obstruction")
_GIVING_BACK = ("end_possession", "clear_obstruction")


def text(label: str, **attributes: Any) -> forms.Field:
    widget = forms.TextInput({"autocomplete": "off", **attributes})
    return forms.Field(label=label, required=False, widget=widget)


def figures(label: str, **attributes: Any) -> forms.Field:
    return text(label, inputmode="numeric", **{"class": "figures"}, **attributes)


def tick(label: str, deliberate: bool = False) -> forms.Field:
    """Enter stops at a `deliberate` tick, and does not go on until it is ticked."""
    widget = forms.CheckboxInput({"data-deliberate": deliberate})
    return forms.BooleanField(label=label, required=False, widget=widget)


def choice(label: str, options: Iterable[tuple[str, str]], radio: bool = False) -> forms.Field:
    widget = forms.RadioSelect if radio else forms.Select
    return forms.Field(label=label, required=False, widget=widget(choices=list(options)))


def ticks(label: str, options: Iterable[tuple[str, str]], deliberate: bool = False) -> forms.Field:
    widget = forms.CheckboxSelectMultiple({"data-deliberate": deliberate}, list(options))
    return forms.Field(label=label, required=False, widget=widget)


def named(places: Iterable[Place]) -> list[tuple[str, str]]:
    return [("", "–"), *((place.name, place.name) for place in places)]


def leg_ends(layout: Layout) -> list[Place]:
    return [place for place in layout.places if place.is_station or place.diverges_to]


def limits() -> list[tuple[str, str]]:
    return [
        ("station", _("into the station")),
        ("signal", _("to the check signal")),
        ("line", _("onto the open line")),
    ]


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
        "phone": text(
            _("Calling from, if not in person") if do == "book_work" else _("Mobile number"),
            inputmode="tel",
        ),
        "shunting_leader": text(_("Shunting leader")),
        "standing": tick(_("The crew confirms that the train stands"), deliberate=True),
        "wreck": tick(_("Its vehicles stay on the line, as an obstruction"), deliberate=True),
        "nothing_else": tick(
            _("The neighbours confirm that no other train, work or obstruction is on the line"),
            deliberate=True,
        ),
        "other": figures(_("Coupled to train")),
        "no_coverage": tick(_("It came in from the signal for lack of coverage")),
        "at_signal": tick(_("It stands outside, at the check signal")),
        "chainage": figures(_("Chainage"), placeholder="140+70"),
        "start": figures(_("From chainage")),
        "end": figures(_("To chainage")),
        "light_vehicle": tick(_("A vehicle under 6,000 kg is in the train")),
        "reference": text(_("The permit's reference")),
        "requested_on": text(_("Asked for on"), placeholder="2024-12-01"),
        "wagons": text(_("Wagons left, and how they are secured")),
        "poor": tick(_("Visibility is poor")),
        "person": text(_("The narrow gauge's crew member")),
        "for_next_shift": tick(_("Show it to the next shift at the hand-over")),
        "walked": tick(_("I walked the track")),
        "minutes": figures(_("Minutes late")),
        "at": figures(_("Time"), placeholder=_("now")),
        "by": text(_("Spoken with")),
        "handed": tick(_("It has no keys of its own, and is lent a set now")),
        "dictated": tick(_("Dictated and read back, not handed over")),
        "form": choice(
            _("Text"),
            [
                ("free", _("free text")),
                ("shunting", _("foreseen shunting")),
                ("scotches", _("securing with scotches")),
            ],
        ),
        "text": text(_("The right wording, and why") if do == "correct_entry" else _("Words")),
        "time": figures(_("The right time")),
        "departs": figures(_("Leaves at")),
        "until": figures(_("Until")),
        "holder": text(_("Holder")),
        "leader": text(_("Shunting leader")),
        "foreman": text(_("Foreman"), list="foremen"),
        "position": text(_("Position")),
        "subject": text(_("What work")),
        "track": figures(_("Track")),
        "toward": choice(_("Beyond the signal, toward"), named(layout.stations)),
        "neighbour_consent": tick(_("That station's signaller consents")),
        "emergency": tick(_("Unforeseen, such as overtaking in an emergency")),
        "within_gauge": tick(_("Within the clearance of passing trains")),
        "secured": choice(
            _("Vehicles"),
            [("true", _("reported secured")), ("false", _("nothing was said"))],
            radio=True,
        ),
        "scotches": figures(_("Scotches left")),
        "speed_kmh": figures(_("Speed, km/h"))
        if do == "give_r1_order"
        else choice(_("Speed, km/h"), _speeds(may_be_none=do in _GIVING_BACK)),
        "detector": choice(_("Detector"), _detectors(layout)),
        "train_kind": choice(_("Kind"), sorted(kinds.items(), key=lambda x: x[0] != "freight")),
        "number": figures(_("Train number")),
        "station": text(_("Station"), list="stations"),
        "finding": text(_("What was found, and on what terms it may go on")),
        "permit": text(_("Special-consignment permit, if any")),
        "starts": figures(_("The possession starts")),
        "ends": figures(_("The possession ends")),
        "device": text(_("Device"), list="devices"),
        "key": choice(_("Key"), [("", "–"), *((key.name, key.name) for key in layout.keys)]),
        "note": text(_("Note") if do == "add_note" else _("Reason or note")),
    }.get(name) or forms.Field(required=False, widget=forms.HiddenInput)


def _detectors(layout: Layout) -> list[tuple[str, str]]:
    return [("", "–"), *((x.kind, str(DetectorKind(x.kind).label)) for x in layout.detectors)]


def _speeds(may_be_none: bool) -> list[tuple[str, str]]:
    none = [(NOTHING, _("no restriction"))] if may_be_none else []
    return [("", "–"), *none, *((str(speed), str(speed)) for speed in range(5, 65, 5))]


def _place(do: str, layout: Layout) -> forms.Field:
    if do in _OR_A_CHAINAGE:
        return choice(_("or place"), named(layout.places))
    if do == "report_serving":
        return choice(_("Place"), named(p for p in layout.places if p.kind == "halt" and p.tracks))
    if do == "report_phone_use":
        return choice(_("Place"), named(place for place in layout.places if place.sealed_phone))
    label = _("Handed in at, if not its own station") if do == "return_key" else _("Place")
    return choice(label, named(layout.places if do in _ANYWHERE else leg_ends(layout)))

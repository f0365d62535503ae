"""A reading typed from the device's own screen: one axle of one vehicle."""

from dataclasses import replace
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from dispatch.desk.forms import CommandForm, fields
from interlocking import commands as c
from interlocking.detectors.sentences import unit
from interlocking.verdict import InvalidError, Reason, because
from lines.models import Measure

_BEARINGS = ("bearing_c", "other_bearing_c")
_OF_THE_AXLE = [name for name in c.Axle.model_fields if name not in ("number", "bearing_c")]
_OF_THE_VEHICLE = [name for name in c.Vehicle.model_fields if name in Measure.values]
_PATHS = {
    "vehicles.0.number": "vehicle",
    "vehicles.0.axles.0.number": "axle",
    "vehicles.0.axles.0.bearing_c.0": "bearing_c",
    "vehicles.0.axles.0.bearing_c.1": "other_bearing_c",
}


class ReadingForm(CommandForm):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        kinds = {"wagon": _("wagon"), "engine": _("engine"), "coach": _("coach"), "rola": "ROLA"}
        self.parts = {
            "vehicle": fields.figures(_("Vehicle, from the head")),
            "kind": fields.choice(_("Kind of vehicle"), kinds.items()),
            "axle": fields.figures(_("Axle, from the head")),
            "bearing_c": fields.figures(_("One bearing, °C")),
            "other_bearing_c": fields.figures(_("The other bearing, °C")),
            **{name: fields.figures(_label(name)) for name in (*_OF_THE_AXLE, *_OF_THE_VEHICLE)},
            "permit": fields.text(_("Permit type, or “individual”")),
        }
        del self.fields["vehicles"]
        last = {name: self.fields.pop(name) for name in ("by", "note")}
        self.fields |= self.parts | last
        self.asked = (*self.asked, *self.parts)
        self.needed = self.needed - {"vehicles"} | {"vehicle"}

    def as_command(self, *, complete: bool = True) -> dict[str, Any]:
        raw = super().as_command(complete=complete)
        typed = {name: raw.pop(name) for name in self.parts if name in raw}
        axle = {name: typed[name] for name in _OF_THE_AXLE if name in typed}
        if typed.keys() & _BEARINGS:
            axle["bearing_c"] = [typed.get(name) for name in _BEARINGS]
        vehicle = {name: typed[name] for name in _OF_THE_VEHICLE if name in typed}
        if complete and not (axle or vehicle):
            raise InvalidError(because("nothing_measured", field="bearing_c"))
        if complete and axle and "axle" not in typed:
            raise InvalidError(because("field_missing", field="axle"))
        vehicle |= {name: typed.get(name) for name in ("kind", "permit")}
        axles = [axle | {"number": typed.get("axle")}] if axle else []
        return raw | {"vehicles": [vehicle | {"number": typed.get("vehicle"), "axles": axles}]}

    def show(self, reasons: tuple[Reason, ...]) -> None:
        super().show(tuple(map(_at_its_field, reasons)))


def _label(name: str) -> str:
    return ", ".join(filter(None, (str(capfirst(Measure(name).label)), unit(name))))


def _at_its_field(reason: Reason) -> Reason:
    if path := reason.facts.get("field"):
        field = _PATHS.get(path, path.rpartition(".")[2])
        return replace(reason, facts={**reason.facts, "field": field})
    return reason

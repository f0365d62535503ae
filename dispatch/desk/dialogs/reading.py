"""This dialog takes one axle's reading, typed in from the detector's own screen."""

from dataclasses import replace
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.base import Dialog
from dispatch.desk.dialogs.detectors import DETECTOR
from dispatch.desk.dialogs.placement import LineMenu
from interlocking import commands as c
from interlocking.detectors.sentences import unit
from interlocking.verdict import InvalidError, Reason, Scene, because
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


_KINDS = (("wagon", _("wagon")), ("engine", _("engine")), ("coach", _("coach")), ("rola", "ROLA"))


class ReadingDialog(Dialog):
    command, title = c.DetectorReading, _("Detector reading")
    _FREIGHT_FIRST = sorted(i.KINDS, key=lambda kind: kind[0] != "freight")
    inputs = (DETECTOR, i.TRAIN, i.Choice("train_kind", _("Kind"), _FREIGHT_FIRST))
    not_asked = ("vehicles", "from_device")
    line_menu, is_usual_on_line = LineMenu.DETECTORS, True

    @classmethod
    def suits_line(cls, scene: Scene) -> bool:
        return bool(scene.layout.detectors)

    def prepare(self) -> None:
        parts = (
            i.Figures("vehicle", _("Vehicle, from the head")),
            i.Choice("kind", _("Kind of vehicle"), _KINDS),
            i.Figures("axle", _("Axle, from the head")),
            i.Figures("bearing_c", _("One bearing, °C")),
            i.Figures("other_bearing_c", _("The other bearing, °C")),
            *(i.Figures(name, _label(name)) for name in (*_OF_THE_AXLE, *_OF_THE_VEHICLE)),
            i.Text("permit", _("Permit type, or “individual”")),
        )
        self.ask(*parts)
        self.parts = [part.name for part in parts]
        self.order_fields([name for name in self.fields if name not in ("by", "note")])
        self.asked = (*self.asked, *self.parts)
        self.needed.add("vehicle")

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

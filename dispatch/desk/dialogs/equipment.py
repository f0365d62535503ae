"""These dialogs record failed devices, incidents and poor visibility."""

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _

from dispatch.core.access import Actor, Viewer
from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.background import Background, Suggestion
from dispatch.desk.dialogs.base import Dialog
from dispatch.desk.dialogs.placement import ITS_ITEM, LineMenu
from interlocking import commands as c
from interlocking.equipment.devices import known_devices
from interlocking.layout import Layout, Place
from interlocking.verdict import Action, Scene, step
from journal.models import Journal

_FAULT = (i.ANY_PLACE, i.Text("device", _("Device"), suggestions="devices"), i.AT)


class FaultDialog(Dialog):
    command, title = c.ReportFault, _("Report a fault")
    inputs = _FAULT
    line_menu, is_usual_on_line = LineMenu.EQUIPMENT, True

    def background(self, journal: Journal, actor: Actor) -> Background:
        devices = [Suggestion(x.device, "place", x.place) for x in known_devices(self.scene.layout)]
        return Background(suggestions={"devices": devices})


class FaultClearedDialog(Dialog):
    command, title = c.ClearFault, _("Fault cleared")
    inputs = _FAULT
    opened_from = ITS_ITEM


def _with_a_sealed_phone(layout: Layout) -> list[Place]:
    return [place for place in layout.places if place.sealed_phone]


class PhoneUseDialog(Dialog):
    command, title = c.ReportPhoneUse, _("Sealed telephone used")
    _PLACE = i.Choice("place", _("Place"), lambda layout: i.named(_with_a_sealed_phone(layout)))
    inputs = (_PLACE, i.TRAIN, i.NOTE, i.AT)
    line_menu = LineMenu.EQUIPMENT

    @classmethod
    def suits_line(cls, scene: Scene) -> bool:
        return bool(_with_a_sealed_phone(scene.layout))


class IncidentDialog(Dialog):
    command, title = c.ReportIncident, _("Incident")
    inputs = (i.ANY_PLACE, i.NOTE, i.AT)
    line_menu = LineMenu.EQUIPMENT


class VisibilityDialog(Dialog):
    command, title = c.ReportVisibility, _("Visibility")
    inputs = (i.Tick("poor", _("Visibility is poor")), i.AT)
    line_menu = LineMenu.STATION

    @classmethod
    def for_line(cls, scene: Scene, viewer: Viewer) -> Iterator[Action]:
        if scene.layout.flat_crossings or scene.layout.switches.rescue_onto_occupied_track:
            yield step(cls.command, poor=None if scene.state.poor_visibility else "on")

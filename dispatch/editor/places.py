"""These pages edit places, with their tracks, signals and points."""

from copy import deepcopy
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core.line_changes import objections
from dispatch.editor.base import LinePartAdmin, PartInline, line_edited, overview
from dispatch.editor.forms import PlaceForm
from interlocking.chainage import format_chainage
from lines import storing
from lines.models import Line, Place, PlaceKind, Points, Signal, Track


class TrackInline(PartInline):
    model = Track


class SignalInline(PartInline):
    model = Signal


class PointsInline(PartInline):
    model = Points


@admin.register(Place)
class PlaceAdmin(LinePartAdmin):
    form = PlaceForm
    one_after_another = True
    inlines = [TrackInline, SignalInline, PointsInline]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        own = ["line", "name", "kind", ("start", "end"), "desk"]
        own += [] if obj else ["branches_from"]
        rules = ["has_lock", "wants_line_clear", "wants_departure_time", "sealed_phone"]
        rules += ["no_passing", "keys_from", "diverges_to"]
        return [
            (None, {"fields": own}),
            (_("Local rules"), {"fields": rules, "classes": ["switches"]}),
        ]

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        form = super().get_form(request, obj, change, **kwargs)
        nodes = Place.objects.filter(line=line_edited(request, Place)).exclude(kind=PlaceKind.HALT)
        form.base_fields["branches_from"] = field = deepcopy(form.base_fields["branches_from"])
        field.queryset = nodes
        return form

    def list_page(self, request: HttpRequest, line: Line) -> HttpResponse:
        places = line.places.select_related("desk").prefetch_related("tracks", "signals", "points")
        rows = [
            (place, format_chainage(place.start), format_chainage(place.end)) for place in places
        ]
        return self.page(request, "places", gettext("Places"), rows=rows, **overview(line))

    def write(self, form: Any) -> None:
        place = form.instance
        place.save()
        if place.kind == PlaceKind.HALT:
            storing.unjoin(place)
        else:
            storing.join(place, form.cleaned_data["branches_from"])

    def erase(self, part: Place) -> None:
        storing.unjoin(part)
        part.delete()

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        if reasons := objections.to_deleting(self.readable(request, object_id)):
            return self.refuse_deleting(request, object_id, reasons)
        return super().delete_view(request, object_id, extra_context)

"""These admin pages edit a timetable's trains and booked crossings."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from lines.layouts import layout_of
from lines.models import BookedCrossing, Line, Place, Stop, Timetable, TimetabledTrain
from lines.timetable import meetings, store
from lines.timetable.admin import forms
from lines.timetable.admin.base import LiveAdmin, days_text
from lines.timetable.values import journey

_WARNINGS_SHOWN = 5


def _train_label(train: TimetabledTrain) -> str:
    schedule = store.schedule_of(train)
    return f"{train.number} · {journey(schedule.visits)} · {days_text(schedule.calendar)}"


def _place_label(place: Place) -> str:
    return f"{place.name} ({place.line.code})"


class StopInline(admin.TabularInline):  # type: ignore[type-arg]
    model = Stop
    form = forms.StopForm
    formset = forms.StopsForm
    extra = 2

    def get_formset(self, request: HttpRequest, obj: Any = None, **kwargs: Any) -> Any:
        formset: Any = super().get_formset(request, obj, **kwargs)
        if place := formset.form.base_fields.get("place"):
            place.widget = place.widget.widget  # This drops the links that edit the place.
            if obj and obj.pk:
                place.queryset = obj.line.places.all()
            else:
                place.queryset = Place.objects.select_related("line").order_by("line_id", "start")
                place.label_from_instance = _place_label
        return formset


@admin.register(TimetabledTrain)
class TrainAdmin(LiveAdmin):
    form = forms.TrainForm
    inlines = [StopInline]
    list_display = ["number", "route", "runs", "period", "timetable"]
    list_filter = ["timetable"]
    guidance = _("Trains come with an imported timetable. Open one to change its days or stops.")
    search_fields = ["number"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[TimetabledTrain]:
        trains = super().get_queryset(request).select_related("timetable__line")
        return trains.prefetch_related("stops__place")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["timetable"] if obj else []

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        train, (stops,) = form.instance, formsets
        layout = layout_of(train.line)
        if form.has_changed() or stops.has_changed():
            store.retime(train, stops.schedule, layout)
        schedules = [store.schedule_of(each) for each in store.trains_of(train.timetable)]
        for flag in meetings.impossible(layout, schedules)[:_WARNINGS_SHOWN]:
            self.message_user(request, flag.cause, messages.WARNING)

    @admin.display(description=_("Route"))
    def route(self, train: TimetabledTrain) -> str:
        return journey(store.schedule_of(train).visits)

    @admin.display(description=_("running days"), ordering="days")
    def runs(self, train: TimetabledTrain) -> str:
        return days_text(store.calendar_of_train(train))

    @admin.display(description=_("Period"))
    def period(self, train: TimetabledTrain) -> str:
        return str(store.calendar_of_train(train).period)


@admin.register(BookedCrossing)
class CrossingAdmin(LiveAdmin):
    form = forms.CrossingForm
    list_display = ["place", "first", "second", "timetable"]
    list_filter = ["first__timetable"]
    guidance = _("An import books a crossing where opposing trains stand at an unstaffed station.")
    list_select_related = ["place", "first__timetable__line", "second"]
    search_fields = ["first__number", "second__number"]
    actions = ["swap"]

    def line_of(self, row: BookedCrossing) -> Line:
        return row.first.line

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        trains = TimetabledTrain.objects.select_related("timetable")
        places = Place.objects.filter(kind="unstaffed").select_related("line")
        if obj:
            trains = trains.filter(timetable=obj.first.timetable)
            places = places.filter(line=obj.first.line)
        for name, field in form.base_fields.items():
            field.widget = field.widget.widget
            field.queryset = places if name == "place" else trains.prefetch_related("stops__place")
            field.label_from_instance = _place_label if name == "place" else _train_label
        return form

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        x = form.instance
        pair = [store.schedule_of(train) for train in (x.first, x.second)]
        if all(m.place != x.place.name for m in meetings.booked(layout_of(x.first.line), pair)):
            message = _("By their times, the two trains are not at {place} together.")
            self.message_user(request, message.format(place=x.place), messages.WARNING)

    @admin.display(description=_("timetable"))
    def timetable(self, crossing: BookedCrossing) -> Timetable:
        return crossing.first.timetable

    @admin.action(description=_("Swap the order of entry"), permissions=["change"])
    def swap(self, request: HttpRequest, crossings: QuerySet[BookedCrossing]) -> None:
        for crossing in crossings:
            crossing.first, crossing.second = crossing.second, crossing.first
            crossing.save()
            self.log_change(request, crossing, str(_("Swap the order of entry")))
            store.announce_change(self.line_of(crossing))
        self.message_user(request, _("The order of entry was swapped."))

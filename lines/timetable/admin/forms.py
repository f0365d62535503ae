"""A train that is edited in these forms must pass the same checks as an imported one."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lines.layouts import layout_of
from lines.models import BookedCrossing, Line, Stop, Timetable, TimetabledTrain
from lines.timetable import cells, checks, files, meetings, store
from lines.timetable.days import Period, listed, share_a_day
from lines.timetable.times import minutes
from lines.timetable.values import Schedule, UnreadableError, Visit, clock

_T = TypeVar("_T")
_DATES_HELP = _("Dates such as 2024-12-24, with spaces between them.")


def _parsed(parse: Callable[[Any], _T], value: object) -> _T:
    try:
        return parse(value)
    except UnreadableError as error:
        raise ValidationError(str(error)) from None


def _require_order(data: dict[str, Any]) -> None:
    if Period(data.get("valid_from"), data.get("valid_until")).is_empty:
        raise ValidationError(gettext("The period ends before it begins."))


class DayField(forms.DateField):
    def __init__(self, **options: Any) -> None:
        widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
        options.update(widget=widget, required=False)
        super().__init__(**options)

    def to_python(self, value: object) -> date | None:
        return _parsed(cells.day, value)


class ClockField(forms.Field):
    widget = forms.TextInput({"size": 6})

    def prepare_value(self, value: object) -> object:
        return clock(value, wrap=False) if isinstance(value, int) else value

    def to_python(self, value: object) -> int | None:
        return _parsed(minutes, value)

    def has_changed(self, initial: object, data: object) -> bool:
        return (self.prepare_value(initial) or "") != (data or "")


class UploadForm(forms.Form):
    line = forms.ModelChoiceField(Line.objects.all(), label=_("Line"))
    file = forms.FileField(
        label=_("File"), help_text=_("CSV or XLSX up to 20 MB, or GTFS up to 200 MB unpacked.")
    )
    valid_from = DayField(label=_("Valid from"))
    valid_until = DayField(
        label=_("Valid until"),
        help_text=_("Leave the dates empty to take the file's own, or no limit if it has none."),
    )

    def clean_file(self) -> "UploadedFile[bytes]":
        file: UploadedFile[bytes] = self.cleaned_data["file"]
        _parsed(lambda size: files.require_within(size, files.UNPACKED_LIMIT), file.size)
        return file

    def clean(self) -> None:
        _require_order(self.cleaned_data)


class TimetableForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Timetable
        fields = ["name", "valid_from", "valid_until"]
        field_classes = {"valid_from": DayField, "valid_until": DayField}

    def clean(self) -> None:
        _require_order(self.cleaned_data)


class TrainForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = TimetabledTrain
        fields = ["timetable", "number", "days", "valid_from", "valid_until", "also_on", "not_on"]
        field_classes = {"valid_from": DayField, "valid_until": DayField}
        widgets = {name: forms.Textarea({"rows": 2}) for name in ("also_on", "not_on")}
        help_texts = {"also_on": _DATES_HELP, "not_on": _DATES_HELP}

    def clean_number(self) -> str:
        return _parsed(cells.number, self.cleaned_data["number"])

    def clean_days(self) -> str:
        return _parsed(cells.days, self.cleaned_data["days"])

    def clean_also_on(self) -> str:
        return listed(_parsed(cells.dates, self.cleaned_data["also_on"]))

    def clean_not_on(self) -> str:
        return listed(_parsed(cells.dates, self.cleaned_data["not_on"]))

    def clean(self) -> None:
        _require_order(self.cleaned_data)
        if timetable := self.cleaned_data.get("timetable"):
            self.instance.line = timetable.line
        # The stops are checked against the instance, which lacks any field that was invalid.
        self.instance.is_sound = not self.errors


class StopForm(forms.ModelForm):  # type: ignore[type-arg]
    arrival = ClockField(label=_("Arrival"), required=False)
    departure = ClockField(label=_("Departure"), required=False)

    class Meta:
        model = Stop
        fields = ["place", "arrival", "departure", "track"]
        widgets = {"track": forms.TextInput({"size": 6})}


class StopsForm(forms.BaseInlineFormSet):  # type: ignore[type-arg]
    """A train's stops may be typed in any order. `schedule` has them in running order."""

    schedule: Schedule

    def clean(self) -> None:
        train = self.instance
        if any(self.errors) or not getattr(train, "is_sound", False):
            return
        layout = layout_of(train.line)
        places, visits = cells.Places(layout), []
        for row in (form.cleaned_data for form in self.forms):
            if row and not row.get("DELETE"):
                place = _parsed(places.require, row["place"].name)
                track = _parsed(partial(cells.track, place=place), row["track"])
                visits.append(Visit(place.name, row["arrival"], row["departure"], track))
        if not visits:
            raise ValidationError(gettext("Give the train its stops."))
        visits.sort(key=lambda v: checks.rising(layout, train.number) * layout[v.place].middle)
        backward = [time for visit in reversed(visits) for time in visit.times]
        if backward == sorted(backward):
            visits.reverse()  # The times are in order, so it is the number that is wrong.
        calendar = store.calendar_of_train(train)
        self.schedule = checks.past_midnight(Schedule(train.number, calendar, tuple(visits)))
        if faults := checks.faults(layout, self.schedule):
            raise ValidationError([fault.cause for fault in faults])
        namesakes = train.timetable.trains.filter(number=train.number).exclude(pk=train.pk)
        if any(share_a_day(calendar, store.calendar_of_train(other)) for other in namesakes):
            raise ValidationError(gettext("Another train has this number on some of these days."))


class CrossingForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = BookedCrossing
        fields = ["place", "first", "second"]

    def clean(self) -> None:
        if self.errors:
            return
        place, first, second = (self.cleaned_data[name] for name in self.Meta.fields)
        if first.timetable != second.timetable or place.line != first.line:
            raise ValidationError(gettext("The trains and the place must be of one timetable."))
        schedules = store.schedule_of(first), store.schedule_of(second)
        if cause := meetings.cannot_book(layout_of(place.line), place.name, *schedules):
            raise ValidationError(cause)
        pair = BookedCrossing.objects.filter(first__in=(first, second), second__in=(first, second))
        if other := pair.exclude(pk=self.instance.pk).first():
            message = gettext("These trains have a booked crossing at {place} already.")
            raise ValidationError(message.format(place=other.place))

"""The admin pages of timetables, trains and crossings share this code."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from lines.models import Line
from lines.timetable.days import DAILY, REST_DAYS, WEEK, WORKDAYS, Calendar
from lines.timetable.store import announce_change


class LiveAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    """Whatever is saved or deleted here reaches the desk."""

    def line_of(self, row: Any) -> Line:
        line: Line = row.line
        return line

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        super().save_related(request, form, formsets, change)
        announce_change(self.line_of(form.instance))

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        line = self.line_of(obj)
        super().delete_model(request, obj)
        announce_change(line)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        changed = set(map(self.line_of, queryset))
        super().delete_queryset(request, queryset)
        for line in changed:
            announce_change(line)


def days_text(calendar: Calendar) -> str:
    names = {DAILY: _("daily"), WORKDAYS: _("working days"), REST_DAYS: _("rest days")}
    week = pgettext("days of the week", "Mon Tue Wed Thu Fri Sat Sun").split()
    names |= dict(zip(WEEK, week, strict=True))
    text = ", ".join(names[name] for name in calendar.days.split())
    if count := len(calendar.also_on) + len(calendar.not_on):
        return _("{days} (exceptions: {count})").format(days=text, count=count)
    return text

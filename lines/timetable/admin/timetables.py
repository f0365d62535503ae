"""Import a timetable by upload, preview and confirmation, and export it again."""

from typing import Any

from django.contrib import admin, messages
from django.contrib.admin.helpers import AdminForm
from django.core.cache import cache
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path, reverse
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.http import content_disposition_header
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lines.layouts import layout_of
from lines.models import BookedCrossing, Line, Timetable
from lines.timetable import export, files, meetings, store
from lines.timetable.admin.base import LiveAdmin
from lines.timetable.admin.forms import TimetableForm, UploadForm
from lines.timetable.admin.preview import preview_of
from lines.timetable.admin.uploads import Upload
from lines.timetable.days import Period
from lines.timetable.reader import read_timetable
from lines.timetable.runs import in_force
from lines.timetable.values import Reading

_NUMBER_OF = "number:"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _progress_key(request: HttpRequest) -> str:
    return f"timetable-progress-{request.user.pk}"


@admin.register(Timetable)
class TimetableAdmin(LiveAdmin):
    form = TimetableForm
    list_display = ["name", "line", "period", "in_force_when", "contents", "exports"]
    list_filter = ["line"]
    guidance = _("On each day, the last import whose period has that day is in force.")
    readonly_fields = ["line", "imported_at", "imported_by", "contents", "flags", "exports"]

    def get_urls(self) -> list[URLPattern]:
        own = (
            ("progress/", self.progress_view, "progress"),
            ("preview/<slug:token>/", self.preview_view, "preview"),
            ("<int:pk>/export.<slug:kind>", self.export_view, "export"),
        )
        guarded = self.admin_site.admin_view
        urls = [path(at, guarded(view), name=f"lines_timetable_{name}") for at, view, name in own]
        return [*urls, *super().get_urls()]

    def add_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """A timetable is added by importing a file."""
        self._require_import(request)
        if request.method == "POST":
            form = UploadForm(request.POST, request.FILES)
        else:
            form = UploadForm(initial={"line": request.GET.get("line")})
        if form.is_valid():
            data = form.cleaned_data
            period = Period(data["valid_from"], data["valid_until"])
            upload = Upload.keep(request, data["file"], data["line"], period)
            return redirect("admin:lines_timetable_preview", upload.token)
        limits = {"table": files.TABLE_LIMIT, "archive": files.UNPACKED_LIMIT}
        fields = AdminForm(form, [(None, {"fields": list(form.fields)})], {})  # type: ignore[arg-type]
        title = gettext("Import a timetable")
        return self._page(request, "upload", title=title, form=form, fields=fields, limits=limits)

    def preview_view(self, request: HttpRequest, token: str) -> HttpResponse:
        """Preview or import an upload. Each request reads it against the line as it is then."""
        self._require_import(request)
        upload = Upload.find(request, token)
        if upload is None:
            message = gettext("That file has been imported or has expired. Upload it again.")
            self.message_user(request, message, messages.WARNING)
            return redirect("admin:lines_timetable_add")
        line = get_object_or_404(Line, pk=upload.line)
        given = (name for name in request.POST if name.startswith(_NUMBER_OF))
        numbers = {name.removeprefix(_NUMBER_OF): request.POST[name].strip() for name in given}
        reading = self._read(request, upload, line, numbers)
        if "import" in request.POST and not reading.problems:
            if not reading.flags or "accept_flags" in request.POST:
                return self._import(request, upload, line, reading)
            message = gettext("Nothing was imported: confirm the flagged crossings first.")
            self.message_user(request, message, messages.ERROR)
        title = gettext("Preview of {file} for line {line}").format(
            file=upload.name, line=line.code
        )
        return self._page(request, "preview", title=title, **preview_of(line, reading, numbers))

    def progress_view(self, request: HttpRequest) -> HttpResponse:
        self._require_import(request)
        return JsonResponse({"part": cache.get(_progress_key(request))})

    def export_view(self, request: HttpRequest, pk: int, kind: str) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        timetable = get_object_or_404(Timetable, pk=pk)
        schedules = store.schedules_for_export(timetable, layout_of(timetable.line))
        periods = export.has_periods(schedules)
        if kind == "xlsx":
            response = HttpResponse(export.as_xlsx(schedules, periods=periods), content_type=_XLSX)
        elif kind == "csv":
            # Hungarian Excel needs semicolons and a byte-order mark.
            text = export.as_csv(schedules, periods=periods, delimiter=";")
            response = HttpResponse(
                text.encode("utf-8-sig"), content_type="text/csv; charset=utf-8"
            )
        else:
            raise Http404
        name = f"line-{timetable.line.code}-timetable.{kind}"
        response["Content-Disposition"] = content_disposition_header(True, name) or ""
        return response

    def _require_import(self, request: HttpRequest) -> None:
        """Require the rights to add and to change, because an import can replace timetables."""
        if not (self.has_add_permission(request) and self.has_change_permission(request)):
            raise PermissionDenied

    def _read(
        self, request: HttpRequest, upload: Upload, line: Line, numbers: dict[str, str]
    ) -> Reading:
        key = _progress_key(request)
        try:
            return read_timetable(
                upload.path,
                layout_of(line),
                period=upload.period,
                numbers=numbers,
                progress=lambda part: cache.set(key, part),
            )
        finally:
            cache.delete(key)

    def _import(
        self, request: HttpRequest, upload: Upload, line: Line, reading: Reading
    ) -> HttpResponse:
        timetable = store.store(line, reading, name=upload.name, by=request.user.get_username())
        upload.discard(request)
        message = gettext("Imported. Period: {period}.").format(period=reading.period)
        self.log_addition(request, timetable, message)
        self.message_user(request, message, messages.SUCCESS)
        return redirect("admin:lines_timetable_changelist")

    def _page(self, request: HttpRequest, name: str, **context: Any) -> HttpResponse:
        context = self.admin_site.each_context(request) | {"opts": self.opts} | context
        return TemplateResponse(request, f"admin/lines/timetable/{name}.html", context)

    @admin.display(description=_("Period"))
    def period(self, timetable: Timetable) -> str:
        return str(store.period_of(timetable))

    @admin.display(description=_("In force"))
    def in_force_when(self, timetable: Timetable) -> str:
        today = timezone.localdate()
        if in_force(timetable.line_id, today) == timetable:
            return gettext("today")
        is_to_come = timetable.valid_from is not None and timetable.valid_from > today
        return gettext("later") if is_to_come else gettext("not today")

    @admin.display(description=_("Contents"))
    def contents(self, timetable: Timetable) -> str:
        return format_html(
            '<a href="{}?timetable__id__exact={pk}">{} ({})</a> · '
            '<a href="{}?first__timetable__id__exact={pk}">{} ({})</a>',
            reverse("admin:lines_timetabledtrain_changelist"),
            gettext("Trains"),
            timetable.trains.count(),
            reverse("admin:lines_bookedcrossing_changelist"),
            gettext("Booked crossings"),
            BookedCrossing.objects.filter(first__timetable=timetable).count(),
            pk=timetable.pk,
        )

    @admin.display(description=_("Impossible crossings"))
    def flags(self, timetable: Timetable) -> str:
        schedules = [store.schedule_of(train) for train in store.trains_of(timetable)]
        flags = meetings.impossible(layout_of(timetable.line), schedules)
        rows = ((flag.cause,) for flag in flags)
        return format_html_join("", '<p class="errornote">{}</p>', rows) or "–"

    @admin.display(description=_("Export"))
    def exports(self, timetable: Timetable) -> str:
        links = (
            (reverse("admin:lines_timetable_export", args=[timetable.pk, kind]), kind.upper())
            for kind in ("csv", "xlsx")
        )
        return format_html_join(" · ", '<a href="{}">{}</a>', links)

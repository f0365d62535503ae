"""These pages edit a line's rules, desks, sections, crossings, keys, telephones and citations."""

from typing import Any, cast

from django.contrib import admin
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core.access import author_of
from dispatch.core.line_changes.saving import import_line
from dispatch.editor import forms
from dispatch.editor.base import EditorAdmin, PartInline, line_edited
from lines import linefile, models
from lines.layouts import file_of


class DeskInline(PartInline):
    model = models.Desk


class SectionInline(PartInline):
    model = models.Section


class LevelCrossingInline(PartInline):
    model = models.LevelCrossing


class FlatCrossingInline(PartInline):
    model = models.FlatCrossing


class KeyInline(PartInline):
    model = models.Key


class DetectorInline(PartInline):
    model = models.Detector
    template = admin.StackedInline.template


class AlarmLimitInline(PartInline):
    model = models.AlarmLimit


class AlarmStopInline(PartInline):
    model = models.AlarmStop


class ContactInline(PartInline):
    model = models.Contact
    formset = forms.DirectoryFormSet


class LinePageAdmin(EditorAdmin):
    list_display = ["__str__", "rulebook", "in_service"]
    guidance = _("Open a line for its places, keys, wording and rules.")
    fieldsets = [(None, {"fields": []})]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.model is models.Line and super().has_add_permission(request)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """Only a draft can be deleted: a journal is kept for good."""
        draft = self.model is models.Line and not (obj and obj.in_service)
        return draft and super().has_delete_permission(request, obj)

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> Any:
        return redirect(f"admin:lines_{self.opts.model_name}_change", obj.pk)

    response_post_save_add = response_post_save_change


@admin.register(models.Line)
class LineAdmin(LinePageAdmin):
    form = forms.LineForm
    change_list_template = "editor/lines.html"

    def get_inlines(self, request: HttpRequest, obj: Any) -> Any:
        return [DeskInline, SectionInline] if obj else [DeskInline]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        own = ["code", "name", "rulebook", "outbound", *(["in_service"] if obj else [])]
        switches = {"fields": list(forms.SWITCH_FIELDS), "classes": ["switches"]}
        return [(None, {"fields": own}), (_("Rule switches"), switches)]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        """Ask the stored line, since `obj` may hold an unsaved request to put it in service."""
        line = line_edited(request, self.model)
        return ["code", "in_service"] if obj and line and line.in_service else []

    def delete_model(self, request: HttpRequest, obj: models.Line) -> None:
        obj.delete()

    def get_urls(self) -> list[URLPattern]:
        guarded = self.admin_site.admin_view
        return [
            path("import/", guarded(self.import_view), name="lines_line_import"),
            path("<int:pk>/export/", guarded(self.export_view), name="lines_line_export"),
            *super().get_urls(),
        ]

    def export_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        line = self.readable(request, str(pk))
        return HttpResponse(
            linefile.write(file_of(line)),
            content_type="application/toml; charset=utf-8",
            headers={"Content-Disposition": f'attachment; filename="{line.code}.toml"'},
        )

    def import_view(self, request: HttpRequest) -> HttpResponse:
        if not (self.has_add_permission(request) and self.has_change_permission(request)):
            raise PermissionDenied
        form = forms.ImportForm(request.POST or None, request.FILES or None)
        if form.is_valid():
            try:
                by = author_of(cast(User, request.user))
                line, revision = import_line(by=by, **form.cleaned_data)
            except linefile.LineError as error:
                for message in error.messages:
                    form.add_error(None, message)
            else:
                done = gettext("The line was imported.")
                self.message_user(request, done if revision else gettext("Nothing was different."))
                return redirect("admin:lines_line_change", line.pk)
        return self.page(request, "import", gettext("Import a line"), form=form)


@admin.register(models.LineCrossings)
class CrossingsAdmin(LinePageAdmin):
    inlines = [LevelCrossingInline, FlatCrossingInline]


@admin.register(models.LineKeys)
class KeysAdmin(LinePageAdmin):
    inlines = [KeyInline]


@admin.register(models.LineDetectors)
class DetectorsAdmin(LinePageAdmin):
    inlines = [DetectorInline, AlarmLimitInline, AlarmStopInline]


@admin.register(models.LineDirectory)
class DirectoryAdmin(LinePageAdmin):
    inlines = [ContactInline]
    fieldsets = [
        (
            None,
            {
                "description": _(
                    "Write each number as it is dialled from a mobile, and choose the place and "
                    "the desk that it reaches, if any. Numbers are offered in this order. To move "
                    "one, type its new position. One with no position goes last."
                ),
                "fields": [],
            },
        )
    ]


@admin.register(models.LineCitations)
class CitationsAdmin(LinePageAdmin):
    form = forms.CitationsForm
    fieldsets = [
        (
            None,
            {
                "description": _(
                    "The rulebook section that each refusal or warning cites. "
                    "One that is left empty is shown as Forgalom's own rule."
                ),
                "fields": list(forms.CITATION_FIELDS),
                "classes": ["citations"],
            },
        )
    ]

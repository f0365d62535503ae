"""Every page of the editor shows its line, and saves through `change_line`."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import Any, cast

from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from dispatch.core.access import author_of
from dispatch.core.line_changes import objections
from dispatch.core.line_changes.differences import Difference, describe
from dispatch.core.line_changes.saving import change_line
from dispatch.core.service import scene_of
from dispatch.desk.diagram import drawing
from dispatch.editor.forms import PartForm
from interlocking.state import State
from interlocking.verdict import Scene
from lines.layouts import layout_of
from lines.linefile import LineError
from lines.models import Line

_CHANGES_A_PAGE = 50


def line_asked(request: HttpRequest) -> Line | None:
    given = request.GET.get("line", "")
    sound = given.isascii() and given.isdigit() and len(given) < 18
    return Line.objects.filter(pk=given).first() if sound else None


def line_of(part: Any) -> Line:
    return part if isinstance(part, Line) else cast(Line, part.line)


def overview(line: Line) -> dict[str, Any]:
    """Return the context of `editor/line.html`: the line's pages, and its diagram or its flaws."""
    line = Line.objects.get(pk=line.pk)
    layout, journal = layout_of(line), line.journals.order_by("id").last()
    lacking = objections.to_the_layout(layout)
    scene = scene_of(journal) if journal else Scene(layout, State(), timezone.now())

    def page(name: str) -> str:
        return reverse(f"admin:lines_{name}", args=[line.pk])

    pages = {
        gettext("Rules, desks and sections"): page("line_change"),
        gettext("Places"): f"{reverse('admin:lines_place_changelist')}?line={line.pk}",
        gettext("Level and flat crossings"): page("linecrossings_change"),
        gettext("Keys"): page("linekeys_change"),
        gettext("Detectors"): page("linedetectors_change"),
        gettext("Telephones"): page("linedirectory_change"),
        gettext("Wording"): f"{reverse('admin:lines_wording_changelist')}?line={line.pk}",
        gettext("Citations"): page("linecitations_change"),
        gettext("Who changed what"): page("line_history"),
        gettext("Export"): page("line_export"),
    }
    drawn = None if lacking else drawing.draw(scene)
    return {"line": line, "line_pages": pages, "lacking": lacking, "diagram": drawn}


def line_edited(request: HttpRequest, model: Any) -> Line | None:
    """Return the stored line that a form page is about: its object's, or the one in `?line=`."""
    object_id = request.resolver_match and request.resolver_match.kwargs.get("object_id")
    part = admin.site.get_model_admin(model).get_object(request, object_id) if object_id else None
    return line_of(part) if part else line_asked(request)


class OwnChoices:
    """This mixin limits each choice of place, desk or key to those of the line being edited."""

    model: Any

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if not db_field.is_relation:
            return super().formfield_for_dbfield(db_field, request, **kwargs)  # type: ignore[misc]
        line = line_edited(request, getattr(self, "parent_model", self.model))
        own = {"pk" if db_field.related_model is Line else "line": line and line.pk}
        return db_field.formfield(queryset=db_field.related_model.objects.filter(**own))


class PartInline(OwnChoices, admin.TabularInline):  # type: ignore[type-arg]
    form = PartForm
    extra = 0


class EditorAdmin(OwnChoices, admin.ModelAdmin):  # type: ignore[type-arg]
    """A change can be checked only once all its rows are written.

    So they are written, and if the line is refused and rolled back, the form is shown again with
    the reasons in `refusal`.
    """

    form = PartForm
    actions = None
    one_after_another = False
    refusal: Sequence[str] = ()
    change_form_template = "editor/change_form.html"

    class Media:
        css = {"all": ["dispatch/diagram.css", "dispatch/editor.css"]}

    def changeform_view(
        self,
        request: HttpRequest,
        object_id: str | None = None,
        form_url: str = "",
        extra_context: dict[str, Any] | None = None,
    ) -> HttpResponse:
        part = self.get_object(request, object_id) if object_id else None
        context = {**(extra_context or {}), "title": self._title(part)}
        try:
            return super().changeform_view(request, object_id, form_url, context)
        except LineError as error:
            # All requests share this object, so the reasons go on a copy of it.
            again = copy(self)
            again.refusal = error.messages
            return super(EditorAdmin, again).changeform_view(request, object_id, form_url, context)

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        if line := line_edited(request, self.model):
            context |= overview(line)
        context |= {"subtitle": None, "show_save_and_add_another": self.one_after_another}
        return super().render_change_form(request, context, *args, **kwargs)

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        form.refusal = self.refusal
        return form

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """Leave the saving to `save_related`, so that a part and its inlines are one change."""

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        def edit() -> None:
            self.write(form)
            for formset in formsets:
                formset.save()

        self._change(request, form.instance, edit)

    def write(self, form: Any) -> None:
        form.instance.save()

    def erase(self, part: Any) -> None:
        part.delete()

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        self._change(request, obj, lambda: self.erase(obj))

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        try:
            return super().delete_view(request, object_id, extra_context)
        except LineError as error:
            return self.refuse_deleting(request, object_id, error.messages)

    def refuse_deleting(self, request: HttpRequest, pk: str, reasons: list[str]) -> HttpResponse:
        for reason in reasons:
            self.message_user(request, reason, messages.ERROR)
        return redirect(f"admin:lines_{self.opts.model_name}_change", pk)

    def history_view(
        self, request: HttpRequest, object_id: str, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        """Show the whole line's history, since one change may touch many parts."""
        line = line_of(self.readable(request, object_id))
        revisions = line.revisions.select_related("entry").defer("layout_before").order_by("-id")
        page = Paginator(revisions, _CHANGES_A_PAGE).get_page(request.GET.get("page"))
        rows = [(row, [describe(Difference(**each)) for each in row.differences]) for row in page]
        title = gettext("Who changed what")
        return self.page(request, "history", title, rows=rows, page=page, **overview(line))

    def readable(self, request: HttpRequest, object_id: str) -> Any:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        if (part := self.get_object(request, object_id)) is None:
            raise Http404
        return part

    def page(self, request: HttpRequest, name: str, title: str, /, **context: Any) -> HttpResponse:
        context |= {"title": title, "opts": self.opts, "media": self.media}
        context |= self.admin_site.each_context(request)
        return TemplateResponse(request, f"editor/{name}.html", context)

    def choose_a_line(self, request: HttpRequest) -> HttpResponse:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        return self.page(request, "choose", gettext("Choose a line"), lines=Line.objects.all())

    def _title(self, part: Any) -> str:
        name = str(self.opts.verbose_name).capitalize()
        return name if part is None or isinstance(part, Line) else f"{name}: {part}"

    def _change(self, request: HttpRequest, part: Any, edit: Callable[[], object]) -> None:
        change_line(line=line_of(part), by=author_of(cast(User, request.user)), edit=edit)


class LinePartAdmin(EditorAdmin):
    """This edits a kind of part that has pages of its own, which are reached through `?line=`."""

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        line = line_asked(request)
        return self.list_page(request, line) if line else self.choose_a_line(request)

    def list_page(self, request: HttpRequest, line: Line) -> HttpResponse:
        raise NotImplementedError

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        if line_asked(request) is None:
            return self.choose_a_line(request)
        return super().add_view(request, form_url, extra_context)

    def response_add(self, request: HttpRequest, obj: Any, post_url_continue: Any = None) -> Any:
        response = super().response_add(request, obj, post_url_continue)
        return self._to("add", obj.line_id) if "_addanother" in request.POST else response

    def response_change(self, request: HttpRequest, obj: Any) -> Any:
        response = super().response_change(request, obj)
        return self._to("add", obj.line_id) if "_addanother" in request.POST else response

    def get_preserved_filters(self, request: HttpRequest) -> str:
        return ""

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        """Hide the line and a text's key, which the form has only to check uniqueness."""
        form = super().get_form(request, obj, change, **kwargs)
        for name in {"line", "key"} & form.base_fields.keys():
            field = form.base_fields[name]
            field.disabled, field.widget = True, field.hidden_widget()
            field.initial = request.GET.get(name)
        return form

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> Any:
        return self._to("changelist", obj.line_id)

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> Any:
        return self._to("changelist", obj.line_id)

    def delete_view(
        self, request: HttpRequest, object_id: str, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        part = self.get_object(request, object_id)
        response = super().delete_view(request, object_id, extra_context)
        is_gone = self.get_object(request, object_id) is None
        return self._to("changelist", part.line_id) if part and is_gone else response

    def _to(self, view: str, line: int) -> HttpResponse:
        return redirect(f"{reverse(f'admin:lines_{self.opts.model_name}_{view}')}?line={line}")

"""These pages list every text that the product says or writes, and let a line reword it."""

from dataclasses import dataclass
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext

from dispatch.editor.base import LinePartAdmin, overview
from dispatch.editor.forms import WordingForm
from interlocking.spelling import fold
from lines.linefile import general_wording
from lines.models import Line, Wording
from lines.wording import blanks_of, models_of_texts


@dataclass(frozen=True)
class _Row:
    key: str
    text: str
    url: str
    own: Wording | None


@admin.register(Wording)
class WordingAdmin(LinePartAdmin):
    form = WordingForm
    fields = ["line", "key", "text", "section"]
    change_form_template = "editor/text.html"

    def list_page(self, request: HttpRequest, line: Line) -> HttpResponse:
        asked = request.GET.get("q", "")
        rows = [row for row in _rows(line) if fold(asked.strip()) in fold(f"{row.key} {row.text}")]
        return self.page(
            request, "wording", gettext("Wording"), rows=rows, q=asked, **overview(line)
        )

    def add_view(
        self, request: HttpRequest, form_url: str = "", extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        if request.GET.get("key") not in models_of_texts():
            return self.changelist_view(request)
        return super().add_view(request, form_url, extra_context)

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any
    ) -> Any:
        form = super().get_form(request, obj, change, **kwargs)
        if obj is None and "text" in form.base_fields:
            form.base_fields["text"].initial = general_wording().get(request.GET["key"])
        return form

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> Any:
        key = context["original"].key if context["original"] else request.GET["key"]
        context |= {
            "title": f"{gettext('Wording')}: {key}",
            "general": general_wording().get(key),
            "blanks": blanks_of(key) if key in models_of_texts() else [],
        }
        return super().render_change_form(request, context, *args, **kwargs)


def _rows(line: Line) -> list[_Row]:
    """Return a row for each text, with those that the line has reworded first."""
    own = {row.key: row for row in line.wordings.order_by("key")}
    rows = [
        _Row(key, row.text, reverse("admin:lines_wording_change", args=[row.pk]), row)
        for key, row in own.items()
    ]
    add = reverse("admin:lines_wording_add")
    for key in (key for key in models_of_texts() if key not in own):
        url = f"{add}?{urlencode({'line': str(line.pk), 'key': key})}"
        rows.append(_Row(key, general_wording().get(key, ""), url, None))
    return rows

"""The journal's pages. Each serves the whole page, or only its table to htmx."""

from datetime import date, timedelta
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext

from dispatch.desk.entries import entry_rows
from dispatch.parsing import shown
from dispatch.views.seated import Visit, seated
from interlocking.wording import fill
from journal import book


@seated
def journal(visit: Visit) -> HttpResponse:
    day = _day(visit)
    page = book.page(visit.journal, visit.scene.layout, visit.post.desk, day["day"])
    return _page(visit, "journal", page=page, **day)


@seated
def entries(visit: Visit) -> HttpResponse:
    day = _day(visit)
    rows = entry_rows(visit.journal.entries.filter(day=day["day"]))
    return _page(visit, "entries", entries=rows, **day)


def _page(visit: Visit, name: str, **context: Any) -> HttpResponse:
    table = f"{name}_table"
    if getattr(visit.request, "htmx", None):
        return visit.render(table, **context)
    return visit.render("book", book=name, table=f"dispatch/{table}.html", **context)


def _day(visit: Visit) -> dict[str, Any]:
    today, asked, error = visit.scene.today, visit.request.GET.get("day"), ""
    try:
        day = date.fromisoformat(asked) if asked else today
        before, after = day - timedelta(days=1), day + timedelta(days=1)
    except (ValueError, OverflowError):
        text = gettext("“{value}” is not a date, such as 2024-12-17. This is today's page.")
        error = fill(text, {"value": shown(asked)})
        day, before, after = today, today - timedelta(days=1), today + timedelta(days=1)
    return {
        "day": day,
        "before": before,
        "after": after,
        "live": day >= today - timedelta(days=1),
        "error": error,
    }

"""Serve any book, either as a page that follows the line or as a file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.db.models import Max
from django.http import Http404, HttpResponse
from django.utils import translation
from django.utils.http import content_disposition_header
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core import privacy
from dispatch.core.parsing import shown
from dispatch.desk.guard import DeskRequest, desk_view
from interlocking.fields import parse_day
from interlocking.times import clock_text, dated
from interlocking.wording import fill
from journal.books import BOOKS
from journal.books.document import Document
from journal.books.other_pages import OtherPage, other_pages
from journal.books.reading import NoSuchPageError, Reading
from journal.export.pdf import as_pdf
from journal.export.spreadsheets import as_csv, as_xlsx
from journal.search import LEAVE

TABS = {
    "journal": _("Journal"),
    "train_sheets": _("Train sheets"),
    "orders": _("Written orders"),
    "keys": _("Keys"),
    "faults": _("Fault book"),
    "alarms": _("Alarms"),
    "check_ins": _("Check-ins"),
    "shifts": _("Shifts"),
    "entries": _("All entries"),
    "paper": _("State of the line"),
}
_WHEN_EMPTY = {
    "journal": _(
        "Nothing was written at this desk on this day. Each step taken at the desk fills a row."
    ),
    "train_sheets": _("No train has a sheet on this day. Open a train at the desk, with U."),
    "orders": _(
        "No written order on this day. Write one at the desk: choose the train, and press M."
    ),
    "keys": _("No key was lent or returned on this day. Lend one at the desk, under P."),
    "faults": _("No fault stood at this desk on this day. Report one at the desk, under P."),
    "alarms": _("No alarm on this day. The detectors raise them, and they are worked at the desk."),
    "check_ins": _("No driver checked in on this day. Record a check-in at the desk, with B."),
    "shifts": _("Nobody took this desk on this day. Take it or hand it over at the desk, with S."),
    "entries": _("Nothing was written on this day. Choose another day above."),
}
_NOTHING_HERE = _("This day's own page is empty.")
_TAB_OF = {"story": "entries", "train_sheet": "train_sheets", "order": "orders", "alarm": "alarms"}


@dataclass(frozen=True)
class _Format:
    write: Callable[[Document, list[str]], bytes]
    content_type: str


_FORMATS = {
    "pdf": _Format(as_pdf, "application/pdf"),
    "xlsx": _Format(as_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "csv": _Format(as_csv, "text/csv; charset=utf-8"),
}


@desk_view
def book(request: DeskRequest, name: str) -> HttpResponse:
    if name not in BOOKS:
        raise Http404
    day, error = day_asked(request)
    item = shown(request.http.GET.get("item", ""))
    reading = Reading(request.journal, request.scene, request.viewer.desk, day, item)
    document = None
    try:
        document = BOOKS[name](reading)
        privacy.prepare_for(request.viewer, document, request.journal, day, day + timedelta(days=1))
    except NoSuchPageError:
        error = fill(gettext("This day has nothing under the number “{value}”."), {"value": item})
    elsewhere = other_pages(reading, name)
    noted = _with_notes(document, elsewhere) if document and not error else None
    if noted and (file := as_file(request, reading, noted, name)):
        return file
    context: dict[str, Any] = {"document": document, "error": error}
    context["when_empty"] = _NOTHING_HERE if elsewhere else _WHEN_EMPTY.get(name)
    context["other_pages"] = [
        (_pointer_to(page), urlencode({"day": page.day, "item": item})) for page in elsewhere
    ]
    if getattr(request.http, "htmx", None):
        return request.render("document", **context)
    return request.render(
        "book",
        **context,
        tabs={k: v for k, v in TABS.items() if k != "alarms" or reading.layout.detectors},
        tab=_TAB_OF.get(name, name),
        book=name,
        leave_query=_leave_query(reading, document) if name == "story" and document else "",
        item=item,
        live=day >= request.scene.today - timedelta(days=1),
        **neighbouring_days(day),
    )


def _pointer_to(page: OtherPage) -> str:
    times = "–".join(dict.fromkeys(map(clock_text, (page.first, page.last))))
    text = gettext("Some steps of this day ({times}) are on the page for {day}.")
    return fill(text, {"times": times, "day": f"{page.day:%Y. %m. %d}"})


def _with_notes(document: Document, pages: list[OtherPage]) -> Document:
    """Add Hungarian notes that point to other days' pages, since a file cannot link to them."""
    with translation.override("hu"):
        return replace(document, notes=[*map(_pointer_to, pages), *document.notes])


def _leave_query(reading: Reading, story: Document) -> str:
    """Return the audit's query for all the leave of a train's run, which may pass midnight."""
    told = reading.journal.entries.filter(number__in=[row.entry for row in story.tables[0].rows])
    last_day = told.aggregate(last=Max("day", default=reading.day))["last"]
    return urlencode(
        {"day": reading.day, "last_day": last_day, "train": reading.item, "kind": LEAVE}
    )


def neighbouring_days(day: date) -> dict[str, date]:
    return {"day": day, "before": day - timedelta(days=1), "after": day + timedelta(days=1)}


def day_asked(request: DeskRequest) -> tuple[date, str]:
    """Return the day in the URL and an error message. A missing or bad day gives today."""
    asked = request.http.GET.get("day")
    try:
        return parse_day(asked) if asked else request.scene.today, ""
    except ValueError:
        text = gettext("“{value}” is not a date, such as 2024-12-17. This is today's page.")
        return request.scene.today, fill(text, {"value": shown(asked)})


def as_file(
    request: DeskRequest, reading: Reading, document: Document, name: str
) -> HttpResponse | None:
    """Return the document as a file, if the URL asks for a format."""
    ending = request.http.GET.get("format")
    if ending is None:
        return None
    if ending not in _FORMATS:
        raise Http404
    content = _FORMATS[ending].write(document, imprint(request, reading))
    return file_response(request, reading, name, ending, content)


def file_response(
    request: DeskRequest, reading: Reading, name: str, ending: str, content: bytes
) -> HttpResponse:
    viewer = request.viewer
    parts = ("forgalom", viewer.line, viewer.desk, name, reading.item, str(reading.day))
    filename = f"{'-'.join(filter(None, parts))}.{ending}"
    disposition = content_disposition_header(ending != "pdf", filename) or ""
    return HttpResponse(
        content, _FORMATS[ending].content_type, headers={"Content-Disposition": disposition}
    )


def imprint(request: DeskRequest, reading: Reading) -> list[str]:
    """Return a printout's footer. Its hash, kept on paper, can expose a rewritten chain."""
    journal, scene = request.journal, request.scene
    facts = {"line": scene.layout.code, "now": dated(scene.now), "number": journal.last_number}
    made = reading.say("imprint", **facts, person=request.actor.author.name)
    demo = [reading.say("imprint_demo")] if settings.DEMO else []
    return [" ".join([*demo, made]), reading.say("imprint_hash", hash=journal.last_hash)]

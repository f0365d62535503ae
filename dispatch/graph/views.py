"""The graph's page, the drawing that the page and the desk fetch, and the PDF."""

from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.conf import settings
from django.http import HttpResponse, HttpResponseBadRequest
from django.template.loader import render_to_string
from django.utils import translation

from dispatch.core.access import Post
from dispatch.core.cache import Latest
from dispatch.desk.guard import Visit, seated
from dispatch.desk.views.books import day_asked, file_response, imprint, neighbouring_days
from dispatch.graph import svg, texts
from dispatch.graph.day import sheet_of
from dispatch.graph.drawing import draw, sample
from dispatch.graph.frame import Frame
from dispatch.graph.pdf import as_pdf
from dispatch.graph.shapes import Train
from dispatch.graph.sheet import Sheet
from journal.books.reading import Reading

_SHORTEST = timedelta(minutes=20)
_BEHIND_NOW = 0.3
"""The share of a frame that lies in the past while it follows the clock."""

# After each entry, and each minute, every screen of a line asks for its drawing at once.
_sheets = Latest[Sheet](most_keys=32)
_drawings = Latest[str](most_keys=64)


class Window(forms.Form):
    """Times are seconds since 1970. With no `start` it follows the clock; with no `span`, too,
    it is the whole day."""

    start = forms.IntegerField(required=False, min_value=0, max_value=2**33)
    span = forms.IntegerField(required=False, min_value=1, max_value=10**6)
    width = forms.IntegerField(min_value=200, max_value=8000)
    height = forms.IntegerField(min_value=200, max_value=8000)

    def frame(self, sheet: Sheet) -> Frame:
        asked, (first, last) = self.cleaned_data, sheet.limits
        start, end = sheet.working_hours
        start, span = start - (end - start) / 50, (end - start) * 1.04
        if asked["span"]:
            span = max(timedelta(seconds=asked["span"]), _SHORTEST)
            start = sheet.now - span * _BEHIND_NOW
        if asked["start"] is not None:
            start = datetime.fromtimestamp(asked["start"], UTC)
        span = min(span, last - first)
        start = min(max(start, first), last - span)
        return Frame(sheet.axis, start, start + span, asked["width"], asked["height"], spare=1)


@seated
def page(visit: Visit) -> HttpResponse:
    day, error = day_asked(visit)
    if visit.request.GET.get("format") == "pdf" and not error:
        reading = Reading(visit.journal, visit.scene, visit.post.desk, day)
        with translation.override(settings.LANGUAGE_CODE):
            content = as_pdf(sheet_of(visit.journal, visit.scene, day), imprint(visit, reading))
        return file_response(visit, reading, "graph", "pdf", content)
    live = day == visit.scene.today
    return visit.render("graph", error=error, live=live, **neighbouring_days(day))


@seated
def drawing(visit: Visit) -> HttpResponse:
    (day, error), window = day_asked(visit), Window(visit.request.GET)
    if error or not window.is_valid():
        return HttpResponseBadRequest(error or window.errors.as_text(), "text/plain; charset=utf-8")
    journal, minute = visit.journal, visit.scene.now.replace(second=0, microsecond=0)
    version = (journal.last_hash, journal.line.revision, minute)

    def drawn() -> str:
        make = partial(sheet_of, journal, visit.scene, day)
        return _drawing(_sheets.get((journal.pk, day), version, make), window, visit.post)

    asked = (journal.pk, day, visit.post, translation.get_language(), *window.cleaned_data.values())
    return HttpResponse(_drawings.get(asked, version, drawn))


def _drawing(sheet: Sheet, window: Window, post: Post) -> str:
    frame = window.frame(sheet)
    drawn = draw(sheet, frame)
    moments = (frame.start, frame.end, *sheet.limits)
    context = {
        "frame": frame,
        "plot_width": frame.right - frame.left,
        "seconds": [round(moment.timestamp()) for moment in moments],
        "shortest": _SHORTEST.seconds,
        "behind": _BEHIND_NOW,
        "places": svg.elements(drawn.places),
        "ground": svg.elements(drawn.ground),
        "trains": [_train(post, train) for train in drawn.trains],
        "top": svg.elements(drawn.top),
        "legend": [(svg.elements(sample(style)), texts.LEGEND[style]) for style in drawn.legend],
    }
    return render_to_string("graph/drawing.html", context | neighbouring_days(sheet.day))


def _train(post: Post, train: Train) -> dict[str, Any]:
    """A run on the board leads to its next step, and an earlier one to its entries."""
    trace, url = train.trace, ""
    if trace.on_board:
        url = f"{post.reverse('desk')}#train-{trace.number}"
    elif trace.recorded:
        query = urlencode({"day": trace.day, "item": trace.number})
        url = f"{post.reverse('book', 'story')}?{query}"
    return {
        "trace": trace,
        "title": train.title,
        "url": url,
        "outline": svg.outline(train.shapes),
        "shapes": svg.elements(train.shapes),
    }

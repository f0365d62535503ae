"""These views serve the graph's page, its PDF, and the drawing that the page and desk fetch."""

from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.conf import settings
from django.http import HttpResponse, HttpResponseBadRequest
from django.template.loader import render_to_string
from django.utils import translation

from dispatch.core.access import Viewer
from dispatch.core.cache import Latest
from dispatch.desk.guard import DeskRequest, desk_view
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
"""This share of a frame lies in the past while it follows the clock."""

# After each entry, and each minute, every screen of a line asks for its drawing at once.
_sheets = Latest[Sheet](most_keys=32)
_drawings = Latest[str](most_keys=64)


class Window(forms.Form):
    """This is the part of the sheet that the browser asks for. Times are Unix seconds.

    With no `start` it follows the clock, and with no `span` either it is the whole day.
    """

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


@desk_view
def page(request: DeskRequest) -> HttpResponse:
    day, error = day_asked(request)
    if request.http.GET.get("format") == "pdf" and not error:
        reading = Reading(request.journal, request.scene, request.viewer.desk, day)
        with translation.override(settings.LANGUAGE_CODE):
            content = as_pdf(
                sheet_of(request.journal, request.scene, day), imprint(request, reading)
            )
        return file_response(request, reading, "graph", "pdf", content)
    live = day == request.scene.today
    return request.render("graph", error=error, live=live, **neighbouring_days(day))


@desk_view
def drawing(request: DeskRequest) -> HttpResponse:
    (day, error), window = day_asked(request), Window(request.http.GET)
    if error or not window.is_valid():
        return HttpResponseBadRequest(error or window.errors.as_text(), "text/plain; charset=utf-8")
    journal, minute = request.journal, request.scene.now.replace(second=0, microsecond=0)
    version = (journal.last_hash, journal.line.revision, minute)

    def drawn() -> str:
        make = partial(sheet_of, journal, request.scene, day)
        return _drawing(_sheets.get((journal.pk, day), version, make), window, request.viewer)

    language = translation.get_language()
    asked = (journal.pk, day, request.viewer, language, *window.cleaned_data.values())
    return HttpResponse(_drawings.get(asked, version, drawn))


def _drawing(sheet: Sheet, window: Window, viewer: Viewer) -> str:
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
        "trains": [_train(viewer, train) for train in drawn.trains],
        "top": svg.elements(drawn.top),
        "legend": [(svg.elements(sample(style)), texts.LEGEND[style]) for style in drawn.legend],
    }
    return render_to_string("graph/drawing.html", context | neighbouring_days(sheet.day))


def _train(viewer: Viewer, train: Train) -> dict[str, Any]:
    """Return a run's context. It links to the next step, or to the entries if the run is over."""
    trace, url = train.trace, ""
    if trace.on_board:
        url = f"{viewer.reverse('desk')}#train-{trace.number}"
    elif trace.recorded:
        query = urlencode({"day": trace.day, "item": trace.number})
        url = f"{viewer.reverse('book', 'story')}?{query}"
    return {
        "trace": trace,
        "title": train.title,
        "url": url,
        "outline": svg.outline(train.shapes),
        "shapes": svg.elements(train.shapes),
    }

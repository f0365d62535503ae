"""Print the graph on A4: the whole day, then up to six hours a page. It needs no colour."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from io import BytesIO
from math import ceil
from typing import NamedTuple

from django.utils.translation import gettext
from reportlab.lib.colors import Color, HexColor, white
from reportlab.lib.pagesizes import A4, landscape
from reportlab.pdfgen.canvas import Canvas

from dispatch.graph import texts
from dispatch.graph.drawing import Drawing, draw, sample
from dispatch.graph.frame import Frame, width_of
from dispatch.graph.shapes import SIGNS, TEXT_SIZES, XY, Shape, Sign, Stroke, Text
from dispatch.graph.sheet import Sheet
from interlocking.times import clock_text
from journal.export.fonts import font, printable
from journal.export.pdf import FOOT, MARGIN, draw_foot

_PAGE = landscape(A4)
_SCALE = 0.58
"""One unit of the drawing is this many PDF points."""
_HEAD, _LEGEND = 22, 34
_LEGEND_ROW = 18
"""This height is in drawing units. Two rows fit, with the advice under them."""
_HOUR, _HOURS_A_PAGE = timedelta(hours=1), 6
_INK, _SOFT, _RULE = HexColor("#000000"), HexColor("#565d64"), HexColor("#cfd2cf")
_BLUE, _GREEN, _RED, _PURPLE = map(HexColor, ("#1558a8", "#1c6b3a", "#b81c25", "#7333a8"))


class _Pen(NamedTuple):
    colour: Color
    width: float
    dashes: tuple[float, ...] = ()
    fill: Color | None = None


PENS = {
    "minute-rule": _Pen(_RULE, 0.4),
    "hour-rule": _Pen(HexColor("#9aa0a5"), 0.7),
    "day-rule": _Pen(_SOFT, 1.4),
    "halt-rule": _Pen(_RULE, 0.6),
    "station-rule": _Pen(_SOFT, 0.9),
    "booked": _Pen(_SOFT, 0.7),
    "actual": _Pen(_INK, 2),
    "assumed": _Pen(_INK, 2, (14, 2.5)),
    "irregular": _Pen(_RED, 4, (2, 2)),
    "forecast": _Pen(_BLUE, 2, (6, 4)),
    "advised": _Pen(_GREEN, 3, (11, 3, 2.5, 3)),
    "now": _Pen(_BLUE, 1.2),
    "met": _Pen(_INK, 1.2),
    "meets": _Pen(_BLUE, 1.4, (2.7, 2)),
    "advised-meeting": _Pen(_GREEN, 2),
    "last-report": _Pen(_INK, 1, fill=_INK),
    "irregular-report": _Pen(_RED, 1, fill=_RED),
    "corrected": _Pen(_INK, 1.2, fill=white),
    "closed": _Pen(_PURPLE, 1.2),
    "closed-hatch": _Pen(_PURPLE, 0.5),
    "obstruction": _Pen(_RED, 3),
    "granted": _Pen(_PURPLE, 1.2, (6, 4)),
    "open-work": _Pen(_PURPLE, 1.4, (1.5, 3)),
    "overrun": _Pen(_RED, 1.2),
    "overrun-hatch": _Pen(_RED, 0.5),
}


def as_pdf(sheet: Sheet, imprint: list[str]) -> bytes:
    out, layout, title = BytesIO(), sheet.axis.layout, gettext("Train graph")
    subtitle = f"{layout.code} {layout.name} · {sheet.day:%Y. %m. %d.}"
    canvas = Canvas(out, _PAGE, initialFontName=font(), lang="hu")  # type: ignore[arg-type]
    canvas.setTitle(title)
    canvas.setAuthor("Forgalom")
    width, top = _PAGE[0] - 2 * MARGIN, _PAGE[1] - MARGIN
    height = top - _HEAD - _LEGEND - FOOT
    for start, end in _pages(sheet):
        hours = f"{clock_text(start, sheet.day)}–{clock_text(end, sheet.day)}"
        canvas.setFont(font(bold=True), 15)
        canvas.drawString(MARGIN + 6, top - 12, title)
        canvas.setFont(font(), 10)
        canvas.drawRightString(MARGIN + width - 6, top - 12, printable(f"{subtitle} {hours}"))
        draw_foot(canvas, _PAGE[0], imprint, f"{title} · {subtitle}")
        canvas.translate(MARGIN, top - _HEAD)
        canvas.scale(_SCALE, -_SCALE)
        # Leave a little room on either side for the first and the last hour's figures.
        edge = (end - start) / 60
        frame = Frame(sheet.axis, start - edge, end + edge, width / _SCALE, height / _SCALE)
        _page(canvas, draw(sheet, frame), sheet.advice if frame.shows(sheet.now) else "")
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def _pages(sheet: Sheet) -> Iterator[tuple[datetime, datetime]]:
    start, end = sheet.working_hours
    yield start, end
    hours = ceil((end - start) / _HOUR)
    if hours <= _HOURS_A_PAGE:
        return
    each = ceil(hours / ceil(hours / _HOURS_A_PAGE))
    for since in (start + _HOUR * hour for hour in range(0, hours, each)):
        until = since + _HOUR * each
        if any(first < until and last > since for _, first, last in sheet.spans()):
            yield since, until


def _page(canvas: Canvas, drawing: Drawing, advice: str) -> None:
    frame = drawing.frame
    canvas.saveState()
    window = canvas.beginPath()
    window.rect(frame.left, 0, frame.right - frame.left, frame.height)
    canvas.clipPath(window, stroke=0)
    _paint(canvas, drawing.ground)
    canvas.restoreState()
    _paint(canvas, drawing.places)
    above = drawing.moving[len(drawing.ground) :]
    for text in (shape for shape in above if isinstance(shape, Text)):
        _clear(canvas, text)
    _paint(canvas, sorted(above, key=lambda shape: isinstance(shape, Text)))
    canvas.translate(10, frame.height + 12)
    x = y = 0.0
    for style in drawing.legend:
        name = str(texts.LEGEND[style])
        width = width_of(name, "legend")
        if x + width + 44 > frame.width:
            x, y = 0, y + _LEGEND_ROW
        canvas.saveState()
        canvas.translate(x, y)
        _paint(canvas, [*sample(style), Text(34 + width / 2, 0, name, "legend")])
        canvas.restoreState()
        x += width + 44
    if advice:
        told = f"{gettext('Advice')}: {advice}"
        _paint(canvas, [Text(width_of(told, "note") / 2, y + _LEGEND_ROW, told, "note", "advised")])


def _paint(canvas: Canvas, shapes: Iterable[Shape]) -> None:
    for shape in shapes:
        canvas.saveState()
        if isinstance(shape, Text):
            _write(canvas, shape)
        else:
            _stroke(canvas, shape)
        canvas.restoreState()


def _stroke(canvas: Canvas, shape: Stroke | Sign) -> None:
    pen, path = PENS[shape.style], canvas.beginPath()
    canvas.setStrokeColor(pen.colour)
    canvas.setFillColor(pen.fill or white)
    canvas.setLineWidth(pen.width)
    canvas.setLineJoin(1)
    canvas.setDash(list(pen.dashes))
    lines: list[list[XY]] = []
    if isinstance(shape, Stroke):
        lines = shape.lines
    elif isinstance(form := SIGNS[shape.style], list):
        lines = [[(shape.x + x, shape.y + y) for x, y in (*form, *form[:2])]]
    else:
        path.circle(shape.x, shape.y, form)
    for first, *rest in lines:
        path.moveTo(*first)
        for point in rest:
            path.lineTo(*point)
    canvas.drawPath(path, fill=pen.fill is not None)


def _clear(canvas: Canvas, text: Text) -> None:
    """Paint the grid white under a label."""
    size, width = TEXT_SIZES[text.kind][0], width_of(text.text, text.kind)
    canvas.saveState()
    canvas.translate(text.x, text.y)
    canvas.rotate(text.angle)
    canvas.setFillColor(white)
    canvas.rect(-width / 2 - 1, -size * 0.45, width + 2, size * 0.9, stroke=0, fill=1)
    canvas.restoreState()


def _write(canvas: Canvas, text: Text) -> None:
    size, bold = TEXT_SIZES[text.kind]
    canvas.translate(text.x, text.y)
    canvas.rotate(text.angle)
    canvas.scale(1, -1)
    soft = text.kind in ("halt", "km", "minute")
    canvas.setFillColor(PENS[text.tone].colour if text.tone else _SOFT if soft else _INK)
    canvas.setFont(font(bold), size)
    canvas.drawCentredString(0, -size / 3, printable(text.text))

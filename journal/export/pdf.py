"""Lay out a document on A4 pages."""

import re
from collections.abc import Iterator
from io import BytesIO
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib import colors
from reportlab.lib.enums import TA_CENTER, TA_LEFT
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, HRFlowable, LongTable, Paragraph, SimpleDocTemplate, Spacer

from interlocking.memo import memoize
from journal.books.document import Cell, Document, Row, Table, Text
from journal.export.fonts import font, printable, text_width

MARGIN, FOOT = 11 * mm, 17 * mm
_BLANK_HEIGHT = 9 * mm
_SIZES = {"journal": 8, "entries": 8, "form": 10, "large": 15}
_CENTRED = ("journal", "form")
_PADDING = 3
_WORD = re.compile(r"[^ \t\r\n]+")
_LONGEST_WORD = 50
"""No column is widened for a word with more letters than this."""
_TALL_ROW = 110 * mm
_SHADE = colors.Color(0.93, 0.93, 0.93)


def as_pdf(document: Document, imprint: list[str]) -> bytes:
    out, size = BytesIO(), landscape(A4) if document.landscape else A4
    pdf = SimpleDocTemplate(
        out,
        pagesize=size,
        leftMargin=MARGIN,
        rightMargin=MARGIN,
        topMargin=MARGIN,
        bottomMargin=FOOT,
        title=document.title,
        author="Forgalom",
        lang="hu",
        initialFontName=font(),
    )

    def foot(canvas: Any, template: Any) -> None:
        draw_foot(canvas, size[0], imprint, f"{document.title} · {document.subtitle}")

    pdf.build(list(_flowables(document, pdf.width - 12)), onFirstPage=foot, onLaterPages=foot)
    return out.getvalue()


def draw_foot(canvas: Canvas, width: float, imprint: list[str], title: str) -> None:
    canvas.setFont(font(), 7)
    for index, line in enumerate(imprint):
        canvas.drawString(MARGIN + 6, FOOT - (4 + 3 * index) * mm, printable(line))
    canvas.drawRightString(width - MARGIN - 6, FOOT - 4 * mm, f"{canvas.getPageNumber()}. oldal")
    canvas.drawRightString(width - MARGIN - 6, FOOT - 10 * mm, printable(title[:150]))


@memoize(1024)
def _style(
    size: float, bold: bool = False, centred: bool = False, keep: bool = False
) -> ParagraphStyle:
    return ParagraphStyle(
        "text",
        fontName=font(bold),
        fontSize=size,
        leading=size * 1.2,
        alignment=TA_CENTER if centred else TA_LEFT,
        keepWithNext=keep,
    )


def _paragraph(text: str, style: ParagraphStyle, struck: bool = False) -> Paragraph:
    markup = escape(printable(text))
    return Paragraph(f"<strike>{markup}</strike>" if struck else markup, style)


def _flowables(document: Document, width: float) -> Iterator[Flowable]:
    yield _paragraph(document.title, _style(15, bold=True))
    yield _paragraph(document.subtitle, _style(10))
    for table in document.tables:
        yield Spacer(0, 4 * mm)
        if table.caption:
            yield _paragraph(table.caption, _style(10, bold=True, keep=len(table.rows) < 30))
        yield _table(table, width)
    for note in document.notes:
        yield Spacer(0, 2 * mm)
        yield _paragraph(note, _style(8))


def _table(table: Table, width: float) -> Flowable:
    size, columns = _SIZES.get(table.style, 9), len(table.columns)
    head, commands = _head(table, _heading_size(size))
    widths = _column_widths(table, size, width)
    body = []
    for line, row in enumerate(table.rows, start=len(head)):
        body.append(_row(row, size, table.style in _CENTRED, columns))
        if row.cells[-1].span > 1:
            commands.append(("SPAN", (len(row.cells) - 1, line), (-1, line)))
    blanks: list[list[Any]] = [[""] * columns for _ in range(table.blank_rows)]
    row_height = 13 * mm if table.style in ("form", "large") else 0
    alignment = "MIDDLE" if table.style in (*_CENTRED, "large") else "TOP"
    return LongTable(
        [*head, *body, *blanks],
        colWidths=widths,
        minRowHeights=[0] * len(head) + [row_height] * len(body) + [_BLANK_HEIGHT] * len(blanks),
        repeatRows=len(head),
        # Splitting can repeat the headings in mid-page, so it is used only for very tall rows.
        splitInRow=any(_is_tall(row, size, widths) for row in table.rows),
        style=[
            ("FONTNAME", (0, 0), (-1, -1), font()),
            ("GRID", (0, 0), (-1, -1), 0.4, colors.grey),
            ("BACKGROUND", (0, 0), (-1, len(head) - 1), _SHADE),
            ("VALIGN", (0, 0), (-1, -1), alignment),
            *((f"{side}PADDING", (0, 0), (-1, -1), 2) for side in ("TOP", "BOTTOM")),
            *((f"{side}PADDING", (0, 0), (-1, -1), _PADDING) for side in ("LEFT", "RIGHT")),
            *commands,
        ],
    )


def _heading_size(size: float) -> float:
    return min(size, 9) - 1


def _font_of(text: Text, cell: Cell, size: float) -> tuple[float, bool]:
    """Return the font size of a text in a table, and whether the text is bold."""
    return size - 1.5 if text.minor and cell.style != "even" else size, cell.style == "train"


def _column_widths(table: Table, size: float, width: float) -> list[float]:
    """Share out the width in the table's proportions, widening columns to their longest word.

    If the page is too narrow for that, the longest words are given up first.
    """
    needs = [sorted({0, *each}) for each in _word_widths(table, size)]
    while sum(each[-1] for each in needs) > width:
        max(needs, key=lambda each: each[-1]).pop()
    widened: dict[int, float] = {}
    while True:
        rest = {i: column.width for i, column in enumerate(table.columns) if i not in widened}
        scale = (width - sum(widened.values())) / (sum(rest.values()) or 1)
        too_narrow = {i: needs[i][-1] for i, share in rest.items() if share * scale < needs[i][-1]}
        if not too_narrow:
            return [widened.get(i, x.width * scale) for i, x in enumerate(table.columns)]
        widened |= too_narrow


def _word_widths(table: Table, size: float) -> Iterator[list[float]]:
    """Yield, for each column, the width that each of its words needs."""
    groups = [(group, span) for group, span in table.groups for _ in range(span)]
    for index, column in enumerate(table.columns):
        cells = (row.cells[index] for row in table.rows if index < len(row.cells))
        words = {
            (word, *_font_of(text, cell, size))
            for cell in cells
            if cell.span == 1
            for text in (*cell.texts, *(cell.lower or ()))
            for word in _words(text.text)
        }
        words |= {(word, _heading_size(size), True) for word in _words(column.heading)}
        group, span = groups[index] if groups else ("", 1)
        shared = [_word_width(word, _heading_size(size), True) / span for word in _words(group)]
        yield [*(_word_width(*word) for word in words), *shared]


def _words(text: str) -> list[str]:
    return [word for word in _WORD.findall(text) if len(word) <= _LONGEST_WORD]


def _word_width(word: str, size: float, bold: bool) -> float:
    return text_width(printable(word), size, bold) + 2 * _PADDING + 0.5


def _is_tall(row: Row, size: float, widths: list[float]) -> bool:
    """Estimate whether a row may outgrow the page, taking every letter to be a wide one."""
    for index, cell in enumerate(row.cells):
        letters_a_line = sum(widths[index : index + cell.span]) / (size * 0.6)
        lines = sum(len(text.text) / letters_a_line + 1 for text in cell.texts)
        if lines * size * 1.2 > _TALL_ROW:
            return True
    return False


def _head(table: Table, size: float) -> tuple[list[list[Any]], list[Any]]:
    """Return the heading rows (groups, headings, column numbers) and their style commands."""
    style = _style(size, bold=True, centred=table.style in _CENTRED)
    rows: list[list[Any]] = [[_paragraph(column.heading, style) for column in table.columns]]
    commands: list[Any] = []
    if table.groups:
        top: list[Any] = []
        for group, span in table.groups:
            first = len(top)
            top += [_paragraph(group, style) if group else rows[0][first], *[""] * (span - 1)]
            commands.append(("SPAN", (first, 0), (first + span - 1, 0 if group else 1)))
        rows.insert(0, top)
    if table.numbered:
        rows.append([_paragraph(str(column.number or ""), style) for column in table.columns])
    return rows, commands


def _row(row: Row, size: float, centred: bool, columns: int) -> list[Any]:
    cells = [_cell(cell, size, centred and cell.style != "wide") for cell in row.cells]
    return [*cells, *[""] * (columns - len(cells))]


def _cell(cell: Cell, size: float, centred: bool) -> list[Flowable] | str:
    def lines(texts: list[Text]) -> list[Flowable]:
        styles = (_style(*_font_of(text, cell, size), centred) for text in texts)
        return [_paragraph(t.text, style, t.struck) for t, style in zip(texts, styles, strict=True)]

    if cell.lower is None:
        return lines(cell.texts) or ""
    gap: list[Flowable] = [Spacer(0, size * 1.2)]
    rule = HRFlowable(width="80%", thickness=0.5, color=colors.black, spaceBefore=1, spaceAfter=0)
    return [*(lines(cell.texts) or gap), rule, *(lines(cell.lower) or gap)]

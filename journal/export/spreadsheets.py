"""Write a document as XLSX or CSV. Text that users typed never becomes a formula."""

import csv
from collections.abc import Iterator
from io import BytesIO, StringIO

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from journal.books.document import Cell, Document, Table, Text

_STRUCK = "[áthúzva: {}]"
_BEGINS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r")
_CHARACTERS_PER_WIDTH = 11


def as_csv(document: Document, imprint: list[str]) -> bytes:
    """Write CSV for Hungarian Excel, which needs semicolons and a byte-order mark."""
    out = StringIO()
    writer = csv.writer(out, delimiter=";")
    for _, values in _lines(document, imprint):
        writer.writerow(f"'{v}" if v.startswith(_BEGINS_A_FORMULA) else v for v in values)
    return out.getvalue().encode("utf-8-sig")


def as_xlsx(document: Document, imprint: list[str]) -> bytes:
    workbook = Workbook()
    sheet = workbook.worksheets[0]
    sheet.title = "Forgalom"
    bold, wrapped = Font(bold=True), Alignment(wrap_text=True, vertical="top")
    for line, (role, values) in enumerate(_lines(document, imprint), start=1):
        for column, value in enumerate(values, start=1):
            target = sheet.cell(line, column, ILLEGAL_CHARACTERS_RE.sub("?", value))
            target.data_type = "s"
            if role == "heading":
                target.font = bold
            if role != "note" and len(values) > 2:
                target.alignment = wrapped
    for index, heading in enumerate(document.tables[0].columns, start=1):
        width = max(heading.width, 1) * _CHARACTERS_PER_WIDTH
        sheet.column_dimensions[get_column_letter(index)].width = width
    out = BytesIO()
    workbook.save(out)
    return out.getvalue()


def _lines(document: Document, imprint: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Yield each line with its role. The title comes last, so the table can be sorted."""
    for table in document.tables:
        yield from _table(table)
        yield "note", []
    for note in (f"{document.title} · {document.subtitle}", *document.notes, *imprint):
        yield "note", [note]


def _table(table: Table) -> Iterator[tuple[str, list[str]]]:
    if table.caption:
        yield "heading", [table.caption]
    parts = ((f"{c.number}." if c.number else "", c.group, c.heading) for c in table.columns)
    yield "heading", [" ".join(filter(None, heading)) for heading in parts]
    for row in table.rows:
        yield "row", [_cell(cell) for cell in row.cells]


def _cell(cell: Cell) -> str:
    if cell.lower is not None and (cell.texts or cell.lower):
        return f"{_texts(cell.texts)} / {_texts(cell.lower)}".strip()
    return _texts(cell.texts)


def _texts(texts: list[Text]) -> str:
    return " · ".join(_STRUCK.format(text.text) if text.struck else text.text for text in texts)

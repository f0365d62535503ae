"""Turn a file's bytes into rows, handling size limits, encodings, delimiters and workbooks."""

import codecs
import csv
import warnings
from collections.abc import Callable, Iterator, Sequence
from io import StringIO
from pathlib import Path

from django.utils.translation import gettext as _
from openpyxl import load_workbook

from lines.encodings import marked_encoding
from lines.timetable.values import Progress, UnreadableError

MEGABYTE = 1024 * 1024
TABLE_LIMIT = 20 * MEGABYTE
UNPACKED_LIMIT = 200 * MEGABYTE
DELIMITERS = ",;\t|"
TITLE_ROWS = 50
"""The headings must be within this many non-empty rows of the top."""

_MOST_COLUMNS = 60

Row = Sequence[object]
Rows = Iterator[tuple[str, Row]]
"""Each row comes with its location, such as "row 12", for use in messages."""


def require_within(size: int, limit: int, *, unpacked: bool = False) -> None:
    if size > limit:
        message = (
            _("The file is {size} MB unpacked, and the limit is {limit} MB.")
            if unpacked
            else _("The file is {size} MB, and the limit is {limit} MB.")
        )
        raise UnreadableError(message.format(size=-(-size // MEGABYTE), limit=limit // MEGABYTE))


def encoding_of(head: bytes) -> str:
    """Guess a file's encoding. If it is not Unicode, it is taken for Hungarian Windows-1250."""
    if marked := marked_encoding(head):
        return marked
    if b"\0" in head[:200]:
        return "utf-16-le" if head[1:200:2].count(0) > head[:200:2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1250"
    return "utf-8-sig"


def row_name(number: int, table: str = "") -> str:
    row = _("row {number}").format(number=number)
    return f"{table}, {row}" if table else row


def csv_rows(path: Path, likeness: Callable[[Row], int], progress: Progress) -> Rows:
    """Yield a CSV file's rows, split by the delimiter that gives the best heading row."""
    data = path.read_bytes()
    source = StringIO(data.decode(encoding_of(data), "replace"), newline=None)
    size = len(source.getvalue())
    top = [line for line in source.readlines(65536) if line.strip()][:TITLE_ROWS]

    def score(delimiter: str) -> int:
        rows = (line.split(delimiter, _MOST_COLUMNS) for line in top)
        return max(map(likeness, rows), default=0)

    source.seek(0)
    reader = csv.reader(source, delimiter=max(DELIMITERS, key=score), skipinitialspace=True)
    number = 1
    try:
        for row in reader:
            if any(row):
                yield row_name(number), row
            number = reader.line_num + 1
            if number % 2000 == 0:
                progress(source.tell() / size)
    except csv.Error:
        raise broken_row(row_name(number)) from None


def broken_row(where: str) -> UnreadableError:
    return UnreadableError(
        _("{where}: a quotation mark is not closed, or the file is not text.").format(where=where)
    )


def workbook_sheets(path: Path, progress: Progress) -> Iterator[Rows]:
    """Yield the rows of each sheet that is not hidden."""

    def rows(sheet_number: int) -> Rows:
        sheet = sheets[sheet_number]
        height = sheet.max_row or 1
        # Some programs state the wrong size, which would cut rows off.
        sheet.reset_dimensions()
        try:
            for number, row in enumerate(
                sheet.iter_rows(max_col=_MOST_COLUMNS, values_only=True), 1
            ):
                if row.count(None) < len(row):
                    yield row_name(number, sheet.title if len(sheets) > 1 else ""), row
                if number % 2000 == 0:
                    progress((sheet_number + min(number / height, 1)) / len(sheets))
        except Exception as error:
            raise damaged() from error

    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        try:
            workbook = load_workbook(file, read_only=True, data_only=True)
        except Exception as error:  # openpyxl passes on whatever its parsers raise.
            raise damaged() from error
        sheets = [sheet for sheet in workbook.worksheets if sheet.sheet_state == "visible"]
        yield from map(rows, range(len(sheets)))


def damaged() -> UnreadableError:
    return UnreadableError(_("The file is damaged, cut short or locked with a password."))

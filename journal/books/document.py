"""These classes describe a book's page, whether it goes to the screen, a PDF or a spreadsheet."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from urllib.parse import urlencode


@dataclass(frozen=True)
class Ref:
    """A reference points to a page of another book."""

    book: str
    query: str

    @classmethod
    def to(cls, book: str, **parameters: object) -> "Ref":
        return cls(book, urlencode(parameters))


@dataclass
class Text:
    text: str
    struck: bool = False
    minor: bool = False
    ref: Ref | None = None


@dataclass
class Cell:
    texts: list[Text] = field(default_factory=list)
    lower: list[Text] | None = None
    """If this is set, the cell is split: this is its lower half and `texts` its upper half."""
    span: int = 1
    style: str = ""


@dataclass
class Row:
    cells: list[Cell]
    style: str = ""
    train: str = ""
    entry: int | None = None
    """This is the number of the entry that a correction of this row would strike through."""
    report_of: str = ""
    """This names the train if the row's entry is a report that can still be retracted."""


@dataclass(frozen=True)
class Column:
    heading: str
    width: float = 1
    number: int | None = None
    group: str = ""
    """Adjacent columns with the same group share it as an upper heading."""


@dataclass
class Table:
    columns: list[Column]
    rows: list[Row]
    caption: str = ""
    style: str = ""
    blank_rows: int = 0
    """This many empty rows are added on paper, for writing in by hand."""

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Return each upper heading with the number of columns it spans, if there are any."""
        spans: list[tuple[str, int]] = []
        for column in self.columns:
            if column.group and spans and spans[-1][0] == column.group:
                spans[-1] = (column.group, spans[-1][1] + 1)
            else:
                spans.append((column.group, 1))
        return spans if any(group for group, _ in spans) else []

    @property
    def numbered(self) -> bool:
        return any(column.number for column in self.columns)


@dataclass
class Document:
    title: str
    subtitle: str
    tables: list[Table]
    notes: list[str] = field(default_factory=list)
    landscape: bool = False


def cell(*texts: object, ref: Ref | None = None, span: int = 1, style: str = "") -> Cell:
    """Build a cell. The first text is the main one; the others stand below it in small type."""
    given = [str(text) for text in texts if text not in (None, "")]
    lines = [Text(text, minor=i > 0, ref=None if i else ref) for i, text in enumerate(given)]
    return Cell(lines, span=span, style=style)


def row(*cells: object, style: str = "", entry: int | None = None) -> Row:
    return Row([c if isinstance(c, Cell) else cell(c) for c in cells], style, entry=entry)


def strike(texts: Iterable[Text]) -> None:
    for text in texts:
        text.struck = True

from datetime import date

from dispatch.core import service
from journal.books import BOOKS
from journal.books.reading import Reading


def read(line, name, desk="diosjeno", day=date(2024, 12, 17), item=""):
    scene = service.scene_of(line.current, line.now)
    return BOOKS[name](Reading(line.current, scene, desk, day, item))


def written(cell):
    """A cell as text: `~struck~`, and `upper/lower` where it is split."""

    def half(texts):
        return " ".join(f"~{text.text}~" if text.struck else text.text for text in texts)

    return half(cell.texts) + (f"/{half(cell.lower)}" if cell.lower is not None else "")


def lines(table):
    return [[written(cell) for cell in row.cells] for row in table.rows]

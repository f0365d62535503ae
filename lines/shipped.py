"""Read and install the lines that come with the product."""

from django.db import transaction

from interlocking.layout import Layout
from interlocking.memo import memoize
from lines import linefile, models
from lines.storing import store
from lines.timetable import store as timetables
from lines.timetable.reader import read_timetable

DATA = linefile.DATA
CODES = ("75", "24", "112", "23", "30a")


@memoize(1024)
def file(code: str) -> linefile.LineFile:
    return linefile.read((DATA / f"{code}.toml").read_bytes())


def layout(code: str) -> Layout:
    """Return a shipped line's layout, without using the database."""
    return file(code).layout


@transaction.atomic
def install(code: str) -> models.Line:
    """Store a shipped line with its timetable, unless a line has that code already."""
    if line := models.Line.objects.filter(code=code).first():
        return line
    line = models.Line(in_service=True)
    store(line, file(code))
    if (path := DATA / f"{code}.csv").exists():
        timetables.store(line, read_timetable(path, layout(code)), name=path.name)
    return line

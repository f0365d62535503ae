import pytest

from dispatch.drills.runner import Drill
from lines import shipped
from tests.conftest import Line75
from tests.interlocking.sheet import Sheet


@pytest.fixture
def sheet():
    return Sheet(shipped.layout("30a"))


class Line30a(Line75):
    @property
    def current(self):
        self.journal.refresh_from_db()
        return self.journal


@pytest.fixture
def line(db):
    line = Line30a()
    Drill.send(line, {"do": "start", "line": "30a"}, "2024-12-17T11:20")
    line.set_clock("2024-12-17T11:20")
    return line

import pytest

from dispatch.drills.runner import Drill
from tests.conftest import Line75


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

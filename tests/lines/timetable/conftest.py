import pytest


@pytest.fixture
def file(tmp_path):
    """With no extension: a timetable's kind is told from its content."""
    return tmp_path / "timetable"

import pytest

from tests.interlocking.advice.days import real_day


@pytest.fixture
def noon(db):
    """17 December 2024 at 11:20 on the real timetable, with no database behind the sheet."""
    return real_day("2024-12-17T11:20")

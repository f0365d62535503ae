import pytest

from tests.interlocking.sheet import DIOSJENO, VAC, Sheet


@pytest.fixture
def sheet():
    return Sheet()


@pytest.fixture
def pair(sheet):
    """Train 2 is ready at Vác and train 1 at Diósjenő, each bound for the other's station."""
    sheet.ready("2", VAC, DIOSJENO)
    sheet.ready("1", DIOSJENO, VAC)
    return sheet

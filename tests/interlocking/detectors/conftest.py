import pytest

from lines import shipped
from tests.interlocking.sheet import Sheet


@pytest.fixture
def sheet():
    return Sheet(shipped.layout("30a"))

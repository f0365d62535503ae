import pytest

from tests.conftest import Line75


@pytest.fixture
def running(db):
    """At 11:31, train 32215 leaves Diósjenő on its run of 24 minutes to Szokolya."""
    line = Line75().start("2024-12-17T11:31")
    line.prepare("32215")
    line.send_off("32215", "Szokolya")
    return line


@pytest.fixture
def dispatcher(running, log_in):
    return log_in("diosjeno", "dispatcher")

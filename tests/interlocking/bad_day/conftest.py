"""Trains in trouble between Diósjenő (to 287+05) and Nagyoroszi (from 370+60) on line 75."""

import pytest

from tests.interlocking.sheet import DIOSJENO, DREGELYPALANK, NAGYOROSZI


@pytest.fixture
def running(sheet):
    """Train 2, of 200 m, has left Diósjenő for Nagyoroszi."""
    sheet.ready("2", DIOSJENO, DREGELYPALANK, kind="freight", length_m=200)
    sheet.send_off("2", NAGYOROSZI)
    return sheet


@pytest.fixture
def failed(running):
    """Train 2 has failed with its head at 340+00."""
    running.ok("report_failure", "2", chainage="340+00")
    return running

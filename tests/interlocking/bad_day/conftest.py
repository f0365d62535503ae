"""Trains in trouble between Diósjenő (to 287+05) and Nagyoroszi (from 370+60) on line 75."""

import pytest

from tests.interlocking.bad_day.helpers import in_an_hour
from tests.interlocking.sheet import DIOSJENO, DREGELYPALANK, NAGYOROSZI, SZOKOLYA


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


@pytest.fixture
def shunting(sheet):
    """Train 2, on track 3 at Szokolya, may shunt to track 1 and beyond the signal to Diósjenő."""
    sheet.ready("2", SZOKOLYA, DIOSJENO, kind="freight", length_m=100)
    common = {"place": SZOKOLYA, "until": in_an_hour(sheet)}
    sheet.ok("release_lock", "2", holder="Tolatásvezető", **common)
    sheet.ok("permit_shunting", "2", leader="Tolatásvezető", track="1", toward=DIOSJENO, **common)
    return sheet

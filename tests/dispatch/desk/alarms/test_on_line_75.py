"""Detectors that the admin has attached to a line with authorities."""

import pytest

from journal.verification import verify
from tests.conftest import Line75
from tests.dispatch.desk.alarms.attaching import attach_detectors
from tests.interlocking.detectors.readings import ORANGE, R1, RED, reading, wagon
from tests.reasons import codes


@pytest.fixture
def line(db):
    line = Line75().start(timetable=None)
    attach_detectors()
    route = {"from": "Vác", "to": "Nagyoroszi"}
    line.do("open_train", "2", **route, kind="freight", length_m=100)
    line.prepare("2")
    line.send_off("2", "Szokolya")
    return line


def is_held(line, to):
    reasons = line.do("give_authority", "2", to=to, expect="refused").reasons
    return [reason.code for reason in reasons] == ["stopped_by_alarm"]


def goes_only_once_released(line, to):
    assert is_held(line, to)
    line.do("record_inspection", "2", finding="A kocsit kisorozták.")
    assert is_held(line, to)
    line.do("report_ready", "2")
    assert is_held(line, to)
    line.do("release_train", "2")
    line.do("give_authority", "2", to=to)
    assert verify(line.current).problem is None


@pytest.mark.parametrize(("axle", "stop"), [(RED, "now"), (ORANGE, "Szokolya"), (R1, "Szokolya")])
def test_a_stopped_train_gets_no_authority_until_it_is_released(line, axle, stop):
    assert line.do("detector_reading", "2", **reading(wagon(axle))).as_json()["stop"] == stop
    line.do("report_arrival", "2", place="Szokolya")
    goes_only_once_released(line, "Diósjenő")


def test_the_r1_order_takes_it_to_its_inspection_point_and_no_farther(line):
    line.do("detector_reading", "2", **reading(wagon(R1)))
    line.do("report_arrival", "2", place="Szokolya")
    line.do("give_r1_order", "2", station="Diósjenő", speed_kmh=40)
    refused = line.do("give_authority", "2", to="Diósjenő", expect="refused")
    assert codes(refused) == {"order_undelivered"}
    line.do("deliver_order", "2")
    assert "rendkívüli küldeményt" in line.do("give_authority", "2", to="Diósjenő").words
    line.do("confirm_read_back", "2")
    line.do("report_arrival", "2", place="Diósjenő")
    goes_only_once_released(line, "Nagyoroszi")

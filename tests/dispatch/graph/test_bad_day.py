"""What a bad day leaves on the graph."""

import pytest

from dispatch.graph.axis import Spot
from interlocking.times import clock_text
from tests.conftest import Line75
from tests.dispatch.graph.sheets import drawing, marks, sheet, told, trace, words


def at(time):
    return f"2024-12-17T{time}"


@pytest.fixture
def line(db):
    """Train 101 runs from Szokolya to Vác, where its arrival takes it off the board."""
    line = Line75().start(timetable=None)
    line.do("open_train", "101", to="Vác", **{"from": "Szokolya"})
    line.prepare("101")
    line.send_off("101", "Vác", at=at("11:30"))
    return line


def path(line):
    return told(trace(sheet(line), "101").actual)[-4:]


def test_a_retracted_arrival_leaves_the_path_and_the_train_is_drawn_on(line):
    line.do("report_arrival", "101", place="Vác", at=at("11:40"))
    line.do("retract_report", "101", note="Más vonat volt.")
    assert path(line)[-1] == ("11:30", "Szokolya")
    assert trace(sheet(line), "101").on_board
    line.do("report_arrival", "101", place="Vác", at=at("11:55"))
    assert path(line)[-2:] == [("11:30", "Szokolya"), ("11:55", "Vác")]


def test_a_retracted_irregular_report_has_no_sign(line):
    line.do("report_arrival", "101", place="Diósjenő", expect="irregular")
    assert len(marks(sheet(line), "irregular-report")) == 1
    line.do("retract_report", "101", note="Elírás.")
    assert marks(sheet(line), "irregular-report") == []


def test_a_train_that_fails_after_its_arrival_stands_there(line):
    line.do("report_arrival", "101", place="Vác", at=at("11:55"))
    line.do("report_failure", "101", place="Vác", at=at("12:05"))
    assert path(line)[-2:] == [("11:55", "Vác"), ("12:05", "Vác")]


def test_a_stopped_train_stands_until_its_new_authority_is_read_back(line):
    line.do("order_stop", "101", at=at("11:35"))
    line.do("report_stop", "101", chainage="100+00", at=at("11:36"))
    line.do("give_authority", "101", to="Vác", at=at("11:50"))
    line.do("confirm_read_back", "101")
    line.do("report_arrival", "101", place="Vác", at=at("12:05"))
    assert path(line)[1:] == [("11:36", 10000), ("11:50", 10000), ("12:05", "Vác")]


def test_a_train_found_at_a_chainage_is_drawn_there(line):
    line.do("report_arrival", "101", place="Diósjenő", expect="irregular")
    line.do("resolve_irregularity", "101", chainage="100+00", note="Ott áll.", at=at("11:45"))
    assert path(line)[-1] == ("11:45", 10000)


def test_an_obstruction_closes_its_section_from_its_report_to_its_clearance(line):
    line.do("report_obstruction", place="Berkenye", note="Fa.", at=at("11:40"))
    number = line.state.obstructions[0].number
    line.do("report_obstruction", obstruction=number, chainage="200+00", note="Fa.", at=at("11:50"))
    assert "Akadály 11:40–" in words(drawing(sheet(line)).top)
    line.do("clear_obstruction", chainage="200+00", person="Őr", speed_kmh=None, at=at("12:30"))
    today = sheet(line)
    (closure,) = today.closures
    assert (clock_text(closure.start), clock_text(closure.end)) == ("11:40", "12:30")
    assert closure.spot == Spot(0, 20000)
    assert closure.stretches == ((today.axis.spot("Szokolya"), today.axis.spot("Diósjenő")),)
    assert {"closed", "obstruction"} <= set(drawing(today).legend)

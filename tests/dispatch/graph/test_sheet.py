from datetime import date

import pytest

from dispatch.core.line_changes.saving import change_line
from dispatch.graph.axis import Spot
from interlocking.times import clock_text
from journal.writing import Author
from lines.models import Place, TimetabledTrain
from tests.conftest import Line75
from tests.dispatch.graph.sheets import marks, run, sheet, told, trace

pytestmark = pytest.mark.django_db


def leave_diosjeno(line, at="2024-12-17T11:33"):
    line.prepare("32215")
    line.send_off("32215", "Szokolya", at=at)


def arrive_at_szokolya(line, at="2024-12-17T12:04"):
    return line.do("report_arrival", "32215", at=at, place="Szokolya").entry


def test_a_path_joins_the_reports_and_stands_until_now(line):
    leave_diosjeno(line)
    arrive_at_szokolya(line)
    today = sheet(line, now="2024-12-17T12:10")
    train = trace(today, "32215")
    assert told(train.actual) == [
        ("11:33", "Diósjenő"),
        ("12:04", "Szokolya"),
        ("12:10", "Szokolya"),
    ]
    assert told(today.booked(train))[:2] == [("11:33", "Diósjenő"), ("11:57", "Szokolya")]
    assert [train.minutes_late(point) for point in train.actual] == [0, 7, None]


def test_a_correction_moves_the_point_and_is_marked(line):
    leave_diosjeno(line)
    entry = arrive_at_szokolya(line)
    for time in ("11:50", "11:58"):
        line.do("correct_entry", entry=entry, text="Elírás.", time=f"2024-12-17T{time}")
    line.do("correct_entry", entry=entry, text="A közlő neve hibás.")
    today = sheet(line)
    assert told(trace(today, "32215").actual)[1] == ("11:58", "Szokolya")
    assert marks(today, "corrected") == [("11:58", "Szokolya", "32215")]


def test_a_departure_that_nobody_reported_is_assumed(line):
    line.prepare("32215")
    line.do("give_authority", "32215", at="2024-12-17T11:36", to="Szokolya")
    line.do("confirm_read_back", "32215")
    assert trace(sheet(line), "32215").actual == ()
    arrive_at_szokolya(line)
    left, came = trace(sheet(line), "32215").actual
    assert (clock_text(left.at), left.source, came.source) == ("11:36", "assumed", "actual")


def test_a_train_waits_at_its_signal_and_the_crossing_is_where_both_have_come(line):
    leave_diosjeno(line)
    line.prepare("32224")
    line.send_off("32224", "Szokolya", "signal", at="2024-12-17T11:38")
    line.do("report_stop_at_signal", "32224", at="2024-12-17T11:56", place="Szokolya")
    arrive_at_szokolya(line)
    assert marks(sheet(line), "met") == []
    line.do("report_alighting_done", "32215")
    line.do("admit", "32224", at="2024-12-17T12:05", place="Szokolya")
    line.do("report_arrival", "32224", at="2024-12-17T12:07", place="Szokolya")
    today = sheet(line)
    signal = today.axis.layout["Szokolya"].check_signal("even").chainage
    assert told(trace(today, "32224").actual) == [
        *(("11:38", "Vác"), ("11:56", signal), ("12:05", signal), ("12:07", "Szokolya"))
    ]
    assert marks(today, "met") == [("12:07", "Szokolya", "32215", "32224")]
    assert not [mark for mark in marks(today, "meets") if "32215" in mark and "32224" in mark]


def test_an_irregular_report_is_drawn_even_for_an_unknown_number(line):
    line.do("report_stop", "49999", chainage="200+00", expect="irregular")
    line.do("report_departure", "32215", place="Diósjenő", expect="irregular")
    today = sheet(line)
    assert marks(today, "irregular-report") == [
        *(("11:20", "200+00", "49999"), ("11:20", "Diósjenő", "32215"))
    ]
    assert trace(today, "49999").on_board


def test_a_rescue_runs_to_the_failed_train_which_ends_there():
    day = sheet(run("line-75-rescue-from-behind.jsonl"))
    assert told(trace(day, "32224").actual)[-2:] == [("06:26", 20000), ("07:01", 20000)]
    assert told(trace(day, "42902").actual)[-5:-1] == [
        *(("06:58", "Szokolya"), ("07:01", 20000), ("07:02", 20000), ("07:17", "Diósjenő"))
    ]


def test_a_branch_is_a_band_of_its_own_from_its_junction():
    day = sheet(run("line-75-junction.jsonl"))
    axis, junction = day.axis, day.axis.layout["Vác-DCM"].middle
    assert [place.name for place in axis.places(1)] == ["Vác-DCM", "DDC"]
    assert [point.spot.band for point in trace(day, "42002").actual] == [0, 0, 1]
    assert axis.way(axis.spot("DDC"), axis.spot("Vác")) == [
        *((Spot(1, 4000), Spot(1, junction)), (Spot(0, junction), Spot(0, 0)))
    ]


def test_the_other_lines_chainage_finds_its_branch():
    day = sheet(run("line-112-from-nyiradony.jsonl"))
    assert day.axis.spot_at(13552 + 5000, "Nagykálló", "Kállósemjén") == Spot(1, 5000)
    assert day.axis.spot_at(5000, "Nagykálló", "Nyíradony") == Spot(0, 5000)
    waiting = trace(day, "46501").actual[1:3]
    assert [clock_text(point.at) for point in waiting] == ["06:11", "06:18"]
    assert all(point.spot.band == 0 and 1986 < point.spot.chainage < 3000 for point in waiting)


def test_a_train_over_midnight_is_on_both_days_and_is_not_the_next_days_train():
    line = Line75().start("2024-12-17T22:30")
    line.prepare("32258")
    line.send_off("32258", "Szokolya", at="2024-12-17T23:50")
    line.do("report_arrival", "32258", at="2024-12-18T00:10", place="Szokolya")
    path = [("23:50", "Vác"), ("00:10", "Szokolya")]
    assert told(trace(sheet(line, "2024-12-17"), "32258").actual) == path
    next_day = sheet(line, "2024-12-18")
    late, due = trace(next_day, "32258", date(2024, 12, 17)), trace(next_day, "32258")
    assert told(late.actual) == path
    assert late.minutes_late(late.actual[0]) == 72
    assert (late.on_board, due.on_board, due.actual, due.forecast) == (True, False, (), ())


def test_a_train_left_at_an_unstaffed_station_stands_there_on_the_days_after():
    line = Line75().start(timetable=None)
    line.do("open_train", "42001", to="Vác", kind="freight", **{"from": "Szokolya"})
    later = sheet(line, "2024-12-20", "2024-12-22T08:00")
    came, still = trace(later, "42001", date(2024, 12, 17)).actual
    assert came.at < later.limits[0] < later.limits[1] < still.at
    assert came.place == still.place == "Szokolya"


def closures(sheet):
    return [
        (c.work.kind, c.start and clock_text(c.start), clock_text(c.end), c.stands)
        for c in sheet.closures
    ]


def test_the_narrow_gauge_holds_its_section_until_the_track_is_confirmed_clear():
    day = sheet(run("line-23-narrow-gauge.jsonl"))
    assert closures(day) == [("crossing", "06:21", "06:30", False)]
    assert day.closures[0].stretches == ((Spot(0, 76400), Spot(0, 85700)),)


def test_a_lock_release_lies_on_its_station():
    day = sheet(run("line-75-lock-release.jsonl"))
    assert closures(day) == [
        ("release", "06:08", "07:15", False),
        ("release", "07:35", "07:37", False),
    ]
    assert day.closures[0].stretches == ((day.axis.spot("Szokolya"),) * 2,)


def possess(line, until):
    ends = {"from": "Diósjenő", "to": "Nagyoroszi", "foreman": "Pályamester"}
    line.do("grant_possession", until=until, **ends)
    return ends


def test_a_possession_of_a_week_is_on_each_of_its_days_and_no_other():
    line = Line75().start(timetable=None)
    ends = possess(line, "2024-12-18T10:00")
    assert closures(sheet(line, now="2024-12-21T09:00")) == [("possession", None, "09:00", True)]
    line.do("end_possession", at="2024-12-24T08:00", speed_kmh=None, **ends)
    for day, shown in (("14", 0), ("17", 1), ("21", 1), ("24", 1), ("27", 0)):
        assert len(sheet(line, f"2024-12-{day}", "2024-12-30T08:00").closures) == shown


def test_an_extension_does_not_hide_the_overrun_before_it(line):
    possess(line, "2024-12-17T11:40")
    number = line.state.works[0].number
    line.do("extend_work", at="2024-12-17T11:30", work=number, until="2024-12-17T11:45")
    line.do("extend_work", at="2024-12-17T11:55", work=number, until="2024-12-17T12:30")
    today = sheet(line, now="2024-12-17T12:00")
    assert closures(today) == [
        *(("possession", "11:20", "11:55", False), ("possession", "11:55", "12:00", True))
    ]
    assert [clock_text(c.work.until) for c in today.closures] == ["11:45", "12:30"]


def edit(line, at, change):
    line.set_clock(at)
    change_line(line=line.current.line, by=Author("Rendszergazda"), edit=change)


def test_a_past_day_keeps_its_layout_and_its_timetable(line):
    def change():
        Place.objects.filter(name="Berkenye").update(name="Berkenye alsó")
        TimetabledTrain.objects.filter(number="32234").update(number="32290")

    edit(line, "2024-12-18T09:00", change)
    then, since = (sheet(line, day, "2024-12-19T09:00") for day in ("2024-12-17", "2024-12-19"))
    assert "Berkenye" in [place.name for place in then.axis.places(0)]
    assert "Berkenye alsó" in [place.name for place in since.axis.places(0)]
    numbers = {t.number for t in then.traces if t.day == then.day}
    assert {"32234", "32290"} & numbers == {"32234"}
    assert trace(since, "32290").calls


def test_a_place_renamed_during_the_day_keeps_the_mornings_reports(line):
    leave_diosjeno(line)
    line.do("report_passed", "32215", at="2024-12-17T11:45", place="Berkenye")
    edit(line, "2024-12-17T11:50", lambda: Place.objects.filter(name="Berkenye").update(name="B"))
    today = sheet(line)
    assert trace(today, "32215").actual[1].spot == today.axis.spot("B")


def test_the_forecast_goes_on_from_the_last_report(line):
    leave_diosjeno(line, "2024-12-17T11:36")
    today = sheet(line, now="2024-12-17T11:40")
    forecast = trace(today, "32215").forecast
    assert told(forecast)[:2] == [("11:36", "Diósjenő"), ("12:00", "Szokolya")]
    assert forecast[-1].place == "Vác"
    assert ("Szokolya", "32215", "32224") in [mark[1:] for mark in marks(today, "meets")]
    assert (today.advice, marks(today, "advised-meeting")) == ("", [])
    assert not any(each.advised for each in today.traces)


def test_advice_adds_the_paths_and_the_crossing_that_it_changes(line):
    line.do("report_delay", "32215", minutes=50)
    today = sheet(line)
    assert "Diósjenő" in today.advice
    advised = [(m[1], set(m[2:])) for m in marks(today, "advised-meeting")]
    assert ("Diósjenő", {"32215", "32224"}) in advised
    other = trace(today, "32224")
    signal = today.axis.layout["Szokolya"].check_signal("even").chainage
    assert told(other.forecast)[:4] == [
        *(("11:38", "Vác"), ("11:58", signal), ("12:47", signal), ("12:49", "Szokolya"))
    ]
    assert other.advised[-1].at < other.forecast[-1].at
    assert all(told(each.advised) != told(each.forecast) for each in today.traces if each.advised)

from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

import pytest

from interlocking import commands as c
from interlocking.advice import advise, room_for
from interlocking.times import clock_text
from lines import shipped
from tests.interlocking.advice.days import real_day
from tests.interlocking.advice.following import follow
from tests.interlocking.sheet import DIOSJENO, DREGELYPALANK, SZOKOLYA, VAC, Sheet


def met(forecast):
    return [(x.place, x.first, x.second) for x in forecast.meetings]


def leaves(forecast, train):
    return clock_text(forecast.paths[train][0].departure)


@pytest.mark.parametrize("code", ["75", "112", "23"])
def test_a_day_on_time_is_forecast_on_time_and_as_booked(db, code):
    sheet = real_day("2024-12-17T03:00", code)
    advice = advise(sheet.scene, timedelta(days=1))
    assert advice.best.paths.keys() == {train.number for train in sheet.state.trains}
    assert set(advice.best.delays.values()) == {0}
    assert advice.changes == ()
    assert {(x.place, x.first, x.second) for x in sheet.state.crossings} <= set(met(advice.best))


def test_no_advice_is_given_at_any_minute_while_trains_run_on_time(noon):
    for _ in range(130):
        advice = advise(noon.scene)
        assert (advice.changes, set(advice.best.delays.values())) == ((), {0}), noon.now
        follow(noon, advice, minutes=1)


def test_a_small_gain_changes_nothing(noon):
    noon.ok("report_delay", "32215", minutes=5)
    advice = advise(noon.scene)
    assert advice.changes == ()
    assert advice.best.meetings[0].waits == (1, 5)


def test_a_train_that_comes_clearly_later_enters_second(noon):
    noon.ok("report_delay", "32215", minutes=15)
    (change,) = advise(noon.scene).changes
    assert (change.cancels, change.plans.first) == (None, "32224")


def test_a_very_late_train_is_crossed_where_it_starts(noon):
    noon.ok("report_delay", "32215", minutes=50)
    advice = advise(noon.scene)
    moved = advice.changes[0]
    assert (moved.old.place, moved.new.place, moved.new.waits) == (SZOKOLYA, DIOSJENO, (2, 0))
    assert (advice.standing.delays["32224"] > 30, advice.best.delays["32224"]) == (True, 0)


def test_a_train_late_beyond_the_horizon_is_not_waited_for(noon):
    noon.ok("report_delay", "32224", minutes=400)
    advice = advise(noon.scene)
    assert (VAC, "32224", "32215") in met(advice.best)
    assert (advice.changes[0].cancels.place, advice.changes[0].plans) == (SZOKOLYA, None)


def test_a_late_train_is_not_pushed_out_of_sight_into_later_trains(noon):
    follow(noon, advise(noon.scene), minutes=11)
    noon.ok("report_delay", "32225", minutes=45)
    far_sighted = advise(noon.scene, timedelta(hours=6), budget=5000)
    assert advise(noon.scene).best.delays["32225"] == far_sighted.best.delays["32225"]


def test_leave_that_is_given_is_not_taken_back(noon):
    noon.prepare("32215")
    noon.authorise("32215", SZOKOLYA)
    noon.ok("report_delay", "32215", minutes=50)
    assert (SZOKOLYA, "32215", "32224") in met(advise(noon.scene).best)


def test_passenger_trains_come_first(noon):
    noon.ok("open_train", "45512", origin=VAC, to=DIOSJENO, kind="freight")
    assert advise(noon.scene).best.delays["32215"] == 0


def test_trains_wait_for_work_and_time_frees_none_of_it(noon):
    until = noon.now + timedelta(minutes=40)
    noon.ok("grant_possession", origin=VAC, to=SZOKOLYA, foreman="Munkavezető", until=until)
    assert leaves(advise(noon.scene).best, "32224") == "12:00"
    noon.wait(45)
    assert leaves(advise(noon.scene).best, "32224") >= "12:35"


def test_an_irregular_train_closes_what_it_may_be_on(noon):
    assert noon.irregular("report_departure", "45512", place=VAC) == {"unknown_number"}
    assert leaves(advise(noon.scene).best, "32224") == "11:50"


def test_two_extra_trains_that_have_set_out_need_a_crossing():
    sheet = Sheet()
    sheet.ready("2", VAC, DIOSJENO)
    sheet.ready("1", DIOSJENO, VAC)
    sheet.send_off("2", SZOKOLYA)
    advice = advise(sheet.scene)
    assert met(advice.best) == [(SZOKOLYA, "2", "1")]
    follow(sheet, advice)
    assert sheet.state.trains == ()


def test_it_says_so_when_the_trains_cannot_get_through():
    sheet = Sheet()
    sheet.ready("2", VAC, DIOSJENO)
    sheet.ready("1", DIOSJENO, VAC)
    sheet.plan(SZOKOLYA, "2", "1")
    for number in "21":
        sheet.send_off(number, SZOKOLYA, "signal")
    too_long = tuple(replace(train, length_m=900) for train in sheet.state.trains)
    sheet.state = replace(sheet.state, trains=too_long)
    advice = advise(sheet.scene)
    assert (advice.standing, advice.changes) == (None, ())
    assert ask(sheet, c.FindGap, VAC, SZOKOLYA, minutes=5) is None


def test_one_train_at_a_time_where_the_line_allows_no_more():
    sheet = Sheet(shipped.layout("112"))
    for number in ("2", "4"):
        sheet.ok("open_train", number, origin="Nagykálló", to="Nyíradony", kind="freight")
    first, second = sorted(advise(sheet.scene).best.paths.values(), key=lambda p: p[0].departure)
    assert second[0].departure == first[-1].arrival


def test_a_replanning_is_all_or_nothing(noon):
    booked = {"place": SZOKOLYA, "first": "32215", "second": "32224"}
    codes = noon.refused("replan_crossings", cancel=[booked], plan=[booked | {"place": "Nógrád"}])
    assert codes == {"no_crossing_here"}
    assert noon.state.crossing_between("32215", "32224").as_booked


def ask(sheet, question, origin, to, **fields):
    return room_for(sheet.scene, question.model_validate({"from": origin, "to": to, **fields}))


@pytest.mark.parametrize("minutes", [10, 16, 17, 30, 45])
def test_a_gap_is_the_first_that_the_timetable_leaves(noon, minutes):
    runs = [
        (t.call(a).departure, t.call(b).arrival)
        for t in noon.state.trains
        for a, b in pairwise(t.route)
        if {a, b} == {VAC, SZOKOLYA}
    ]
    starts = [noon.now, *sorted(end for _, end in runs)]
    need = timedelta(minutes=minutes)
    first = next(s for s in starts if all(end <= s or s + need <= start for start, end in runs))
    assert ask(noon, c.FindGap, VAC, SZOKOLYA, minutes=minutes).start == first


def test_an_extra_train_on_its_path_delays_nobody(noon):
    path = ask(noon, c.FindPath, DREGELYPALANK, DIOSJENO, not_before="2024-12-17T11:40")
    assert clock_text(path.calls[0].departure) > "11:45", "it cannot get ahead of 32225"
    noon.ok("open_train", "45513", origin=DREGELYPALANK, to=DIOSJENO, kind="freight")
    noon.ok("report_departure_time", "45513", departs=path.calls[0].departure)
    forecast = advise(noon.scene).best
    assert forecast.paths["45513"] == path.calls
    assert {delay for train, delay in forecast.delays.items() if train != "45513"} == {0}

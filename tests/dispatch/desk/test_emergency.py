"""The emergency view, the order of the alarms, and the hand-over."""

import re

import pytest

from dispatch.core import service
from dispatch.desk.diagram import drawing
from tests.conftest import CREW
from tests.dispatch.pages import Page, dialog

DESK = "/lines/75/diosjeno/"
VIEW = f"{DESK}emergency/"


@pytest.fixture
def runaway(running):
    """Train 32224 has left Szokolya with no authority, toward 32215."""
    running.do("check_in", "32224", driver="Másik vezető", phone="+36 30 000 2222")
    running.do("report_departure", "32224", place="Szokolya", expect="irregular")
    return running


def to_stop(page):
    return re.findall(r"Állítsa meg: (\d+)!", page.text)


def reach(client, train):
    return Page(client.post(VIEW, {"train": train}))


def test_each_train_to_stop_has_its_number_and_its_words(runaway, dispatcher):
    page = Page(dispatcher.get(VIEW))
    assert to_stop(page) == ["32224", "32215"]
    assert re.findall(r'href="tel:([^"]+)"', page.html)[:2] == ["+36300002222", "+36300000000"]
    assert "A 32215 számú vonat azonnal álljon meg!" in page.text


def test_every_alarm_of_danger_opens_it_and_comes_first(runaway, dispatcher):
    runaway.do("report_obstruction", chainage="420+00", note="Fa")
    strip = re.findall(r'class="(alarm[^"]*)"\s+data-open="([^"]+)"', dispatcher.get(DESK).text)
    assert strip[:2] == [("alarm danger", VIEW)] * 2
    assert [level for level, _ in strip[2:]] == ["alarm"]


def test_a_report_that_endangers_a_train_opens_it_at_once(running, dispatcher):
    page = dialog(dispatcher, "report_obstruction").submit(dispatcher, chainage="180+00", note="Fa")
    assert to_stop(page) == ["32215"]


def test_it_leads_on_to_where_each_stands_whom_to_notify_and_how_to_resume(runaway, dispatcher):
    assert to_stop(reach(dispatcher, "32224")) == ["32215"]
    page = reach(dispatcher, "32215")
    assert to_stop(page) == []
    assert page.links[:2] == [
        f"{DESK}do/report_stop/?train=32215",
        f"{DESK}do/resolve_irregularity/?train=32224",
    ]
    assert "Vác forgalmi iroda +36-1/512-3113" in page.text
    runaway.do("report_stop", "32215", chainage="250+00")
    runaway.do("resolve_irregularity", "32224", chainage="160+00", note="Áll.")
    page = Page(dispatcher.get(VIEW))
    assert "Hogyan folytatható a forgalom?" in page.text
    assert f"{DESK}do/set_back/?train=32215" in page.links


def test_a_push_never_gives_the_key_to_another_train(runaway, dispatcher):
    refresh = re.search(r'hx-get="([^"]+)"', dispatcher.get(VIEW).text)[1].replace("&amp;", "&")
    assert 'data-key="r"' in dispatcher.get(refresh).text
    runaway.do("order_stop", "32224")
    page = Page(dispatcher.get(refresh))
    assert to_stop(page) == ["32215"]
    assert 'data-key="r"' not in page.html


def test_with_no_danger_it_lists_the_trains_that_may_be_moving(running, dispatcher):
    page = Page(dispatcher.get(VIEW))
    assert "Veszélyben lévő vonatról nem tudunk" in page.text
    assert to_stop(page) == ["32215"]


def test_a_signaller_is_given_the_dispatchers_number_and_not_the_drivers(runaway, log_in):
    page = Page(log_in("vac", "signaller").get("/lines/75/vac/emergency/"))
    assert CREW["phone"] not in page.text
    assert "+36-30-565-5841" in page.text


def test_a_station_master_can_read_it_but_not_record(runaway, log_in):
    master = log_in("diosjeno", "station_master")
    assert Page(master.get(VIEW)).action is None
    assert master.post(VIEW, {"train": "32215"}).status_code == 403


def test_a_hand_over_is_true_and_carries_the_notes_for_one_shift(runaway, dispatcher):
    runaway.do("report_failure", "32215", chainage="200+00")
    runaway.do("request_permission", "32234", to="Szokolya")
    note = dialog(dispatcher, "add_note")
    note.press_enter(dispatcher, note="A nógrádi telefon recseg.", for_next_shift="on")
    dialog(dispatcher, "offer_desk").press_enter(dispatcher, note="Hívd a pályamestert.")
    listed = dialog(dispatcher, "offer_desk").text
    assert "A nógrádi telefon recseg." in listed
    assert "Hívd a pályamestert." in listed
    assert "32224 sz. vonat helye tisztázatlan." in listed
    assert "32234 sz. vonat Vác állomáson áll. Az engedélykérése válaszra vár." in listed
    assert "Menetengedély" not in listed
    for relief, kept in (("Első váltó", 2), ("Második váltó", 0)):
        runaway.do("take_desk", person=relief, note="Átvétel.")
        assert len(runaway.state.notes) == kept


def test_it_names_a_train_that_stands_in_a_runaways_path_and_others_to_ring(running, dispatcher):
    running.do("report_failure", "32215", chainage="200+00")
    running.do("report_departure", "32234", place="Szokolya", expect="irregular")
    text = Page(dispatcher.get(VIEW)).text
    assert "nem jelentkezett be" in text
    assert f"32215 sz. vonat {CREW['phone']}" in text
    assert "Vác forgalmi iroda +36-1/512-3113" in text


def test_a_neighbour_is_not_told_of_an_obstruction_that_has_gone(running):
    running.do("report_obstruction", chainage="420+00", note="Fa")
    running.do("clear_obstruction", chainage="420+00", person="Pályamester", speed_kmh=None)
    told = [duty.words for duty in running.state.duties if duty.kind == "tell_desk"]
    assert told == ["Az akadály megszűnt. A helye 420+00 szelvény volt."]


@pytest.fixture
def following(running):
    """Train 32235 was sent after 32215 on an arrival that has since been taken back."""
    running.do("report_arrival", "32215", place="Szokolya", at="2024-12-17T11:55")
    running.do("cancel_train", "32244", note="Próba")
    running.prepare("32235")
    running.do("deliver_order", "32235")
    running.send_off("32235", "Szokolya", "signal", at="2024-12-17T11:56")
    running.do("retract_report", "32215", note="Téves", expect="irregular")
    running.set_clock("2024-12-17T11:57")
    return running


def test_a_following_train_is_stopped_before_the_one_in_front_of_it(following, dispatcher):
    assert to_stop(Page(dispatcher.get(VIEW))) == ["32235", "32215"]


def test_a_train_is_not_drawn_beyond_the_obstruction_that_it_runs_toward(following):
    following.do("order_stop", "32235")
    following.do("report_stop", "32235", chainage="265+00")
    following.do("resolve_irregularity", "32215", chainage="230+00", note="Áll.")
    following.do("deliver_order", "32215")
    following.do("admit", "32215", place="Szokolya", late=True, at="2024-12-17T11:57")
    following.do("report_obstruction", chainage="180+00", note="Fa")
    picture = drawing.draw(service.scene_of(following.current))
    (tree,) = (stroke.bounds for stroke in picture.strokes if stroke.style == "obstruction")
    assert all(marker.x > tree.right for marker in picture.markers if marker.train == "32215")

"""What Enter alone does not record, what a refusal offers, and taking a statement back."""

import pytest

from dispatch.core import service
from dispatch.core.access import Viewer
from dispatch.desk.board.agenda import rows
from interlocking.commands import BY_NAME
from interlocking.steps import next_steps
from journal.search import Search, find
from tests.conftest import CREW
from tests.dispatch.pages import Page, dialog

DESK = "/lines/75/diosjeno/"
BEYOND = {"from": "Diósjenő", "to": "Nagyoroszi"}


def arrival(client):
    return dialog(client, "report_arrival", train="32215", place="Szokolya")


def newest(line):
    return line.entries.last()


def grant(line, **more):
    line.do("grant_possession", **BEYOND, foreman="Munkavezető", until="2024-12-17T13:00", **more)


@pytest.mark.parametrize("typed", ["", "215", "32224", "igen"])
def test_an_early_arrival_needs_the_whole_number_of_its_train(running, dispatcher, typed):
    page = arrival(dispatcher).press_enter(dispatcher, confirmation=typed)
    assert "11:50 előtt aligha érhetett oda" in page.text
    assert running.state["32215"].under_way
    page.press_enter(dispatcher, confirmation="32215")
    assert running.state["32215"].at == "Szokolya"


def test_the_audit_lists_a_report_that_was_recorded_against_a_warning(running, dispatcher):
    arrival(dispatcher).submit(dispatcher)
    day = newest(running).day
    flagged = find(running.current, Search(day, day, kind="report_arrival", remarkable=True))
    assert [entry.remarkable for entry in flagged] == ["warning"]
    assert "aligha érhetett oda" in Page(dispatcher.get(f"{DESK}audit/")).text


def test_an_arrival_that_is_due_needs_only_enter(running, dispatcher):
    running.set_clock("2024-12-17T11:51")
    arrival(dispatcher).press_enter(dispatcher)
    assert (newest(running).kind, newest(running).payload.warnings) == ("report_arrival", ())


def test_an_arrival_straight_after_an_admission_or_a_stop_is_challenged(running, dispatcher):
    running.do("report_stop", "32215", chainage="200+00", at="2024-12-17T11:55")
    running.set_clock("2024-12-17T11:55")
    assert "a nyílt vonalon áll" in arrival(dispatcher).text
    running.do("report_stop_at_signal", "32215", place="Szokolya")
    running.do("admit", "32215", place="Szokolya")
    assert arrival(dispatcher).challenge == "32215"
    running.set_clock("2024-12-17T11:57")
    assert arrival(dispatcher).challenge is None


def test_a_form_that_is_sent_again_gets_its_first_result(running, dispatcher):
    page = arrival(dispatcher)
    page.press_enter(dispatcher, confirmation="32215")
    count = running.entries.count()
    assert "Előjegyezve" in page.press_enter(dispatcher, confirmation="32215").text
    assert running.entries.count() == count


def test_another_desks_step_is_challenged_unless_it_was_asked_for(running, dispatcher):
    running.do("check_in", "32225", **CREW)
    assert "Drégelypalánk feladata" in dialog(dispatcher, "confirm_keys", train="32225").text
    running.prepare("32224")
    running.do("give_permission", "32224", to="Szokolya", limit="signal")
    page = dialog(dispatcher, "give_authority", train="32224", to="Szokolya", limit="signal")
    assert page.challenge == "32224"
    read_back = page.submit(dispatcher, by="Váci szolgálattevő")
    heard = {"heard_train": "32224", "to": "Szokolya", "limit": "signal"}
    read_back.press_enter(dispatcher, **heard)
    assert running.state["32224"].leg.in_force


def test_the_answer_to_our_own_request_needs_only_enter(running, dispatcher):
    running.do("open_train", "102", **{"from": "Nagyoroszi", "to": "Drégelypalánk"})
    running.prepare("102")
    permission = {"train": "102", "to": "Drégelypalánk"}
    assert dialog(dispatcher, "give_permission", **permission).challenge == "102"
    running.do("request_permission", "102", to="Drégelypalánk")
    page = dialog(dispatcher, "give_permission", **permission)
    assert page.challenge is None
    assert "+36-35/367-109" in page.text


def test_a_coupling_is_always_challenged(running, dispatcher):
    running.do("report_failure", "32215", chainage="200+00")
    scene = service.scene_of(running.current)
    listed = rows(scene, Viewer("75", "diosjeno", "dispatcher"), next_steps(scene))
    rescue = Page(dispatcher.get(next(row.url for row in listed if row.key == "train-32215")))
    assert (rescue.values["from"], rescue.values["to"]) == ("Diósjenő", "Szokolya")
    rescue.submit(dispatcher, train="903")
    running.prepare("903")
    running.do("deliver_order", "903")
    leave = dialog(dispatcher, "give_authority", train="903", to="Szokolya", limit="line")
    assert "Az állomásköz szabad" not in leave.text
    running.send_off("903", "Szokolya", "line")
    page = dialog(dispatcher, "report_coupled", train="903").press_enter(dispatcher, whole="true")
    assert page.challenge == "903"
    assert running.state["32215"].failed


def test_work_that_ends_long_before_its_time_is_challenged_and_can_be_closed_again(
    running, dispatcher
):
    grant(running)
    page = dialog(dispatcher, "end_possession", **BEYOND, foreman="Munkavezető")
    assert page.press_enter(dispatcher, speed_kmh="-").challenge == "igen"
    result = page.submit(dispatcher, speed_kmh="-")
    assert running.state.works == ()
    (again,) = (url for url in result.links if "grant_possession" in url)
    Page(dispatcher.get(again)).press_enter(dispatcher)
    assert [work.holder for work in running.state.works] == ["Munkavezető"]


def test_a_refusal_offers_a_number_to_ring_and_never_a_statement(running, dispatcher):
    grant(running, phone="+36 30 000 1111")
    running.do("report_obstruction", chainage="420+00", note="Fa")
    for origin, to, number in (
        ("Szokolya", "Diósjenő", CREW["phone"]),
        ("Diósjenő", "Nagyoroszi", "+36 30 000 1111"),
    ):
        page = dialog(dispatcher, "grant_possession")
        refused = page.submit(dispatcher, to=to, foreman="Más", until="1400", **{"from": origin})
        assert "Elutasítva" in refused.text
        assert f'href="tel:{number.replace(" ", "")}"' in refused.html
        offered = (url.split("/")[-2] for url in refused.links if "/do/" in url)
        assert not [do for do in offered if BY_NAME[do].is_statement()]


def test_an_overrun_offers_the_foremans_number_and_an_extension(running, dispatcher):
    grant(running, phone="+36 30 000 1111")
    running.set_clock("2024-12-17T13:05")
    (url,) = (x for x in Page(dispatcher.get(DESK)).links if "extend_work" in x)
    page = Page(dispatcher.get(url))
    assert "+36 30 000 1111" in page.text
    assert any("end_possession" in link for link in page.links)
    page.press_enter(dispatcher, until="1400")
    assert not running.state.works[0].overran


@pytest.mark.parametrize("page", ["result", "desk"])
def test_straight_after_a_report_one_step_takes_it_back(running, dispatcher, page):
    result = arrival(dispatcher).submit(dispatcher)
    shown = result if page == "result" else Page(dispatcher.get(DESK))
    assert 'data-key="x"' in shown.html
    url = next(link for link in shown.links if "retract_report" in link)
    Page(dispatcher.get(url)).press_enter(dispatcher)
    assert running.state["32215"].under_way


def test_a_corrected_entry_is_struck_through_in_the_tail_and_corrected_from_there(
    running, dispatcher
):
    url = next(link for link in Page(dispatcher.get(DESK)).links if "correct_entry" in link)
    Page(dispatcher.get(url)).press_enter(dispatcher, text="Elírás.")
    assert Page(dispatcher.get(DESK)).html.count(" struck") == 1


def test_time_does_not_make_an_overrun_or_an_overdue_train_due(running, dispatcher):
    grant(running)
    running.set_clock("2024-12-17T13:05")
    assert "elmaradt" in arrival(dispatcher).text
    page = dialog(dispatcher, "end_possession", **BEYOND, foreman="Munkavezető")
    assert page.press_enter(dispatcher, speed_kmh="-").challenge == "igen"
    (again,) = (x for x in page.submit(dispatcher, speed_kmh="-").links if "grant_poss" in x)
    assert "until" not in again


@pytest.mark.parametrize("do", ["confirm_keys", "request_permission"])
def test_a_step_for_a_train_that_is_hours_away_is_challenged(running, log_in, do):
    vac = log_in("vac", "signaller")
    assert dialog(vac, do, "vac", train="32248", to="Szokolya").challenge == "32248"
    assert dialog(vac, do, "vac", train="32224", to="Szokolya").challenge is None


def test_a_train_that_sets_back_needs_time_for_the_way_that_it_has_to_go(running, dispatcher):
    running.do("set_back", "32215", standing=True, chainage="260+00", note="Próba")
    for time, asked in (("11:32", "32215"), ("11:35", None)):
        running.set_clock(f"2024-12-17T{time}")
        page = dialog(dispatcher, "report_arrival", train="32215", place="Diósjenő")
        assert page.challenge == asked

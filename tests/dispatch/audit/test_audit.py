import re

import pytest

from dispatch.desk.views.books import TABS
from tests.conftest import CREW
from tests.dispatch.pages import Page

AUDIT = "/lines/75/diosjeno/audit/"


@pytest.fixture
def master(line, log_in):
    line.do("check_in", "32215", driver="Őrsi vezető", phone="0630")
    line.do("give_authority", "32215", to="Szokolya", expect="refused")
    line.do("confirm_keys", "32215")
    line.do("give_authority", "32215", to="Szokolya", at="2024-12-17T11:33")
    line.do("check_in", "32225", **CREW)
    line.do(
        "grant_possession",
        **{"from": "Vác"},
        to="DDC",
        foreman="Munkavezető",
        until="2024-12-17T11:40",
    )
    line.do("report_arrival", "77", place="Nagyoroszi", at="2024-12-17T11:45", expect="irregular")
    line.do("correct_entry", entry=4, text="Elírás.")
    line.set_clock("2024-12-17T11:46")
    return log_in("diosjeno", "station_master")


def found(client, **query):
    html = client.get(AUDIT, query).text
    return [int(number) for number in re.findall(r"replay/\?entry=(\d+)", html)]


@pytest.mark.parametrize(
    ("query", "entries"),
    [
        ({}, [3, 8, 9, 10]),
        ({"train": "32215"}, [1, 2, 3, 4, 5, 10]),
        ({"train": "3221"}, []),
        ({"person": "orsi"}, [2]),
        ({"person": "ŐRSI"}, [2]),
        ({"kind": "give_authority"}, [3, 5]),
        ({"text": "diosjeno MENETENGEDELYE"}, [5]),
        ({"train": "32215", "kind": "leave"}, [3, 5]),
        ({"text": "%"}, []),
        ({"day": "2024-12-16"}, []),
        ({"day": "2024-12-16", "last_day": "2024-12-18", "text": "eliras"}, [10]),
    ],
)
def test_search(master, query, entries):
    assert found(master, **query) == entries


def test_a_story_leads_to_who_let_the_train_go_even_after_midnight(line, log_in):
    line.set_clock("2024-12-17T23:50")
    line.prepare("32258")
    line.do("give_permission", "32258", to="Szokolya", at="2024-12-18T00:05")
    master = log_in("diosjeno", "station_master")
    story = master.get("/lines/75/diosjeno/books/story/?day=2024-12-17&item=32258")
    answer = master.get(f"{AUDIT}?{story.context['leave_query']}")
    assert "Engedélyt adok a 32258" in answer.text
    assert answer.context["found"] == 1


def test_a_day_with_nothing_remarkable_is_shown_whole(line, log_in):
    line.do("check_in", "32225", **CREW)
    assert found(log_in("diosjeno", "station_master")) == [1, 2]


@pytest.mark.parametrize("book", sorted(TABS.keys() - {"paper"}))
def test_an_empty_book_says_once_what_to_do(line, log_in, book):
    page = log_in("diosjeno", "dispatcher").get(f"/lines/75/diosjeno/books/{book}/?day=2024-12-01")
    assert page.text.count(str(page.context["when_empty"])) == 1


def test_what_deserves_a_look_is_counted(master):
    text = Page(master.get(AUDIT)).text
    assert all(
        f"{kind}: 1" in text
        for kind in ("elutasítás", "időtúllépés", "rendellenes jelentés", "javítás")
    )


@pytest.mark.parametrize("query", [{"entry": 5}, {"day": "2024-12-17", "time": "1120"}])
def test_the_diagram_goes_back_to_any_entry_or_time(master, query):
    page = Page(master.get("/lines/75/diosjeno/books/replay/", query))
    assert ("visszaismétlésre vár" in page.text) == ("entry" in query)
    assert "Vágányzár" not in page.text


def test_only_a_station_master_signs_off_a_day_and_it_changes_nothing(line, master, log_in):
    signing, before = {"day": "2024-12-17", "note": "Rendben.", "id": "once"}, line.state
    assert log_in("diosjeno", "dispatcher").post(AUDIT, signing).status_code == 403
    master.post(AUDIT, signing)
    page = Page(master.post(AUDIT, signing, follow=True))
    assert page.text.count("Láttamoztam: 2024-12-17. Megjegyzés: Rendben.") == 1
    assert line.state == before
    assert "még nem jött el" in master.post(AUDIT, {"day": "2024-12-18"}).text


@pytest.mark.parametrize(
    ("typed", "says"),
    [("", "sorszámig sértetlenek"), ("0" * 16, "újraírták"), ("xyz", "legalább első 16")],
)
def test_the_verify_button(master, typed, says):
    assert says in master.post(AUDIT, {"hash": typed}).text

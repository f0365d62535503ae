"""A book's page points to the steps of its day that stand on another day's page."""

from io import BytesIO

import pytest
from pypdf import PdfReader

from tests.conftest import CREW, Line75
from tests.dispatch.pages import Page

POINTER = "E nap egyes lépései ({}) a 2024. 12. 17. napi oldalon szerepelnek."


@pytest.fixture
def line(db):
    """Train 101 was opened before midnight and left after it. It is now 00:18."""
    line = Line75().start("2024-12-17T23:50", timetable=None)
    line.do("open_train", "101", to="Vác", **{"from": "Diósjenő"})
    line.do("check_in", "101", at="2024-12-18T00:01", **CREW)
    line.do("confirm_keys", "101", handed=True)
    line.do("draft_order", "101", text="Lassan.")
    line.do("deliver_order", "101")
    line.send_off("101", "Szokolya", at="2024-12-18T00:03")
    line.set_clock("2024-12-18T00:18")
    return line


@pytest.fixture
def fetch(line, log_in):
    client = log_in("diosjeno", "dispatcher")
    return lambda book, **query: client.get(f"/lines/75/diosjeno/books/{book}/", query)


@pytest.mark.parametrize(
    ("book", "item", "times"),
    [
        ("journal", "", "00:01–00:03"),
        ("entries", "", "00:01–00:03"),
        ("story", "101", "00:01–00:03"),
        ("train_sheet", "101", "00:01–00:03"),
        ("train_sheets", "", "00:03"),
        ("orders", "", "00:01"),
        ("check_ins", "", "00:01"),
    ],
)
def test_after_midnight_a_book_links_to_the_page_of_the_day_before(fetch, book, item, times):
    page = Page(fetch(book, item=item))
    assert POINTER.format(times) in page.text
    assert f'<a href="?day=2024-12-17&amp;item={item}">' in page.html
    assert "nem volt bejegyzés" not in page.text
    assert "other-pages" not in Page(fetch(book, item=item, day="2024-12-17")).html


def test_a_book_that_has_none_of_those_steps_says_nothing(fetch, log_in):
    assert "other-pages" not in Page(fetch("shifts")).html
    assert "other-pages" not in Page(fetch("story", item="202")).html
    at_vac = log_in("vac", "signaller").get("/lines/75/vac/books/journal/")
    assert "other-pages" not in Page(at_vac).html


def test_a_printout_says_it_too(fetch):
    (page,) = PdfReader(BytesIO(fetch("journal", format="pdf").content)).pages
    assert POINTER.format("00:01–00:03") in page.extract_text()


def test_a_correction_days_later_is_pointed_to_and_shows_its_date(line, fetch):
    departure = line.entries.get(kind="report_departure").number
    line.do("correct_entry", entry=departure, text="Elírás.", at="2024-12-20T09:00")
    line.do("sign_off_day", day="2024-12-17", at="2024-12-20T09:05")
    assert POINTER.format("09:00–09:05") in Page(fetch("entries", day="2024-12-20")).text
    assert "12. 20. 09:00" in Page(fetch("entries", day="2024-12-17")).text

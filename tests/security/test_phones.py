"""A driver's number, looked for in everything that each role can see."""

import logging
import re
from html import unescape
from io import BytesIO
from urllib.parse import unquote_plus

import pytest
from asgiref.sync import async_to_sync
from django.db.models.signals import post_save
from openpyxl import load_workbook
from pypdf import PdfReader

from dispatch.core import privacy
from dispatch.desk.dialogs.base import DIALOGS
from forgalom.middleware.monitoring import log_entry
from journal.books import BOOKS
from journal.models import Entry
from tests.conftest import Line75
from tests.dispatch.desk.live.test_screens import next_board, socket

# A mobile's, one that no pattern would know, one that was replaced, and one in a correction.
PHONES = ["+36 30 987 6543", "02/87-65-432", "(421) 98765 1", "06-20/876-5432"]
ANY = re.compile("|".join(map(re.escape, PHONES)))


def check_in(line, train="32224", other="32215"):
    line.do("check_in", other, driver="Második", phone=PHONES[2])
    line.do("check_in", other, driver="Második", phone=PHONES[1])
    entry = line.do("check_in", train, driver="Első", phone=PHONES[0]).entry
    line.do("correct_entry", entry=entry, text=f"A szám helyesen {PHONES[3]}.")
    return entry


def text_of(answer):
    assert answer.status_code in (200, 302, 403), answer.request
    if "pdf" in answer["Content-Type"]:
        pages = PdfReader(BytesIO(answer.content)).pages
        return " ".join(" ".join(page.extract_text() for page in pages).split())
    if "spreadsheet" in answer["Content-Type"]:
        return str([list(sheet.values) for sheet in load_workbook(BytesIO(answer.content))])
    text = unescape(answer.text)
    return f"{text} {unquote_plus(text)}"


def seen_by(client, desk, entry):
    """The places in which a number shows."""
    pages = [
        "",
        "line/",
        "advice/",
        "graph/",
        "graph/drawing/?width=800&height=400",
        "trains/32224/",
        "trains/32215/",
    ]
    pages += [f"books/{name}/?item=32224" for name in BOOKS]
    pages += [f"books/replay/?entry={number}" for number in range(entry - 2, entry + 2)]
    with_files = ["audit/?text=", *(f"books/{x}/?" for x in ("check_ins", "shifts", "paper"))]
    pages += [f"{page}&format={kind}" for page in with_files for kind in ("csv", "xlsx", "pdf")]
    pages += ["audit/", "audit/?text=", f"do/correct_entry/?entry={entry - 1}"]
    pages += [f"do/{do}/?train=32215" for do in DIALOGS]
    urls = {page: f"/lines/75/{desk}/{page}" for page in pages}
    urls |= {part: f"/api/v1/lines/75/{part}" for part in ("state", "entries")}
    texts = {name: text_of(client.get(url)) for name, url in urls.items()}
    return {name for name, text in texts.items() if ANY.search(text)}


@pytest.mark.parametrize(
    ("desk", "role"), [("vac", "signaller"), ("diosjeno", "admin"), ("diosjeno", "dispatcher")]
)
def test_only_those_who_need_a_number_see_it(line, log_in, desk, role):
    client, entry = log_in(desk, role), check_in(line)
    line.do("take_desk", desk=desk, person="Váltó")
    seen = seen_by(client, desk, entry)
    if role != "dispatcher":
        assert seen == set()
        return
    assert seen >= {"", "state", "entries", "trains/32224/", "do/check_in/?train=32215"}
    assert seen >= {f"books/check_ins/?&format={kind}" for kind in ("csv", "xlsx", "pdf")}


@pytest.mark.computing
def test_a_socket_carries_a_number_only_to_those_who_need_it(committed_line, log_in):
    check_in(committed_line)

    @async_to_sync
    async def carries(client):
        connection = socket(client, "diosjeno")
        await connection.connect(timeout=10)
        board = await next_board(connection)
        await connection.disconnect()
        return bool(ANY.search(str(board)))

    roles = ("dispatcher", "admin", "station_master")
    assert [carries(log_in("diosjeno", role)) for role in roles] == [True, False, True]


def test_a_station_master_checks_the_register(line, log_in):
    check_in(line)
    page = log_in("diosjeno", "station_master").get("/lines/75/diosjeno/books/check_ins/")
    assert PHONES[0] in page.text


def test_a_line_that_writes_check_ins_in_its_journal_hides_them_there(db, log_in):
    line = Line75()
    line.send({"do": "start", "line": "24"}, "2024-12-17T11:20")
    line.set_clock("2024-12-17T11:20")
    layout = line.journal.layout
    ends = {"from": layout.places[0].name, "to": layout.places[-1].name}
    line.do("open_train", "39501" if layout.outbound == "odd" else "39502", **ends)
    line.journal.refresh_from_db()
    line.do("check_in", line.journal.state.trains[0].number, driver="Első", phone=PHONES[1])
    desk = layout.dispatcher.code
    url = f"/lines/24/{desk}/books/journal/"
    assert PHONES[1] in log_in(desk, "dispatcher").get(url).text
    assert not ANY.search(log_in(desk, "admin").get(url).text)


def test_a_number_cannot_be_made_out_by_searching(line, log_in):
    check_in(line)
    clients = log_in("diosjeno", "dispatcher"), log_in("diosjeno", "admin")

    def found(text):
        url = "/lines/75/diosjeno/audit/"
        return [x.get(url, {"text": text, "kind": "check_in"}).context["found"] for x in clients]

    assert (found("987"), found("32224 első")) == ([2, 0], [1, 1])


def test_no_number_is_logged(line, log_in, caplog, django_capture_on_commit_callbacks):
    client = log_in("diosjeno", "dispatcher")
    fields = {"train": "32224", "driver": "Első", "phone": "06309876543", "id": "1"}
    post_save.connect(log_entry, Entry)
    with (
        caplog.at_level(logging.DEBUG, "forgalom"),
        django_capture_on_commit_callbacks(execute=True),
    ):
        client.post("/lines/75/diosjeno/do/check_in/?train=32224&phone=06309876543", fields)
    assert "check_in accepted" in caplog.text
    assert "9876543" not in caplog.text


@pytest.mark.parametrize(
    "text", ["32215 32224", "2024-12-17 06:30", "31685/2022/MAV 1.3.3", "06 30 perc", "140+36 30"]
)
def test_no_train_time_or_chainage_is_taken_for_a_number(text):
    assert privacy.hidden(text, {"32224", "06 30"}) == text

import json
import re

import pytest
from django.db import connection

from dispatch.core.advice import outlook
from tests.dispatch.pages import Page

DESK = "/lines/75/diosjeno/"
ADVICE = f"{DESK}advice/"


@pytest.fixture
def client(line, log_in):
    line.do("report_delay", "32215", minutes=50)
    return log_in("diosjeno", "dispatcher")


def test_a_question_is_answered_and_nothing_is_written(line):
    line.do("report_delay", "32215", minutes=50)
    count = line.entries.count()
    told = line.do("advise", at="2024-12-17T11:25").as_json()
    assert {"first": "32215", "second": "32224", "place": "Diósjenő"} in told["crossings"]
    line.do("advise", at="2024-12-18T11:25")
    assert line.entries.count() == count
    line.send(json.loads(json.dumps(told["advice"]["command"])), "2024-12-17T11:25")
    assert line.state.crossing_between("32215", "32224").place == "Diósjenő"


def test_the_search_never_runs_while_the_line_is_locked(committed_line, log_in, monkeypatch):
    locked, advise = [], outlook.advise
    monkeypatch.setattr(
        outlook, "advise", lambda scene: locked.append(connection.in_atomic_block) or advise(scene)
    )
    committed_line.do("report_delay", "32215", minutes=50)
    committed_line.do("advise")
    client = log_in("diosjeno", "dispatcher")
    Page(client.get(ADVICE)).submit(client)
    client.get(DESK)
    assert locked
    assert not any(locked)


def test_the_desk_tells_the_advice_and_does_not_act(line, client):
    assert "Keresztezés Diósjenő állomáson: 32215 +2, 32224 pontos" in Page(client.get(DESK)).text
    assert line.state.crossing_between("32215", "32224").place == "Szokolya"


def test_one_step_takes_it_up_and_a_retry_writes_nothing_more(line, client):
    shown = Page(client.get(ADVICE))
    assert "vonatkeresztezés nem történik" in shown.submit(client).text
    assert len(line.state.orders_for("32224")) == 2
    count = line.entries.count()
    assert "vonatkeresztezés nem történik" in shown.submit(client).text
    assert line.entries.count() == count


def test_advice_that_has_changed_since_it_was_shown_is_not_taken(line, client):
    shown = Page(client.get(ADVICE))
    line.do("report_delay", "32215", minutes=15)
    assert "időközben megváltozott" in shown.submit(client).text
    assert line.state.orders == ()


@pytest.mark.parametrize(("desk", "role"), [("vac", "signaller"), ("diosjeno", "station_master")])
def test_others_may_read_it_but_not_take_it(line, client, log_in, desk, role):
    other, url = log_in(desk, role), ADVICE.replace("diosjeno", desk)
    shown = Page(other.get(url))
    assert "Keresztezés Diósjenő" in shown.text
    assert "Elfogadás" not in shown.text
    assert other.post(url, shown.values).status_code == 403
    asked = other.post("/api/v1/lines/75/commands", {"do": "advise"}, "application/json")
    assert asked.json()["crossings"]


def test_room_is_found_from_the_desk(client):
    asked = {"from": "Diósjenő", "to": "Nagyoroszi", "minutes": "30", "not_before": "most"}
    page = Page(client.get(f"{ADVICE}find_gap/", asked))
    assert "11:20-kor szabadul fel" in page.text
    assert any("grant_possession" in url for url in page.links)
    page = Page(
        client.get(f"{ADVICE}find_path/", {"from": "Vác", "to": "DDC", "not_before": "1400"})
    )
    assert any("open_train" in url and "DDC" in url for url in page.links)


@pytest.mark.parametrize(
    ("fields", "wrong"),
    [
        ({"from": "Vác", "to": "Vác", "minutes": 5}, "to"),
        ({"from": "DDC", "to": "Szokolya", "minutes": 5}, "to"),
        ({"from": "Nógrád", "to": "Vác", "minutes": 5}, "from"),
        ({"from": "Vac", "to": "Szokolya", "minutes": 5}, "from"),
        ({"from": "Vác", "to": "Szokolya", "minutes": 0}, "minutes"),
        ({"from": "Vác", "to": "Szokolya", "minutes": 5, "not_before": "soon"}, "not_before"),
    ],
)
def test_a_bad_question_names_its_field(line, client, fields, wrong):
    (reason,) = line.do("find_gap", expect="invalid", **fields).reasons
    assert reason.facts["field"] == wrong
    html = Page(client.get(f"{ADVICE}find_gap/", fields)).html
    assert re.findall(r'class="field (\w+)[^"]* wrong', html) == [wrong]

"""Tokens, the state, the paged journal, and the document that describes them."""

import re

import pytest
from django.contrib.admin.models import LogEntry
from django.core.exceptions import ValidationError

from dispatch.api import schemas
from dispatch.core.parsing import VOCABULARY
from dispatch.models import Token
from tests.security.people import bearing

API = "/api/v1/lines/75"


@pytest.fixture
def user(line, log_in):
    return log_in("diosjeno", "dispatcher").user


@pytest.fixture
def program(user):
    return bearing(Token(user=user, gives_commands=True).issue(), enforce_csrf_checks=True)


def give(client, **command):
    return client.post(f"{API}/commands", command, content_type="application/json")


def test_a_token_is_shown_once_kept_as_a_hash_and_revoked(user, admin_client):
    page = admin_client.post("/admin/dispatch/token/add/", {"user": user.pk, "name": "kijelző"})
    (secret,) = re.findall(r'id="token"\s+readonly\s+value="([\w-]{43})"', page.text)
    assert "no-store" in page["Cache-Control"]
    token = Token.objects.get()
    stored = [Token.objects.values(), LogEntry.objects.values(), admin_client.session.items()]
    later = [
        admin_client.get(f"/admin/dispatch/token/{x}").text for x in ("", f"{token.pk}/change/")
    ]
    assert secret not in str([*map(list, stored), *later, admin_client.cookies])
    assert bearing(secret).get(f"{API}/state").status_code == 200
    assert bearing(token.digest).get(f"{API}/state").status_code == 401
    admin_client.post("/admin/dispatch/token/", {"action": "revoke", "_selected_action": token.pk})
    assert bearing(secret).get(f"{API}/state").status_code == 401


def test_a_token_is_a_persons_or_a_detectors(line, user):
    own = line.current.line
    for wrong in ({}, {"line": own}, {"user": user, "line": own, "detector": "hot_box"}):
        with pytest.raises(ValidationError, match="Vagy a személyt"):
            Token(**wrong).clean()
    with pytest.raises(ValidationError, match="nincs ilyen"):
        Token(line=own, detector="hot_box").clean()


def test_a_token_signs_as_its_person_and_loses_the_desk_with_them(line, user, program):
    assert give(program, do="add_note", note="x").json()["outcome"] == "accepted"
    assert line.entries.last().username == user.username
    assert program.get("/api/v1/desks").json() == [
        {"line": "75", "desk": "diosjeno", "name": "Diósjenő", "role": "dispatcher"}
    ]
    user.postings.all().delete()
    assert give(program, do="add_note", note="x").status_code == 403


def test_a_reading_token_may_ask_a_question(user):
    answer = give(bearing(Token(user=user).issue()), do="advise")
    assert "crossings" in answer.json()


def test_a_wrong_token_does_not_fall_back_to_the_session(line, log_in):
    client = log_in("diosjeno", "dispatcher", headers={"Authorization": "Bearer wrong"})
    assert client.get(f"{API}/state").status_code == 401


def test_the_state_shows_who_holds_what(line, program):
    line.prepare("32224")
    line.send_off("32224", "Szokolya", "signal")
    ends = {"from": "Nagyoroszi", "to": "Drégelypalánk"}
    line.do("grant_possession", **ends, foreman="Munkavezető", until="2024-12-17T11:50")
    answer = program.get(f"{API}/state")
    state = answer.json()
    assert "no-store" in answer["Cache-Control"]
    assert (state["entry"], state["hash"]) == (line.current.last_number, line.current.last_hash)
    ((leg,),) = (train["legs"] for train in state["trains"] if train["number"] == "32224")
    assert (leg["from"], leg["to"], leg["progress"]) == ("Vác", "Szokolya", "running")
    assert [x["name"] for x in state["sections"] if x["held_by"] == ["32224"]] == leg["sections"]
    assert [x["name"] for x in state["sections"] if x["closed_by"] == [1]] == list(
        line.state.works[0].sections
    )


@pytest.mark.parametrize(("desk", "role"), [("diosjeno", "dispatcher"), ("vac", "signaller")])
def test_show_state_answers_as_the_state_does(line, log_in, desk, role):
    line.prepare("32224")
    line.send_off("32224", "Szokolya", "signal")
    line.do("report_obstruction", chainage="100+00", note="Fa. Hívható: +36 30 000 0000")
    line.current.set_clock(line.now, speed=0)
    reader = bearing(Token(user=log_in(desk, role).user).issue())
    answer = give(reader, do="show_state")
    assert answer.json() == {"outcome": "accepted", "state": reader.get(f"{API}/state").json()}
    assert ("000 0000" in answer.text) == (role == "dispatcher")


def test_the_state_follows_a_train_that_is_stopped_before_an_obstruction(line, program):
    def shown():
        state = program.get(f"{API}/state").json()
        return state, next(train for train in state["trains"] if train["number"] == "32215")

    line.prepare("32215")
    line.send_off("32215", "Szokolya")
    line.do("report_obstruction", chainage="180+00", note="Fa.")
    state, train = shown()
    (obstruction,), (danger,) = state["obstructions"], state["dangers"]
    blocked = [
        x["name"] for x in state["sections"] if x["obstructed_by"] == [obstruction["number"]]
    ]
    assert blocked == obstruction["sections"] == train["sections"] != []
    assert (danger["action"], danger["cause"]["code"]) == ("stop", "obstructed")
    assert ["Szokolya", "2"] in train["tracks"]
    assert (train["stranded"], train["stop_ordered"], state["restored"]) == (False, False, None)

    assert give(program, **danger["command"]).json()["outcome"] == "accepted"
    state, train = shown()
    assert (state["dangers"], train["stop_ordered"]) == ([], True)

    line.do("report_stop", "32215", chainage="200+00")
    state, train = shown()
    assert (train["stranded"], train["stop_ordered"], train["sections"]) == (True, False, blocked)
    (leg,) = train["legs"]
    assert (leg["spent"], leg["authority"], leg["permission"]) == (True, None, None)
    assert (leg["in_force"], leg["admitted"], leg["stopped_at"]) == (False, False, 20000)


def test_an_irregular_train_shows_all_that_it_may_be_on(line, program):
    line.do("report_departure", "32215", place="Diósjenő", expect="irregular")
    state = program.get(f"{API}/state").json()
    (train,) = (train for train in state["trains"] if train["number"] == "32215")
    held = {x["name"] for x in state["sections"] if "32215" in x["held_by"]}
    assert set(train["sections"]) == held != set()


def test_the_pages_of_the_journal_add_up_to_it(line, program):
    line.prepare("32224")
    line.do("give_authority", "32215", to="Szokolya", expect="refused")
    read, after = [], 0
    while after is not None:
        page = program.get(f"{API}/entries", {"after": after, "limit": 2}).json()
        read, after = read + page["entries"], page["next"]
        assert 1 <= len(page["entries"]) <= 2
    assert [(x["number"], x["hash"]) for x in read] == list(
        line.entries.values_list("number", "hash")
    )
    assert (read[-1]["command"]["do"], read[-1]["outcome"]) == ("give_authority", "refused")
    assert read[-1]["reasons"][0].keys() == {"code", "text", "rule"}
    of_a_train = program.get(f"{API}/entries", {"train": "32224", "day": "2024-12-17"}).json()
    assert [x["command"]["do"] for x in of_a_train["entries"]][-2:] == ["check_in", "confirm_keys"]
    assert program.get(f"{API}/entries?day=2024-12-01").json() == {"entries": [], "next": None}


@pytest.mark.parametrize(
    ("query", "text"),
    [
        ("limit=501", "limit: This may be 500 at most."),
        ("after=-1", "after: This must be at least 0."),
        ("after=x", "after: “x” is not a whole number."),
        ("day=ma", "day: “ma” is not a date, such as 2024-12-17."),
    ],
)
def test_a_bad_query_names_its_field(program, query, text):
    answer = program.get(f"{API}/entries?{query}")
    assert (answer.status_code, answer.json()["reasons"][0]["text"]) == (422, text)


def test_openapi_describes_every_command_and_answer(program):
    answer = program.get("/api/v1/openapi.json")
    document = answer.json()
    ends = ["desks", *(f"lines/{{line}}/{x}" for x in ("state", "entries", "commands", "readings"))]
    assert list(document["paths"]) == [f"/api/v1/{end}" for end in ends]
    body = document["paths"]["/api/v1/lines/{line}/commands"]["post"]["requestBody"]
    commands = body["content"]["application/json"]["schema"]["oneOf"]
    assert {x["properties"]["do"]["const"] for x in commands} == VOCABULARY.keys()
    assert all("do" in x["required"] for x in commands)
    parts = document["components"]["schemas"]
    assert set(re.findall(r'"\$ref": "#/components/schemas/([^"]*)', answer.text)) <= parts.keys()
    assert program.get(f"{API}/state").json().keys() == parts["State"]["properties"].keys()
    assert {"$ref": "#/components/schemas/State"} in parts["Answer"]["properties"]["state"]["anyOf"]
    assert "from" in parts["Leg"]["properties"]
    for result in (give(program, do="add_note", note="x"), give(program, do="add_note")):
        assert schemas.Result.model_validate(result.json()).model_extra == {}

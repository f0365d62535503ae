"""Readings over HTTP, and a device's token."""

import pytest
from django.test import Client

from dispatch.models import Token
from dispatch.training.sender import PLAYS, readings
from tests.interlocking.detectors.readings import RED, reading, wagon
from tests.reasons import codes

READINGS = "/api/v1/lines/30a/readings"
HOT = reading(wagon(RED), train="45512")


def sender(token):
    def post(body, url=READINGS):
        headers = {"Authorization": f"Bearer {token}", "Accept-Language": "en"}
        client = Client(enforce_csrf_checks=True)
        return client.post(url, body, content_type="application/json", headers=headers)

    return post


@pytest.fixture
def post(line):
    return sender(Token(line=line.current.line, detector="hot_box").issue())


@pytest.mark.parametrize("body", [HOT, HOT | {"id": 7}])
def test_a_reading_is_safe_to_send_twice(line, post, body):
    for answer in (post(body).json(), post(body).json()):
        assert answer["alarms"] == [{"level": "red", "vehicle": 1, "axle": 1}]
        assert answer["stop"] == "now"
    assert [len(alarm.findings) for alarm in line.state.alarms] == [1]


def test_an_id_that_a_restarted_device_uses_again_loses_no_alarm(line, post):
    post(reading(wagon({"brake_c": 50}), train="45510", id=1))
    assert post(HOT | {"id": 1}).json()["stop"] == "now"


@pytest.mark.parametrize("quirk", [{"at": "2024-12-17T12:20"}, {"train": ""}])
def test_a_fast_clock_or_a_blank_number_loses_no_alarm(line, post, quirk):
    for _ in range(2):
        assert post(HOT | quirk | {"id": 1}).json()["stop"] == "now"
    assert (len(line.state.alarms), line.state.faults) == (1, ())


def test_a_token_can_do_nothing_else(line, post):
    note = {"do": "add_note", "note": "x"}
    assert post(note, "/api/v1/lines/30a/commands").status_code in (401, 403)
    assert post(HOT, "/api/v1/lines/75/readings").status_code == 403
    command, other_detector = post(note), post(HOT | {"detector": "wheel_load"})
    assert command.status_code == other_detector.status_code == 422
    assert codes(command.json(), "invalid") == {"other_detector"}
    assert codes(other_detector.json(), "invalid") == {"other_detector"}
    assert sender("wrong")(HOT).status_code == 401
    assert line.state.alarms == ()


@pytest.mark.parametrize(
    ("body", "field"),
    [
        (reading(wagon({"bearing_c": [41, "hot"]})), "vehicles.0.axles.0.bearing_c.1"),
        (reading(wagon({"bearing_c": [41, 42, 43]})), "vehicles.0.axles.0.bearing_c"),
        (reading(wagon({"bearing_c": 41})), "vehicles.0.axles.0.bearing_c"),
        (reading(wagon({"brake_c": float("nan")})), "vehicles.0.axles.0.brake_c"),
        (reading(wagon({"brake_c": True})), "vehicles.0.axles.0.brake_c"),
        (reading(wagon({"break_c": 500})), "vehicles.0.axles.0.break_c"),
        (reading(wagon(RED, kind="tank")), "vehicles.0.kind"),
        ({"vehicles": [7]}, "vehicles.0"),
        ({"vehicles": []}, "vehicles"),
        (HOT | {"train": "IC"}, "train"),
        ("{", None),
        ("[]", None),
    ],
)
def test_a_malformed_reading_names_its_field_and_shows_as_a_fault(line, post, log_in, body, field):
    answer = post(body)
    assert answer.status_code == 422
    assert [reason.get("field") for reason in answer.json()["reasons"]] == [field]
    desk = log_in("szekesfehervar", "dispatcher").get("/lines/30a/szekesfehervar/")
    assert "A hőnfutásjelző hibás" in desk.content.decode()
    assert (field or "Értelmezhetetlen") in line.entries.last().text


def test_the_senders_trains_raise_what_they_promise(line):
    stops = {}
    for name, play in PLAYS.items():
        post = sender(Token(line=line.current.line, detector=play.detector).issue())
        stops[name] = [post(body).json()["stop"] for body in readings(play)]
    station = ["Szabadbattyán"]
    assert stops == {
        "sound": [None],
        "rising": [None, None, "now"],
        "warm": station,
        "overloaded": station,
        "flat": ["now"],
    }


def test_the_schema_describes_a_reading_whole(line, client):
    schema = client.get("/api/v1/openapi.json").content.decode()
    assert "peak_ratio" in schema
    assert "#/$defs" not in schema

import pytest
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.test import Client

from dispatch.models import Posting
from lines.models import Desk
from tests.conftest import CREW
from tests.reasons import codes

API = "/api/v1/lines/75/commands"


def post(client, **command):
    return client.post(API, command, content_type="application/json")


@pytest.mark.parametrize("role", ["station_master", "admin"])
def test_a_reader_changes_nothing(line, log_in, role):
    client, count = log_in("diosjeno", role), line.entries.count()
    desk = client.get("/lines/75/diosjeno/")
    assert "32224" in desk.text
    assert "/do/" not in desk.text
    assert client.post("/lines/75/diosjeno/do/add_note/", {"note": "x"}).status_code == 403
    assert post(client, do="add_note", note="x").status_code == 403
    assert line.entries.count() == count


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ({"do": "confirm_keys", "train": "32224"}, 200),
        ({"do": "request_permission", "train": "32224", "to": "Szokolya"}, 200),
        ({"do": "report_arrival", "train": "77", "place": "Vác"}, 200),
        ({"do": "add_note", "note": "x"}, 200),
        ({"do": "give_permission", "train": "32224", "to": "Szokolya"}, 403),
        ({"do": "give_authority", "train": "32215", "to": "Szokolya"}, 403),
        ({"do": "confirm_keys", "train": "32225"}, 403),
        ({"do": "check_in", "train": "32224", **CREW}, 403),
        ({"do": "admit", "train": "32224", "place": "Szokolya"}, 403),
        ({"do": "report_arrival", "train": "32224", "place": "Szokolya"}, 403),
        ({"do": "cancel_train", "train": "32224", "note": "x"}, 403),
    ],
)
def test_a_signaller_does_only_their_own_stations_jobs(line, log_in, command, status):
    assert post(log_in("vac", "signaller"), **command).status_code == status


def test_the_api_needs_a_login_and_the_csrf_token(line, log_in):
    assert post(Client(), do="add_note", note="x").status_code == 401
    strict = log_in("diosjeno", "dispatcher", enforce_csrf_checks=True)
    by_api = post(strict, do="add_note", note="x")
    assert (by_api.status_code, "CSRF" in by_api.text) == (403, True)
    by_form = strict.post("/lines/75/diosjeno/do/add_note/", {"note": "x"})
    assert (by_form.status_code, by_form.templates[0].name) == (403, "expired.html")


def test_the_api_answers_as_a_drill_does(line, log_in):
    client = log_in("diosjeno", "dispatcher", headers={"accept-language": "en"})
    refused = post(client, do="give_authority", train="32215", to="Szokolya").json()
    assert refused["reasons"][0]["text"] == "The driver of train 32215 has not checked in."
    broken = client.post(API, "{", content_type="application/json")
    assert (broken.status_code, codes(broken.json(), "invalid")) == (422, {"not_json"})


def test_a_role_must_suit_its_desk(line):
    posting = Posting(user=User.objects.create_user("x"), desk=Desk.objects.get(code="vac"))
    posting.role = "dispatcher"
    with pytest.raises(ValidationError, match="szolgálattevő"):
        posting.full_clean()


def test_one_click_login_is_for_the_demo_alone(line, settings):
    User.objects.create_user("diosjeno")
    assert Client().post("/demo/login/diosjeno/").status_code == 404
    assert Client().post("/demo/restart/").status_code == 404
    settings.DEMO = True
    assert Client().post("/demo/login/diosjeno/").status_code == 302


def test_an_admin_adds_a_colleague_at_a_desk(line):
    client = Client()
    client.force_login(
        User.objects.create_superuser("admin"), "django.contrib.auth.backends.ModelBackend"
    )
    person = {
        "username": "uj",
        "last_name": "Új",
        "password1": "hosszu-jelszo",
        "password2": "hosszu-jelszo",
    }
    postings = {
        "TOTAL_FORMS": 1,
        "INITIAL_FORMS": 0,
        "0-desk": Desk.objects.get(code="vac").pk,
        "0-role": "signaller",
    }
    client.post("/admin/auth/user/add/", person | {f"postings-{k}": v for k, v in postings.items()})
    login = Client().post("/login/", {"username": "uj", "password": "hosszu-jelszo"}, follow=True)
    assert login.redirect_chain[-1][0] == "/lines/75/vac/"

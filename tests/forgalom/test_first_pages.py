"""Where each person lands, and what the admin's first page tells a new installation."""

import pytest
from django.contrib.auth.models import User
from django.test import Client

from dispatch.models import Posting
from lines import shipped

PASSWORD = "a long way to Szokolya"


@pytest.fixture
def line_24(db):
    return shipped.install("24")


@pytest.fixture
def admin(line_24):
    client = Client()
    client.cookies["django_language"] = "en"
    client.force_login(User.objects.create_superuser("admin", password=PASSWORD))
    return client


def log_in(client, username):
    return client.post("/login/", {"username": username, "password": PASSWORD}).url


@pytest.mark.parametrize(
    ("role", "page"),
    [
        ("dispatcher", "/lines/24/zalaszentivan/"),
        ("station_master", "/lines/24/zalaszentivan/audit/"),
    ],
)
def test_one_desk_opens_at_once_and_the_password_can_still_be_changed(client, line_24, role, page):
    user = User.objects.create_user("someone", password=PASSWORD)
    Posting.objects.create(user=user, desk=line_24.desks.get(), role=role)
    assert log_in(client, "someone") == page
    assert 'href="/password/"' in client.get("/").text


def test_the_first_admin_is_told_to_add_a_colleague_until_there_is_one(client, admin, line_24):
    assert log_in(client, "admin") == "/admin/"
    assert "Nobody can work a desk yet" in admin.get("/admin/").text
    person = {"username": "new", "last_name": "Új", "password1": PASSWORD, "password2": PASSWORD}
    posting = {"TOTAL_FORMS": 1, "INITIAL_FORMS": 0, "0-role": "dispatcher"}
    posting["0-desk"] = line_24.desks.get().pk
    form = person | {f"postings-{name}": value for name, value in posting.items()}
    assert admin.post("/admin/auth/user/add/", form).url == "/admin/auth/user/"
    page = admin.get("/admin/").text
    assert "Posted: 1" in page
    assert "Nobody can work a desk yet" not in page
    assert log_in(Client(), "new") == "/lines/24/zalaszentivan/"


def test_one_tick_makes_an_admin(admin, client):
    user = User.objects.create_user("second")
    form = {"username": "second", "last_name": "Második", "is_active": "on", "is_superuser": "on"}
    form |= {"postings-TOTAL_FORMS": 0, "postings-INITIAL_FORMS": 0}
    admin.post(f"/admin/auth/user/{user.pk}/change/", form)
    client.force_login(user)
    assert client.get("/admin/lines/line/").status_code == 200


def test_an_empty_list_says_what_to_do(admin):
    assert "Add the first with the button above" in admin.get("/admin/lines/timetable/").text
    assert "Clear the search" in admin.get("/admin/auth/user/?q=nobody").text

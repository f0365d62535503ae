"""Changing a line that is in service."""

from dataclasses import fields
from unittest.mock import AsyncMock

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from dispatch.core import push
from dispatch.core.line_changes import texts
from interlocking.layout import Switches
from journal.verification import verify
from lines import shipped
from lines.layouts import layout_of
from lines.models import Line, Place
from lines.wording import models_of_texts
from tests.dispatch.editor.conftest import Form, adding, page, place


def layout():
    return layout_of(Line.objects.get(code="75"))


def upload(admin, text, **more):
    file = SimpleUploadedFile("line.toml", text.encode())
    return admin.post("/admin/lines/line/import/", {"file": file, **more})


@pytest.mark.parametrize("code", shipped.CODES)
@pytest.mark.computing
def test_saving_any_page_as_it_is_changes_nothing(admin, code):
    stored = shipped.install(code)
    stored.journals.create()
    for kind in ("line", "linecrossings", "linekeys", "linedirectory", "linecitations"):
        admin.saves(page(kind, code))
    for each in stored.places.exclude(kind="halt"):
        admin.saves(place(each.name))
    for each in stored.wordings.all():
        admin.saves(f"/admin/lines/wording/{each.pk}/change/")
    assert layout_of(Line.objects.get()) == shipped.layout(code)
    assert not stored.revisions.exists()


def test_a_change_is_journalled_pushed_and_listed(
    admin, line, monkeypatch, django_capture_on_commit_callbacks
):
    layer = AsyncMock()
    monkeypatch.setattr(push, "get_channel_layer", lambda: layer)
    assert Form(admin.get(place("Berkenye"))).values["start"] == "211+20"
    with django_capture_on_commit_callbacks(execute=True):
        admin.saves(place("Berkenye"), start="211+05")
    entry = line.entries.last()
    assert layout()["Berkenye"].start == 21105
    sent = [call.args[1]["number"] for call in layer.group_send.await_args_list]
    assert (entry.username, sent) == ("admin", [entry.number])
    assert entry.text == (
        "A vonal adatait módosította: Rendszergazda. "
        "Szolgálati hely (Berkenye), kezdőszelvény: 211+20 → 211+05."
    )
    assert "from chainage: 211+20 → 211+05" in admin.get(page(action="history")).text
    assert verify(line.current).problem is None


def test_nonsense_is_refused_and_nothing_typed_is_lost(admin, line):
    before = line.current.last_number
    response = admin.save(place("Berkenye"), start="900+00", end="901+00", points=[{"name": "77"}])
    assert "the chainage 900+50 is not on the line" in response.text
    assert {"900+00", "77"} <= set(Form(response).values.values())
    assert "140+70" in admin.refusal(place("Berkenye"), start="21120")
    assert (layout(), line.current.last_number) == (shipped.layout("75"), before)


def test_a_held_track_stays_and_a_free_one_can_change(admin, line):
    line.prepare("32215")
    line.send_off("32215", "Szokolya")
    assert admin.refusal(place("Szokolya"), **{"tracks-1-length_m": 100}) == (
        "The track Szokolya, 2 cannot be changed now. It is in use: train 32215."
    )
    assert "Szokolya – Diósjenő" in admin.refusal(page(), **{"sections-2-regulated": False})
    admin.saves(place("Szokolya"), **{"tracks-0-length_m": 100})
    assert layout()["Szokolya"].track("1").length_m == 100


@pytest.mark.parametrize(
    ("command", "kind", "typed", "holder"),
    [
        (
            {"do": "lend_key", "key": "Főkulcs Vác 1", "holder": "Pályamester"},
            "linekeys",
            {"keys-0-name": "Másik"},
            "a key that is out (Pályamester)",
        ),
        (
            {"do": "report_fault", "place": "Nógrád", "device": "Sr1"},
            "linecrossings",
            {"level_crossings-4-DELETE": "on"},
            "a fault (Sr1)",
        ),
        (
            {"do": "take_desk", "desk": "ddc", "person": "Szolgálattevő", "username": "ddc"},
            "line",
            {"desks-3-code": "gyar"},
            "a shift (Szolgálattevő)",
        ),
    ],
)
def test_what_is_held_or_named_cannot_change(admin, line, command, kind, typed, holder):
    assert line.send(command, None).outcome == "accepted"
    assert holder in admin.refusal(page(kind), **typed)


def test_a_person_on_duty_keeps_their_user_name(admin, line, log_in):
    user = log_in("ddc", "signaller").user
    line.do("take_desk", desk="ddc", person="Szolgálattevő", username=user.username)
    url = f"/admin/auth/user/{user.pk}"
    assert "holds a desk now" in admin.refusal(f"{url}/change/", username="mas")
    assert "holds a desk now" in admin.post(f"{url}/delete/", {"post": "yes"}).text


def test_the_timetable_keeps_its_places_and_its_runs(admin, line):
    response = admin.post(place("Szokolya", "delete"), {"post": "yes"}, follow=True)
    assert "Szokolya cannot be deleted, because a timetable uses it" in response.text
    typed = {"name": "Új", "kind": "staffed", "start": "180+00", "end": "181+00"}
    assert "Change the timetable first" in admin.refusal(adding("place"), **typed)
    assert Place.objects.count() == len(shipped.layout("75").places)


def test_old_pages_and_replays_stay_as_they_were(admin, line):
    line.prepare("32215")
    line.send_off("32215", "Szokolya")
    number = line.current.last_number
    line.set_clock("2024-12-18T01:00")
    replay = reverse("replay", args=["75", "diosjeno"])
    book = reverse("book", args=["75", "diosjeno", "journal"]) + "?day=2024-12-17"
    before = admin.get(book).context["document"].tables
    admin.saves(place("Berkenye"), name="Berkenye alsó")
    admin.saves(f"{adding('wording')}&key=column.arrival", text="Beérkezés")
    assert admin.get(book).context["document"].tables == before
    assert ">Berkenye<" in admin.get(replay, {"entry": number}).text
    assert ">Berkenye alsó<" in admin.get(replay).text


def test_every_switch_is_a_labelled_field(admin, line):
    assert texts.SWITCHES.keys() == {field.name for field in fields(Switches)}
    admin.saves(page(), needs_check_in=False, max_length_m=120, **{"standard_set-scotch": 2})
    switches = layout().switches
    assert (switches.needs_check_in, switches.max_length_m) == (False, 120)
    assert sorted(switches.standard_set) == ["door", "master", "padlock", "scotch", "scotch"]
    assert "greater than or equal to 1" in admin.refusal(page(), average_speed_kmh=0)


def test_a_citation_shows_in_the_next_refusal(admin, line):
    admin.saves(page("linecitations"), not_checked_in="99.1", keys_missing="")
    line.do("give_authority", "32215", to="Szokolya", expect="refused")
    rules = {reason.code: reason.rule for reason in line.entries.last().payload.reasons}
    assert rules["not_checked_in"] == "31685/2022/MAV 99.1"
    assert "keys_missing" not in layout().citations


def test_every_text_can_be_found_and_overridden(admin, line):
    listed = admin.get("/admin/lines/wording/", {"line": line.current.line_id})
    assert {row.key for row in listed.context["rows"]} == models_of_texts().keys()
    assert "31685/2022/MAV 5.1.1" in listed.text
    admin.saves(f"{adding('wording')}&key=record.noted", text="<b>{now}</b>: {text}")
    assert (
        line.do("add_note", note="Köd", at="2024-12-17T11:25").text == "<b>11 óra 25 perc</b>: Köd"
    )
    assert "<b>{now}" not in admin.get(page(action="history")).text
    own = line.current.line.wordings.get(key="record.noted")
    admin.post(f"/admin/lines/wording/{own.pk}/delete/", {"post": "yes"})
    assert layout() == shipped.layout("75")


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("say.arrived", "{vonat} megérkezett", "{vonat} cannot be filled in"),
        ("say.arrived", "{train megérkezett", "curly bracket"),
        ("headings.paper", "Egy|Kettő|Három", "needs 2 columns"),
        ("book.train_sheet_columns", "óra|perc", "needs 6 columns"),
    ],
)
def test_a_text_that_could_not_be_filled_is_refused(admin, line, key, text, cause):
    assert cause in admin.refusal(f"{adding('wording')}&key={key}", text=text)


def test_an_export_imports_as_a_new_draft_or_in_its_place(admin, line):
    text = admin.get(page(action="export")).text
    assert "There is a line 75 already" in upload(admin, text).text
    assert upload(admin, text.replace('code = "75"', 'code = "75b"')).status_code == 302
    assert not Line.objects.get(code="75b").in_service
    refused = upload(admin, text.replace("Szokolya", "Sokolya"), replace="on")
    assert "because a timetable uses it" in refused.text
    upload(admin, text.replace("length_m = 220", "length_m = 221"), replace="on")
    assert line.entries.last().text.endswith("220 → 221.")
    assert line.current.line.timetable.count() == 36


def test_staff_without_the_right_see_and_change_nothing(admin, line):
    User.objects.filter(username="admin").update(is_superuser=False)
    lists = [f"/admin/lines/{x}/?line={line.current.line_id}" for x in ("place", "wording")]
    own = [page(action=action) for action in ("change", "history", "export")]
    for url in (*lists, *own, adding("place"), "/admin/lines/line/import/"):
        assert admin.get(url).status_code == 403, url


def test_a_flat_crossing_that_no_consent_would_protect_is_refused(admin):
    shipped.install("23")
    url = page("linecrossings", "23")
    assert "neither in Lenti" in admin.refusal(url, **{"flat_crossings-0-chainage": "880+00"})
    second = {"name": "Iparvasút", "chainage": "880+00", "place": "Lenti", "toward": "Rédics"}
    assert "only one flat crossing" in admin.refusal(url, flat_crossings=[second])
    admin.saves(url, **{"flat_crossings-0-chainage": "850+00"})

"""On Hungarian pages nothing stays in English, whether it is ours, Django's or a stored code."""

import pytest
from django.contrib import admin
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.template.loader import render_to_string
from django.test import Client
from django.utils.translation import trans_real

from dispatch.desk.dialogs.base import DIALOGS
from dispatch.drills.runner import Drill
from dispatch.models import Posting, Token
from lines.models import Desk
from tests.conftest import Line75
from tests.interlocking.detectors.readings import R1, RED, reading, wagon
from tests.languages.page_text import PageText
from tests.languages.reader import Reader, is_foreign
from tests.languages.texts import words_of
from tests.lines.timetable.timetables import CLEAN

pytestmark = pytest.mark.computing
DESK = "/lines/75/diosjeno/"


@pytest.fixture
def reader(db, client, monkeypatch):
    """An admin. At the end, nothing foreign may have been shown, or looked up in vain."""
    user = User.objects.create_superuser("admin", password="jelszó", last_name="Rendszergazda")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    reader, look_up = Reader(client, user), trans_real.DjangoTranslation.gettext

    def listening(catalogue, message):
        text = look_up(catalogue, message)
        if catalogue.language() == "hu" and text == message and "\x04" not in message:
            reader.untranslated.add(message)
        return text

    monkeypatch.setattr(trans_real.DjangoTranslation, "gettext", listening)
    return reader


def found_by(reader):
    in_vain = [x for x in reader.untranslated if any(map(is_foreign, words_of(x)))]
    return [*reader.foreign.values(), *in_vain]


def sit(reader, code):
    Posting.objects.create(user=reader.user, desk=Desk.objects.get(code=code), role="dispatcher")


def test_the_reader_notices_english_codes_and_open_articles(reader):
    texts = ["The train is late", "Fajta: hot_box", "A(z) 5712 sz. vonat"]
    reader.hear("x", *texts, "Az 5712 sz. vonat megérkezett")
    assert found_by(reader) == [f"x: {text}" for text in texts]


def test_a_busy_desk_with_its_dialogs_books_and_training(line, reader):
    sit(reader, "diosjeno")
    line.prepare("32215")
    line.send_off("32215", "Szokolya")
    line.do("give_authority", "32224", to="Szokolya", expect="refused")
    line.do("report_departure", "5712", place="Drégelypalánk", expect="irregular")
    until = "2024-12-17T13:00"
    line.do("grant_possession", **{"from": "Vác"}, to="DDC", foreman="Munkavezető", until=until)
    line.do("restrict_speed", **{"from": "Szokolya"}, to="Szokolya", speed_kmh=10)
    line.do("report_fault", place="Vác-DCM", device="axle_counter")
    line.do("lend_key", key="Másodkulcs Nógrád", holder="Pályamester", until=until)
    reader.browse(DESK, f"{DESK}audit/?train=32215", f"{DESK}graph/drawing/")
    reader.browse(*(f"{DESK}do/{do}/" for do in DIALOGS))
    reader.read(reader.client.post(f"{DESK}do/check_in/", {"phone": "?", "at": "?"}))
    begun = reader.client.post("/training/", {"line": "75", "exercise": "75-2-late-train.toml"})
    reader.read(reader.client.get(begun.url))
    reader.browse("/training/")
    reader.client.post(f"{begun.url}result/")
    reader.browse(f"{begun.url}result/")
    assert {"advice", "room", "graph", "book", "replay", "train", "line"} <= reader.views
    assert found_by(reader) == []


def test_a_desk_with_alarms(reader):
    line = Line75()
    Drill.send(line, {"do": "start", "line": "30a"}, "2024-12-17T11:20")
    line.set_clock("2024-12-17T11:20")
    sit(reader, "szekesfehervar")
    line.do("detector_reading", "5711", **reading(wagon(RED)))
    line.do("detector_reading", "45512", **reading(wagon(R1)))
    desk = "/lines/30a/szekesfehervar/"
    pages = ("", "alarms/1/", "alarms/2/", "books/alarms/", "books/alarm/?item=1", "audit/")
    for page in (*pages, "do/detector_reading/", "do/take_detector_out/", "line/"):
        response = reader.client.get(desk + page)
        assert response.status_code == 200
        reader.read(response)
    assert found_by(reader) == []


def test_the_admin(line, reader):
    sit(reader, "diosjeno")
    Token(line=line.journal.line, detector="hot_box").issue()
    reader.browse(
        "/admin/", f"/admin/lines/wording/add/?line={line.journal.line.pk}&key=say.arrived"
    )
    person = {"password1": "1", "password2": "1"}
    person |= {"postings-TOTAL_FORMS": 0, "postings-INITIAL_FORMS": 0}
    reader.read(reader.client.post("/admin/auth/user/add/", person))
    for table in (CLEAN, "vonatszám\n?"):
        form = {"line": line.journal.line.pk, "file": SimpleUploadedFile("új.csv", table.encode())}
        reader.read(reader.client.post("/admin/lines/timetable/add/", form, follow=True))
    edited = {
        f"admin:{x._meta.app_label}_{x._meta.model_name}_change" for x in admin.site._registry
    }
    assert edited <= reader.views
    assert found_by(reader) == []


def test_the_ways_in_and_the_error_pages(line, reader, log_in, settings):
    stranger = Client()
    for _ in range(settings.AXES_FAILURE_LIMIT):
        answer = stranger.post("/login/", {"username": "admin", "password": "?"})
        reader.read(answer)
    unsigned = Client(enforce_csrf_checks=True).post("/login/")
    others = [reader.client.get(page) for page in ("/", "/password/", "/sehol/")]
    others.append(log_in("vac", "signaller").get(DESK))
    statuses = [response.status_code for response in (answer, unsigned, *others)]
    assert statuses == [429, 403, 200, 200, 404, 403]
    for response in (unsigned, *others, stranger.get("/admin/login/", follow=True)):
        reader.read(response)
    reader.read(reader.client.post("/password/", {"new_password1": "1", "new_password2": "1"}))
    reader.hear("500", *PageText(render_to_string("500.html")).texts)
    settings.DEMO = True
    reader.read(reader.client.get("/"))
    assert found_by(reader) == []


def test_the_answers_of_the_api(line, reader, log_in):
    def give(client, body="{}", line="75"):
        address, hungarian = f"/api/v1/lines/{line}/commands", {"accept-language": "hu"}
        return client.post(address, body, "application/json", headers=hungarian)

    unsigned = log_in("vac", "signaller", enforce_csrf_checks=True)
    refused = [give(Client()), give(unsigned), give(reader.client, line="99")]
    assert [response.status_code for response in refused] == [401, 403, 403]
    reader.hear("API", *(response.json()["detail"] for response in refused))
    sit(reader, "diosjeno")
    for body in ("[]", {"do": "give_authority", "train": "32215", "to": "Szokolya"}):
        for reason in give(reader.client, body).json()["reasons"]:
            reader.hear("API", reason["text"], reason["rule"])
    assert found_by(reader) == []

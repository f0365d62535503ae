"""A training cannot touch a line, and cannot be taken for it."""

from io import BytesIO, StringIO

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import call_command
from pypdf import PdfReader

from dispatch.admin import PersonForm
from dispatch.core import service
from dispatch.core.access import actor_at
from dispatch.core.line_changes.saving import change_line
from dispatch.training import running
from journal import chain
from journal.books import BOOKS
from journal.models import Journal
from journal.writing import Author

NOTE = {"do": "add_note", "note": "Csak gyakorlás."}


@pytest.fixture
def trainee(line, begin):
    trainee = begin("75-2-late-train", role="dispatcher")
    trainee.give(NOTE)
    return trainee


def text_of(response):
    return [page.extract_text() for page in PdfReader(BytesIO(response.content)).pages]


def test_no_look_up_of_the_line_finds_it(line, trainee, settings, tmp_path):
    assert chain.current("75") == chain.at("75") == line.journal
    assert list(Journal.objects.all()) == list(trainee.line.journals.all()) == [line.journal]
    # A person who holds a real desk cannot be renamed.
    assert "username" not in PersonForm({"username": "other"}, instance=trainee.user).errors
    settings.DATA_FOLDER, out = tmp_path, StringIO()
    (tmp_path / "forgalom.sqlite3").touch()
    with pytest.raises(SystemExit, match="1"):
        call_command("verify", hash=trainee.journal.last_hash, stdout=out)
    assert len(out.getvalue().splitlines()) == 1


def test_a_seat_is_good_for_one_journal_only(line, trainee):
    live = actor_at(trainee.user, "75", "diosjeno")
    for actor, journal in ((trainee.actor, line.journal), (live, trainee.journal)):
        with pytest.raises(PermissionDenied):
            service.execute(journal_id=journal.pk, raw=NOTE, by=actor)
    api = f"/api/v1/lines/{trainee.journal.address}/commands"
    assert trainee.client.post(api, NOTE, "application/json").status_code == 403


def test_its_pages_are_marked_and_lead_only_to_its_own(line, trainee):
    client, before = trainee.client, line.entries.count()
    client.post(f"{trainee.url}line/")
    for page in ("", "books/journal/", "audit/", "books/replay/", "graph/"):
        html = client.get(trainee.url + page).content.decode()
        assert "<title>GYAKORLÁS · " in html
        assert "/lines/75/" not in html
        assert "/ws/75/" not in html
    assert line.entries.count() == before
    assert "Csak gyakorlás" not in client.get("/lines/75/diosjeno/").content.decode()
    assert not client.get("/lines/75/diosjeno/do/add_note/").context["form"].late


def test_its_advice_is_about_its_own_trains(line, trainee):
    trainee.give({"do": "report_delay", "train": "32215", "minutes": 50})
    assert trainee.give({"do": "advise"}).as_json() != line.do("advise").as_json()
    assert "/lines/75/" not in trainee.client.get(f"{trainee.url}advice/").content.decode()


def test_every_page_that_it_prints_is_marked(trainee):
    trainee.give({"do": "draft_order", "train": "32215", "text": "Lassan haladjon."})
    items = {"story": "32215", "train_sheet": "32215", "order": "1"}
    client = trainee.client
    urls = [f"books/{name}/?item={items.get(name, '')}&" for name in BOOKS.keys() - {"alarm"}]
    for url in (*urls, "audit/?"):
        response = client.get(f"{trainee.url}{url}format=pdf")
        assert PdfReader(BytesIO(response.content)).metadata.title.startswith("GYAKORLÁS – "), url
        assert all("GYAKORLÁS. Forgalom, 75. sz." in x for x in text_of(response))
    assert all("(GYAKORLÁS)" in x for x in text_of(client.get(f"{trainee.url}graph/?format=pdf")))


def test_it_neither_hinders_a_change_to_the_line_nor_suffers_from_it(line, trainee):
    trainee.work(until="confirm_read_back")
    tracks = trainee.line.places.get(name="Szokolya").tracks
    change_line(line=trainee.line, by=Author("Admin"), edit=lambda: tracks.update(length_m=50))
    assert line.entries.last().kind == "change_line"
    assert {track.length_m for track in line.current.layout["Szokolya"].tracks} == {50}
    assert 50 not in {track.length_m for track in trainee.journal.layout["Szokolya"].tracks}
    assert trainee.give(trainee.calls[0].command).outcome == "accepted"


@pytest.mark.parametrize(("role", "status"), [("signaller", 403), ("station_master", 200)])
def test_only_the_trainee_works_it_and_only_overseers_watch(trainee, log_in, role, status):
    client = log_in("vac", role)
    assert client.get(trainee.url).status_code == status
    assert ("Tanuló" in client.get("/training/").content.decode()) == (status == 200)
    for action in ("do/add_note/", "pace/fast/"):
        assert client.post(trainee.url + action, NOTE).status_code == 403
    client.post(f"{trainee.url}result/")
    assert trainee.simulation.ended_at is None


def test_no_other_address_leads_into_it_or_out_of_it(line, trainee):
    client, pk = trainee.client, trainee.pk
    for address in (f"75.training-{pk}/vac", f"24.training-{pk}/diosjeno"):
        assert client.get(f"/lines/{address}/").status_code == 403
    assert client.get(f"/lines/75.training-{line.journal.pk}/diosjeno/").status_code == 403
    assert client.get(f"/lines/75.training-{'9' * 30}/diosjeno/").status_code == 404
    assert client.post("/lines/75/diosjeno/pace/paused/").status_code == 404


def test_the_demos_detectors_are_not_on_offer_in_it(begin, settings):
    settings.DEMO = True
    trainee = begin("30a-red-alarm")
    assert trainee.client.post(f"{trainee.url}demo/rising/").status_code == 404


def test_an_ended_exercise_takes_no_more_and_prints_its_result(trainee):
    client = trainee.client
    assert client.get(f"{trainee.url}result/").url == trainee.url
    trainee.give({"do": "give_authority", "train": "32215", "to": "Szokolya"})
    client.post(f"{trainee.url}result/")
    assert client.post(f"{trainee.url}do/add_note/", NOTE).status_code == 403
    running.set_pace(trainee.journal, "fast")
    assert trainee.journal.clock_speed == 0
    (page,) = text_of(client.get(f"{trainee.url}result/?format=pdf"))
    for text in ("GYAKORLÁS – Késő vonat", "Tanuló", "Nincs befejezve", "32215, Szokolya"):
        assert text in page

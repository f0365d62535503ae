"""An installation's own exercises, and beginning one from the screen."""

import re

import pytest
from django.utils import translation

from dispatch.models import Simulation
from dispatch.training.catalogue import SHIPPED
from dispatch.training.exercise import ExerciseError, read
from journal.models import Journal
from tests.paths import ROOT

pytestmark = pytest.mark.computing

OVERRUN = (SHIPPED / "75-5-possession-overruns.toml").read_text("utf-8")


@pytest.fixture
def folder(settings, tmp_path):
    settings.DATA_FOLDER = tmp_path
    (tmp_path / "exercises").mkdir()
    return tmp_path / "exercises"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_reads_the_same(encoding):
    assert read(OVERRUN.replace("\n", "\r\n").encode(encoding)) == read(OVERRUN.encode())


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("starts = 11:20:00", "starts = 1120", "starts"),
        ("starts = 11:20:00", 'starts = "11:20+02:00"', "starts"),
        ("lasts_min", "last_min", "last_min"),
        ("at = 11:22:00", "at = 09:00:00", "cues.0.at"),
        ('caller = "Pályamester"', "", "cues.0.caller"),
        ("until = 12:05:00", 'until = "dél"', "cues.0.command.until"),
        ('do = "grant_possession",', 'do = "grant",', "cues.0.command.do"),
        ('do = "grant_possession",', "do = [1],", "cues.0.command.do"),
        ("[[cues]]", '[[cues]]\ncommand = { do = "advise" }\n[[cues]]', "cues.0.command.do"),
        ('{ do = "grant_possession" }', '{ do = "granted" }', "cues.1.after.do"),
        ("at = 11:22:00", "at = 11:22:00\nmistaken = true", "cues.0.mistaken"),
        ("speed_kmh = 20", "speed_kmh = 200", "cues.2.command.speed_kmh"),
    ],
)
def test_a_wrong_key_is_named(old, new, key):
    with pytest.raises(ExerciseError) as raised:
        read(OVERRUN.replace(old, new, 1).encode())
    assert key in [message.partition(":")[0] for message in raised.value.args]


def test_the_manuals_example_can_be_worked(begin):
    manual = (ROOT / "docs" / "training.md").read_text("utf-8")
    marks = begin(read(re.search(r"```toml\n(.*?)```", manual, re.S)[1].encode())).work()
    assert marks.clean


@pytest.mark.parametrize("number", ['"32237"', "32237"])
def test_a_crew_with_a_cue_to_tell_says_nothing_else(begin, number):
    cue = f"""
        title.hu = "Késés"
        briefing.hu = "Késés"
        line = "75"
        day = 2024-12-17
        starts = 10:20:00
        lasts_min = 100
        [[cues]]
        caller = "Mozdonyvezető"
        says = "Öt percet késünk."
        command = {{ do = "report_delay", train = {number}, minutes = 5 }}
    """
    trainee = begin(read(cue.encode()))
    trainee.wait_until(trainee.journal.state["32237"].calls[0].departure)
    own = [x.command["do"] for x in trainee.calls if str(x.command["train"]) == "32237"]
    assert own == ["report_delay"]


def test_an_exercise_at_a_neighbours_desk_has_a_simulated_dispatcher(begin):
    trainee = begin(read(f'desk = "vac"\n{OVERRUN}'.encode()))
    marks = trainee.work()
    assert (marks.completed, marks.mistakes) == (True, [])
    assert set(trainee.journal.entries.exclude(username="").values_list("desk")) == {("Vác",)}


def test_anyone_posted_to_a_line_begins_its_exercises_and_no_others(line, log_in, folder):
    (folder / "own.TOML").write_text(OVERRUN.replace("Elhúzódó", "<b>Saját</b>"), "utf-8")
    client = log_in("vac", "signaller")
    assert 'href="/training/"' in client.get("/lines/75/vac/").content.decode()
    assert "&lt;b&gt;Saját" in client.get("/training/").content.decode()
    for name, title in (("own.TOML", "&lt;b&gt;Saját"), ("free", "Szabad gyakorlás")):
        desk = client.post("/training/", {"line": "75", "exercise": name}, follow=True)
        assert desk.context["viewer"].role == "dispatcher"
        assert title in desk.content.decode()
    assert not Simulation.objects.exclude(ended_at=None).exists()
    assert client.post("/training/", {"line": "24", "exercise": "free"}).status_code == 403


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ('to = "Nagyoroszi"', 'to = "Nagyorosz"', "cues.0.command.to"),
        ('"32225"', '"32214"', "no train 32214 after 11:20"),
        ('line = "75"', 'line = "75"\ndesk = "sehol"', "sehol"),
        ('line = "75"', "", "no longer on offer"),
    ],
)
def test_one_that_does_not_fit_the_line_leaves_nothing(line, log_in, folder, old, new, told):
    (folder / "own.toml").write_text(OVERRUN.replace(old, new), "utf-8")
    client = log_in("vac", "signaller")
    client.cookies["django_language"] = "en"
    with translation.override("en"):
        answer = client.post("/training/", {"line": "75", "exercise": "own.toml"})
    assert told in answer.content.decode()
    assert not Journal.with_training.filter(training=True).exists()


def test_an_admin_is_told_of_a_broken_file_and_the_others_stay_on_offer(line, log_in, folder):
    (folder / "broken.toml").write_bytes("title = 'Késő'".encode("cp1250"))
    client = log_in("vac", "admin")
    client.user.is_staff = True
    client.user.save()
    html = client.get("/training/").content.decode()
    assert all(text in html for text in ("broken.toml", "UTF-8", "Késő vonat"))

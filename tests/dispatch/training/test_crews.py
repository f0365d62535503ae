"""How simulated people behave, and how the clock keeps step with them."""

from datetime import timedelta
from threading import Barrier, Thread

import pytest
from django.db import connection
from django.utils import timezone

from dispatch.core.access import Viewer
from dispatch.models import Pace, Role, Simulation
from dispatch.training import running
from dispatch.training.crews import STAYS_SEATED
from dispatch.training.result import marks_of
from interlocking.times import clock_text
from journal import chain
from tests.dispatch.training.conftest import Trainee
from tests.reasons import codes

pytestmark = pytest.mark.computing

EXERCISE = "75-3-wrong-read-back"


@pytest.fixture
def wall(monkeypatch):
    """Lets real seconds pass, with or without a screen's heartbeat in each."""
    now = [timezone.now()]
    monkeypatch.setattr(timezone, "now", lambda: now[0])

    def passes(seconds, watching=None):
        for _ in range(seconds):
            now[0] += timedelta(seconds=1)
            if watching:
                running.up_to_date(chain.numbered(watching))

    return passes


def test_the_clock_waits_for_the_briefing_and_keeps_the_pace_that_is_set(wall, begin):
    trainee = begin(EXERCISE)
    start = trainee.journal.now()
    for pace, passed in ((Pace.PAUSED, 0), (Pace.REAL, 5), (Pace.FAST, 55), (Pace.PAUSED, 55)):
        running.set_pace(trainee.journal, pace)
        wall(5, trainee.pk)
        assert trainee.journal.now() - start == timedelta(seconds=passed)


def test_the_clock_stands_when_nobody_watches(wall, begin):
    trainee = begin("30a-red-alarm")
    running.set_pace(trainee.journal, Pace.REAL)
    wall(3600)
    assert clock_text(trainee.journal.now()) == "14:00"


def test_skipping_slows_down_for_a_call_at_the_very_time_that_it_is_due(wall, begin):
    trainee = begin("75-1-ordinary-morning")
    trainee.work(until="report_departure")
    trainee.give(trainee.calls[0].command)
    running.set_pace(trainee.journal, Pace.SKIPPING)
    wall(10, trainee.pk)
    assert trainee.journal.clock_speed == 1
    assert trainee.journal.state["32232"].requested
    assert f"{trainee.journal.now():%M}" == "36"
    heard = trainee.simulation.calls.last()
    assert (heard.caller, heard.rang_at.second) == ("Vác", 0)
    assert heard.words.startswith("Engedélyt kérek a 32232 számú vonat részére")


def test_a_crew_stays_until_its_read_back_is_confirmed_and_repeats_it_rightly(begin):
    trainee = begin(EXERCISE)
    trainee.work(until="confirm_read_back")
    trainee.wait_until(trainee.journal.now() + timedelta(minutes=2))
    (call,) = trainee.calls
    assert (
        call.words == "Visszaismétlem: a 32237 számú vonat menetengedélye Vác állomásig érvényes."
    )
    assert codes(trainee.give(call.command)) == {"misheard_to"}
    assert "Szokolya állomásig" in trainee.calls[0].words
    assert not trainee.journal.state["32237"].leg.in_force


def test_a_crew_whose_authority_is_withdrawn_hangs_up(begin):
    trainee = begin(EXERCISE)
    trainee.work(until="confirm_read_back")
    trainee.give({"do": "cancel_authority", "train": "32237", "standing": True})
    assert trainee.calls == []


def test_a_crew_that_is_not_admitted_stops_at_the_signal(begin):
    trainee = begin(EXERCISE)
    trainee.work(lambda x: None if x["do"] == "admit" else x, until="report_stop_at_signal")
    assert trainee.calls[0].words == "A 32214 számú vonattal Szokolya jelzőjénél megálltam."


@pytest.mark.parametrize(
    "invented",
    [
        {"do": "report_arrival", "train": "32237", "place": "Szokolya"},
        {"do": "report_departure", "train": "32214", "place": "Szokolya"},
        {"do": "report_arrival", "train": "99991", "place": "Szokolya"},
        {"do": "request_permission", "train": "32214", "to": "Szokolya"},
    ],
)
@pytest.mark.long
def test_an_invented_report_is_marked_and_is_no_dead_end(begin, invented):
    trainee = begin(EXERCISE)
    trainee.work(until="report_departure")
    trainee.give(trainee.calls[0].command)
    entry = trainee.give(invented).entry
    marks = trainee.work()
    assert [(x.kind, x.entry) for x in marks.mistakes] == [("record", entry)]
    assert marks.end.now < marks.exercise.end


def test_a_call_that_is_left_ringing_is_marked(begin):
    trainee = begin(EXERCISE)
    trainee.wait_until(trainee.journal.now() + timedelta(minutes=4))
    trainee.give(trainee.calls[0].command | {"phone": "06 30 000 2237"})
    running.end(trainee.journal)
    marks = marks_of(trainee.simulation)
    assert [x.what for x in marks.mistakes] == ["A hívást csak 4 perc múlva jegyezte elő."]
    assert not marks.completed


def test_rounds_that_race_make_each_move_and_each_call_once(committed_line):
    trainee = Trainee(EXERCISE)
    trainee.journal.set_clock(trainee.journal.now() + timedelta(minutes=11), speed=0)
    stale, together = trainee.journal, Barrier(4)

    def heartbeat():
        together.wait()
        running.up_to_date(stale)
        connection.close()

    threads = [Thread(target=heartbeat) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert trainee.simulation.calls.filter(key__contains="train=32214").count() == 1
    assert trainee.journal.turn >= 2


def test_a_real_line_pays_nothing(line, django_assert_num_queries):
    journal = running.up_to_date(line.current)
    with django_assert_num_queries(0):
        running.up_to_date(running.sit(journal, Viewer("75", "vac", Role.SIGNALLER)))


def test_a_demo_desk_is_simulated_only_while_nobody_sits_at_it(wall, line, resume_demo):
    resume_demo()
    Simulation.objects.create(journal=line.current, pace=Pace.SKIPPING)
    for _ in range(3):
        running.sit(line.current, Viewer("75", "vac", Role.SIGNALLER))
        wall(10, line.current.pk)
    assert line.state["32215"].has_keys
    assert not line.state["32224"].has_keys
    wall(STAYS_SEATED.seconds + 20, line.current.pk)
    assert line.state["32224"].has_reached("Szokolya")
    assert {entry.outcome for entry in line.entries} == {"accepted"}

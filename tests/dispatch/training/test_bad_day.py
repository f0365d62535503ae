"""Where simulated trains stop, and how the steps of an emergency are marked."""

from datetime import timedelta

import pytest

from dispatch.core import service
from dispatch.models import Simulation
from dispatch.training import crews, running
from dispatch.training.result import marks_of
from interlocking.chainage import parse_chainage
from interlocking.times import clock_text
from journal.writing import Author
from tests.dispatch.training.conftest import forgetting
from tests.reasons import codes

pytestmark = pytest.mark.computing

MORNING, WRONG_ARRIVAL = "75-1-ordinary-morning", "75-6-wrong-arrival"
RUNAWAY, OBSTRUCTION = "75-7-runaway", "75-8-obstruction"


def stop(trainee, *trains):
    for train in trains:
        trainee.give({"do": "order_stop", "train": train})


def marked(trainee):
    running.end(trainee.journal)
    return [mistake.what for mistake in marks_of(trainee.simulation).mistakes]


def said(trainee, train):
    """What the train's crew has told the trainee, from its first departure on."""
    calls = trainee.simulation.calls.filter(caller__startswith=train)
    commands = [x.command for x in calls if x.command["do"].startswith(("report_", "resolve_"))]
    return [(x["do"], x.get("chainage") or x["place"]) for x in commands]


@pytest.fixture
def running_train(begin):
    """32217 has left Diósjenő (278+24) at 08:33, and is due at Szokolya (144+91) at 08:57."""
    trainee = begin(MORNING)
    trainee.work(until="report_departure")
    trainee.answer(trainee.call_to("report_departure"))
    return trainee


@pytest.fixture
def runaway(begin):
    """32248 has just been reported out of Vác, toward 90001."""
    trainee = begin(RUNAWAY)
    for _ in ("90001", "32248"):
        trainee.work(until="report_departure")
        trainee.answer(trainee.call_to("report_departure"))
    return trainee


@pytest.mark.parametrize(("minutes", "chainage"), [(0, "276+50"), (12, "210+00"), (23, "149+00")])
def test_a_crew_that_is_ordered_to_stop_stands_as_far_out_as_it_has_run(
    running_train, minutes, chainage
):
    running_train.wait(minutes)
    stop(running_train, "32217")
    running_train.wait(2)
    assert said(running_train, "32217")[1:] == [("report_stop", chainage)]


def test_it_waits_for_new_leave_and_then_takes_the_time_that_is_left(running_train):
    trainee = running_train
    trainee.wait(12)
    stop(trainee, "32217")
    trainee.answer(trainee.call_to("report_stop"))
    trainee.wait(20)
    assert len(said(trainee, "32217")) == 2
    trainee.give({"do": "admit", "train": "32217", "place": "Szokolya"})
    trainee.wait(6)
    stop(trainee, "32217")
    assert said(trainee, "32217")[-1] == ("report_stop", "175+00")
    trainee.work(until="report_arrival")
    assert clock_text(trainee.journal.now()) == "09:17"


def test_a_crew_that_has_not_left_stands_in_its_station(begin):
    trainee = begin(MORNING)
    trainee.work(until="confirm_read_back")
    trainee.answer(trainee.call_to("confirm_read_back"))
    stop(trainee, "32217")
    assert said(trainee, "32217") == [("report_stop", "Diósjenő")]
    assert trainee.work().clean


def test_a_crew_that_is_in_already_does_not_take_its_arrival_back(running_train):
    running_train.work(until="report_arrival")
    stop(running_train, "32217")
    assert said(running_train, "32217")[1:] == [("report_arrival", "Szokolya")]
    assert running_train.work().clean


@pytest.mark.parametrize(
    ("chainage", "next_report"),
    [("250+00", ("report_arrival", "Szokolya")), ("180+00", ("report_stop", "182+00"))],
)
def test_only_an_obstruction_ahead_keeps_a_train_from_arriving(
    running_train, chainage, next_report
):
    running_train.wait(12)
    running_train.give({"do": "report_obstruction", "chainage": chainage, "note": "Fa."})
    running_train.wait(30)
    assert said(running_train, "32217")[1:] == [next_report]


def test_a_train_that_stopped_on_sight_runs_on_from_there_once_the_line_is_clear(running_train):
    trainee = running_train
    trainee.give({"do": "report_obstruction", "chainage": "210+00", "note": "Fa."})
    trainee.wait(13)
    trainee.answer(trainee.call_to("report_stop"))
    trainee.wait(30)
    clear = {"chainage": "210+00", "person": "Pályamester", "speed_kmh": None}
    trainee.give({"do": "clear_obstruction", **clear})
    cleared_at = trainee.journal.now()
    trainee.work(until="report_arrival")
    assert (trainee.journal.now() - cleared_at) // timedelta(minutes=1) == 13


def test_an_obstruction_is_there_even_if_its_call_is_never_taken(begin):
    trainee = begin(OBSTRUCTION)
    trainee.work(forgetting("report_obstruction"))
    assert said(trainee, "32248") == [("report_stop", "103+00")]


@pytest.mark.parametrize(
    ("minutes", "chainages"), [(0, ("8+00", "56+50")), (2, ("21+50", "47+00"))]
)
def test_a_runaway_runs_until_it_is_ordered_to_stop(runaway, minutes, chainages):
    runaway.wait(minutes)
    stop(runaway, "32248", "90001")
    runaway.wait(1)
    assert runaway.work().clean
    assert (said(runaway, "32248")[0][1], said(runaway, "90001")[1][1]) == chainages


@pytest.mark.parametrize("stopped", [(), ("32248",), ("90001",)])
def test_trains_that_are_not_stopped_never_pass_each_other(runaway, stopped):
    stop(runaway, *stopped)
    runaway.wait(20)
    runaway.work(until="resolve_irregularity", slip=forgetting("order_stop"))
    heads = (said(runaway, "32248")[0][1], said(runaway, "90001")[1][1])
    assert parse_chainage(heads[1]) - parse_chainage(heads[0]) == 200
    assert runaway.work().completed


def test_a_stopped_crew_keeps_a_cue_from_farther_on_to_itself(begin):
    trainee = begin("112-to-nyiradony")
    trainee.work(until="report_passed")
    trainee.answer(trainee.call_to("report_passed"))
    assert trainee.journal.entries.last().payload.warnings == ()
    stop(trainee, "46502")
    trainee.answer(trainee.call_to("report_stop"))
    trainee.wait(20)
    assert "report_serving" not in [call.command["do"] for call in trainee.calls]


def test_a_neighbour_asks_the_dispatcher_before_a_stopped_train_goes_on(runaway):
    runaway.work(until="admit")
    runaway.wait(5)
    assert runaway.journal.state["90001"].stranded
    assert runaway.call_to("admit").caller == "Vác"
    assert runaway.work().mistakes == []


@pytest.mark.parametrize("seated", [[], ["vac"], ["diosjeno"]])
def test_no_simulated_desk_of_the_demo_records_that_a_crew_was_reached(
    line, resume_demo, monkeypatch, seated
):
    start = resume_demo()
    journal = line.current
    now = start + timedelta(minutes=12)
    crews.work_until(journal, start, now)
    tree = {"do": "report_obstruction", "chainage": "180+00", "note": "Fa."}
    result = service.execute(journal_id=journal.pk, raw=tree, by=Author("Próba"), now=now)
    assert "stop_train" in [warning.code for warning in result.warnings]
    monkeypatch.setattr(crews, "manned_desks", lambda _: set(seated))
    awaited = crews.play(Simulation.objects.get(pk=journal.pk), now).awaited
    assert [move.desk for move in awaited if move.command["do"] == "order_stop"] == seated
    crews.work_until(journal, now, now + timedelta(minutes=30))
    assert "order_stop" not in {entry.kind for entry in line.entries}
    assert not line.state["32215"].has_reached("Szokolya")


def test_ringing_the_crew_before_recording_the_obstruction_is_right(begin):
    trainee = begin(OBSTRUCTION)
    trainee.work(until="report_obstruction")
    stop(trainee, "32248")
    assert trainee.work().clean


def test_a_false_report_may_be_taken_back_before_its_caller_owns_up(begin):
    trainee = begin(WRONG_ARRIVAL)
    trainee.work(until="report_arrival")
    trainee.answer(trainee.call_to("report_arrival"))
    trainee.give({"do": "retract_report", "train": "32235", "note": "Túl korai."})
    assert trainee.work().clean
    assert trainee.journal.entries.filter(kind="retract_report").count() == 1


def test_taking_a_true_report_back_is_marked_and_the_crew_repeats_it(running_train):
    running_train.give({"do": "retract_report", "train": "32217", "note": "Téves."})
    marks = running_train.work()
    assert [mistake.what for mistake in marks.mistakes] == ["Valós jelentést vont vissza."]
    assert marks.completed


def test_a_slip_that_is_taken_back_and_mended_is_marked_once(begin):
    trainee = begin("75-2-late-train")
    trainee.work(until="report_delay")
    delay = trainee.call_to("report_delay").command
    trainee.give(delay | {"minutes": 15})
    trainee.give({"do": "retract_report", "train": "32215", "note": "Elírás."})
    trainee.give(delay)
    assert len(marked(trainee)) == 1


def test_steps_that_the_emergency_view_offers_too_early_are_no_refusals(runaway):
    stop(runaway, "32248", "90001")
    found = {"do": "resolve_irregularity", "train": "32248", "chainage": "8+00", "note": "Áll."}
    assert codes(runaway.give(found)) == {"section_held"}
    assert runaway.work().clean


@pytest.mark.parametrize(("chainage", "right"), [("8+00", True), ("18+00", False)])
def test_a_runaways_words_may_be_recorded_as_a_stop_first(runaway, chainage, right):
    runaway.work(until="resolve_irregularity")
    runaway.give({"do": "report_stop", "train": "32248", "chainage": chainage})
    marks = runaway.work()
    assert (marks.clean, marks.completed) == (right, True)


def test_guessing_where_a_runaway_is_instead_of_stopping_it_is_marked(runaway):
    runaway.give({"do": "resolve_irregularity", "train": "32248", "place": "Vác", "note": "?"})
    runaway.give({"do": "order_stop", "train": "90001"})
    runaway.answer(runaway.call_to("report_stop"))
    runaway.give({"do": "resolve_irregularity", "train": "32248", "place": "Vác", "note": "?"})
    assert len(marked(runaway)) == 1


def test_clearing_an_obstruction_that_nobody_has_seen_is_marked(begin):
    trainee = begin(OBSTRUCTION)
    trainee.work(until="report_stop")
    clear = {"do": "clear_obstruction", "chainage": "105+00", "person": "Senki", "speed_kmh": None}
    entry = trainee.give(clear).entry
    marks = trainee.work()
    assert ([x.entry for x in marks.mistakes], marks.completed) == ([entry], True)


def test_sending_a_train_on_toward_the_obstruction_is_a_refusal(begin):
    trainee = begin(OBSTRUCTION)
    trainee.work(until="clear_obstruction")
    trainee.give({"do": "admit", "train": "32248", "place": "Szokolya"})
    assert [mistake.kind for mistake in trainee.work().mistakes] == ["refusal"]


@pytest.mark.parametrize(
    ("name", "until", "train"),
    [(OBSTRUCTION, "report_stop", "32248"), (RUNAWAY, "resolve_irregularity", "90001")],
)
def test_the_other_way_back_that_the_desk_offers_is_no_mistake(begin, name, until, train):
    trainee = begin(name)
    trainee.work(until=until)
    trainee.answer(trainee.call_to(until))
    trainee.give({"do": "set_back", "train": train, "standing": True, "note": "Vissza."})
    marks = trainee.work()
    assert (marks.mistakes, marks.completed) == ([], True)

"""Each shipped exercise can be worked cleanly, and shows the mistake that it is there to teach."""

import pytest

from dispatch.training.catalogue import catalogue
from dispatch.training.result import sheet
from journal.verification import verify
from tests.dispatch.training.conftest import changing, forgetting

MORNING, LATE, READ_BACK = "75-1-ordinary-morning", "75-2-late-train", "75-3-wrong-read-back"
NO_AUTHORITY, OVERRUN = "75-4-no-authority", "75-5-possession-overruns"
LINE_24, LINE_112, LINE_23 = "24-there-and-back", "112-to-nyiradony", "23-narrow-gauge-in-fog"
RED = "30a-red-alarm"
WRONG_ARRIVAL, RUNAWAY, OBSTRUCTION = "75-6-wrong-arrival", "75-7-runaway", "75-8-obstruction"

MUST_HAPPEN = {
    MORNING: {"duty_done", "admitted"},
    LATE: {"crossing_cancelled", "order_delivered"},
    READ_BACK: {"read_back_confirmed"},
    NO_AUTHORITY: {"irregular_report", "stop_ordered", "train_found", "incident_reported"},
    OVERRUN: {"work_overran", "work_extended", "speed_restricted", "order_delivered"},
    WRONG_ARRIVAL: {"report_retracted", "stop_ordered", "train_found", "stopped_on_line"},
    RUNAWAY: {"stop_ordered", "stopped_on_line", "train_found", "set_back_allowed"},
    OBSTRUCTION: {"stop_ordered", "stopped_on_line", "speed_restricted", "order_delivered"},
    LINE_24: {"work_begun", "work_ended"},
    LINE_112: {"permit_recorded", "place_served", "counted_back"},
    LINE_23: {"work_reported_clear", "work_ended"},
    RED: {"alarm_raised", "inspection_recorded", "train_released"},
}


def once(slip):
    made = []

    def slipping(command):
        changed = command if made else slip(command)
        if changed != command:
            made.append(changed)
        return changed

    return slipping


def printed(marks):
    rows = (row for table in sheet(marks).tables for row in table.rows)
    return " ".join(text.text for row in rows for cell in row.cells for text in cell.texts)


def test_every_shipped_exercise_is_read_and_tested_here():
    shipped = catalogue()
    assert shipped.unreadable == {}
    assert set(shipped.exercises) == {f"{name}.toml" for name in MUST_HAPPEN}
    assert all(x.title.en and x.briefing.en for x in shipped.exercises.values())


@pytest.mark.parametrize("name", MUST_HAPPEN)
@pytest.mark.long
def test_a_model_trainee_completes_it_cleanly(begin, name):
    trainee = begin(name)
    marks = trainee.work()
    assert marks.mistakes == []
    assert marks.clean, marks.trains
    # Stopping a train on the line costs minutes that no plan saves.
    share = 2 if name in (WRONG_ARRIVAL, RUNAWAY, OBSTRUCTION) else 4
    assert marks.lost_min <= marks.exercise.allowance_min // share
    assert marks.end.now < marks.exercise.end
    entries = trainee.journal.entries.all()
    assert MUST_HAPPEN[name] <= {event.name for entry in entries for event in entry.events}
    refused = [entry for entry in entries if entry.outcome == "refused"]
    assert [x.kind for x in refused] == ["confirm_read_back"] * len(marks.exercise.mishearings)
    assert all(x.payload.reasons[0].code.startswith("misheard_") for x in refused)
    assert verify(trainee.journal).problem is None
    assert trainee.live.entries.count() == 0


@pytest.mark.parametrize(
    ("name", "slip", "kind", "shown"),
    [
        (MORNING, forgetting("complete_duty"), "duty", "Nógrád"),
        (NO_AUTHORITY, forgetting("order_stop"), "duty", "32242 sz. vonatot"),
        (WRONG_ARRIVAL, forgetting("retract_report"), "duty", "tévesen jelentettem"),
        (WRONG_ARRIVAL, forgetting("order_stop"), "duty", "32235 sz. vonatot"),
        (RUNAWAY, forgetting("order_stop"), "duty", "90001 sz. vonatot"),
        (RUNAWAY, forgetting("report_incident"), "duty", "rendkívüli eseményt"),
        (RUNAWAY, changing("report_stop", chainage="65+50"), "record", "56+50"),
        (OBSTRUCTION, forgetting("order_stop"), "duty", "32248 sz. vonatot"),
        (OBSTRUCTION, forgetting("complete_duty"), "duty", "értesíteni kell Vác"),
        (OBSTRUCTION, changing("report_obstruction", chainage="115+00"), "record", "105+00"),
        (OBSTRUCTION, changing("clear_obstruction", speed_kmh=None), "record", "20 km/h"),
        (OVERRUN, changing("end_possession", speed_kmh=None), "record", "legfeljebb 20 km/h"),
        (LINE_24, changing("check_in", phone="+36 30 111 1111"), "record", "+36 30 000 9501"),
        (LINE_112, changing("report_serving", scotches=0), "record", "1 kocsifogó"),
        (LINE_23, once(changing("confirm_track_clear", walked=False)), "refusal", "4.6"),
        (RED, forgetting("acknowledge_alarm"), "duty", "nyugtáz"),
    ],
)
@pytest.mark.long
def test_a_mistake_shows_in_the_result(begin, name, slip, kind, shown):
    marks = begin(name).work(slip)
    assert not marks.clean
    assert {mistake.kind for mistake in marks.mistakes} == {kind}
    assert shown in printed(marks)


def test_a_wrong_read_back_that_is_confirmed_shows_in_the_result(begin):
    def hearing_what_is_expected(command):
        wrong = command["do"] == "confirm_read_back" and command["heard_train"] != command["train"]
        return {**command, "heard_train": command["train"]} if wrong else command

    marks = begin(READ_BACK).work(hearing_what_is_expected)
    assert [(x.kind, "32241 számú" in x.detail) for x in marks.mistakes] == [("record", True)]


@pytest.mark.long
def test_keeping_the_booked_crossing_costs_minutes_against_the_best_plan(begin):
    marks = begin(LATE).work(advised=False)
    held = next(x for x in marks.trains if x.train == "32224")
    assert held.minutes == 40
    assert held.best_min == 0
    assert (marks.completed, marks.mistakes, marks.clean) == (True, [], False)
    assert f"{marks.lost_min} perc" in printed(marks)

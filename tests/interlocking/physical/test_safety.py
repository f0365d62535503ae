"""Random days on line 75, judged by where the trains can physically be.

A failure prints its seed and the commands that led to it. For a longer search, set
PHYSICAL_SEEDS to the number of days of each kind.
"""

import os
import re
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from random import Random

import pytest

from interlocking import consequences
from interlocking.commands import BY_NAME
from interlocking.equipment import faults
from interlocking.events import WorkEnded
from interlocking.ground import closures, path
from interlocking.ground.whereabouts import whereabouts
from interlocking.keys import lending
from interlocking.layout import Track
from interlocking.reports import running
from interlocking.trains import jams, meeting, open_line, opening
from interlocking.works import holding, possessions, shunting
from tests.interlocking.physical import geography
from tests.interlocking.physical.asking import run_wild
from tests.interlocking.physical.clearing import (
    can_be_cleared,
    dead_ends,
    ways_forward,
    ways_forward_or_back,
)
from tests.interlocking.physical.days import Day
from tests.interlocking.physical.geography import (
    DIOSJENO,
    DREGELYPALANK,
    NAGYOROSZI,
    SZOKOLYA,
    Danger,
)
from tests.interlocking.physical.unruly_days import UnrulyDay
from tests.interlocking.physical.vocabulary import resolution
from tests.interlocking.physical.working_days import WorkingDay
from tests.interlocking.sheet import Sheet

SEEDS = range(int(os.environ.get("PHYSICAL_SEEDS", 24)))
AUDIT_EVERY = 8


def play(day):
    """A day that ends badly keeps its error, so that one fault fails one test."""
    try:
        day.play()
    except Exception as error:
        day.error = error
    return day


@cache
def played(kind, seed):
    return play(kind(seed, audited=seed % AUDIT_EVERY == 0))


def days(kind):
    return [played(kind, seed) for seed in SEEDS]


def assert_reached(kind, wanted):
    """Any change to the rules deals the days anew, so a rare situation may take a few more."""
    for seed in range(200):
        wanted = wanted - played(kind, seed).reached
        if not wanted:
            break
    assert not wanted


def raise_the_shortest_failure(kind):
    if failed := [day for day in days(kind) if day.error]:
        raise min(failed, key=lambda day: len(day.transcript)).error


def snapshots_of(kind):
    return [snapshot for day in days(kind) for snapshot in day.snapshots]


def test_obedient_trains_never_meet():
    raise_the_shortest_failure(Day)


def test_trains_and_work_never_meet():
    raise_the_shortest_failure(WorkingDay)


def test_nothing_is_granted_onto_an_irregular_train():
    raise_the_shortest_failure(UnrulyDay)


def test_nothing_raises_whatever_is_reported():
    for seed, snapshot in enumerate(snapshots_of(WorkingDay)[::6]):
        run_wild(Random(seed), snapshot.scene, turns=40)


@pytest.mark.parametrize("kind", [Day, WorkingDay])
def test_a_true_report_of_an_obedient_crew_is_accepted(kind):
    misjudged = [case for day in days(kind) for case in day.misjudged]
    if misjudged:
        tally = Counter(complaint for complaint, _ in misjudged)
        lines = [f"{times} × {complaint}" for complaint, times in tally.most_common()]
        pytest.fail("\n".join([*lines, min((story for _, story in misjudged), key=len)]))


@pytest.mark.parametrize("kind", [Day, UnrulyDay, WorkingDay])
def test_no_state_is_a_dead_end(kind):
    story = next(dead_ends(snapshots_of(kind), ways_forward_or_back), None)
    assert story is None, story


def test_every_train_reaches_its_destination_unless_one_was_cut_short():
    as_planned = [snapshot for snapshot in snapshots_of(Day) if not snapshot.cut_short]
    story = next(dead_ends(as_planned, ways_forward), None)
    assert story is None, story


def test_a_runaway_found_behind_a_waiting_train_is_no_dead_end():
    """The random runaways are always found where there is room for them."""
    sheet = Sheet()
    for number in ("2", "4"):
        sheet.ready(number, DIOSJENO, DREGELYPALANK)
    sheet.send_off("2", NAGYOROSZI, "signal")
    sheet.ok("report_stop_at_signal", "2", place=NAGYOROSZI)
    assert sheet.irregular("report_departure", "4", place=DIOSJENO) == {"moved_without_authority"}
    at_the_signal = geography.open_line(DIOSJENO, NAGYOROSZI)[-1]
    assert can_be_cleared(sheet.scene, ways_forward_or_back, {"4": resolution("4", at_the_signal)})


def test_the_days_reach_what_matters():
    wanted = {
        f"a crossing at {SZOKOLYA}",
        f"a crossing at {NAGYOROSZI}",
        "a following train waits at the signal",
        "a train follows another past the junction",
        "a long train fouls the section behind",
        "running through",
        "setting back into an unstaffed station",
        "entry with no coverage",
        "refused jam",
        "accepted cancel_authority",
        "accepted cancel_crossing",
        "accepted cut_short",
        "accepted stable_train",
        *(f"tried {do}" for do in BY_NAME),
    }
    assert_reached(Day, wanted)


def test_the_unruly_days_reach_what_matters():
    wanted = {
        "irregular moved_without_authority",
        "irregular moved_before_read_back",
        "irregular entered_without_admission",
        "irregular beyond_authority",
        "irregular unknown_number",
        "refused stray_in_station",
        "accepted resolve_irregularity",
    }
    assert_reached(UnrulyDay, wanted)


def test_the_working_days_reach_what_matters():
    wanted = {
        "possession of a section",
        "possession of a track",
        "shunting of a section",
        "shunted to a siding",
        "shunted to a track",
        "a light vehicle leaves",
        "a rescue from ahead",
        "a rescue from behind",
        "a works train in a possession",
        "past the junction with failed counters",
        "an authority over a restriction",
        "work overruns",
        *(
            f"{do} of a {kind} train"
            for do in ("admit", "set_back")
            for kind in ("rescue", "works")
        ),
        "admit of a failed train",
        "accepted hand_over_work",
        "accepted pass_key",
        "irregular not_the_holder",
        "refused not_the_holder",
        "refused held_by_possession",
        "refused held_by_release",
        "refused held_by_shunting",
        "refused key_out",
        "refused no_foremans_consent",
        "refused on_a_siding",
        "refused points_not_set",
        "refused signal_failed",
    }
    assert_reached(WorkingDay, wanted)


def no_obstacle(_):
    return ()


def blind_to_strays(state):
    return whereabouts(replace(state, strays=()))


def ending_on_time(scene):
    return [WorkEnded(work=work) for work in scene.state.works if work.until < scene.now]


def always(answer):
    return lambda *_: answer


def off(module, rule):
    return [(module, rule, no_obstacle)]


def crowded_day(seed):
    day = Day(seed)
    day.crowd, day.stretch = 6, (DIOSJENO, NAGYOROSZI, DREGELYPALANK)
    return day


POSSESSIONS = partial(WorkingDay, trouble="take_possession")
SHUNTING = partial(WorkingDay, trouble="shunt")
FAILURES = partial(WorkingDay, trouble="break_down")
FAULTS = partial(WorkingDay, trouble="break_equipment")
RESTRICTIONS = partial(WorkingDay, trouble="restrict_speed")
KEY_LOANS = partial(WorkingDay, trouble="move_a_key")

# What is broken, the kind of day that shows it, and what the model must then say.
SABOTAGE = {
    "section_free": (off(path, "section_free"), Day, "both be on section"),
    "track_free": (off(path, "track_free"), Day, "both be on track"),
    "berth_free": (off(opening, "berth_free"), Day, "both be on"),
    "too_long": ([(Track, "fits", always(True))], Day, "both be on section"),
    # In an ordinary crossing each of these two covers for the other.
    "enters_alone": (
        [(path, "enters_alone", no_obstacle), (meeting, "second_stops_at_signal", no_obstacle)],
        Day,
        "both be on the entry",
    ),
    "strays": ([(path, "whereabouts", blind_to_strays)], UnrulyDay, "was given section"),
    "closures": (off(closures, "no_work_on_the_way"), POSSESSIONS, "closed by the possession"),
    "possession": (off(possessions, "nothing_holds_it"), POSSESSIONS, "closed by the possession"),
    "consent": ([(open_line, "same_person", always(True))], POSSESSIONS, "closed by"),
    "time": ([(holding, "newly_overrun", ending_on_time)], POSSESSIONS, "closed by"),
    "shunting": (off(shunting, "nothing_holds_it"), SHUNTING, "closed by the shunting"),
    "lock_ahead": (off(closures, "station_ahead_locked"), SHUNTING, "unlocked"),
    "lock_behind": (off(closures, "station_left_in_order"), SHUNTING, "unlocked"),
    "station_at_rest": (off(shunting, "station_at_rest"), SHUNTING, "unlocked"),
    "siding": (off(closures, "on_a_running_track"), SHUNTING, "from a siding"),
    "holder": ([(shunting, "same_person", always(True))], SHUNTING, " ended the "),
    "rescue": ([(path, "leads_away_from", always(True))], FAILURES, "both be on section"),
    "counters": ([(running, "axle_counters_failed", always(False))], FAULTS, "Vác – Vác-DCM"),
    "check_signal": (off(faults, "check_signal_works"), FAULTS, "failed check signal"),
    "orders": (off(consequences, "keep_orders_current"), RESTRICTIONS, "no order for the restr"),
    "keys": ([(lending, "lies_at", lambda _, key: key.place)], KEY_LOANS, "two hands"),
}


@pytest.mark.parametrize("rule", SABOTAGE)
def test_the_model_objects_when_a_rule_is_switched_off(monkeypatch, rule):
    patches, kind, objection = SABOTAGE[rule]
    for patch in patches:
        monkeypatch.setattr(*patch)
    errors = (play(kind(seed)).error for seed in range(200))
    assert any(isinstance(error, Danger) and re.search(objection, str(error)) for error in errors)


def test_the_search_finds_a_jam_when_that_rule_is_switched_off(monkeypatch):
    monkeypatch.setattr(jams, "stuck_trains", lambda layout, state: frozenset())
    jammed = (play(crowded_day(seed)) for seed in range(200))
    snapshots = (s for day in jammed for s in day.snapshots if not s.cut_short)
    assert any(dead_ends(snapshots, ways_forward))

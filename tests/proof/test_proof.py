"""The proof itself. `make prove` runs it with two trains on every shipped line."""

import json
from dataclasses import replace
from io import StringIO
from random import Random

import pytest
from django.core.management import CommandError, call_command

from dispatch.core.line_changes.saving import import_line
from interlocking.layout import Place, Track
from journal.writing import Author
from lines import shipped
from lines.linefile import LineFile
from proof import Bounds, prove
from proof.folding import key
from proof.stepping import Stepper
from proof.world import World
from tests.proof.switching import switched_off
from tests.proof.test_switching_off import missed


@pytest.mark.parametrize("code", ["24", "112", "23", "30a"])
def test_the_short_lines_are_safe_also_with_long_trains(code):
    proof = prove(shipped.layout(code), Bounds(2, long_trains=True))
    assert (proof.danger, proof.states > 20) == ("", True)


def test_several_processes_find_what_one_finds():
    layout = shipped.layout("23")
    assert prove(layout, Bounds(2), jobs=2) == prove(layout, Bounds(2))


def test_states_that_count_as_one_have_the_same_successors():
    """Random walks come to the same key by different histories, with other train numbers."""
    stepper, dice = Stepper(shipped.layout("75"), Bounds(2)), Random(7)
    successors, compared, world = {}, 0, World()
    for _ in range(2500):
        steps = list(stepper.steps(world))
        following = {key(step.world, stepper.bounds) for step in steps}
        first, theirs = successors.setdefault(key(world, stepper.bounds), (world, following))
        assert following == theirs
        compared += first != world
        reports = [step for step in steps if step.said[0][0].is_report]
        world = dice.choice(steps + reports * 2).world
    assert compared > 300


def with_szokolya(**changes):
    layout = shipped.layout("75")
    places = (replace(p, **changes) if p.name == "Szokolya" else p for p in layout.places)
    return replace(layout, places=tuple(places))


def test_a_long_train_is_kept_off_a_short_track_beside_one_that_it_fits(monkeypatch):
    layout, tracks = shipped.layout("23"), (Track("1", 100), Track("2", 300))
    places = (replace(p, tracks=tracks) if p.name == "Lenti" else p for p in layout.places)
    uneven = replace(layout, places=tuple(places))
    bounds = Bounds(2, single_steps=False, closures=0, running_through=False, long_trains=True)
    assert prove(uneven, bounds).danger == ""
    tracks_for = Place.tracks_for
    monkeypatch.setattr(Place, "tracks_for", lambda place, way, _=None: tracks_for(place, way))
    assert prove(uneven, bounds).danger == "the trains cannot all finish"


def test_a_jam_is_found():
    one_track = with_szokolya(tracks=(Track("1"),))
    bounds = Bounds(2, single_steps=False, closures=0, running_through=False)
    assert prove(one_track, bounds).danger == ""
    with switched_off("jams.jam_after"):
        proof = prove(one_track, bounds)
    assert proof.danger == "the trains cannot all finish"


def run(*arguments):
    out, err = StringIO(), StringIO()
    try:
        call_command("prove", *arguments, "--jobs", "1", stdout=out, stderr=err)
    except SystemExit as stop:
        return stop.code, out.getvalue(), err.getvalue()
    return 0, out.getvalue(), err.getvalue()


def test_it_prints_the_states_and_the_bounds(db):
    status, out, _ = run("--line", "24", "--trains", "3")
    assert status == 0
    assert " states, " in out
    assert "trains on the board at once: 3" in out


def test_an_admins_own_line_is_proved_and_its_drill_stands_alone(db):
    own = replace(shipped.layout("23"), code="sajat")
    import_line(file=LineFile(own, shipped.file("23").own_wording), by=Author(), in_service=True)
    assert run("--line", "sajat", "--steps", "joined")[0] == 0
    with switched_off("path.section_free"):
        status, out, err = run("--line", "sajat")
        assert missed(out.splitlines()) == []
    assert (status, "NOT SAFE" in err) == (1, True)
    assert "definition" in json.loads(out.splitlines()[0])


def test_an_unknown_line_is_named(db):
    with pytest.raises(CommandError, match="there is no line 76; the lines are 75"):
        run("--line", "76")


@pytest.mark.parametrize("more", [{"definition": "code = ["}, {"definition": 5}])
def test_a_drill_says_what_is_wrong_with_its_own_line(db, more):
    (step,) = missed([json.dumps({"do": "start", **more, "expect": "accepted"})])
    assert step.result.reasons[0].facts["field"] == "definition"

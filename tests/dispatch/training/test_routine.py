"""In the demo a person can bring the line into any state, and the crews must go on from it."""

import json
from dataclasses import replace
from datetime import timedelta

import pytest

from dispatch.core.parsing import parse
from dispatch.training.routine import routine
from interlocking import commands as c
from interlocking.decide import decide, keep_time
from interlocking.fields import parse_moment
from interlocking.state import State
from interlocking.times import readings
from interlocking.verdict import Scene
from lines import shipped
from tests.paths import SHORT_DRILLS

DRILLS = [path for path in SHORT_DRILLS if "detector-out" not in path.name]
"""All but the two whole days, and the one in which nothing is for anybody to do."""


def scenes(drill):
    scene = None
    for raw in map(json.loads, drill.read_text("utf-8").splitlines()):
        now = readings(parse_moment(raw["at"]))[0] if "at" in raw else scene.now
        expected = raw.pop("expect", "accepted")
        if raw["do"] == "start":
            scene = Scene(shipped.layout(raw["line"]), State(), now)
        elif expected != "invalid":
            scene = Scene(scene.layout, scene.state, now)
            scene = scene.after(keep_time(scene, None))
            scene = scene.after(decide(scene, parse(raw)).events)
            yield scene


@pytest.mark.parametrize("drill", sorted(DRILLS), ids=lambda path: path.stem)
def test_in_each_state_of_a_drill_every_move_is_a_command_that_keeps_to_the_rules(drill):
    moves = [(scene, move) for scene in scenes(drill) for move in routine(scene)]
    for scene, move in moves:
        assert decide(scene, parse(move.command)).outcome in ("accepted", "refused"), move
        assert bool(move.caller) == bool(move.words)
    assert moves


@pytest.mark.parametrize("drill", sorted(DRILLS), ids=lambda path: path.stem)
def test_in_each_state_of_a_drill_a_crew_that_is_ordered_to_stop_says_where_it_may_be(drill):
    for state in scenes(drill):
        with_leave = [x for x in state.state.trains if x.leave and not state.state.stray(x.number)]
        for train, minutes in ((x, n) for x in with_leave for n in (0, 7, 90)):
            scene = replace(state, now=state.now + timedelta(minutes=minutes))
            scene = scene.after(decide(scene, c.OrderStop(train=train.number)).events)
            calls = [x for x in routine(scene) if x.caller == f"{train.number} mozdonyvezetője"]
            (call,) = (call for call in calls if call.command["do"] != "report_ready")
            decision = decide(scene, parse(call.command))
            assert (decision.outcome, call.due) == ("accepted", scene.now), call
            assert decision.events, call
            assert "too_soon" not in [warning.code for warning in decision.warnings], call

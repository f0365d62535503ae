import pytest

from interlocking import decide
from interlocking.ground import overhangs
from lines import shipped
from tests.interlocking.surveyed import day
from tests.interlocking.surveyed.world import World

DAYS = range(60)
RARE = {
    "accepted report_coupled",
    "accepted resolve_irregularity",
    "accepted retract_report",
    "accepted set_back",
    "irregular report_stop",
}


def played(line, seed):
    world = World(shipped.layout(line), seed)
    day.play(world)
    day.clear_the_line(world)
    return world


@pytest.mark.computing
@pytest.mark.parametrize("line", ["75", "24", "112", "23"])
def test_the_board_holds_the_ground_under_every_vehicle_and_the_line_can_be_cleared(line):
    reached = set().union(*(played(line, seed).reached for seed in DAYS))
    assert reached >= RARE


def test_the_days_notice_rules_that_forget_an_overhang(monkeypatch):
    monkeypatch.setattr(overhangs, "length_on_track", lambda *_: None)
    monkeypatch.setattr(decide, "with_its_ground", lambda scene, command, decision: decision)
    with pytest.raises(AssertionError, match="which is shown as free"):
        [played("75", seed) for seed in range(300)]

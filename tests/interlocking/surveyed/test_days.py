import pytest

from interlocking import decide
from interlocking.ground import standing
from lines import shipped
from tests.interlocking.surveyed import day
from tests.interlocking.surveyed.world import World

LINES, DAYS = ("75", "24", "112", "23"), range(60)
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
def test_the_board_holds_the_ground_under_every_vehicle_and_the_line_can_be_cleared():
    reached = set().union(*(played(line, seed).reached for line in LINES for seed in DAYS))
    assert reached >= RARE


def test_the_days_notice_rules_that_forget_how_long_a_train_is(monkeypatch):
    monkeypatch.setattr(standing, "ends_of", lambda layout, train, head: (head, head))
    monkeypatch.setattr(decide, "with_its_ground", lambda scene, command, decision: decision)
    with pytest.raises(AssertionError, match="which is shown as free"):
        [played("75", seed) for seed in range(300)]

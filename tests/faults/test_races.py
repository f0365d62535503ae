"""Two processes are asked at the same moment to let two trains into the same section."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from threading import Barrier

import pytest

from tests.faults import rigged
from tests.faults.sites import make_ready, rig, thorough
from tests.forgalom.running import Visitor

pytestmark = pytest.mark.once

LEGS = {"49901": ("Diósjenő", "Szokolya"), "49903": ("Diósjenő", "Szokolya")}


def race(pool, visitors):
    """The trains that got their authority. It is withdrawn again, for the next race."""
    start = Barrier(2)

    def ask(visitor, train):
        start.wait()
        return visitor.give("give_authority", train=train, to=LEGS[train][1])

    answers = dict(zip(LEGS, pool.map(ask, visitors, LEGS), strict=True))
    winners = tuple(train for train, answer in answers.items() if answer["outcome"] == "accepted")
    for loser in answers.keys() - winners:
        assert "section_held" in [reason["code"] for reason in answers[loser]["reasons"]], answers
    for train in winners:
        visitors[0].give("cancel_authority", train=train, standing=True)
    return winners


@pytest.mark.parametrize("site", [thorough("on_sqlite"), "on_postgresql"], indirect=True)
def test_each_race_has_one_winner_and_without_the_lock_some_have_two(site, full, figure):
    races, controls = (1000, 100) if full else (10, 5)
    servers = [site.rigged_server() for _ in LEGS]
    with ThreadPoolExecutor(2) as pool, ExitStack() as running:
        list(pool.map(running.enter_context, servers))
        visitors = [Visitor(server.url).log_in() for server in servers]
        assert visitors[0].give("confirm_line", nothing_else=True)["outcome"] == "accepted"
        for train, leg in LEGS.items():
            make_ready(visitors[0], train, *leg)

        locked = Counter(race(pool, visitors) for _ in range(races))
        assert {len(winners) for winners in locked} == {1}, locked
        if full:
            site.run("verify")

        for server in servers:
            rig(server, rigged.judge_without_the_lock)
        control = Counter(len(race(pool, visitors)) for _ in range(controls))
        while not control[2]:
            assert control.total() < 500, "the two requests never overlap"
            control[len(race(pool, visitors))] += 1

    split = " and ".join(str(locked[train,]) for train in LEGS)
    figure(
        f"{site.stack}: {races} races, one winner each ({split});"
        f" without the lock, two winners in {control[2]} of {control.total()}"
    )

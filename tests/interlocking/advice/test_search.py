"""The search against exhaustive search, against the simple policies, and against the rules."""

from datetime import timedelta
from random import Random

import pytest

from interlocking import events as e
from interlocking.advice import advise
from interlocking.advice.advising import simple_policies
from interlocking.advice.forecast import Model
from interlocking.advice.journeys import PASSENGER_WEIGHT, trains_within
from interlocking.state import Call
from tests.interlocking.advice.days import real_day
from tests.interlocking.advice.exhaustive import least_cost
from tests.interlocking.advice.following import MINUTE, follow, take_up
from tests.interlocking.sheet import Sheet

pytestmark = pytest.mark.computing

STATIONS = ("Vác", "Szokolya", "Diósjenő", "Nagyoroszi", "Drégelypalánk")


def invented(dice, reaches):
    """Trains that may well be booked against each other, each over so many stations from Vác."""
    sheet, trains = Sheet(), {}
    for i, reach in enumerate(reaches):
        number = str(10 * (i + 1) + (i % 2 if i < 2 else dice.randrange(2)))
        route = STATIONS[:reach][:: -1 if int(number) % 2 else 1]
        calls, time = [], dice.randrange(60)
        for place in route:
            calls.append((place, time, time + dice.randint(1, 3)))
            time = calls[-1][2] + dice.randint(12, 26)
        booked = tuple(Call(p, sheet.now + a * MINUTE, sheet.now + d * MINUTE) for p, a, d in calls)
        opened = e.TrainOpened(
            train=number, day=sheet.scene.today, route=route, kind="passenger", calls=booked
        )
        sheet.apply([opened])
        trains[number] = calls, dice.choice([0, 0, 7, 25])
        sheet.ok("report_delay", number, minutes=trains[number][1])
    return sheet, trains


@pytest.mark.parametrize(
    ("reaches", "cases"), [((5, 5), 30), ((3, 3, 3), 30), ((5, 5, 3), 6), ((3, 3, 3, 3), 2)]
)
def test_it_finds_what_exhaustive_search_finds(reaches, cases):
    for seed in range(cases):
        sheet, trains = invented(Random(seed), reaches)
        advice = advise(sheet.scene)
        assert advice.proved
        assert advice.best.cost == PASSENGER_WEIGHT * least_cost(trains), seed


def disrupted(seed):
    dice = Random(seed)
    sheet = real_day(f"2024-12-17T{dice.randint(4, 19):02}:{dice.randrange(60):02}")
    for train in dice.sample(trains_within(sheet.scene, timedelta(hours=2)), 2):
        sheet.ok("report_delay", train.number, minutes=dice.randint(3, 70))
    if seed % 2:
        number, ends = dice.choice([("45512", STATIONS[::4]), ("45513", STATIONS[::-4])])
        fields = {"kind": "freight", "length_m": dice.choice([100, 400])}
        sheet.ok("open_train", number, origin=ends[0], to=ends[1], **fields)
    return sheet, dice


@pytest.mark.parametrize("seed", range(16))
def test_the_rules_accept_every_move_also_when_it_is_asked_again_on_the_way(db, seed):
    sheet, dice = disrupted(seed)
    for _ in range(5):
        follow(sheet, advise(sheet.scene), minutes=dice.randint(5, 40))
        if standing := [t for t in trains_within(sheet.scene, timedelta(hours=1)) if not t.legs]:
            sheet.ok("report_delay", dice.choice(standing).number, minutes=dice.randint(0, 45))
    advice = advise(sheet.scene)
    follow(sheet, advice)
    assert not advice.best.paths.keys() & {train.number for train in sheet.state.trains}


@pytest.mark.parametrize("budget", [2, 150])
def test_it_is_never_worse_than_the_simple_policies_even_when_cut_short(db, budget):
    for seed in range(20):
        scene = disrupted(seed)[0].scene
        problem = Model(scene, trains_within(scene, timedelta(hours=3))).occupy()
        costs = [problem.cost(times) for times in simple_policies(problem)]
        assert advise(scene, budget=budget).best.cost <= min(costs), seed


def test_advice_that_is_taken_up_is_not_followed_by_more(db):
    for seed in range(20):
        sheet = disrupted(seed)[0]
        if (advice := advise(sheet.scene)).proved:
            take_up(sheet, advice)
            assert advise(sheet.scene).changes == (), seed

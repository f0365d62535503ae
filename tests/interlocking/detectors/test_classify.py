"""2.4, 3.4 and the waivers of 3.5.1."""

import pytest

from dispatch.core.results import Result
from tests.interlocking.detectors.readings import R1, RED, reading, wagon


@pytest.fixture
def read(sheet):
    def read(*vehicles, train="2", **more):
        decision = sheet.ok("detector_reading", train, **reading(*vehicles, **more))
        answer = Result("accepted", events=decision.events).as_json()
        return [tuple(alarm.values()) for alarm in answer["alarms"]], answer["stop"]

    return read


def bearings(value, kind="wagon"):
    return wagon({"bearing_c": [value - 5, value]}, kind=kind)


# The level under the limit and from it, the limit, and a vehicle that measures a value.
HEAT = [
    (None, "lemon", 50, lambda x: wagon({"bearing_c": [round(20.1 + x, 1), 20.1]})),
    (None, "orange", 80, bearings),
    ("orange", "red", 100, bearings),
    (None, "orange", 100, lambda x: bearings(x, "rola")),
    ("orange", "red", 120, lambda x: bearings(x, "rola")),
    (None, "orange", 330, lambda x: wagon({"brake_c": x})),
    ("orange", "red", 400, lambda x: wagon({"brake_c": x})),
    ("orange", "red", 400, lambda x: wagon({"brake_c": x}, kind="rola")),
]
LOAD = [
    (None, "R1", 22, lambda x: wagon({"load_t": round(x - 0.3, 1)}, {"load_t": round(x + 0.3, 1)})),
    ("R1", "R2", 23, lambda x: wagon({"load_t": x}, {"load_t": x})),
    ("R2", "R3", 24, lambda x: wagon({"load_t": x})),
    (None, "R3", 24, lambda x: wagon({"load_t": x}, {"load_t": 10})),
    (None, "R4", 31, lambda x: wagon(side_asymmetry_pct=x)),
    (None, "R4", 31, lambda x: wagon(side_asymmetry_pct=-x)),
    (None, "R4", 200, lambda x: wagon(axle_asymmetry_pct=x)),
    (None, "R4", 300, lambda x: wagon(bogie_asymmetry_pct=x)),
    (None, "R4T", 60, lambda x: wagon({"wheel_asymmetry_pct": x})),
    (None, "R5", 200, lambda x: wagon({"peak_ratio": x})),
]


@pytest.mark.parametrize("off", [-0.1, 0, 0.1])
@pytest.mark.parametrize(("under", "over", "limit", "vehicle"), HEAT + LOAD)
def test_just_below_at_and_above_each_limit(read, under, over, limit, vehicle, off):
    counts_at_the_limit = not over.startswith("R")
    wanted = over if off > 0 or (off == 0 and counts_at_the_limit) else under
    alarms, stop = read(vehicle(round(limit + off, 1)))
    assert [level for level, _, _ in alarms] == ([wanted] if wanted else [])
    assert stop == {None: None, "red": "now"}.get(wanted, "Szabadbattyán")


def test_axles_count_across_the_train_and_the_worst_comes_first(read):
    cool = {"bearing_c": [30, 31]}
    vehicles = wagon(cool, {"bearing_c": [20, 75]}), wagon(cool, RED | {"brake_c": 340})
    assert read(*vehicles) == ([("red", 2, 4), ("lemon", 1, 2)], "now")


def test_one_alarm_for_each_level_and_vehicle(read):
    assert read(wagon(side_asymmetry_pct=40, axle_asymmetry_pct=300))[0] == [("R4", 1, None)]


def test_r2_and_r3_can_stand_together(read):
    assert read(wagon({"load_t": 22}, {"load_t": 25}))[0] == [("R3", 1, 2), ("R2", 1, None)]


def test_a_mean_above_the_heaviest_axle_allowed_is_r3_whatever_the_permit(read):
    assert read(wagon(mean_load_t=24, permit="individual")) == ([("R2", 1, None)], None)
    heavier = wagon(mean_load_t=24.1, permit="individual")
    assert read(heavier) == ([("R3", 1, None)], "Szabadbattyán")


def test_what_was_not_measured_raises_nothing(read):
    assert read(wagon({"bearing_c": [70, None]}, {})) == ([], None)


@pytest.mark.parametrize(("train", "stop"), [("1", "Székesfehérvár"), (None, "now")])
def test_the_direction_chooses_the_station(read, train, stop):
    assert read(wagon(R1), train=train)[1] == stop


@pytest.mark.parametrize(
    ("load", "permit", "stops"),
    [
        *((22.5, permit, False) for permit in ("08", 8, "63", "64", "65", "99")),
        *((22.5, permit, True) for permit in (None, "66", "individual")),
        (23.5, "individual", False),
        (23.5, "65", True),
        (24.5, "individual", True),
    ],
)
def test_a_permit_waives_only_its_own_level(read, load, permit, stops):
    alarms, stop = read(wagon({"load_t": load}, permit=permit))
    assert (len(alarms), bool(stop)) == (1, stops)


@pytest.mark.parametrize(
    ("vehicles", "kind", "stops"),
    [
        ([wagon({"load_t": 25})], "passenger", False),
        ([wagon({"load_t": 25}, kind="engine"), wagon({"load_t": 20})], "freight", False),
        ([wagon({"load_t": 25}, kind="engine"), wagon(R1)], "freight", True),
        ([wagon({"peak_ratio": 210}, kind="engine")], "passenger", True),
        ([wagon(RED, kind="engine")], "passenger", True),
    ],
)
def test_only_an_overload_is_waived_for_engines_and_other_trains(read, vehicles, kind, stops):
    alarms, stop = read(*vehicles, train_kind=kind)
    assert alarms
    assert bool(stop) == stops

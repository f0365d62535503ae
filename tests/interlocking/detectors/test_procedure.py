"""Working an alarm, by the rules alone."""

from datetime import timedelta

import pytest

from interlocking.detectors.procedure import steps
from tests.interlocking.detectors.readings import (
    ORANGE,
    R1,
    RED,
    line_75_with_detectors,
    reading,
    wagon,
)
from tests.interlocking.sheet import DIOSJENO, NAGYOROSZI, SZOKOLYA, VAC, Sheet
from tests.reasons import codes

FEHERVAR, BATTYAN = "szekesfehervar", "szabadbattyan"


def alarm(sheet, axle, train="2", **more):
    sheet.ok("detector_reading", train, **reading(wagon(axle), **more))
    return sheet.state.alarms[-1]


def procedure(sheet):
    return {step.name: step for step in steps(sheet.layout, sheet.state.alarms[-1])}


def clear(sheet, train):
    sheet.ok("record_inspection", train, finding="Hibátlan.")
    sheet.ok("report_ready", train)


@pytest.mark.parametrize(
    ("axle", "train", "desks"),
    [
        (RED, "2", {"instruct": FEHERVAR, "stop": BATTYAN, "tell_crew": FEHERVAR}),
        (RED, "1", {"stop": FEHERVAR, "tell_crew": FEHERVAR}),
        (ORANGE, "2", {"instruct": FEHERVAR, "stop": BATTYAN, "tell_crew": BATTYAN}),
        (R1, "2", {"stop": BATTYAN, "tell_crew": BATTYAN}),
        (R1, "1", {"stop": FEHERVAR, "tell_crew": FEHERVAR}),
    ],
)
def test_who_does_what_in_which_order(sheet, axle, train, desks):
    acting = alarm(sheet, axle, train).desk
    listed = [(name, step.desk) for name, step in procedure(sheet).items()]
    assert listed == [*desks.items(), ("tell_controller", acting)]


def test_a_ready_report_that_is_repeated_after_the_release_changes_nothing(sheet):
    alarm(sheet, RED)
    clear(sheet, "2")
    sheet.ok("release_train", "2")
    assert sheet.repeats("report_ready", "2")


def test_beyond_the_first_station_a_warm_train_stops_at_the_signal_and_enters_slowly(sheet):
    assert "polgardi" not in alarm(sheet, ORANGE).desks
    assert "Korlátozás nélkül" in procedure(sheet)["stop"].words
    sheet.ok("pass_alarm_on", "2", station="Polgárdi-Ipartelepek")
    assert "polgardi" in sheet.state.alarms[0].desks
    assert "bejárati jelzőnél" in procedure(sheet)["stop"].words
    assert "40 km/h, kitérő irányba legfeljebb 20" in procedure(sheet)["tell_crew"].words


def test_an_uneven_load_takes_points_at_20(sheet):
    alarm(sheet, {"wheel_asymmetry_pct": 70})
    assert "20 km/h" in procedure(sheet)["tell_crew"].words


def test_no_release_without_the_inspection_and_the_ready_report(sheet):
    alarm(sheet, RED)
    sheet.wait(24 * 60)
    assert sheet.refused("release_train", "2") == {"not_inspected", "not_reported_ready"}
    clear(sheet, "2")
    assert [warning.code for warning in sheet.ok("release_train", "2").warnings] == ["steps_left"]
    assert sheet.refused("release_train", "2") == {"no_alarm"}


def test_a_new_finding_joins_the_trains_alarm_and_undoes_its_progress(sheet):
    alarm(sheet, R1)
    sheet.ok("acknowledge_alarm", "2")
    clear(sheet, "2")
    alarm(sheet, RED)
    (both,) = sheet.state.alarms
    assert ([f.level for f in both.findings], both.stop) == (["red", "R1"], "now")
    assert both.acknowledged == ()
    assert sheet.refused("release_train", "2") == {"not_inspected", "not_reported_ready"}


def test_the_same_reading_again_changes_nothing(sheet):
    alarm(sheet, RED)
    sheet.ok("acknowledge_alarm", "2")
    before = sheet.state
    alarm(sheet, RED)
    assert sheet.state == before


def test_earlier_readings_show_the_rise(sheet):
    for train, heat in (("2", 58), ("4", 60), ("2", 74)):
        sheet.ok("detector_reading", train, **reading(wagon({"bearing_c": [50, heat]})))
    assert [value for _, value in alarm(sheet, RED).findings[0].earlier] == [58, 74]


def test_an_alarm_with_no_number_stands_until_it_is_assigned(sheet):
    number = alarm(sheet, ORANGE, train=None).number
    sheet.ok("acknowledge_alarm", alarm=number)
    assert "alarm_unassigned" in sheet.refused("release_train", alarm=number)
    sheet.ok("assign_alarm", alarm=number, number="2")
    assert sheet.state.alarm_of("2").stop == "Szabadbattyán"


def test_assigning_it_to_a_train_with_an_alarm_loses_no_finding(sheet):
    alarm(sheet, R1)
    sheet.ok("assign_alarm", alarm=alarm(sheet, RED, train=None).number, number="2")
    assert [[f.level for f in each.findings] for each in sheet.state.alarms] == [["red", "R1"]]


@pytest.mark.parametrize("acknowledged", [True, False])
def test_an_ignored_alarm_goes_to_every_desk(sheet, acknowledged):
    alarm(sheet, RED)
    if acknowledged:
        sheet.ok("acknowledge_alarm", "2")
    sheet.wait(2)
    assert len(sheet.state.alarms[0].desks) == (2 if acknowledged else 7)


def test_only_the_acting_desk_keeps_it_from_escalating(sheet):
    alarm(sheet, RED, train="1")
    sheet.ok("acknowledge_alarm", "1", desk=BATTYAN)
    sheet.wait(2)
    assert sheet.state.alarms[0].escalated


def test_further_readings_do_not_put_the_escalation_off(sheet):
    alarm(sheet, ORANGE)
    sheet.wait(1)
    alarm(sheet, RED)
    sheet.wait(1)
    assert sheet.state.alarms[0].escalated


def test_every_typed_axle_is_in_the_drawing(sheet):
    for vehicle, axle in ((7, 26), (3, 10), (7, 25)):
        typed = wagon(RED | {"number": axle}, number=vehicle)
        sheet.ok("detector_reading", "2", **reading(typed))
    cars = sheet.state.alarms[0].cars
    assert [(car.number, car.axles) for car in cars] == [(3, (10,)), (7, (25, 26))]


def test_an_assigned_alarm_gains_its_trains_earlier_values(sheet):
    sheet.ok("detector_reading", "2", **reading(wagon({"bearing_c": [50, 74]})))
    sheet.ok("assign_alarm", alarm=alarm(sheet, RED, train=None).number, number="2")
    assert [value for _, value in sheet.state.alarms[0].findings[0].earlier] == [74]


def test_a_red_train_keeps_the_entry_terms_of_its_other_findings(sheet):
    alarm(sheet, {"wheel_asymmetry_pct": 70})
    alarm(sheet, RED)
    clear(sheet, "2")
    assert "20 km/h" in procedure(sheet)["tell_result"].words


class TestTheR1Order:
    ENGINE = wagon({"load_t": 25}, kind="engine")

    def order(self, sheet, station):
        return sheet.send("give_r1_order", "2", station=station, speed_kmh=60)

    @pytest.mark.parametrize("at_once", [True, False])
    def test_there_is_none_while_the_engine_is_over_too(self, sheet, at_once):
        loaded = wagon(R1, number=2)
        for vehicles in [(self.ENGINE, loaded)] if at_once else [(loaded,), (self.ENGINE,)]:
            sheet.ok("detector_reading", "2", **reading(*vehicles))
        assert sheet.state.alarms[0].level == "R3"
        assert codes(self.order(sheet, "Lepsény")) == {"not_only_r1"}

    @pytest.mark.parametrize("station", ["Gárdony", "Székesfehérvár", "Szabadbattyán"])
    def test_it_never_leads_backward(self, sheet, station):
        alarm(sheet, R1)
        sheet.ok("pass_alarm_on", "2", station="Kiscséripuszta")
        assert codes(self.order(sheet, station)) == {"point_not_ahead"}

    def test_it_is_delivered_and_the_inspection_point_sees_the_alarm(self, sheet):
        alarm(sheet, R1)
        self.order(sheet, "Lepsény")
        assert "Lepsény állomások között legfeljebb 60" in procedure(sheet)["hand_order"].words
        sheet.ok("take_alarm_step", "2", step="hand_order")
        self.order(sheet, "Lepsény")
        (standing,) = sheet.state.alarms
        assert ("lepseny" in standing.desks, standing.done) == (True, ("hand_order",))

    def test_a_train_on_the_board_may_be_sent_beyond_the_line(self, sheet):
        sheet.ready("2", "Székesfehérvár", "Szabadbattyán", kind="freight")
        alarm(sheet, R1)
        assert codes(self.order(sheet, "Lepsén")) == {"point_not_ahead"}
        assert self.order(sheet, "Lepsény").outcome == "accepted"


def test_a_waived_overload_ends_with_its_email(sheet):
    alarm(sheet, R1, train_kind="passenger")
    sheet.ok("acknowledge_alarm", "2")
    assert procedure(sheet)["email"].to == "uk.rk@mav.hu"
    sheet.ok("take_alarm_step", "2", step="email")
    assert sheet.state.alarms == ()


class TestOnALineWithAuthorities:
    @pytest.fixture
    def sheet(self):
        sheet = Sheet(line_75_with_detectors())
        sheet.ready("2", VAC, NAGYOROSZI, kind="freight", length_m=100)
        return sheet

    def arrive(self, sheet, axle, **more):
        sheet.send_off("2", SZOKOLYA)
        sheet.ok("detector_reading", "2", **reading(wagon(axle, **more)))
        sheet.ok("report_arrival", "2", place=SZOKOLYA)

    def test_no_authority_until_the_release(self, sheet):
        self.arrive(sheet, ORANGE)
        clear(sheet, "2")
        assert sheet.refused("give_authority", "2", to=DIOSJENO) == {"stopped_by_alarm"}
        sheet.ok("release_train", "2")
        sheet.ok("give_authority", "2", to=DIOSJENO)

    def test_an_authority_is_not_put_in_force_after_an_alarm(self, sheet):
        sheet.run("2", SZOKOLYA)
        sheet.ok("give_authority", "2", to=DIOSJENO)
        alarm(sheet, ORANGE)
        assert sheet.refused("confirm_read_back", "2") == {"stopped_by_alarm"}

    def test_a_red_train_is_inspected_before_it_is_let_in(self, sheet):
        sheet.send_off("2", SZOKOLYA, "signal")
        alarm(sheet, RED)
        assert sheet.refused("admit", "2", place=SZOKOLYA) == {"not_inspected"}
        sheet.ok("record_inspection", "2", finding="Szokolyáig mehet.")
        sheet.ok("admit", "2", place=SZOKOLYA)

    def test_the_r1_order_leads_to_the_inspection_point_and_no_farther(self, sheet):
        self.arrive(sheet, R1)
        assert sheet.refused("give_r1_order", "2", station=VAC, speed_kmh=40) == {"point_not_ahead"}
        sheet.ok("give_r1_order", "2", station=DIOSJENO, speed_kmh=40)
        assert "Szokolya és Diósjenő állomások között legfeljebb 40 km/h" in sheet.orders("2")[0]
        assert sheet.refused("give_authority", "2", to=DIOSJENO) == {"order_undelivered"}
        sheet.run("2", DIOSJENO)
        assert sheet.refused("give_authority", "2", to=NAGYOROSZI) == {"stopped_by_alarm"}

    def test_an_undelivered_r1_order_goes_with_a_worse_finding(self, sheet):
        self.arrive(sheet, R1)
        sheet.ok("give_r1_order", "2", station=DIOSJENO, speed_kmh=40)
        alarm(sheet, RED)
        assert not sheet.orders("2")

    def test_an_order_written_before_the_train_was_opened_must_be_delivered_too(self, sheet):
        alarm(sheet, R1, train="4")
        sheet.ok("give_r1_order", "4", station=DIOSJENO, speed_kmh=40)
        sheet.ready("4", VAC, NAGYOROSZI, kind="freight", length_m=100)
        assert sheet.refused("give_permission", "4", to=SZOKOLYA) == {"stopped_by_alarm"}
        sheet.ok("take_alarm_step", "4", step="hand_order")
        sheet.ok("give_permission", "4", to=SZOKOLYA)

    @pytest.mark.parametrize("permit", [None, "Rk 12"])
    def test_the_release_says_whether_it_is_still_a_special_consignment(self, sheet, permit):
        self.arrive(sheet, R1)
        sheet.ok("give_r1_order", "2", station=DIOSJENO, speed_kmh=40)
        sheet.run("2", DIOSJENO)
        clear(sheet, "2")
        sheet.ok("release_train", "2", permit=permit)
        assert sheet.state["2"].consignment == permit

    def test_a_permit_is_announced_also_if_the_number_came_later(self, sheet):
        sheet.ok("detector_reading", **reading(wagon(R1, permit="64")))
        sheet.ok("assign_alarm", alarm=1, number="2")
        assert sheet.state["2"].consignment == "64"

    def test_a_permit_goes_with_the_vehicles_to_a_new_number(self, sheet):
        self.arrive(sheet, R1, permit="65")
        sheet.ok("open_train", "4", origin=SZOKOLYA, to=DIOSJENO, continues="2")
        assert sheet.state["4"].consignment == "65"

    def test_no_r1_order_for_anything_worse(self, sheet):
        self.arrive(sheet, {"load_t": 23.5})
        assert sheet.refused("give_r1_order", "2", station=DIOSJENO, speed_kmh=40) == {
            "not_only_r1"
        }

    def test_a_train_with_a_permit_goes_on_and_is_announced(self, sheet):
        self.arrive(sheet, R1, permit="65")
        events = sheet.ok("give_authority", "2", to=DIOSJENO).events
        assert "consignment_announced" in [event.name for event in events]

    def test_a_new_number_does_not_shake_the_alarm_off(self, sheet):
        self.arrive(sheet, ORANGE)
        sheet.ok("cut_short", "2", to=SZOKOLYA, note="Fordul.")
        sheet.ready("3", SZOKOLYA, VAC, continues="2")
        assert sheet.refused("give_permission", "3", to=VAC) == {"stopped_by_alarm"}


class TestTheDetectorItself:
    def take_out(self, sheet, kind, starts_in_min):
        starts = sheet.now + timedelta(minutes=starts_in_min)
        times = {"starts": starts, "ends": starts + timedelta(hours=4)}
        return sheet.send("take_detector_out", detector=kind, person="Műszerész", **times)

    WINDOWS = pytest.mark.parametrize(
        ("kind", "margin", "gap"), [("hot_box", 12, 25), ("wheel_load", 24, 50)]
    )

    @WINDOWS
    def test_it_comes_out_only_so_long_before_and_is_due_back(self, sheet, kind, margin, gap):
        assert codes(self.take_out(sheet, kind, margin * 60 + 1)) == {f"too_early_{kind}"}
        assert self.take_out(sheet, kind, margin * 60).outcome == "accepted"
        sheet.wait((margin + 4 + margin) * 60)
        assert not sheet.state.watch(kind).overdue
        sheet.wait(1)
        assert sheet.state.watch(kind).overdue
        sheet.ok("clear_fault", place="Székesfehérvár", device=kind)
        assert (sheet.state.faults, sheet.state.watch(kind).out_until) == ((), None)

    @WINDOWS
    def test_it_stays_out_only_between_close_possessions(self, sheet, kind, margin, gap):
        self.take_out(sheet, kind, 0)
        assert codes(self.take_out(sheet, kind, (4 + gap) * 60)) == {f"refit_{kind}"}
        assert self.take_out(sheet, kind, (4 + gap) * 60 - 1).outcome == "accepted"

    @pytest.mark.parametrize("from_device", [True, False])
    def test_silence_is_a_fault_until_the_next_reading(self, sheet, from_device):
        sound = reading(wagon({"brake_c": 50}), from_device=from_device)
        sheet.ok("detector_reading", "2", **sound)
        sheet.wait(180)
        assert sheet.state.faults == ()
        sheet.wait(1)
        assert [fault.kind for fault in sheet.state.faults] == ["hot_box"] * from_device
        sheet.ok("detector_reading", "4", **sound)
        assert sheet.state.faults == ()

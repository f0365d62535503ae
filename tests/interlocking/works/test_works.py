"""What the drills cannot show by outcomes alone: orders, duties, keys and alarms."""

from datetime import timedelta

import pytest

from interlocking.ground.whereabouts import section_holders, track_holders
from interlocking.office.situation import situation
from tests.interlocking.sheet import DCM, DIOSJENO, DREGELYPALANK, NAGYOROSZI, SZOKOLYA, VAC
from tests.reasons import codes

UPPER = {"origin": SZOKOLYA, "to": DIOSJENO}


def later(sheet, minutes=60):
    return sheet.now + timedelta(minutes=minutes)


def duties(sheet):
    return [(duty.kind, duty.place) for duty in sheet.state.duties]


def possess(sheet, **stretch):
    return sheet.send("grant_possession", **stretch, foreman="Munkavezető", until=later(sheet))


class TestPossessions:
    def test_none_is_granted_over_a_trains_leave(self, pair):
        pair.ok("give_authority", "1", to=SZOKOLYA)
        assert possess(pair, **UPPER).reasons[0].facts["other"] == "1"

    def test_the_refusal_of_a_train_names_the_foreman(self, pair):
        possess(pair, **UPPER)
        (reason,) = pair.send("give_authority", "1", to=SZOKOLYA).reasons
        assert (reason.facts["holder"], reason.remedy.do) == ("Munkavezető", "end_possession")

    def test_an_overrun_raises_an_alarm_and_frees_nothing(self, pair):
        possess(pair, **UPPER)
        pair.wait(60)
        assert situation(pair.scene)["alarms"] == []
        pair.wait(1)
        assert "Lejárt" in situation(pair.scene)["alarms"][0]
        assert pair.refused("give_authority", "1", to=SZOKOLYA) == {"held_by_possession"}
        pair.ok("extend_work", work=1, until=later(pair))
        assert situation(pair.scene)["alarms"] == []

    def test_it_cannot_end_before_it_begins(self, sheet):
        decision = sheet.send("grant_possession", **UPPER, foreman="x", until=later(sheet, 0))
        assert (decision.outcome, decision.reasons[0].facts["field"]) == ("invalid", "until")

    def test_a_closed_track_at_diosjeno_is_passed_over(self, pair):
        possess(pair, origin=DIOSJENO, to=DIOSJENO, track="2")
        pair.run("2", SZOKOLYA)
        pair.ok("give_authority", "2", to=DIOSJENO)
        assert pair.state["2"].leg.track == "3"

    def test_the_foreman_is_warned_of_a_runaway(self, pair):
        possess(pair, **UPPER)
        decision = pair.send("report_departure", "1", place=DIOSJENO)
        assert [warning.code for warning in decision.warnings] == ["stop_train", "warn_holder"]

    def test_a_works_trains_pass_is_for_its_own_possession_alone(self, sheet):
        possess(sheet, origin=DIOSJENO, to=NAGYOROSZI)
        possess(sheet, origin=NAGYOROSZI, to=DREGELYPALANK)
        sheet.ready("2", DIOSJENO, DREGELYPALANK, kind="works")
        sheet.ok("give_authority", "2", to=NAGYOROSZI, limit="line", foreman="munkavezető")
        sheet.ok("confirm_read_back", "2")
        sheet.ok("admit", "2", place=NAGYOROSZI)
        assert sheet.refused("give_permission", "2", to=DREGELYPALANK) == {"held_by_possession"}


class TestOrders:
    def test_a_restriction_reaches_each_train_that_will_meet_it_once(self, pair):
        pair.ready("6", DIOSJENO, DREGELYPALANK)
        pair.ok("restrict_speed", **UPPER, speed_kmh=20)
        pair.ok("open_train", "3", origin=DREGELYPALANK, to=VAC)
        assert sorted(order.train for order in pair.state.orders) == ["1", "2", "3"]
        assert pair.orders("1") == [
            "Szokolya és Diósjenő állomások között legfeljebb 20 km/h sebességgel közlekedhet."
        ]
        pair.run("1", SZOKOLYA)
        assert pair.orders("1") == []
        pair.ok("lift_restriction", restriction=1, note="Kijavítva.")
        assert pair.state.orders == ()

    def test_an_authority_is_not_put_in_force_while_the_crew_does_not_know(self, pair):
        pair.ok("give_authority", "1", to=SZOKOLYA)
        pair.ok("restrict_speed", **UPPER, speed_kmh=10)
        assert pair.refused("confirm_read_back", "1") == {"order_undelivered"}

    def test_a_renumbered_train_is_told_again(self, pair):
        pair.ok("restrict_speed", **UPPER, speed_kmh=20)
        pair.run("2", SZOKOLYA)
        pair.ok("open_train", "4", origin=SZOKOLYA, to=DIOSJENO, continues="2")
        assert len(pair.orders("4")) == 1

    @pytest.mark.parametrize(
        ("place", "device", "told"),
        [
            (SZOKOLYA, "K", ["1"]),
            (SZOKOLYA, "k", ["1"]),
            (SZOKOLYA, "AE", ["2"]),
            (NAGYOROSZI, "AE", []),
            (VAC, "AS15", ["1", "2"]),
            ("Berkenye", "AS212", []),
            (SZOKOLYA, "rádió", []),
        ],
    )
    def test_a_fault_is_told_to_the_trains_that_it_touches(self, pair, place, device, told):
        pair.ok("report_fault", place=place, device=device)
        assert sorted(order.train for order in pair.state.orders) == told
        assert pair.repeats("report_fault", place=place, device=device)
        pair.ok("clear_fault", place=place, device=device)
        assert (pair.state.faults, pair.state.orders) == ((), ())

    def test_only_a_hand_written_order_can_be_withdrawn(self, pair):
        pair.plan(SZOKOLYA, "1", "2")
        pair.ok("draft_order", "1", text="Szabad szöveg.")
        assert pair.refused("withdraw_order", "1", order=1, note="x") == {"cannot_withdraw_order"}
        pair.ok("withdraw_order", "1", order=3, note="Téves.")
        assert len(pair.orders("1")) == 1

    def test_away_from_a_staffed_station_an_order_is_dictated(self, pair):
        def dictated():
            pair.ok("draft_order", "2", text="Szöveg.")
            return pair.ok("deliver_order", "2").events[0].dictated

        assert not dictated()
        pair.run("2", SZOKOLYA)
        assert dictated()


class TestDuties:
    def test_nograd_is_told_of_each_train_toward_it(self, pair):
        pair.ok("report_departure_time", "1", departs=later(pair, 12))
        pair.authorise("1", SZOKOLYA)
        (duty,) = pair.state.duties
        assert duty.words == (
            "Az 1 számú vonat Diósjenő állomásról előre láthatóan 7 óra 12 perckor indul."
        )
        pair.ok("complete_duty", duty=duty.number)
        assert pair.repeats("complete_duty", duty=duty.number)

    @pytest.mark.parametrize(
        ("do", "fields", "missed"),
        [
            ("cancel_authority", {"standing": True}, False),
            ("report_arrival", {"place": SZOKOLYA}, True),
        ],
    )
    def test_that_duty_lapses_with_the_leg(self, pair, do, fields, missed):
        pair.authorise("1", SZOKOLYA)
        assert pair.ok(do, "1", **fields).events[-1].missed == missed

    @pytest.mark.parametrize("failed", [False, True])
    def test_vac_gets_line_clear_only_while_its_axle_counters_are_out(self, pair, failed):
        if failed:
            pair.ok("report_fault", place=DCM, device="axle_counter")
        pair.run("2", SZOKOLYA)
        assert (("line_clear", VAC) in duties(pair)) == failed

    def test_a_fault_of_vacs_goes_to_vac_and_on_from_there(self, sheet):
        sheet.ok("report_fault", place=SZOKOLYA, device="K")
        sheet.ok("report_fault", place=SZOKOLYA, device="BE")
        assert [(duty.kind, duty.desk) for duty in sheet.state.duties] == [
            ("tell_desk", "diosjeno"),
            ("report_fault", "vac"),
            ("report_fault", "diosjeno"),
        ]

    def test_the_neighbour_is_told_of_a_possession_on_its_section(self, sheet):
        possess(sheet, **UPPER)
        possess(sheet, origin=NAGYOROSZI, to=DREGELYPALANK)
        assert duties(sheet) == [("tell_desk", DREGELYPALANK)]

    def test_the_broken_seal_is_reported_with_its_reason(self, sheet):
        sheet.ok("report_phone_use", place=NAGYOROSZI, note="Nem volt térerő.")
        assert "Nem volt térerő.” Kérem a papírzár pótlását." in sheet.state.duties[0].words
        assert codes(sheet.send("report_phone_use", place=SZOKOLYA, note="x"), "invalid") == {
            "no_sealed_phone"
        }


class TestKeys:
    def test_a_lock_release_implies_the_master_key_unless_it_was_entered(self, sheet):
        sheet.ok("lend_key", key="Főkulcs Diósjenő 2", holder="Pályamester")
        sheet.ok("release_lock", place=SZOKOLYA, holder="Pályamester", until=later(sheet))
        sheet.ok("release_lock", place=NAGYOROSZI, holder="Váltókezelő", until=later(sheet))
        sheet.ok("hand_over_work", work=1, holder="Blokkmester", note="Váltás.")
        assert {away.key: away.holder for away in sheet.state.keys} == {
            "Főkulcs Diósjenő 2": "Blokkmester",
            "Főkulcs Drégelypalánk 1": "Váltókezelő",
        }

    def test_a_key_handed_in_elsewhere_is_lent_from_there(self, sheet):
        key = "Főkulcs Vác 1"
        sheet.ok("lend_key", key=key, holder="Egyik", until=later(sheet))
        assert sheet.refused("lend_key", key=key, holder="Másik") == {"key_out"}
        sheet.wait(61)
        assert sheet.state.key(key).overdue
        sheet.ok("return_key", key=key, place=DIOSJENO)
        sheet.ok("lend_key", key=key, holder="Másik")
        assert sheet.state.key(key).place == DIOSJENO
        sheet.ok("return_key", key=key)
        assert sheet.state.keys == ()


class TestFailedTrain:
    @pytest.fixture(autouse=True)
    def _failed(self, sheet):
        sheet.ready("2", VAC, DIOSJENO, length_m=100)
        sheet.run("2", SZOKOLYA)
        sheet.send_off("2", DIOSJENO)
        sheet.ok("report_failure", "2", chainage="200+00")

    def test_it_keeps_its_section_alone_and_must_not_move(self, sheet):
        assert section_holders(sheet.state, "Szokolya – Diósjenő") == ["2"]
        assert track_holders(sheet.state, SZOKOLYA, "3") == []
        assert sheet.repeats("report_failure", "2", chainage="200+00")
        assert sheet.irregular("report_stop", "2", chainage="210+00") == {"failed_train_moved"}

    def test_mended_it_goes_on_with_new_leave(self, sheet):
        sheet.ok("admit", "2", place=DIOSJENO)
        sheet.ok("report_arrival", "2", place=DIOSJENO)
        assert sheet.state.trains == ()

    def test_the_rescue_is_told_where_it_stands_and_leaves_as_one_train(self, sheet):
        sheet.ready("1", DIOSJENO, SZOKOLYA, kind="rescue", length_m=20)
        assert "a 200+00 szelvényben áll" in sheet.orders("1")[1]
        sheet.send_off("1", SZOKOLYA, "line")
        assert sheet.refused("set_back", "2", standing=True, note="x") == {"section_held"}
        sheet.ok("report_coupled", "1")
        assert [(train.number, train.length_m) for train in sheet.state.trains] == [("1", 120)]
        assert sheet.irregular("report_arrival", "1", place=SZOKOLYA) == {"moved_without_authority"}


class TestSettingBack:
    def test_it_needs_the_orders_of_the_way_back(self, pair):
        pair.send_off("1", SZOKOLYA)
        pair.ok("report_fault", place="Nógrád", device="A")
        back = {"standing": True, "note": "x"}
        assert pair.refused("set_back", "1", **back) == {"orders_for_way_back"}
        pair.ok("report_stop", "1", chainage="200+00")
        assert pair.refused("set_back", "1", **back) == {"order_undelivered"}
        pair.ok("deliver_order", "1")
        pair.ok("set_back", "1", **back)
        assert "Diósjenő állomásra tér vissza" in pair.state.duties[-1].words

    def test_the_neighbour_is_told(self, pair):
        pair.send_off("2", SZOKOLYA)
        pair.ok("set_back", "2", standing=True, note="x")
        assert duties(pair) == [("tell_desk", VAC)]


def test_a_restriction_that_the_foreman_remembers_later_is_not_lost(pair):
    possess(pair, **UPPER)
    given_back = UPPER | {"foreman": "Munkavezető"}
    pair.ok("end_possession", **given_back, speed_kmh=None)
    assert pair.repeats("end_possession", **given_back, speed_kmh=None)
    pair.ok("end_possession", **given_back, speed_kmh=10, start="185+00", end="180+00")
    assert pair.orders("1")[0].endswith("Pontos helye: 180+00–185+00 szelvény.")
    assert codes(pair.send("restrict_speed", **UPPER, speed_kmh=10, start="300+00"), "invalid") == {
        "off_the_stretch"
    }


@pytest.mark.parametrize(
    ("place", "device", "kind"),
    [
        (DCM, "biztosítóberendezés", "axle_counter"),
        (VAC, "A tengelyszámláló hibás", "axle_counter"),
        (SZOKOLYA, "K jelző", "signal"),
        (VAC, "as 15", "level_crossing"),
        (DIOSJENO, "hangrögzítő berendezés", "recorder"),
        ("Nógrád", "a rádió", "other"),
        (SZOKOLYA, "1 sz. váltó", "other"),
    ],
)
def test_a_device_is_known_as_people_name_it(sheet, place, device, kind):
    assert sheet.ok("report_fault", place=place, device=device).events[0].fault.kind == kind


def test_a_fault_that_no_rule_knows_is_recalled_at_each_leave(pair):
    pair.ok("report_fault", place=SZOKOLYA, device="1 sz. váltó")
    assert pair.ok("give_authority", "1", to=SZOKOLYA).warnings[0].code == "fault_stands"


def test_counters_that_fail_take_back_what_they_freed(pair):
    pair.send_off("2", SZOKOLYA)
    pair.ok("report_passed", "2", place=DCM)
    pair.ok("report_fault", place=DCM, device="axle_counter")
    assert section_holders(pair.state, "Vác – Vác-DCM") == ["2"]


def test_a_train_with_a_light_vehicle_in_it_needs_the_points_set(sheet):
    sheet.ready("2", VAC, DIOSJENO, kind="works", light_vehicle=True)
    sheet.run("2", SZOKOLYA)
    assert sheet.refused("give_authority", "2", to=DIOSJENO) == {"points_not_set"}

"""Each line's main procedure, from its own desk."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def fill_in(desk, **fields):
    for name, value in fields.items():
        desk.dialog.locator(f"[name={name}]").fill(value)
    desk.dialog.locator("[type=submit]").first.focus()


def check_in(desk, train, **more):
    desk.open(train, "Check-in")
    fill_in(desk, driver="Mozdonyvezető", phone="+36 30 000 0000", **more)
    desk.record()


def test_zalaszentivan_sends_a_train_to_zalaszentgrot_and_back(sit_at):
    desk = sit_at("zalaszentivan", language="en")
    check_in(desk, "49501")
    assert "Zalaszentiván forgalomszabályozó forgalmi szolgálattevője a 49501" in desk.words
    for step in ("Give authority", "Departure", "Arrival"):
        desk.step("49501", step)

    desk.open("49501", "Turn round or renumber")
    fill_in(desk, train="49502")
    desk.record()
    check_in(desk, "49502")
    assert "Zalabér-Batyk állomásig" in desk.authorise("49502", "Give authority")
    for step in ("Departure", "Arrival"):
        desk.step("49502", step)
    expect(desk.page.locator("#diagram .rail.occupied")).to_have_count(0)


def test_nagykallo_sends_a_train_onto_line_112_and_nyiradony_counts_back(sit_at):
    desk, far_end = sit_at("nagykallo", language="en"), sit_at("nyiradony", language="en")
    desk.open("46502", "Record the permit")
    fill_in(desk, reference="PFT 1/2024", requested_on="2024-12-02")
    desk.record()
    check_in(desk, "46502", shunting_leader="Tolatásvezető")
    desk.step("46502", "Confirm the keys")
    desk.open("46502", "Deliver the written order")
    assert "100+53, 124+76, 139+12 és 194+30" in desk.words
    desk.record()

    expect(desk.row("46502")).to_contain_text("Train 36117 holds")
    desk.step("36117", "Arrival")
    desk.step("46502", "Ask permission")
    far_end.step("46502", "Give permission")
    desk.authorise("46502", "Give authority")
    desk.step("46502", "Departure")
    desk.step("46502", "Passed")
    expect(desk.page.locator("#tail")).to_contain_text("áthaladt, a 113. sz. vonal szabad")

    far_end.step("46502", "Arrival")
    far_end.page.wait_for_timeout(900)
    far_end.page.locator("#agenda .duty", has_text="Count back").click()
    expect(far_end.dialog).to_contain_text("KSZ 1 kulcs")
    missing = ("KSZ 1", "Biri VS 1", "Balkány", "alátét 1", "alátét 2")
    for key in missing:
        far_end.dialog.get_by_label(key).check()
    fill_in(far_end, wagons="Biri: 2 kocsi")
    far_end.record()
    for key in missing:
        expect(desk.alarms).to_contain_text(key)
    expect(desk.alarms).not_to_contain_text("Jelzőeszközök")
    expect(far_end.page.locator("#agenda .duty")).to_have_count(0)


def test_lenti_lets_the_narrow_gauge_cross(sit_at):
    desk = sit_at("lenti", language="en")
    diagram = desk.page.locator("#diagram")
    expect(diagram).to_contain_text("Next gap of 15 minutes")
    desk.loads("p")
    desk.loads("Enter")
    desk.type("Kisvasúti dolgozó")
    desk.record()
    assert "a keresztezéshez hozzájárulok" in desk.words
    expect(diagram.locator(".link.open")).to_have_count(3)

    for step in ("Narrow gauge has crossed", "Track checked clear"):
        expect(diagram.locator(".rail.blocked")).not_to_have_count(0)
        desk.loads("Escape", "p")
        expect(desk.dialog.locator(".marked")).to_contain_text(step)
        desk.loads("Enter")
        desk.record()
        expect(diagram.locator(".link.open")).to_have_count(0)
    expect(diagram.locator(".rail.blocked")).to_have_count(0)

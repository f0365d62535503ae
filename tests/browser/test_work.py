import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_a_possession_from_the_desk_to_the_audit(sit_at):
    desk = sit_at("diosjeno", language="en")
    desk.loads("p")
    desk.loads("Enter")
    for typed in ("Sz", "Di", "Munkavezető"):
        desk.type(typed)
        desk.keys("Enter")
    desk.type("1230")
    desk.record()
    assert "vágányzárat (Szokolya – Diósjenő)" in desk.words
    expect(desk.page.locator("#diagram .rail.blocked")).to_have_count(1)

    desk.open("32215", "Give authority")
    desk.loads("Enter")
    expect(desk.dialog).to_contain_text("Munkavezető has a possession")
    expect(desk.dialog.locator(".remedy")).to_have_count(0)
    desk.keys("Escape")
    desk.loads("p")
    desk.type("end the poss")
    desk.loads("Enter")
    desk.type("20")
    desk.record()
    desk.open("32215", "Deliver the written order")
    assert "legfeljebb 20 km/h" in desk.words
    desk.record()
    desk.authorise("32215", "Give authority")

    duty = desk.page.locator("#agenda .duty")
    expect(duty).to_contain_text("Tell the departure time Nógrád")
    desk.page.wait_for_timeout(900)
    duty.click()
    expect(desk.dialog.locator("[type=submit]")).to_be_focused()
    desk.record()
    expect(duty).to_have_count(0)

    master = sit_at("allomasfonok", language="en").page
    master.keyboard.press("a")
    expect(master.locator("#page .refused")).to_have_count(1)
    master.locator("#page .refused a").first.click()
    expect(master.locator("#diagram .rail.blocked")).to_have_count(1)
    master.keyboard.press("ArrowRight")
    expect(master.locator("#diagram")).to_contain_text("20 km/h")


def test_a_hand_over_and_a_correction(sit_at):
    day, night = sit_at("diosjeno", language="en"), sit_at("valto", language="en")
    day.loads("s")
    day.record()
    expect(night.page.locator("#status")).to_contain_text("Handing over")
    night.loads("s")
    expect(night.dialog).to_contain_text("32224 sz. vonat Vác állomáson áll")
    night.record()
    expect(day.page.locator("#status")).to_contain_text("On duty: Váltó forgalomirányító")

    night.keys("e")
    row = night.page.locator("#page tr", has_text="32214 sz. vonat Diósjenő állomásra megérkezett")
    row.hover()
    row.get_by_role("link", name="Correct").click()
    expect(night.dialog.locator("[name=text]")).to_be_focused()
    night.type("Elírt időpont.")
    night.keys("Tab")
    night.type("1126")
    night.record()
    night.keys("j")
    arrival = night.page.locator("tr[data-train='32214'] .arrival")
    expect(arrival.locator("s")).to_have_text("11:25")
    expect(arrival).to_contain_text("11:26")

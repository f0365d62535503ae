import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def report_delay(desk, train, minutes):
    desk.choose(train, "Késés")
    desk.type(str(minutes))
    desk.record()


def test_advice_is_followed_through_to_the_written_orders(sit_at):
    desk = sit_at("diosjeno")
    report_delay(desk, "32215", 50)
    advised = desk.page.locator("#status .advised")
    expect(advised).to_contain_text("Keresztezés Diósjenő állomáson: 32215 +2, 32224 pontos")
    desk.loads("v")
    expect(desk.dialog.locator(".counsel")).to_contain_text("perccel kevesebb késés")
    desk.record()
    expect(advised).to_have_count(0)

    desk.loads("Enter")
    expect(desk.dialog).to_contain_text(
        "32224 sz. vonattal Szokolya állomáson vonatkeresztezés nem"
    )
    desk.record()
    desk.page.goto(f"{desk.page.url}books/orders/")
    expect(desk.page.locator("#page")).to_contain_text("32224 sz. vonattal Diósjenő állomáson")


def test_a_gap_for_work_leads_to_the_possession(sit_at):
    desk = sit_at("diosjeno")
    desk.loads("v")
    desk.loads("z")
    desk.dialog.locator("[name=from]").select_option("Diósjenő")
    desk.dialog.locator("[name=to]").select_option("Nagyoroszi")
    desk.loads("Enter")
    expect(desk.dialog.locator(".counsel")).to_contain_text("12:14-kor kell")
    desk.loads("F2")
    expect(desk.dialog.locator("[name=until]")).to_have_value(re.compile("12:0[12]"))

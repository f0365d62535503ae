"""The admin's pages in a browser, beside a desk that is at work."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_a_change_in_the_admin_reaches_the_open_desk(server, sit_at):
    desk = sit_at("diosjeno")
    page = desk.context.browser.new_page()
    page.on("console", lambda message: "Policy" in message.text and desk.errors.append(message))
    page.goto(server.url)
    page.click("form[action$='/admin/'] button")
    page.goto(f"{server.url}/admin/lines/place/")
    page.click("text=75 Vác")
    page.click("a:text-is('Berkenye')")
    page.fill("#id_name", "Berkenye alsó")
    page.fill("#id_end", "201+99")
    page.click("#points-group .add-row a")
    page.fill("#id_points-0-name", "1")
    page.click("[name=_save]")
    expect(page.locator(".errorlist")).to_contain_text("végszelvénye kisebb")
    expect(page.locator("#id_points-0-name")).to_have_value("1")
    page.fill("#id_end", "211+99")
    page.click("[name=_save]")
    for screen in (page, desk.page):
        expect(screen.locator("#diagram")).to_contain_text("Berkenye alsó")


def test_an_admin_adds_a_telephone_number_at_the_top(server, sit_at):
    page = sit_at("diosjeno").context.browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(server.url)
    page.click("form[action$='/admin/'] button")
    page.click("a:has-text('75 Vác')")
    page.click("nav a:text-is('Telefonszámok')")
    page.click("#directory-group .add-row a")
    page.fill("#id_directory-8-position", "1")
    page.fill("#id_directory-8-name", "Ügyelet")
    page.fill("#id_directory-8-phone", "02/31-13")
    page.click("[name=_save]")
    expect(page.locator(".errorlist")).to_contain_text("mobiltelefonról nem hívható")
    page.fill("#id_directory-8-phone", "06 30 000 0000")
    page.click("[name=_save]")
    expect(page.locator("#id_directory-0-name")).to_have_value("Ügyelet")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

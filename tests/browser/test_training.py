import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser

"""A button that has only just appeared takes no key."""


def begin(desk, title):
    desk.page.get_by_role("link", name="Gyakorlás").click()
    desk.page.get_by_role("button", name=title).click()
    desk.wait_for_link()


def answer(desk, words):
    expect(desk.page.locator(".ringing q")).to_contain_text(words, timeout=30_000)
    desk.keys("Escape")
    desk.loads("h")
    expect(desk.dialog.locator(".heard")).to_contain_text(words)


def reach_the_wrong_read_back(desk):
    begin(desk, "Hibás visszaismétlés")
    answer(desk, "+36 30 000 2237")
    desk.type("06 30 000 2237")
    desk.record()
    desk.keys("Escape", "f")
    expect(desk.page.locator(".skip")).to_contain_text("Ön következik")
    desk.step("32237", "Kulcsok ellenőrzése")
    desk.open("32237", "Menetengedély")
    desk.loads("Enter")
    expect(desk.dialog.locator(".heard")).to_contain_text("Vác állomásig")


def test_a_trainee_catches_a_wrong_read_back_and_gets_a_result(sit_at):
    desk, live = sit_at("diosjeno"), sit_at("vac")
    before = live.page.locator("body").get_attribute("data-number")
    reach_the_wrong_read_back(desk)
    expect(desk.page.locator(".training-badge")).to_be_visible()
    desk.keys("Enter")
    desk.dialog.get_by_label("Vác", exact=True).check()
    desk.keys("Enter")
    desk.loads("Enter")
    expect(desk.dialog.locator(".obstacles")).to_be_visible()
    expect(desk.dialog.locator(".heard")).to_contain_text("Szokolya állomásig")
    desk.keys("Enter", "Enter")
    desk.record()

    desk.page.on("dialog", lambda question: question.accept())
    desk.page.get_by_role("button", name="Befejezés").click()
    expect(desk.page.locator(".summary")).to_contain_text("Nincs befejezve")
    expect(desk.page.locator(".summary tr", has_text="Elutasítások")).to_contain_text("0")
    expect(live.page.locator("body")).to_have_attribute("data-number", before)


def take_down(desk, words, typed=""):
    answer(desk, words)
    desk.type(typed)
    desk.record()


def stop_the_first(desk, train):
    expect(desk.dialog.locator(".stops h3").first).to_contain_text(train)
    desk.reach_the_crew()


def locate_the_first(desk):
    """Open the emergency view's first step, and type the chainage that the crew gives."""
    desk.loads("F2")
    desk.dialog.locator("[name=chainage]").fill(
        re.search(r"\d+\+\d\d", desk.dialog.locator(".heard").inner_text())[0]
    )
    desk.dialog.locator("[name=note]").fill("A mozdonyvezető közlése szerint.")
    desk.record()
    desk.loads("F9")


def do_the_duty(desk, words):
    row = desk.page.locator("#agenda .duty", has_text=words)
    desk.click(row)
    expect(desk.dialog.locator("form.complete_duty")).to_contain_text(words)
    desk.record()


def test_a_trainee_stops_a_runaway_and_gets_both_trains_in_without_a_mistake(sit_at):
    desk = sit_at("diosjeno")
    begin(desk, "Két vonat egymással szemben")
    take_down(desk, "+36 30 000 0001", "06 30 000 0001")
    take_down(desk, "+36 30 000 2248", "06 30 000 2248")
    desk.step("90001", "Kulcsok ellenőrzése")
    desk.step("90001", "Engedélykérés")
    desk.authorise("90001")
    take_down(desk, "Szokolya állomásról elindultam")
    desk.keys("Escape", "f")

    take_down(desk, "menetengedély nélkül elindult")
    stop_the_first(desk, "32248")
    stop_the_first(desk, "90001")
    locate_the_first(desk)
    locate_the_first(desk)
    desk.click(desk.dialog.get_by_role("button", name="Rendkívüli esemény"))
    desk.dialog.locator("[name=place]").select_option("Vác")
    desk.dialog.locator("[name=note]").fill("A 32248 sz. vonat menetengedély nélkül indult el.")
    desk.record()
    do_the_duty(desk, "Rendkívüli esemény")

    desk.loads("F9")
    way_back = desk.dialog.locator(".tasks li", has_text="32248:")
    desk.click(way_back.get_by_role("button", name="Visszatérés"))
    desk.dialog.locator("[name=standing]").check()
    desk.dialog.locator("[name=note]").fill("Szemben másik vonat áll.")
    desk.record()
    do_the_duty(desk, "tér vissza")
    take_down(desk, "Vác állomásra fogadom", "Váci szolgálattevő")

    expect(desk.alarms).to_contain_text("engedélyt kér", timeout=30_000)
    desk.step("32248", "Engedélyadás")
    take_down(desk, "Szokolya állomásra megérkeztem")
    desk.authorise("32248")
    do_the_duty(desk, "Nógrád")
    take_down(desk, "Szokolya állomásról elindultam")
    take_down(desk, "32258 számú vonat mozdonyvezetője jelentkezik")
    expect(desk.alarms).to_contain_text("engedélyt kér", timeout=30_000)
    desk.step("32258", "Engedélyadás")
    take_down(desk, "Diósjenő állomásra megérkeztem")
    desk.page.get_by_role("link", name="eredmény").click()
    expect(desk.page.locator(".summary")).to_contain_text("Hibátlanul befejezve")


@pytest.mark.crews
def test_in_the_demo_the_crews_answer_and_the_neighbour_calls(sit_at):
    desk = sit_at("diosjeno")
    expect(desk.dialog).to_contain_text("Ezzel kezdje")
    desk.authorise("32215")
    desk.keys("Escape", "f")
    desk.page.locator("#agenda .duty").click()
    expect(desk.dialog).to_contain_text("Nógrád")
    desk.record()
    answer(desk, "Diósjenő állomásról elindultam")
    desk.record()
    expect(desk.alarms).to_contain_text("32224")
    expect(desk.page.locator(".telephone")).to_contain_text("Engedélyt kérek a 32224")

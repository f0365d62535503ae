import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def answer(desk, words):
    expect(desk.page.locator(".ringing q")).to_contain_text(words, timeout=30_000)
    desk.keys("Escape")
    desk.loads("h")
    expect(desk.dialog.locator(".heard")).to_contain_text(words)


def reach_the_wrong_read_back(desk):
    desk.page.get_by_role("link", name="Gyakorlás").click()
    desk.page.get_by_role("button", name="Hibás visszaismétlés").click()
    desk.wait_for_link()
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

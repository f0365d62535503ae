import signal

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def send_both_toward_szokolya(diosjeno, vac):
    assert "Szokolya állomásig érvényes" in diosjeno.authorise("32215")
    diosjeno.step("32215", "Indulás")
    vac.step("32224", "Engedélykérés")
    expect(diosjeno.alarms).to_contain_text("Vác engedélyt kér a 32224 sz. vonat részére")
    diosjeno.step("32224", "Engedélyadás")
    assert "AE jelű bejáratirányú ellenőrző jelzőjéig" in vac.authorise("32224")
    vac.step("32224", "Indulás")


def test_two_desks_work_the_noon_crossing(sit_at):
    diosjeno, vac = sit_at("diosjeno"), sit_at("vac")
    send_both_toward_szokolya(diosjeno, vac)
    diosjeno.step("32224", "Megállt a jelzőnél")

    diosjeno.open("32224", "Behaladási engedély")
    diosjeno.loads("Enter")
    expect(diosjeno.dialog).to_contain_text("Elutasítva")
    expect(diosjeno.dialog).to_contain_text("32215 sz. vonat Szokolya állomásra érkezéséről nincs")
    expect(diosjeno.dialog).to_contain_text("31685/2022/MAV 8.6.1")
    expect(diosjeno.dialog.locator(".obstacles [href^='tel:']")).to_have_count(1)
    diosjeno.step("32215", "Érkezés")

    diosjeno.step("32224", "Behaladási engedély")
    assert "3. vágányára behaladhat" in diosjeno.words
    diosjeno.step("32224", "Érkezés")
    diosjeno.step("32215", "Engedélykérés")
    vac.step("32215", "Engedélyadás")
    for train in ("32215", "32224"):
        diosjeno.authorise(train)
        diosjeno.step(train, "Indulás")
    vac.step("32215", "Érkezés")
    assert vac.words.startswith("Visszajelentés Diósjenő részére")
    expect(diosjeno.row("32215")).to_have_count(0)

    diosjeno.keys("j")
    row = diosjeno.page.locator("tr[data-train='32215']")
    for cell in (".permission", ".unstaffed_authority", ".upper", ".lower"):
        expect(row.locator(cell)).to_contain_text("11:3")


def test_a_restart_mid_crossing_is_shown_and_changes_nothing(sit_at, server):
    diosjeno, vac = sit_at("diosjeno"), sit_at("vac")
    send_both_toward_szokolya(diosjeno, vac)
    page = diosjeno.page
    expect(page.locator("#diagram .running")).to_have_count(2)
    before = page.locator("#diagram").inner_html()
    diosjeno.loads("Escape", "n")
    diosjeno.type("Félbemaradt")

    server.kill()
    expect(page.locator("#link-lost")).to_be_visible(timeout=5000)
    server.start()
    diosjeno.wait_for_link()
    expect(page.locator("#link-lost")).to_be_hidden()
    diosjeno.record()
    expect(vac.page.locator("#tail")).to_contain_text("Félbemaradt")

    page.reload()
    diosjeno.wait_for_link()
    assert page.locator("#diagram").inner_html() == before
    diosjeno.step("32215", "Érkezés")
    diosjeno.step("32224", "Behaladási engedély")


def test_a_silent_server_is_noticed_and_gets_no_command(sit_at, server):
    desk = sit_at("diosjeno")
    desk.open("32215", "Menetengedély")
    posts = []
    desk.page.on("request", lambda request: request.method == "POST" and posts.append(request))
    server.process.send_signal(signal.SIGSTOP)
    expect(desk.page.locator("#link-lost")).to_be_visible(timeout=5000)
    desk.keys("Enter")
    server.process.send_signal(signal.SIGCONT)
    desk.wait_for_link()
    assert [post.url for post in posts if "conditions" not in post.url] == []
    expect(desk.row("32215")).to_contain_text("Menetengedély")


def test_a_push_keeps_the_focus_the_text_and_the_selection(sit_at):
    diosjeno, vac = sit_at("diosjeno"), sit_at("vac")
    diosjeno.open("32225", "Bejelentkezés")
    diosjeno.type("2229. sz. moz")
    vac.step("32224", "Engedélykérés")
    expect(diosjeno.alarms).to_contain_text("engedélyt kér")
    diosjeno.type("donyvezető")
    expect(diosjeno.row("32225")).to_have_attribute("aria-selected", "true")
    expect(diosjeno.dialog.locator("[name=phone]")).to_have_value("+36 30 000 2229")
    diosjeno.record()


def test_an_open_dialog_learns_that_the_way_is_no_longer_clear(sit_at):
    diosjeno, vac = sit_at("diosjeno", language="en"), sit_at("vac", language="en")
    diosjeno.open("32215", "Give authority")
    expect(diosjeno.dialog).to_contain_text("The section is free")
    vac.choose("32224", "Departure")
    vac.record()
    expect(diosjeno.dialog).to_contain_text("Train 32224 holds the section Szokolya – Diósjenő")
    expect(diosjeno.alarms).to_contain_text("Stop train 32224! It is irregular")


def test_a_double_click_writes_one_entry(sit_at):
    desk = sit_at("diosjeno")
    desk.loads("n")
    desk.type("Csak egyszer")
    desk.dialog.locator("[type=submit]").dblclick()
    expect(desk.dialog.locator(".recorded")).to_be_visible()
    desk.keys("e")
    expect(desk.page.locator("#page tr", has_text="Csak egyszer")).to_have_count(1)


@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)])
def test_the_desk_fits_the_screen_and_keeps_railway_time(sit_at, size):
    desk = sit_at("allomasfonok", size=size)
    page = desk.page
    assert page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]") == list(size)
    expect(page.locator("#clock")).to_contain_text("11:31")
    expect(page.locator(".demo-badge")).to_be_visible()


def test_digits_and_enter_never_record_what_was_not_meant(sit_at):
    diosjeno, vac = sit_at("diosjeno"), sit_at("vac")
    send_both_toward_szokolya(diosjeno, vac)
    diosjeno.open("32215", "Érkezés")
    diosjeno.type("224")
    diosjeno.loads("Enter")
    expect(diosjeno.dialog.locator(".confirmation .errorlist")).to_be_visible()

    diosjeno.choose("32224", "Behaladási engedély")
    diosjeno.loads("Enter")
    diosjeno.keys(*["Enter"] * 5)
    diosjeno.page.wait_for_timeout(500)
    expect(diosjeno.dialog).to_contain_text("Elutasítva")
    expect(diosjeno.row("32215")).to_contain_text("Érkezés")


def test_a_wrong_read_back_is_in_sight_and_starts_again(sit_at):
    desk = sit_at("diosjeno", size=(1366, 650))
    desk.open("32215", "Menetengedély")
    desk.loads("Enter")
    desk.keys("Enter", "Enter", "ArrowRight")
    desk.loads("Enter")
    expect(desk.dialog.locator(".final")).to_be_in_viewport()
    expect(desk.dialog.locator("[type=radio]:checked")).to_have_count(0)
    desk.keys("Enter", "Enter")
    desk.record()


def test_withdrawn_words_are_struck_out_and_the_neighbour_is_told(sit_at):
    diosjeno, vac = sit_at("diosjeno"), sit_at("vac")
    vac.step("32224", "Engedélykérés")
    diosjeno.step("32224", "Engedélyadás")
    vac.open("32224", "Menetengedély")
    vac.loads("Enter")
    diosjeno.choose("32224", "Engedély visszavonása")
    diosjeno.keys("Space")
    diosjeno.record()
    expect(vac.dialog.locator("blockquote")).to_have_css("text-decoration-line", "line-through")
    expect(vac.alarms).to_contain_text("várjon")


def test_a_note_that_was_left_half_typed_comes_back(sit_at):
    desk = sit_at("diosjeno")
    desk.loads("n")
    desk.type("Félig")
    desk.loads("Escape", "n")
    expect(desk.dialog.locator("[name=note]")).to_have_value("Félig")

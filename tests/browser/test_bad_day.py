"""A bad day at the desk, worked by keyboard. Every entry that it leaves must be true."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.demo import demo_database, set_clock

pytestmark = pytest.mark.browser

THE_STORY = (
    "32224 sz. vonat Vác állomásról elindult.",
    "a 114+56 szelvényben megállt. 32224 sz. vonat szolgálatképtelen, menetengedélye visszavonva.",
    "Megjegyzés: Az első két kocsi kisiklott.",
    "Menetengedély: 90002 sz. vonat Vác állomásról Szokolya felé, csak a nyílt vonalra.",
    "90002 sz. vonat összekapcsolt a 32224 sz. vonat egy részével",
    "a pálya járhatatlan: 114+56 szelvény. A 32224 sz. vonat hátrahagyott járművei.",
    "90002 sz. vonat a 114+56 szelvényből Vác állomásra visszatérhet.",
    "90002 sz. vonat Vác állomásra visszaérkezett.",
    "vágányzár (Vác – Szokolya), Minta Munkavezető. Pontos helye: 110+00–118+00 szelvény.",
    "Menetengedély: 90004 sz. vonat Vác állomásról Szokolya felé, csak a nyílt vonalra.",
    "90004 sz. vonat összekapcsolt a pályán hagyott járművekkel (114+56 szelvény).",
    "90004 sz. vonat Vác állomásra visszaérkezett.",
    "akadály megszűnt: 114+56 szelvény. Jelentette: Minta Pályamester.",
    "Sebességkorlátozás: 114+56 szelvény, 20 km/h.",
    "Befejezve: vágányzár (Vác – Szokolya)",
    "kézbesítve a 90006 sz. vonat részére: „A sebességkorlátozás helye 114+56 szelvény.",
    "90006 sz. vonat Szokolya állomásra megérkezett.",
)
NEVER_HAPPENED = (
    "32224 sz. vonat Szokolya állomásra megérkezett",
    "32224 sz. vonat Vác állomásra visszaérkezett",
    "32224 sz. vonat elmarad",
    "menetképes",
    "érkezéséről nincs jelentés",
    "Rendellenes",
    "Ismétlés",
)


def fill(desk, **values):
    for name, value in values.items():
        field = desk.dialog.locator(f"[name={name}]")
        if field.evaluate("field => field.matches('select')"):
            field.select_option(value)
        else:
            field.fill(value)
    desk.dialog.locator("[type=submit]").focus()


def from_the_line_menu(desk, title):
    desk.keys("Escape")
    desk.loads("p")
    desk.type(title)
    desk.loads("Enter")


def make_ready(desk, train):
    desk.open(train, "Bejelentkezés")
    fill(desk, driver="Minta Vezető", phone="+36 30 000 0000")
    desk.record()
    desk.step(train, "Kulcsok ellenőrzése")


def send_out(desk, train, kind):
    """An extra train from Vác, whose signaller is on the telephone."""
    desk.keys("Escape")
    desk.loads("u")
    fill(desk, train=train, to="Szokolya", kind=kind, **{"from": "Vác"})
    desk.record()
    make_ready(desk, train)


def leave_vac(desk, train, **consent):
    desk.choose(train, "engedelyadas")
    fill(desk, **consent)
    desk.record()
    words = desk.authorise(train)
    desk.step(train, "Indulás")
    return words


def set_back(desk, train, note):
    desk.open(train, "Visszatérés")
    desk.keys("Space", "Enter")
    desk.type(note)
    desk.record()
    return desk.words


def entries(server, after=0):
    with demo_database(server.folder) as db:
        query = """SELECT number, kind, outcome, text FROM journal_entry WHERE number > ?
                   AND journal_id = (SELECT journal_id FROM journal_entry WHERE train = '32224')
                   ORDER BY number"""
        return db.execute(query, [after]).fetchall()


def test_the_magyarkut_derailment_from_the_first_call_to_the_reopened_line(sit_at, server):
    desk = sit_at("diosjeno")
    rail = desk.page.locator("#diagram .rail", has_text="Vác-DCM – Szokolya")
    before = entries(server)[-1][0]
    leave_vac(desk, "32224", by="Váci Szolgálattevő")
    desk.choose("32224", "athaladas")
    desk.record()

    # The first call.
    set_clock(server, "2024-12-17T11:50")
    desk.choose("32224", "szolg")
    desk.type("114+56")
    fill(desk, note="Az első két kocsi kisiklott.")
    desk.record()
    assert "nem mozdulhat" in desk.words
    expect(desk.alarms).to_contain_text("32224 sz. vonat szolgálatképtelen: 114+56 szelvény")
    expect(desk.page.locator("#diagram .reach")).to_have_count(0)

    # A rescue takes the sound coaches back to Vác.
    send_out(desk, "90002", "rescue")
    desk.open("90002", "Az Írásbeli rendelkezés kézbesítése")
    expect(desk.page.locator("#dialog")).to_contain_text("még ennyi rendelkezés következik: 1.")
    desk.record()
    desk.open("90002", "Az Írásbeli rendelkezés kézbesítése")
    assert "szelvény között bárhol állhatnak" in desk.words
    desk.record()
    leave_vac(desk, "90002")
    expect(desk.alarms).not_to_contain_text("90002")
    set_clock(server, "2024-12-17T12:20")
    desk.open("90002", "Összekapcsolás")
    expect(desk.dialog.locator("[name=whole]:checked")).to_have_count(0)
    desk.keys("ArrowDown")
    desk.record()
    expect(desk.alarms).to_contain_text("Akadály, 114+56 szelvény")
    words = set_back(desk, "90002", "Vissza Vácra az ép kocsikkal.")
    assert "a 114+56 szelvényből Vác állomásra visszatérhet" in words
    set_clock(server, "2024-12-17T12:45")
    desk.step("90002", "Érkezés")
    expect(rail).to_have_class("rail obstructed")

    # Work begins round what is left, and a works train goes in and out.
    from_the_line_menu(desk, "vaganyzar eng")
    stretch = {"from": "Vác", "to": "Szokolya", "start": "110+00", "end": "118+00"}
    fill(desk, **stretch, foreman="Minta Munkavezető", until="1800")
    desk.record()
    send_out(desk, "90004", "works")
    words = leave_vac(desk, "90004", foreman="Minta Munkavezető")
    assert "járművek állnak, a helyük 114+56 szelvény. A járművek a 111+56 és" in words
    set_clock(server, "2024-12-17T13:15")
    desk.choose("90004", "osszek")
    expect(desk.dialog.locator("[name=whole]")).to_have_count(0)
    desk.record()
    set_back(desk, "90004", "A kocsikat beemelték és elviszik.")
    set_clock(server, "2024-12-17T13:40")
    desk.step("90004", "Érkezés")

    # The line reopens at 20 km/h.
    desk.alarms.get_by_text("Akadály, 114+56").click()
    expect(desk.dialog.locator("[name=person]")).to_be_focused()
    expect(desk.dialog.locator("[name=speed_kmh]")).to_have_value("")
    desk.type("Minta Pályamester")
    desk.keys("Enter")
    desk.type("20")
    desk.record()
    expect(rail).to_have_class("rail blocked")
    from_the_line_menu(desk, "vaganyzar vege")
    fill(desk, speed_kmh="-")
    desk.record()
    expect(rail).to_have_class("rail free")

    send_out(desk, "90006", "freight")
    desk.open("90006", "Az Írásbeli rendelkezés kézbesítése")
    assert "114+56 szelvény. Ott legfeljebb 20 km/h" in desk.words
    desk.record()
    leave_vac(desk, "90006")
    set_clock(server, "2024-12-17T14:10")
    desk.step("90006", "Érkezés")
    expect(rail).to_have_class("rail free")
    expect(desk.alarms).to_have_text("Nincs riasztás")

    written = [entry for entry in entries(server, before) if entry[1] != "keep_time"]
    assert {outcome for _, _, outcome, _ in written} == {"accepted"}
    journal = "\n".join(text for *_, text in entries(server, before))
    assert re.search(".*".join(map(re.escape, THE_STORY)), journal, re.DOTALL), journal
    for untrue in NEVER_HAPPENED:
        assert untrue not in journal


def test_a_tree_ahead_of_a_running_train_and_an_arrival_taken_back(sit_at):
    desk = sit_at("diosjeno")
    desk.authorise("32215")
    desk.step("32215", "Indulás")
    from_the_line_menu(desk, "akadaly")
    expect(desk.dialog.locator("[name=chainage]")).to_be_focused()
    desk.type("180+00")
    desk.keys("Enter")
    desk.type("Fa dőlt a pályára.")
    desk.record()
    expect(desk.alarms).to_contain_text("Állítsa meg a 32215 sz. vonatot!")
    expect(desk.dialog.locator(".stops .ring")).to_contain_text("+36 30 000")
    expect(desk.dialog.locator(".stops")).to_contain_text("A 32215 számú vonat azonnal álljon meg!")
    desk.reach_the_crew()

    desk.open("32215", "Megállását jelenti")
    desk.type("200+00")
    desk.record()
    assert "minden engedélyét visszavonom" in desk.words
    desk.choose("32215", "visszat")
    expect(desk.dialog.locator("[name=chainage]")).to_have_value("200+00")
    desk.keys("Enter")
    expect(desk.dialog.locator("[name=standing]")).to_be_focused()
    desk.keys("Space", "Enter")
    desk.type("Fa a pályán.")
    desk.record()
    desk.step("32215", "Érkezés")

    desk.keys("e")
    row = desk.page.locator(
        "#page tr", has_text="32215 sz. vonat Diósjenő állomásra visszaérkezett"
    )
    row.hover()
    row.get_by_role("link", name="Visszavonás").click()
    expect(desk.dialog.locator("[name=note]")).to_be_focused()
    expect(desk.dialog.locator(".lines")).to_contain_text("visszaérkezett")
    desk.type("Még a bejárati váltók előtt jár.")
    desk.record()
    expect(desk.row("32215")).to_contain_text("Érkezés Diósjenő")
    desk.keys("j")
    expect(desk.page.locator("#page s", has_text="visszaérkezett")).to_have_count(1)


def test_a_spot_that_was_only_offered_gives_way_to_the_one_typed(sit_at):
    desk = sit_at("diosjeno")
    desk.choose("32215", "erkez")
    desk.record()
    desk.reach_the_crew()
    desk.open("32215", "Rendellenesség tisztázása")
    place = desk.dialog.locator("[name=place]")
    expect(place).to_have_value("Szokolya")
    fill(desk, chainage="200+00", note="A vezető szerint Berkenye után áll.")
    expect(place).to_have_value("")
    desk.record()
    expect(desk.alarms).to_contain_text("engedélye nincs: 200+00 szelvény")

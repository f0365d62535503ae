"""Take the manual's pictures from the demo: `make pictures`."""

import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.desk import Desk, launch
from tests.browser.server import Server
from tests.browser.test_training import reach_the_wrong_read_back


def take(folder):
    with (
        tempfile.TemporaryDirectory() as data,
        Server(Path(data)) as server,
        sync_playwright() as p,
    ):
        browser = launch(p)
        diosjeno, vac = Desk(browser, server, "diosjeno"), Desk(browser, server, "vac")

        english = Desk(browser, server, "diosjeno", language="en")

        def shoot(desk, name):
            desk.page.wait_for_timeout(1000)
            desk.page.screenshot(path=folder / f"{name}.png")

        vac.step("32224", "Engedélykérés")
        diosjeno.step("32224", "Engedélyadás")
        vac.authorise("32224")
        vac.step("32224", "Indulás")
        diosjeno.open("32215", "Menetengedély")
        diosjeno.loads("Enter")
        shoot(diosjeno, "desk")
        english.open("32215", "Read-back")
        english.loads("Escape", "Enter")
        shoot(english, "desk-en")
        diosjeno.keys("Enter", "Enter")
        diosjeno.record()
        diosjeno.step("32215", "Indulás")
        diosjeno.choose("32224", "Behaladási engedély")
        diosjeno.loads("Enter")
        shoot(diosjeno, "refusal")
        english.choose("32224", "Admit")
        english.loads("Enter")
        shoot(english, "refusal-en")
        for desk, name in ((diosjeno, "menu"), (english, "menu-en")):
            desk.keys("Escape")
            desk.type("215")
            desk.loads("m")
            shoot(desk, name)
        diosjeno.choose("32225", "Késés")
        diosjeno.dialog.locator("[name=minutes]").fill("30")
        diosjeno.record()
        diosjeno.page.wait_for_selector("#status .advised")
        diosjeno.loads("v")
        shoot(diosjeno, "advice")
        diosjeno.keys("g")
        diosjeno.page.wait_for_url("**/graph/")
        shoot(diosjeno, "graph")
        diosjeno.keys("j")
        shoot(diosjeno, "journal")
        english.keys("Escape")
        english.loads("p")
        english.type("obstruction")
        english.loads("Enter")
        english.type("180+00")
        english.keys("Enter")
        english.type("Kidőlt fa.")
        english.record()
        shoot(english, "emergency-en")
        diosjeno.keys("F9")
        shoot(diosjeno, "emergency")
        diosjeno = Desk(browser, server, "allomasfonok")
        diosjeno.page.goto(f"{server.url}/lines/75/diosjeno/audit/?train=32224")
        shoot(diosjeno, "audit")
        desk = Desk(browser, server, "szekesfehervar")
        desk.page.get_by_role("button", name="melegedő csapágy").click()
        desk.open("45512", "A riasztás nyugtázása")
        desk.loads("Enter")
        shoot(desk, "alarm")
        desk = Desk(browser, server, "vac")
        reach_the_wrong_read_back(desk)
        shoot(desk, "training")


if __name__ == "__main__":
    take(Path(sys.argv[1]))

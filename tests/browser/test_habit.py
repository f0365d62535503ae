"""A tired hand: keys that are pressed without looking, and calls that interrupt."""

import json
import random
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.demo import demo_database, set_clock

pytestmark = pytest.mark.browser

KEYS = {"Enter": 14, "F2": 2, "ArrowDown": 2, "ArrowUp": 2, "ArrowLeft": 1, "ArrowRight": 1}
PRESSES = 110
ALWAYS_TYPED = {
    "driver": "Minta Vezető",
    "phone": "+36 30 000 0000",
    "shunting_leader": "Minta Tolatásvezető",
    "by": "Minta Szolgálattevő",
    "reference": "Minta engedély",
    "requested_on": "2024-11-01",
}
"""What a step cannot do without is filled in, so that the hand gets as far as it can."""
FILL = """values => document.querySelectorAll("#dialog .needed > input").forEach(
  (input) => { input.value ||= values[input.name] ?? ""; })"""
AT_REST = """() => !document.querySelector(".htmx-request") &&
  +document.body.dataset.number >= +(document.querySelector("#dialog > *").dataset.entry ?? 0)"""
LINES = {
    "diosjeno": "32215",
    "vac": "32224",
    "zalaszentivan": "49501",
    "nagykallo": "46502",
    "lenti": "",
    "szekesfehervar": "",
}
FREEING = {"arrived", "trains_coupled", "trains_joined", "work_ended", "obstruction_cleared"}


def journal(server, after):
    """The outcome and the payload of each entry that a person has written since that one."""
    with demo_database(server.folder) as db:
        query = "SELECT outcome, stored_payload FROM journal_entry WHERE id > ? AND username != ''"
        return [(outcome, json.loads(payload)) for outcome, payload in db.execute(query, [after])]


def trains_due(server, by):
    """The newest entry, and the legs on any line that are due to end by then."""
    with demo_database(server.folder) as db:
        states = [
            json.loads(text) for (text,) in db.execute("SELECT stored_state FROM journal_journal")
        ]
        (last,) = db.execute("SELECT max(id) FROM journal_entry").fetchone()
    trains = (train for state in states for train in state.get("trains", ()))
    legs = ((train["number"], leg) for train in trains for leg in train.get("legs", ()))
    due = {
        (n, leg["to"])
        for n, leg in legs
        if "due" in leg and datetime.fromisoformat(leg["due"]) <= by
    }
    return last, due


def mash(desk, dice):
    for _ in range(PRESSES):
        desk.page.evaluate(FILL, ALWAYS_TYPED)
        if dice.random() < 0.06:
            desk.keys("Escape")
        if dice.random() < 0.05:
            desk.page.mouse.click(1290, 738)
        desk.keys(dice.choices(list(KEYS), KEYS.values())[0])
        desk.page.wait_for_function(AT_REST)


@pytest.mark.parametrize(("account", "train"), LINES.items())
def test_no_run_of_keys_frees_anything_early(sit_at, server, account, train):
    desk, dice = sit_at(account), random.Random(account)
    if account == "szekesfehervar":
        desk.page.get_by_role("button", name="melegedő csapágy").click()
    start = datetime.fromisoformat("2024-12-17T11:31+01:00")
    last, due = trains_due(server, by=start + timedelta(minutes=5))
    desk.type(train)
    desk.keys("Enter")
    mash(desk, dice)
    written = journal(server, last)
    assert written, "the keys must have recorded something"
    assert "irregular" not in {outcome for outcome, _ in written}
    events = [event for _, payload in written for event in payload.get("events", ())]
    frees = [x for x in events if x["event"] in FREEING or x.get("freed")]
    assert [x for x in frees if (x.get("train"), x.get("to")) not in due] == []
    assert "train_released" not in {event["event"] for event in events}


def test_nine_enters_stop_at_the_arrival_and_three_keys_record_it_when_it_is_due(sit_at, server):
    desk = sit_at("diosjeno")
    desk.type("215")
    for _ in range(14):
        desk.keys("Enter")
        desk.page.wait_for_function(AT_REST)
    expect(desk.dialog.locator(".challenge")).to_contain_text("aligha érhetett oda")
    set_clock(server, "2024-12-17T11:56")
    desk.open("32215", "Érkezés")
    desk.loads("Enter")
    expect(desk.dialog.locator(".recorded")).to_contain_text("Szokolya állomásra megérkezett")
    desk.loads("x")
    desk.loads("Enter")
    expect(desk.row("32215")).to_contain_text("Érkezés")


@pytest.mark.parametrize("interruption", ["click", "call", "page"])
def test_a_dialog_keeps_what_was_typed(sit_at, interruption):
    desk = sit_at("diosjeno")
    desk.loads("u")
    desk.type("5713")
    desk.dialog.locator("[name=from]").select_option("Diósjenő")
    desk.dialog.locator("[name=length_m]").fill("120")
    if interruption == "click":
        desk.row("32225").click()
    elif interruption == "call":
        sit_at("vac").step("32224", "Engedélykérés")
        expect(desk.alarms).to_contain_text("Vác engedélyt kér")
        desk.loads("F4")
        desk.record()
    else:
        desk.page.reload()
        desk.wait_for_link()
    expect(desk.page.locator("#unfinished")).to_contain_text("Vonat felvétele")
    desk.loads("Escape", "l")
    for name, value in {"train": "5713", "from": "Diósjenő", "length_m": "120"}.items():
        expect(desk.dialog.locator(f"[name={name}]")).to_have_value(value)
    desk.dialog.locator("[name=to]").select_option("Vác")
    desk.dialog.locator("[type=submit]").focus()
    desk.record()
    desk.loads("u")
    expect(desk.dialog.locator("[name=train]")).to_have_value("")
    expect(desk.page.locator("#unfinished")).to_be_hidden()

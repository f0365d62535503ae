import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def take(desk, step):
    expect(desk.dialog.locator(".due b")).to_have_text(step)
    expect(desk.dialog.locator(".due button")).to_be_focused()
    desk.loads("Enter")


def test_a_red_alarm_from_the_post_to_the_release_on_two_desks(sit_at, server):
    first = sit_at("szekesfehervar", language="en")
    second = sit_at("szabadbattyan", language="en")
    second.keys("j")
    second.page.wait_for_url("**/journal/")
    first.page.get_by_role("button", name="a bearing that heats up").click()
    for desk in (first, second):
        expect(desk.alarms.locator("[data-sounds]")).to_contain_text("Red · 45512: stop it at once")

    server.kill()
    server.start()
    for desk in (first, second):
        desk.page.reload()
        desk.wait_for_link()
    first.open("45512", "Acknowledge the alarm")
    expect(first.dialog.locator("circle.found")).to_have_count(1)
    expect(first.dialog.locator(".findings")).to_contain_text("74 °C")
    take(first, "Acknowledge the alarm")
    expect(first.alarms.locator("[data-sounds]")).to_have_count(0)
    take(first, "Instruct Szabadbattyán to stop the train")

    second.alarms.locator("[data-sounds]").click()
    for step in ("Acknowledge the alarm", "Stop the train"):
        take(second, step)

    # The title must match exactly: "Instruct Szabadbattyán to stop the train" is done already.
    expect(first.dialog.locator(".done").get_by_text("Stop the train", exact=True)).to_be_visible()
    first.open("45512", "Tell the crew")
    for step in ("Tell the crew", "Tell the line controller", "Record the inspection"):
        take(first, step)
    first.type("A kocsit kisorozták.")
    first.loads("Enter")
    take(first, "Pass the result on, and to the line controller")
    take(first, "The operator's ready report")
    first.send()
    take(first, "Release the train")
    first.record()
    for desk in (first, second):
        expect(desk.alarms).to_have_text("No alarms")

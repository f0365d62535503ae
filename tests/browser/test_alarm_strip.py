"""Alarms are readable, sound until they are acknowledged, and lead to the emergency view."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_bad_day import fill, from_the_line_menu

pytestmark = pytest.mark.browser

LISTENING = """
window.loops = new Set();
for (const [method, change] of [["start", "add"], ["stop", "delete"]]) {
  const real = AudioBufferSourceNode.prototype[method];
  AudioBufferSourceNode.prototype[method] = function () { loops[change](this); real.call(this); };
}
// A hidden tab gets no frames, and its timers may sleep for a minute.
window.fallAsleep = () => {
  window.setTimeout = window.setInterval = window.requestAnimationFrame = () => 0;
};
"""
SOUNDS = "() => [...loops].some((loop) => loop.loop && loop.context.state === 'running')"
CLIPPED = """alarms => alarms.filter((alarm) => {
  const box = alarm.getBoundingClientRect();
  const corner = document.elementFromPoint(box.right - 4, box.bottom - 3);
  return alarm.scrollWidth > alarm.clientWidth || !alarm.contains(corner);
}).map((alarm) => alarm.textContent)"""
ROWS = """list => {
  const [whole, row] = [list, list.children[0]].map((box) => box.getBoundingClientRect().height);
  return whole / row;
}"""


def obstruct(desk, chainage):
    from_the_line_menu(desk, "akadaly a")
    fill(desk, chainage=chainage, note="Kidőlt fa a pályán, a vágányra hajló ágakkal.")
    desk.record()


def test_a_danger_sounds_with_no_timer_and_one_key_shows_the_number_and_the_words(sit_at):
    desk, vac = sit_at("diosjeno"), sit_at("vac")
    desk.page.add_init_script(LISTENING)
    desk.page.reload()
    desk.wait_for_link()
    desk.authorise("32215")
    desk.loads("Escape", "n")
    desk.type("Félbemaradt")
    assert not desk.page.evaluate(SOUNDS)
    desk.page.evaluate("fallAsleep()")
    obstruct(vac, "180+00")
    expect(desk.alarms).to_contain_text("Állítsa meg a 32215")
    assert desk.page.evaluate(SOUNDS)

    desk.page.reload()
    desk.wait_for_link()
    desk.loads("l")
    desk.loads("F9")
    expect(desk.dialog.locator(".stops [href='tel:+36300002219']")).to_be_in_viewport()
    expect(desk.dialog.locator(".stops blockquote")).to_be_in_viewport(ratio=1)
    desk.keys("Enter", "Enter")
    expect(desk.alarms).to_contain_text("Állítsa meg a 32215")
    assert desk.page.evaluate(SOUNDS), "the obstruction itself is not yet acknowledged"
    desk.keys("F8")
    assert not desk.page.evaluate(SOUNDS)


def test_a_dozen_alarms_are_readable_and_a_long_hand_over_is_read_to_its_end(sit_at):
    desk = sit_at("diosjeno")
    for kilometre in range(12):
        obstruct(desk, f"{300 + 5 * kilometre}+00")
    buttons = desk.alarms.locator("button")
    expect(buttons).to_have_count(12)
    assert buttons.evaluate_all(CLIPPED) == []
    assert desk.page.evaluate("document.body.scrollHeight") == 768

    desk.page.set_viewport_size({"width": 1000, "height": 640})
    desk.loads("Escape", "s")
    expect(desk.dialog.locator(".scroll[data-more]")).to_have_count(1)
    desk.keys("Enter")
    expect(desk.dialog.locator(".recorded")).to_have_count(0)
    while desk.dialog.locator(".scroll[data-more]").count():
        desk.keys("Enter")
        desk.page.wait_for_timeout(150)
    desk.record()


@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)])
def test_the_lists_end_in_a_whole_row(sit_at, size):
    page = sit_at("diosjeno", size=size).page
    for name in ("agenda", "tail"):
        shown = page.locator(f"#{name}").evaluate(ROWS)
        assert shown == pytest.approx(round(shown), abs=0.05)

import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


class Graph:
    def __init__(self, page):
        self.page, self.svg = page, page.locator("#graph > svg")
        expect(self.svg).to_be_visible()

    @property
    def window(self):
        """Its start and its length in seconds, once the server has drawn what was asked for."""
        self.page.wait_for_function(
            """() => {
              const { a, e } = document.querySelector("#graph .moving").transform.baseVal[0].matrix;
              return Math.abs(a - 1) < 0.001 && Math.abs(e) < 0.5;
            }"""
        )
        start, end = self.svg.evaluate("(svg) => [svg.dataset.start, svg.dataset.end].map(Number)")
        return start, end - start

    def run(self, train):
        return self.svg.locator(f"[data-train='{train}']")

    def click(self, train):
        self.run(train).locator("text.number").first.click()


def test_zoom_and_pan_survive_a_push_and_a_click_opens_the_next_step(sit_at):
    desk, vac = sit_at("diosjeno"), sit_at("vac")
    page = desk.page
    expect(page.locator("#graph")).to_be_hidden()
    desk.keys("g")
    graph = Graph(page)
    assert graph.window[1] == 5 * 3600
    desk.keys("+")
    start, span = graph.window
    assert span == 12000
    desk.keys("ArrowRight")
    assert graph.window[0] == pytest.approx(start + span / 5, abs=30)

    start, _ = graph.window
    page.mouse.move(600, 560)
    page.mouse.down()
    page.mouse.move(900, 560, steps=4)
    page.mouse.up()
    assert graph.window[0] == pytest.approx(start - span / 4, abs=span / 50)
    start, _ = graph.window
    page.mouse.move(600, 560)
    page.mouse.wheel(0, -175)
    expect(graph.svg).not_to_have_attribute("data-start", str(start))
    chosen = graph.window
    assert chosen[1] == pytest.approx(span / 2**0.5, abs=2)

    desk.keys("ArrowDown")
    focused = page.locator(":focus").get_attribute("data-run")
    vac.step("32224", "Engedélykérés")
    vac.choose("32224", "Késés")
    vac.dialog.locator("[name=minutes]").fill("7")
    vac.record()
    expect(graph.run("32224").locator("text.number").first).to_have_text(re.compile(r"32224 \+\d"))
    assert graph.window == chosen
    assert page.locator(":focus").get_attribute("data-run") == focused

    graph.click("32224")
    expect(page.locator("#dialog h2")).to_contain_text("32224 Engedélyadás")
    desk.keys("Escape", "g")
    Graph(page)
    desk.keys("PageUp")
    expect(page.locator("[name=day]")).to_have_value("2024-12-16")
    assert Graph(page).window[1] > 18 * 3600


def test_beside_a_wide_desk_it_leaves_the_dialog_alone_and_takes_a_pinch(sit_at):
    desk = sit_at("diosjeno", size=(1920, 1080))
    page, graph = desk.page, Graph(desk.page)
    assert page.evaluate("document.documentElement.scrollHeight") == 1080
    graph.click("32215")
    expect(page.locator("#dialog h2")).to_contain_text("32215 Menetengedély")
    note = desk.dialog.locator("[name=note]")
    note.fill("félig")

    box, touch = graph.svg.bounding_box(), desk.context.new_cdp_session(page)
    x, y = box["x"] + box["width"] * 0.6, box["y"] + box["height"] * 0.9
    _, span = graph.window
    for kind, apart in (("touchStart", 50), ("touchMove", 75), ("touchMove", 100)):
        fingers = [{"x": x + side * apart, "y": y, "id": side + 1} for side in (-1, 1)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert graph.window[1] == pytest.approx(span / 2, abs=5)
    page.get_by_role("button", name="Most", exact=True).click()
    assert graph.window[1] == span
    expect(note).to_be_focused()
    expect(note).to_have_value("félig")


def test_a_long_legend_is_shown_whole_beside_the_desk(sit_at):
    page = sit_at("diosjeno", size=(1920, 1080)).page
    Graph(page)
    hidden = page.locator("#graph-notes").evaluate(
        """(notes) => {
          const list = notes.firstElementChild;
          while (list.children.length < 16) list.append(list.lastElementChild.cloneNode(true));
          const bottom = (element) => element.getBoundingClientRect().bottom;
          return bottom(list) - Math.min(bottom(notes), bottom(notes.parentElement), innerHeight);
        }"""
    )
    assert hidden <= 0

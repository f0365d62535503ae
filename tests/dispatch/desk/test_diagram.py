"""The line diagram is legible: it has its chainages, its contrast, and nothing printed over."""

import re
from datetime import datetime
from itertools import combinations

import pytest
from django.utils import translation

from dispatch.core import service
from dispatch.desk.diagram import drawing, shapes
from dispatch.desk.diagram.plan import Plan
from dispatch.drills.runner import Drill
from interlocking.chainage import format_chainage
from interlocking.state import State
from interlocking.times import RAILWAY_TIME
from interlocking.verdict import Scene
from journal import chain
from lines import shipped
from tests.conftest import Line75
from tests.dispatch.desk.test_bad_day import ready, scene, send_a_rescue
from tests.paths import DRILLS, ROOT

CSS = (ROOT / "dispatch/static/dispatch/diagram.css").read_text()
THEME = (ROOT / "static/forgalom/theme.css").read_text()
SECTION = {"from": "Diósjenő", "to": "Szokolya"}


@pytest.fixture
def line(db):
    """Train 101 has left Diósjenő for Szokolya, and no other train is on the board."""
    line = Line75().start(timetable=None)
    ready(line, "101", "Diósjenő", "Vác")
    line.send_off("101", "Szokolya")
    return line


def empty(code):
    noon = datetime(2024, 12, 17, 12, tzinfo=RAILWAY_TIME)
    return drawing.draw(Scene(shipped.layout(code), State(), noon))


def overprinted(picture):
    """The pairs that overlap. Only a track's number may lie under a train at the station's edge."""
    written = [*picture.labels, *lines_of_leave(picture)]
    others = [*picture.markers, *(x for x in picture.strokes if x.bounds and x not in written)]
    pairs = [*combinations(written, 2), *((a, b) for a in written for b in others)]
    return [
        (a, b)
        for a, b in pairs
        if shapes.Canvas([a]).covered_by([b]) and not (a.style == "track" and b in picture.markers)
    ]


def lines_of_leave(picture):
    return [stroke for stroke in picture.strokes if stroke.style.endswith("along")]


def texts(picture, *styles):
    return [label.text for label in picture.labels if label.style in styles]


def marker(picture, train):
    return next(marker for marker in picture.markers if marker.train == train)


@pytest.mark.parametrize("code", shipped.CODES)
def test_every_place_has_its_chainage_and_nothing_overlaps_or_is_cut(code):
    picture, layout = empty(code), shipped.layout(code)
    written = re.findall(r"\d+\+\d\d", " ".join(texts(picture, "chainage", "station-end")))
    for place in layout.places:
        offset = next((x.offset for x in layout.sections if x.branch and x.end == place.name), 0)
        ends = (place.start,) if place.kind == "halt" else (place.start, place.end)
        assert {format_chainage(end + offset) for end in ends} <= {*written}, place.name
    assert overprinted(picture) == []
    for left, top, right, bottom in (label.bounds for label in picture.labels):
        assert 0 <= left < right <= picture.width
        assert 0 <= top < bottom <= picture.height == 184


def test_a_place_on_two_lines_has_the_chainage_of_each():
    assert {"0+00 / 135+52", "19+86 / 155+38", "225+52"} <= {
        *texts(empty("112"), "chainage", "station-end")
    }


def test_labels_are_measured_in_the_sizes_that_the_stylesheet_gives_them():
    for kind in (*shapes.FONT_SIZES, "halt", "chainage", "station-end", "track", "signal"):
        size = re.search(rf"\.{kind}[ ,][^{{]*{{ font-size: ([\d.]+)px", CSS)[1]
        assert float(size) == shapes.FONT_SIZES.get(kind, shapes.SMALL_FONT_SIZE)


def luminance(colour):
    channels = (int(colour[i : i + 2], 16) / 255 for i in (1, 3, 5))
    linear = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return sum(c * weight for c, weight in zip(linear, (0.2126, 0.7152, 0.0722), strict=True))


@pytest.mark.parametrize("theme", THEME.split("@media"), ids=("day", "night"))
def test_every_line_stands_out_from_the_panel(theme):
    """WCAG asks 3:1 of a line. Free rails are thin, and get the 4.5:1 that it asks of text."""
    colours = dict(re.findall(r"--([\w-]+): (#\w{6})", theme))
    for name in {*re.findall(r"stroke: var\(--([\w-]+)\)", CSS)} - {"panel"}:
        dark, light = sorted(luminance(colours[each]) for each in (name, "panel"))
        assert (light + 0.05) / (dark + 0.05) >= (4.5 if name == "free" else 3), name


def test_the_leave_of_a_rescue_ends_short_of_the_failed_train(line):
    send_a_rescue(line)
    picture = drawing.draw(scene(line))
    (leave,) = lines_of_leave(picture)
    assert int(leave.path.partition("H")[2]) >= marker(picture, "101").bounds.right
    assert overprinted(picture) == []


def test_two_trains_that_draw_apart_stay_on_the_line_and_each_has_its_own_leave(line):
    send_a_rescue(line)
    line.do("report_stop", "903", chainage="210+00")
    line.do("report_ready", "101")
    line.do("set_back", "903", standing=True, note="Nem kell.")
    line.do("admit", "101", place="Szokolya")
    picture = drawing.draw(scene(line))
    assert texts(picture, "leave") == ["101: Szokolya állomásig", "903: vissza Diósjenő állomásig"]
    assert overprinted(picture) == []
    left, right = Plan(scene(line).layout).between("Szokolya", "Diósjenő")
    assert left <= marker(picture, "101").bounds.left < marker(picture, "903").bounds.right <= right


def test_a_train_that_sets_back_is_drawn_where_it_was_last_known_to_be(line):
    line.do("report_obstruction", chainage="160+00", note="Fa dőlt a pályára.")
    line.do("order_stop", "101")
    line.do("report_stop", "101", chainage="230+00")
    stood = marker(drawing.draw(scene(line)), "101")
    line.do("set_back", "101", standing=True, note="Vissza.")
    back = marker(drawing.draw(scene(line)), "101")
    assert (back.x, back.rightward) == (stood.x, not stood.rightward)


def test_an_irregular_train_does_not_cover_the_note_of_another(line):
    line.do("report_failure", "101", chainage="200+00")
    line.do("report_stop", "202", chainage="199+00", expect="irregular")
    assert overprinted(drawing.draw(scene(line))) == []


def test_no_note_is_lost_when_there_are_more_than_rows(line):
    speeds = range(10, 50, 5)
    for speed in speeds:
        line.do("restrict_speed", speed_kmh=speed, **SECTION)
    picture = drawing.draw(scene(line))
    assert " · ".join(texts(picture, "note blocked")) == " · ".join(f"{x} km/h" for x in speeds)


def test_a_possession_that_ends_in_three_months_shows_its_date(line):
    until, ends = "2025-03-17T18:00", {"from": "Diósjenő", "to": "Nagyoroszi"}
    line.do("grant_possession", foreman="Munkavezető", until=until, **ends)
    assert texts(drawing.draw(scene(line)), "note blocked") == ["Vágányzár –03. 17. 18:00"]


@pytest.mark.computing
@pytest.mark.parametrize(
    "name",
    [
        "bad-day/rescue-leaves-part-behind",
        "bad-day/works-train-failed-in-possession",
        "line-75-junction-axle-counters-failed",
        "line-24-rescue",
        "line-23-narrow-gauge",
    ],
)
def test_nothing_is_printed_over_at_any_step_in_either_language(db, name):
    drill = Drill()
    for number, text in enumerate((DRILLS / f"{name}.jsonl").read_text().splitlines(), 1):
        drill.run(number, text)
        now = service.scene_of(chain.numbered(drill.journal.pk), drill.now)
        for language in ("hu", "en"):
            with translation.override(language):
                assert overprinted(drawing.draw(now)) == [], number

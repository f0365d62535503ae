from datetime import timedelta
from itertools import combinations, pairwise
from math import cos, radians, sin

import pytest

from dispatch.graph import pdf, texts
from dispatch.graph.drawing import sample
from dispatch.graph.frame import width_of
from dispatch.graph.shapes import TEXT_SIZES, Stroke, Text
from tests.conftest import Line75
from tests.dispatch.graph.sheets import drawing, moment, run, sheet, words
from tests.paths import ROOT, SHORT_DRILLS

pytestmark = pytest.mark.django_db


def corners(text):
    half, high = width_of(text.text, text.kind) / 2, TEXT_SIZES[text.kind][0] * 0.35
    dx, dy = cos(radians(text.angle)), sin(radians(text.angle))
    return [
        (text.x + a * dx - b * dy, text.y + a * dy + b * dx)
        for a in (-half, half)
        for b in (-high, high)
    ]


def overlap(one, other):
    """Two rectangles are apart if their shadows are, along a side of either."""
    for angle in (radians(text.angle + turn) for text in (one, other) for turn in (0, 90)):
        a, b = ([x * cos(angle) + y * sin(angle) for x, y in corners(t)] for t in (one, other))
        if max(a) <= min(b) or max(b) <= min(a):
            return False
    return True


def assert_legible(drawn):
    written = [shape for shape in (*drawn.places, *drawn.moving) if isinstance(shape, Text)]
    assert [(a.text, b.text) for a, b in combinations(written, 2) if overlap(a, b)] == []
    frame = drawn.frame
    for label in (s for train in drawn.trains for s in train.shapes if isinstance(s, Text)):
        assert all(frame.left <= x <= frame.right and y <= frame.height for x, y in corners(label))


@pytest.mark.computing
def test_on_15_december_every_train_has_its_number_at_any_zoom():
    day = sheet(run("line-75-2024-12-15.jsonl"), "2024-12-15", "2024-12-20T08:00")
    start, end = day.working_hours
    assert len(drawing(day).trains) == 30
    first_leg = drawing(day, (moment("2024-12-15T15:50"), moment("2024-12-15T16:25")))
    assert "32226 +28" in words(first_leg.moving)
    for minutes, size in (
        (1140, (1348, 610)),
        (300, (1348, 610)),
        (180, (510, 560)),
        (20, (1348, 610)),
    ):
        span = timedelta(minutes=minutes)
        for since in (start + (end - start - span) * step / 6 for step in range(7)):
            drawn = drawing(day, (since, since + span), size)
            assert_legible(drawn)
            for train in drawn.trains:
                times = [point.at for point in train.trace.actual]
                if min(times[-1], since + span) - max(times[0], since) > timedelta(minutes=5):
                    assert train.trace.number in " ".join(words(train.shapes))


@pytest.mark.parametrize("name", [x.name for x in SHORT_DRILLS if "30a" not in x.name])
@pytest.mark.computing
def test_every_drill_is_drawn_legibly_and_no_train_runs_back_in_time(name):
    day = sheet(run(name))
    drawn = drawing(day)
    assert_legible(drawn)
    for train in drawn.trains:
        times = [point.at for point in (*train.trace.actual, *train.trace.forecast)]
        assert times == sorted(times)
        assert train.trace.number in " ".join(words(train.shapes))
    assert pdf.as_pdf(day, []).startswith(b"%PDF")


@pytest.mark.parametrize(
    ("day", "hours"),
    [
        ("2025-10-26", ["10. 26.", "01:00", "02:00A", "02:00B", "03:00"]),
        ("2025-03-30", ["03. 30.", "01:00", "03:00", "04:00", "05:00"]),
    ],
)
def test_the_hours_are_evenly_spaced_when_the_clocks_change(day, hours):
    empty = sheet(Line75().start(f"{day}T12:00", timetable=None))
    start, end = empty.working_hours
    assert end - start == timedelta(hours=25 if "02:00A" in hours else 23)
    drawn = drawing(empty, (start - timedelta(minutes=20), start + timedelta(minutes=260)))
    written = [s for s in drawn.ground if isinstance(s, Text) and s.kind == "hour"]
    assert words(written) == hours
    assert len({round(b.x - a.x) for a, b in pairwise(written)}) == 1


def test_a_possession_is_closed_then_granted_or_overrun(line):
    ends = {"from": "Diósjenő", "to": "Nagyoroszi"}
    line.do("grant_possession", foreman="Pályamester", until="2024-12-17T12:00", **ends)
    for now, styles in (("11:40", ["closed", "granted"]), ("12:20", ["closed", "overrun"])):
        drawn = drawing(sheet(line, now=f"2024-12-17T{now}"))
        areas = [s for s in drawn.ground if isinstance(s, Stroke) and s.title]
        assert [area.style for area in areas] == styles
        assert "Vágányzár 11:20–12:00" in words(drawn.top)


def test_colour_is_never_the_only_cue_on_paper_and_every_style_has_its_css():
    css = (ROOT / "dispatch/static/dispatch/graph.css").read_text()
    assert [style for style in pdf.PENS if f".{style}" not in css] == []

    def in_grey(style):
        pens = [(s, pdf.PENS[s.style]) for s in sample(style)]
        return str(
            [(getattr(s, "lines", pdf.SIGNS.get(style)), p.width, p.dashes) for s, p in pens]
        )

    assert len({in_grey(style) for style in texts.LEGEND}) == len(texts.LEGEND)

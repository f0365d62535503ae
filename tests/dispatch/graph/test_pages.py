import re
from io import BytesIO

import pytest
from pypdf import PdfReader

from dispatch.graph.drawing import Drawing
from dispatch.graph.texts import LEGEND
from tests.dispatch.graph.sheets import moment

PAGE, SIZE = "/lines/75/diosjeno/graph/", {"width": 1348, "height": 610}
DRAWING = f"{PAGE}drawing/"


@pytest.fixture
def dispatcher(line, log_in):
    return log_in("diosjeno", "dispatcher")


def seconds(text):
    return int(moment(text).timestamp())


def window(response):
    return [int(re.search(f'data-{end}="(\\d+)"', response.text)[1]) for end in ("start", "end")]


def test_a_train_leads_to_its_next_step_and_once_gone_to_its_entries(line, dispatcher):
    assert 'href="/lines/75/diosjeno/#train-32234"' in dispatcher.get(DRAWING, SIZE).text
    line.do("cancel_train", "32234", note="Járműhiba.")
    drawn = dispatcher.get(DRAWING, SIZE).text
    assert "#train-32234" not in drawn
    assert "32234 elmarad" in drawn
    story = "/lines/75/diosjeno/books/story/?day=2024-12-17&item=32234"
    assert story.replace("&", "&amp;") in drawn
    assert dispatcher.get(story).context["document"].tables[0].rows


def test_a_window_follows_the_clock_or_stays_within_the_sheet(dispatcher):
    start, end = window(dispatcher.get(DRAWING, SIZE | {"span": 3600}))
    assert end - start == 3600
    assert start < seconds("2024-12-17T11:20") < end
    first, last = seconds("2024-12-16T18:00"), seconds("2024-12-18T06:00")
    assert window(dispatcher.get(DRAWING, SIZE | {"span": 1, "start": 0})) == [first, first + 1200]
    assert window(dispatcher.get(DRAWING, SIZE | {"span": 10**6})) == [first, last]


@pytest.mark.parametrize(
    ("field", "value"), [("width", "0"), ("height", "x"), ("span", "-1"), ("start", "9" * 30)]
)
def test_a_bad_window_is_refused_by_its_field(dispatcher, field, value):
    response = dispatcher.get(DRAWING, SIZE | {field: value})
    assert response.status_code == 400
    assert field in response.text


def test_a_bad_day_is_named_and_prints_nothing(dispatcher):
    drawing = dispatcher.get(DRAWING, SIZE | {"day": "tegnap"})
    assert (drawing.status_code, "„tegnap” nem dátum" in drawing.text) == (400, True)
    assert "tegnap" in dispatcher.get(PAGE, {"day": "tegnap", "format": "pdf"}).context["error"]


@pytest.mark.parametrize("day", ["0001-01-01", "2000-01-01", "2099-12-31", "9999-12-31"])
def test_a_far_day_is_drawn_or_refused(dispatcher, day):
    assert dispatcher.get(DRAWING, SIZE | {"day": day}).status_code in (200, 400)
    assert dispatcher.get(PAGE, {"day": day, "format": "pdf"}).status_code == 200


def test_only_those_with_the_desk_see_its_graph(line, log_in, client):
    stranger = log_in("vac", "signaller")
    for url in (PAGE, DRAWING):
        assert (client.get(url).status_code, stranger.get(url).status_code) == (302, 403)


def test_a_name_stays_text(line, dispatcher):
    line.do("release_lock", place="Szokolya", holder="<b>A & B</b>", until="2024-12-17T12:00")
    drawn = dispatcher.get(DRAWING, SIZE).text
    assert "&lt;b&gt;A &amp; B&lt;/b&gt;" in drawn
    assert "<b>" not in drawn


def test_the_pdf_is_hungarian_vector_a4_with_the_imprint_on_each_page(line, dispatcher):
    dispatcher.cookies["django_language"] = "en"
    response = dispatcher.get(PAGE, {"format": "pdf"})
    assert "forgalom-75-diosjeno-graph-2024-12-17.pdf" in response["Content-Disposition"]
    pages = PdfReader(BytesIO(response.content)).pages
    assert len(pages) == 5
    for page in pages:
        assert [round(side) for side in page.mediabox[2:]] == [842, 595]
        assert not page.images
        for text in ("Munkagrafikon", "Diósjenő", "2024. 12. 17.", line.current.last_hash):
            assert text in page.extract_text()
    assert {train.number for train in line.state.trains} <= set(
        re.findall(r"\d{5}", pages[0].extract_text())
    )


def test_the_longest_legend_stays_on_the_paper(line, dispatcher, monkeypatch):
    monkeypatch.setattr(Drawing, "legend", list(LEGEND))
    page = PdfReader(BytesIO(dispatcher.get(PAGE, {"format": "pdf"}).content)).pages[0]
    lefts = {}
    page.extract_text(visitor_text=lambda text, matrix, *_: lefts.update({text.strip(): matrix[4]}))
    assert all(0 < lefts[str(name)] < 800 for name in LEGEND.values())

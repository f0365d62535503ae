"""Whatever is sent or typed gets an answer, and what is invalid writes nothing."""

import json
from datetime import UTC, datetime, timedelta
from urllib.parse import quote

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from dispatch.core.parsing import VOCABULARY
from dispatch.core.texts.reasons import text_of
from dispatch.desk.dialogs.base import DIALOGS
from dispatch.desk.dialogs.typed_time import parse_future_time, parse_past_time
from dispatch.models import Token
from interlocking.chainage import format_chainage, parse_chainage
from interlocking.times import RAILWAY_TIME, clock_text
from interlocking.verdict import InvalidError
from journal.books import BOOKS
from lines import shipped
from tests.parsers.inputs import json_values, seeded, texts, undone
from tests.security.people import bearing

_LIKELY = {
    "train first second continues heard_train number": ["32224", "32215", "77"],
    "place from to toward station": ["Szokolya", "Vác", "Diósjenő", "Nagyoroszi"],
    "until departs starts ends not_before": ["2024-12-17T12:00"],
    "at time": ["2024-12-17T11:19"],
    "day requested_on": ["2024-12-16"],
    "chainage start end": ["140+70"],
    "phone": ["+36 30 000 0000"],
    "standing secured poor": [True],
    "minutes speed_kmh work duty entry order restriction alarm length_m": [1, 20],
    "cancel plan": [[], [{"place": "Szokolya", "first": "32215", "second": "32224"}]],
}
LIKELY = {name: values for names, values in _LIKELY.items() for name in names.split()}


@st.composite
def commands(draw, wrong=json_values):
    """What a command needs, as it might well be, and then one or two fields as anything."""
    do = draw(st.sampled_from(sorted(VOCABULARY)))
    fields = {x.alias or name: x for name, x in VOCABULARY[do].model_fields.items()}
    needed = (name for name, field in fields.items() if field.is_required())
    command = {name: draw(st.sampled_from(LIKELY.get(name, ["x"]))) for name in needed} | {"do": do}
    return command | draw(st.dictionaries(st.sampled_from(sorted(fields)[::-1]), wrong, max_size=2))


@pytest.fixture
def desk(line, log_in):
    line.prepare("32224")
    line.send_off("32224", "Szokolya", "signal")
    return log_in("diosjeno", "dispatcher")


@seeded(120)
@given(body=commands().map(json.dumps) | commands().map(json.dumps) | st.binary(max_size=20))
def test_the_api(line, desk, body):
    with undone():
        count = line.entries.count()
        answer = desk.post("/api/v1/lines/75/commands", body, content_type="application/json")
        assert answer.status_code in (200, 403, 422)
        if answer.status_code != 200:
            assert line.entries.count() == count


@seeded(80)
@given(command=commands(texts), page=st.sampled_from(["", "conditions/"]))
def test_a_dialog(desk, command, page):
    do = command.pop("do")
    url = f"/lines/75/diosjeno/do/{do if do in DIALOGS else 'add_note'}/{page}"
    typed = {name: str(value) for name, value in command.items()} | {"id": "1"}
    with undone():
        assert desk.post(url, typed, query_params=typed).status_code in (200, 403)


_ASKED = "day last_day item entry time train text person kind from to minutes not_before after"


@seeded(100)
@given(
    page=st.sampled_from(
        [
            *(f"books/{x}/" for x in (*BOOKS, "replay")),
            "graph/",
            "advice/find_gap/",
            *["audit/"] * 6,
        ]
    ).map("/lines/75/diosjeno/".__add__)
    | st.just("/api/v1/lines/75/entries")
    | texts.map(lambda x: f"/lines/75/diosjeno/trains/{quote(x)}/")
    | texts.map(lambda x: f"/api/v1/lines/{quote(x)}/state"),
    query=st.dictionaries(st.sampled_from(_ASKED.split()), texts, max_size=3),
)
@example(page="/lines/75/diosjeno/books/story/", query={"item": "\0"})
def test_an_address(desk, page, query):
    assert desk.get(page, query).status_code in (200, 403, 404, 422)


def test_advice_under_an_id_that_postgresql_cannot_hold(desk):
    assert desk.post("/lines/75/diosjeno/advice/", {"id": "\0"}).status_code == 200


_MEASURED = st.sampled_from(["bearing_c", "brake_c", "load_t", "peak_ratio", "number"])
_AXLES = st.lists(
    st.dictionaries(_MEASURED, st.integers(0, 600) | json_values, max_size=2), max_size=2
)


@pytest.fixture
def detector(db):
    line = shipped.install("30a")
    line.journals.create()
    return bearing(Token(line=line, detector="hot_box").issue())


@seeded(60)
@given(
    axles=_AXLES,
    more=st.dictionaries(
        st.sampled_from(["id", "at", "train", "late", "vehicles"]), json_values, max_size=1
    ),
)
def test_a_reading(detector, axles, more):
    body = json.dumps({"vehicles": [{"kind": "wagon", "axles": axles}], **more})
    with undone():
        answer = detector.post("/api/v1/lines/30a/readings", body, content_type="application/json")
    assert answer.status_code in (200, 422)


_CHANGES = [datetime(2024, 3, 31, 1, tzinfo=UTC), datetime(2024, 10, 27, 1, tzinfo=UTC)]
moments = st.builds(
    lambda near, minutes: near + timedelta(minutes=minutes),
    st.sampled_from([*_CHANGES, datetime(2025, 1, 1, tzinfo=RAILWAY_TIME).astimezone(UTC)]),
    st.integers(-1500, 1500),
)
_TIME_LIKE = (
    r"(([0-9]{4}[-./])?[0-9]{1,2}[-./][0-9]{1,2}\.?[ T])?[0-2]?[0-9][:.,h ]?[0-6][0-9][AB]?"
)


@seeded(300)
@given(text=st.from_regex(_TIME_LIKE, fullmatch=True) | texts, now=moments)
def test_a_typed_time_is_on_the_right_side_of_now_or_is_refused_in_words(text, now):
    for parse, side in ((parse_past_time, -1), (parse_future_time, 1)):
        try:
            moment, reasons = parse(text, now, "at") or now, ()
        except InvalidError as error:
            moment, reasons = now, error.reasons
        assert (moment - now) * side >= -timedelta(minutes=1)
        assert all(text_of(reason) and reason.facts["field"] == "at" for reason in reasons)


@seeded(200)
@given(now=moments, minutes=st.integers(0, 600))
def test_a_time_as_shown_can_be_typed_back(now, minutes):
    then = now - timedelta(minutes=minutes)
    assert parse_past_time(clock_text(then), now) == then


@seeded(200)
@given(
    text=st.from_regex(r"\s?\d{0,5} ?[+.,-]\d{0,3}", fullmatch=True) | texts,
    metres=st.integers(0, 999_999),
)
def test_a_chainage(text, metres):
    assert parse_chainage(format_chainage(metres)) == metres
    try:
        read = parse_chainage(text)
    except ValueError:
        return
    assert format_chainage(read).lstrip("0") == "".join(text.split()).lstrip("0")

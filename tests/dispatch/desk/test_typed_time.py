from datetime import datetime

import pytest

from dispatch.desk.dialogs.typed_time import parse_future_time, parse_past_time
from interlocking.verdict import InvalidError

NOON = "2024-12-17T12:00+01:00"
moment = datetime.fromisoformat


@pytest.mark.parametrize(
    ("typed", "now", "meant"),
    [
        *(
            (typed, NOON, "2024-12-17T11:38+01:00")
            for typed in ("1138", "11:38", " 11.38 ", "11 38")
        ),
        ("938", NOON, "2024-12-17T09:38+01:00"),
        ("2358", "2024-12-18T00:02+01:00", "2024-12-17T23:58+01:00"),
        ("2400", "2024-12-18T00:02+01:00", "2024-12-18T00:00+01:00"),
        ("0250", "2025-10-26T02:10+01:00", "2025-10-26T02:50+02:00"),
        ("0205", "2025-10-26T02:10+01:00", "2025-10-26T02:05+01:00"),
        ("0205A", "2025-10-26T02:10+01:00", "2025-10-26T02:05+02:00"),
    ],
)
def test_a_time_is_the_latest_that_has_passed(typed, now, meant):
    assert parse_past_time(typed, moment(now)) == moment(meant)


@pytest.mark.parametrize("typed", ["", "most", "Most", "now"])
def test_now_is_left_to_the_server(typed):
    assert parse_past_time(typed, moment(NOON)) is None


@pytest.mark.parametrize(
    ("typed", "now", "code"),
    [
        ("1175", NOON, "not_a_time"),
        ("2500", NOON, "not_a_time"),
        ("dél", NOON, "not_a_time"),
        ("1210", NOON, "in_the_future"),
        ("0230", "2025-03-30T03:10+02:00", "no_such_time"),
    ],
)
def test_what_is_no_past_time_is_said_so(typed, now, code):
    with pytest.raises(InvalidError) as error:
        parse_past_time(typed, moment(now))
    assert error.value.reasons[0].code == code


@pytest.mark.parametrize(
    ("typed", "now", "meant"),
    [
        ("1230", NOON, "2024-12-17T12:30+01:00"),
        ("0030", "2024-12-17T22:00+01:00", "2024-12-18T00:30+01:00"),
        ("12.19. 0600", NOON, "2024-12-19T06:00+01:00"),
        ("1.2 6:00", NOON, "2025-01-02T06:00+01:00"),
        ("2024-12-17 24:00", NOON, "2024-12-18T00:00+01:00"),
    ],
)
def test_a_time_to_come_is_the_next_that_reads_so(typed, now, meant):
    assert parse_future_time(typed, moment(now), "until") == moment(meant)


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("1130", "too_far_or_past"),
        ("02.30. 0600", "not_a_time"),
        ("12.16. 1300", "too_far_or_past"),
    ],
)
def test_a_time_just_past_is_not_taken_for_tomorrows(typed, code):
    with pytest.raises(InvalidError) as error:
        parse_future_time(typed, moment(NOON), "until")
    assert error.value.reasons[0].code == code

from datetime import date, datetime

import pytest

from interlocking.times import clock_text


@pytest.mark.parametrize(
    ("moment", "text"),
    [
        ("2024-12-17T23:59+01:00", "23:59"),
        ("2024-12-17T23:03+00:00", "00:03+"),
        ("2024-12-16T00:00+01:00", "00:00–"),
        ("2024-12-19T00:00+01:00", "12. 19. 00:00"),
        ("2024-12-15T23:59+01:00", "12. 15. 23:59"),
        ("2025-03-17T18:00+01:00", "03. 17. 18:00"),
        ("2024-10-27T02:10+01:00", "10. 27. 02:10B"),
        ("2025-12-17T18:00+01:00", "2025. 12. 17. 18:00"),
    ],
)
def test_a_time_more_than_one_day_from_the_page_has_its_date(moment, text):
    assert clock_text(datetime.fromisoformat(moment), date(2024, 12, 17)) == text

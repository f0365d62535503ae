import csv
from datetime import date
from pathlib import Path

import pytest

from lines.timetable.days import Period, calendar_of, each_day, is_working_day
from tests.lines.timetable.timetables import FEED, HEADINGS, printed, problems, read, write_feed

MAV = Path(__file__).parents[4] / "shared/data/mav-gtfs-2024-12-partial"
NUMBERS = {"100": "32224"}
READ = f"""{HEADINGS}\
32224,daily,Vác,,11:38,
32224,daily,Szokolya,11:59,12:00,
32224,daily,Diósjenő,12:25,,
32215,daily,Diósjenő,,11:33,
32215,daily,Szokolya,11:57,12:00,
32215,daily,Vác,12:22,,
"""


def test_an_unnumbered_train_is_asked_about_once(file):
    assert problems(read(write_feed(file))) == [
        "stop_times.txt, row 3: Trip 100 (Vác 11:38 – Diósjenő 12:25) has no train number. "
        "Give it one."
    ]


@pytest.mark.parametrize("name", ["100", "100_11.", "1."])
def test_the_lines_trains_are_read_without_buses_or_other_lines(file, name):
    reading = read(write_feed(file), numbers={name: "5532224"})
    assert (printed(reading), reading.notes) == (READ, ["Bus trips left out: 1."])
    assert reading.schedules[0].calendar.period == Period(date(2024, 12, 2), date(2024, 12, 21))


def test_a_trip_can_be_left_out_and_a_mistyped_one_is_named(file):
    reading = read(write_feed(file), numbers={"100": "-", "999": "1"})
    assert [schedule.number for schedule in reading.schedules] == ["32215"]
    assert problems(reading) == ["No train of this line is trip 999."]


def test_calendar_dates_add_and_remove_days(file):
    dates = "service_id,date,exception_type\n10,20241204,2\n10,20241217,1\n"
    calendar = read(write_feed(file, calendar_dates=dates), numbers=NUMBERS).schedules[1].calendar
    runs = [n for n in range(1, 32) if date(2024, 12, n) in calendar]
    assert runs == [2, 3, *range(5, 16), 17]


def test_working_days_are_recognised_in_a_list_of_dates():
    dates = set(filter(is_working_day, each_day(date(2024, 12, 2), date(2025, 1, 31))))
    calendar = calendar_of(dates)
    assert (calendar.days, calendar.also_on, calendar.not_on) == ("workdays", set(), set())


def test_a_feed_that_excel_has_saved_again(file):
    saved = {
        name.removesuffix(".txt"): ("sep=;\n" + text.replace(",", ";"))
        .replace("\n", "\r\n\r\n")
        .encode("cp1250")
        for name, text in FEED.items()
    }
    told = []
    assert printed(read(write_feed(file, **saved), numbers=NUMBERS, progress=told.append)) == READ
    assert told == sorted(told)
    assert told[-1] == 1


@pytest.mark.parametrize(
    ("table", "old", "new", "said"),
    [
        ("stop_times", "stop_id", "stop", "stop_times.txt: these columns are missing: stop_id."),
        ("stop_times", "11:57:00", "11:67:00", "stop_times.txt, row 10: “11:67:00” is not a time"),
        ("stop_times", "08:20:00,9,2", "08", "stop_times.txt, row 15 is cut short."),
        ("trips", "2.,10", "2.,12", "trips.txt, row 4: “12” is not in calendar.txt."),
        ("trips", "2.,10", "7.,10", "trips.txt, row 4: “7.” is not in routes.txt."),
        ("trips", "200_", "201_", "stop_times.txt, row 9: “200_10.” is not in trips.txt."),
        ("calendar", "1,0,2024", "1,x,2024", "calendar.txt, row 3: sunday must be 0 or 1."),
    ],
)
def test_a_problem_names_its_table_and_row(file, table, old, new, said):
    feed = write_feed(file, **{table: FEED[f"{table}.txt"].replace(old, new)})
    assert problems(read(feed, numbers=NUMBERS))[0].startswith(said)


def test_a_missing_table_is_named(file):
    reading = read(write_feed(file, stop_times=None))
    assert problems(reading) == ["The GTFS feed lacks stop_times.txt."]


@pytest.mark.skipif(not MAV.exists(), reason="MÁV's feed is not in ../shared/data")
def test_mavs_own_tables(tmp_path):
    for table in MAV.iterdir():
        (tmp_path / table.name).write_bytes(table.read_bytes())
    trips = csv.DictReader((MAV / "trips.txt").read_text("utf-8").splitlines())
    rows = (
        f"{trip['trip_id']},{time},{time},{stop},{n}\n"
        for trip in trips
        if trip["route_id"] == "102323."
        for n, (stop, time) in enumerate([(295, "06:38:00"), (1003, "06:54:00"), (314, "07:25:00")])
    )
    headings = FEED["stop_times.txt"].splitlines(keepends=True)[0]
    (tmp_path / "stop_times.txt").write_text(headings + "".join(rows))
    assert [(trip.id, trip.number) for trip in read(tmp_path).trips] == [("20179487", "")]
    assert printed(read(tmp_path, numbers={"20179487": "32212"}), periods=True).splitlines()[2] == (
        "32212,daily,Magyarkút,06:54,06:54,,2024-08-05,2024-12-14,,"
    )


def test_a_column_that_stands_twice_is_named(file):
    trips = FEED["trips.txt"].replace("trip_short_name", "trip_id")
    assert problems(read(write_feed(file, trips=trips))) == [
        "trips.txt: these columns stand twice: trip_id."
    ]

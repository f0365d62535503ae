from datetime import date

import pytest

from tests.journal.books.reading import read, written

DAY = date(2024, 12, 17)


def page(line, desk, day=DAY):
    return read(line, "journal", desk, day).tables[0]


def numbered(line, desk, train, side, day=DAY):
    """Columns 4, 10, 11 and 21 of a train's row."""
    table = page(line, desk, day)
    (row,) = (row for row in table.rows if (row.train, row.style) == (train, side))
    cells = zip(table.columns, row.cells, strict=True)
    return {c.number: written(cell) for c, cell in cells if c.number and (cell.texts or cell.lower)}


@pytest.fixture
def noon(line):
    """32215 and 32224 cross at Szokolya, and each runs to its end."""

    def arrive(train, place, time):
        line.do("report_arrival", train, place=place, at=f"2024-12-17T{time}")

    line.prepare("32215")
    line.prepare("32224")
    line.send_off("32215", "Szokolya", at="2024-12-17T11:33")
    line.send_off("32224", "Szokolya", "signal", at="2024-12-17T11:36")
    arrive("32215", "Szokolya", "11:57")
    line.do("admit", "32224", place="Szokolya", at="2024-12-17T11:58")
    arrive("32224", "Szokolya", "11:59")
    line.send_off("32215", "Vác", at="2024-12-17T12:00")
    line.send_off("32224", "Diósjenő", at="2024-12-17T12:01")
    arrive("32215", "Vác", "12:22")
    arrive("32224", "Diósjenő", "12:25")
    line.send_off("32224", "Nagyoroszi", at="2024-12-17T12:33")
    arrive("32224", "Nagyoroszi", "12:48")
    line.send_off("32224", "Drégelypalánk", at="2024-12-17T12:49")
    arrive("32224", "Drégelypalánk", "13:06")
    return line


@pytest.mark.parametrize(
    ("desk", "train", "side", "columns"),
    [
        ("diosjeno", "32224", "arriving", {4: "11:36 AE", 10: "11:58", 11: "12:01", 21: "11:59"}),
        ("diosjeno", "32224", "departing", {4: "12:49", 11: "12:49", 21: "12:48/13:06"}),
        ("diosjeno", "32215", "departing", {4: "12:00", 11: "12:00", 21: "11:57/12:22"}),
        ("vac", "32224", "departing", {4: "11:36 AE"}),
        ("vac", "32215", "arriving", {4: "12:00", 21: "12:22"}),
        ("dregelypalank", "32224", "arriving", {4: "12:49", 21: "13:06"}),
    ],
)
def test_the_numbered_columns_follow_3_3_and_8_3(noon, desk, train, side, columns):
    assert numbered(noon, desk, train, side) == columns


def test_dregelypalank_gets_line_clear_for_a_train_that_it_sent(line):
    line.prepare("32225")
    line.send_off("32225", "Nagyoroszi", at="2024-12-17T11:55")
    result = line.do("report_arrival", "32225", place="Nagyoroszi", at="2024-12-17T12:13")
    assert result.words.startswith("Visszajelentés Drégelypalánk részére")
    both = {4: "11:55", 21: "12:13"}
    assert numbered(line, "dregelypalank", "32225", "departing") == both
    assert numbered(line, "diosjeno", "32225", "arriving") == both


def test_withdrawn_leave_is_struck_through_and_free_rows_stand_between_the_trains(line):
    line.prepare("32224")
    line.prepare("32225")
    line.do("give_permission", "32224", to="Szokolya", limit="signal", at="2024-12-17T11:36")
    line.do("cancel_authority", "32224", standing=True, note="Ajtóhiba.")
    line.do("give_permission", "32225", to="Nagyoroszi")
    line.do("give_permission", "32224", to="Szokolya", limit="signal", at="2024-12-17T11:45")
    assert numbered(line, "vac", "32224", "departing") == {4: "~11:36 AE~ 11:45 AE"}
    first, free, last = page(line, "diosjeno").rows
    assert (first.train, last.train) == ("32224", "32225")
    assert free.cells[1].texts[0].text.endswith("A vonat áll. Megjegyzés: Ajtóhiba.")


def test_32258_stays_on_its_page_over_midnight(line):
    line.start("2024-12-17T22:20")
    line.prepare("32258")
    for to, leaves, arrives in [
        ("Szokolya", "17T22:38", "17T22:59"),
        ("Diósjenő", "17T23:00", "17T23:25"),
        ("Nagyoroszi", "17T23:30", "17T23:45"),
        ("Drégelypalánk", "17T23:46", "18T00:03"),
    ]:
        line.send_off("32258", to, at=f"2024-12-{leaves}")
        line.do("report_arrival", "32258", place=to, at=f"2024-12-{arrives}")
    assert numbered(line, "diosjeno", "32258", "departing")[21] == "23:45/00:03+"
    assert page(line, "diosjeno", date(2024, 12, 18)).rows == []
    assert not line.entries.filter(text__contains="nincs jelentés").exists()

    line.do("report_arrival", "32258", place="Drégelypalánk", at="2024-12-18T00:04")
    tonight = line.state["32258"]
    assert (tonight.day, tonight.at, line.state.strays) == (date(2024, 12, 18), "Vác", ())


@pytest.mark.parametrize(
    ("day", "leaves", "arrives", "shown"),
    [
        ("2025-03-30", "01:50", "03:15", {4: "01:50", 21: "03:15"}),
        ("2025-10-26", "02:50", "02:15", {4: "02:50A", 21: "02:15B"}),
    ],
)
def test_a_train_runs_through_a_clock_change(line, day, leaves, arrives, shown):
    line.start(f"{day}T01:40", timetable=None)
    line.do("open_train", "2", **{"from": "Vác"}, to="Diósjenő")
    line.prepare("2")
    line.send_off("2", "Szokolya", at=f"{day}T{leaves}")
    line.do("report_arrival", "2", place="Szokolya", at=f"{day}T{arrives}")
    departure, arrival = list(line.entries)[-2:]
    assert (departure.kind, arrival.kind) == ("report_departure", "report_arrival")
    assert (arrival.happened_at - departure.happened_at).total_seconds() == 25 * 60
    assert numbered(line, "diosjeno", "2", "arriving", date.fromisoformat(day)) == shown

"""What a bad day leaves in the books."""

import pytest

from tests.journal.books.reading import lines, read, written


@pytest.fixture
def line(line):
    """32224 has left Vác, and is the first to enter Szokolya."""
    line.do("cancel_train", "32215", note="Elmarad.")
    line.prepare("32224")
    line.do("deliver_order", "32224")
    line.send_off("32224", "Szokolya", at="2024-12-17T11:38")
    return line


def free_rows(line, desk):
    rows = read(line, "journal", desk).tables[0].rows
    return [written(row.cells[1]) for row in rows if row.style.startswith("free")]


def cells(line, desk, train):
    (row,) = (row for row in read(line, "journal", desk).tables[0].rows if row.train == train)
    return {cell.style: written(cell) for cell in row.cells if cell.texts}


def test_a_retracted_arrival_is_struck_through_in_every_book(line):
    line.do("report_arrival", "32224", place="Szokolya", at="2024-12-17T11:59")
    line.send_off("32224", "Diósjenő", at="2024-12-17T12:00")
    line.do("report_arrival", "32224", place="Diósjenő", at="2024-12-17T12:10")
    line.do("retract_report", "32224", note="Más vonat volt.")
    line.do("report_arrival", "32224", place="Diósjenő", at="2024-12-17T12:25")
    row = cells(line, "diosjeno", "32224")
    track = line.state["32224"].track
    assert (row["arrival"], row["track"]) == ("~12:10~ 12:25", f"~{track}~ {track}")
    times, remarks = read(line, "train_sheet", item="32224").tables
    assert lines(times)[2][:2] == ["~12~ 12", "~10~ 25"]
    for table in (remarks, read(line, "entries").tables[0]):
        text = " ".join(" ".join(row) for row in lines(table))
        assert "~32224 sz. vonat Diósjenő állomásra megérkezett." in text
        assert "téves, visszavonva: 32224 sz. vonat, érkezés, Diósjenő." in text


def test_a_neighbours_page_strikes_the_report_and_says_why(line):
    line.do("report_failure", "32224", chainage="114+56")
    line.do("retract_report", "32224", note="Más vonat volt.")
    struck, why = free_rows(line, "vac")[-2:]
    assert struck.startswith("~32224 sz. vonat a nyílt vonalon, a 114+56 szelvényben megállt.")
    assert "téves, visszavonva" in why
    assert not any("téves" in text for text in free_rows(line, "dregelypalank"))


def test_a_stop_and_an_obstruction_are_on_the_pages_of_the_desks_beside_them(line):
    line.do("report_obstruction", chainage="20+00", note="Fa.")
    line.do("order_stop", "32224")
    for desk in ("diosjeno", "vac"):
        obstruction, stop = free_rows(line, desk)[-2:]
        assert "a pálya járhatatlan: 20+00 szelvény. Fa." in obstruction
        assert "32224 sz. vonat azonnali megállásra kapott rendelkezést." in stop
    assert not any("akadály" in text for text in free_rows(line, "dregelypalank"))


def test_the_paper_lists_what_stands_on_a_bad_day(line):
    line.do("report_obstruction", chainage="120+00", note="Fa.")
    alarms = lines(read(line, "paper").tables[0])[0][1]
    assert "32224 sz. vonatot meg kell állítani" in alarms
    assert "A pálya 11:38 óta járhatatlan. Az akadály helye: 120+00 szelvény. Fa." in alarms

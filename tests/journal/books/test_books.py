import pytest

from journal.books.reading import NoSuchPageError
from tests.conftest import CREW
from tests.journal.books.reading import lines, read
from tests.reasons import codes


def at(time):
    return f"2024-12-17T{time}"


def test_the_train_sheet_is_blank_at_the_start_and_fills_as_the_train_runs(line):
    sheet, remarks = read(line, "train_sheet", item="32224").tables
    assert [column.number for column in sheet.columns] == list(range(1, 17))
    assert lines(sheet)[1] == [*[""] * 4, "Szokolya", *[""] * 8, "32215 (2.)", "", ""]
    assert remarks.blank_rows

    for train in ("32215", "32224"):
        line.prepare(train)
    line.send_off("32215", "Szokolya", at=at("11:33"))
    line.send_off("32224", "Szokolya", "signal", at=at("11:38"))
    line.do("report_stop_at_signal", "32224", place="Szokolya", at=at("11:56"))
    line.do("report_arrival", "32215", place="Szokolya", at=at("11:57"))
    line.do("admit", "32224", place="Szokolya", at=at("11:58"))
    line.do("report_arrival", "32224", place="Szokolya", at=at("11:59"))
    result = line.do(
        "release_lock", "32224", place="Szokolya", holder="Jegyvizsgáló", until=at("12:20")
    )
    assert result.words.startswith(
        "Kulcsfüggés a 32224 sz. vonat részére Szokolya állomáson "
        "11 óra 59 perckor feloldható. Gyakorló"
    )
    line.do("report_lock_restored", place="Szokolya", holder="Jegyvizsgáló", at=at("12:05"))

    sheet, remarks = read(line, "train_sheet", item="32224").tables
    assert "|".join(lines(sheet)[1]) == "11|59|||Szokolya|11|38|11|58|11|56|11|59|32215 (2.)||"
    assert lines(remarks)[1] == [
        "12:05",
        "Kulcsfüggés feloldás 32224 sz. vonatnál Szokolya állomáson 12 óra 05 perckor befejezve. "
        "Jegyvizsgáló",
    ]
    handed = {row[0]: row[3:6] for row in lines(read(line, "train_sheets").tables[0])}
    assert (handed["32224"], handed["32234"]) == (["11:38", "Gyakorló", "Mozdonyvezető"], [""] * 3)


def test_a_train_that_did_not_run_that_day_has_no_sheet(line):
    with pytest.raises(NoSuchPageError):
        read(line, "train_sheet", item="32262")


def test_orders_are_numbered_and_a_dictated_one_is_signed_sk(line):
    line.do("plan_crossing", place="Szokolya", first="32224", second="32215")
    line.do("deliver_order", "32224", dictated=True, by="Jegyvizsgáló")
    line.do("cancel_crossing", place="Szokolya", first="32224", second="32215")
    register = lines(read(line, "orders").tables[0])
    assert [row[0] for row in register] == ["1", "2", "3", "4"]
    assert register[0][4] == "lediktálva és visszaolvasva, 11:20, Gyakorló sk Jegyvizsgáló"
    assert (register[1][2][0], register[2][4]) == ("~", "kézbesítésre vár")
    assert lines(read(line, "order", item="1").tables[1])[0][0] == "Gyakorló sk"


def test_the_key_register_shows_who_has_what_and_the_stock(line):
    line.do("lend_key", key="Főkulcs Diósjenő 1", holder="Váltógondozó")
    moves, now, stock = map(lines, read(line, "keys").tables)
    assert moves == [["11:20", "Főkulcs Diósjenő 1", "Diósjenő", "Váltógondozó", "Gyakorló", ""]]
    assert [
        "Főkulcs Diósjenő 1",
        "Diósjenő",
        "Váltógondozó",
        "2024. 12. 17. 11:20",
        "Gyakorló",
    ] in now
    assert ["Diósjenő", "főkulcs", "2", "1"] in stock


def test_each_desk_keeps_its_own_fault_book(line):
    line.do("report_fault", place="Szokolya", device="K", note="Sötét.")
    line.do("report_fault", place="Nagyoroszi", device="BE")
    line.do("complete_duty", duty=3, at=at("11:25"))
    line.do("clear_fault", place="Szokolya", device="K", at=at("13:00"))
    (vac,), (diosjeno,) = (
        lines(read(line, "faults", desk).tables[0]) for desk in ("vac", "diosjeno")
    )
    assert vac[2:] == [
        "K jelű jelző (Szokolya) Sötét.",
        "2024. 12. 17. 11:25 Gyakorló",
        "2024. 12. 17. 13:00 Gyakorló",
    ]
    assert diosjeno[2:] == ["BE jelű bejáratirányú ellenőrző jelző (Nagyoroszi)", "", ""]


def test_line_clear_to_vac_goes_in_its_column_21(line):
    line.do("report_fault", place="Vác-DCM", device="axle_counter")
    line.do("cancel_train", "32215", note="x")
    line.prepare("32224")
    line.do("deliver_order", "32224")
    line.send_off("32224", "Szokolya", at=at("11:38"))
    line.do("report_arrival", "32224", place="Szokolya", at=at("11:59"))
    line.do("complete_duty", duty=line.state.duties[-1].number, at=at("12:00"))
    (row,) = (row for row in lines(read(line, "journal", "vac").tables[0]) if row[0] == "32224")
    assert row[7] == "12:00"


def test_a_correction_strikes_through_in_every_book_and_frees_nothing(line):
    check_in = line.do("check_in", "32215", **CREW).entry
    line.do("confirm_keys", "32215")
    authority = line.do("give_authority", "32215", to="Szokolya", at=at("11:33")).entry
    before = line.state
    line.do("correct_entry", entry=check_in, text="A név helyesen: Vezető.")
    line.do("correct_entry", entry=authority, text="Elírás.", time=at("11:32"))
    assert line.state == before
    struck, correction = lines(read(line, "check_ins").tables[0])
    assert (struck[2], "A név helyesen" in correction[0]) == ("~Mozdonyvezető~", True)
    assert lines(read(line, "journal").tables[0])[0][4] == "~11:33~ 11:32"
    assert lines(read(line, "train_sheet", item="32215").tables[0])[1][7:9] == [
        "~11~ 11",
        "~33~ 32",
    ]
    invalid = line.do("correct_entry", entry=999, text="x", expect="invalid")
    assert codes(invalid, "invalid") == {"no_such_entry"}


def test_a_cancelled_crossing_is_struck_from_the_trains_row(line):
    line.prepare("32215")
    line.send_off("32215", "Szokolya")
    line.do("cancel_crossing", place="Szokolya", first="32215", second="32224")
    assert lines(read(line, "journal").tables[0])[0][-2] == "~32224 Szokolya (1.)~"

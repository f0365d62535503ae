"""CSV and XLSX as people save them, and what is said about a wrong one."""

import re
from datetime import date, datetime, time, timedelta
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook

from lines.timetable import export, files, times
from lines.timetable.days import Period
from lines.timetable.values import UnreadableError
from tests.lines.timetable.timetables import CLEAN, FULL, HEADINGS, printed, problems, read

SAVED = {
    "windows-1250": CLEAN.replace("\n", "\r\n").encode("cp1250"),
    "bom": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Menetrend, 75, Vác, 2024\n\n" + CLEAN.replace(",", ";"),
    "empty rows": CLEAN.replace("\n", "\n\n,,,,,\n"),
    "hungarian": CLEAN.replace(HEADINGS, "Vonatszám,Közlekedik,Állomás,Érk.,Indulás,Vágány\n")
    .replace("daily", "naponta")
    .replace("workdays", "munkanapokon")
    .replace("rest_days", "munkaszüneti napokon"),
    "capitals": CLEAN.upper(),
    "latin-1 accents": CLEAN.replace("ő", "õ"),
    "dots": CLEAN.replace(":", "."),
    "seconds": re.sub(r"(:\d\d)", r"\1:00", CLEAN),
    "24:03": CLEAN.replace("00:00,00:00", "24:00,00:00").replace("00:03", "24:03"),
    "exponent": CLEAN.replace("32215", "3.2215E+04"),
    "footer": f"{CLEAN}\nForrás: MÁV\n",
    "prefix": CLEAN.replace("322", "55322"),
    "merged cells": re.sub(r"\d{5},\w+(,\w+,\d)", r",\1", CLEAN),
    "longer headings": CLEAN.replace(
        HEADINGS, "Vonat sz.,Közlekedés napjai,Szolgálati hely neve,Érkezés ideje,Ind. idő,Vág.\n"
    ),
    "days under another heading": CLEAN.replace("train,days", "train,Mikor"),
    "days in a sentence": CLEAN.replace("daily", "naponta közlekedik").replace(
        "workdays", "csak munkanapokon"
    ),
    "roman tracks": CLEAN.replace(",2\n", ",II.\n").replace(",3\n", ",III\n"),
    "ordinal numbers": CLEAN.replace("32215", "32215. sz.").replace("32224", "32224."),
    "numbers kept as text": CLEAN.replace("32215", '="32215"'),
    "dated footer": f"{CLEAN}2024. december 10.\n",
    "all in one column": re.sub("(.+)", r'"\1"', CLEAN),
    "headings again": CLEAN.replace("32224,workdays,Vác", HEADINGS + "32224,workdays,Vác"),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_reads_like_the_clean_one(file, way):
    assert printed(read(file, SAVED[way])) == CLEAN


def test_the_shipped_timetable_prints_back_with_no_flag(file):
    reading = read(file, FULL)
    assert (printed(reading), reading.flags, reading.notes) == (FULL, [], [])


def test_a_workbook_with_excels_own_times_on_two_sheets(file):
    def native(text):
        if ":" not in text:
            return int(text) if text.isdecimal() else text
        hours, minutes = map(int, text.split(":"))
        return time(hours, minutes) if hours else timedelta(days=1, minutes=minutes)

    workbook = Workbook()
    workbook.active.append(["Borító"])
    headings, *rows = (row.split(",") for row in CLEAN.splitlines())
    for part in (rows[:4], rows[4:]):
        sheet = workbook.create_sheet()
        for row in (["Menetrend"], [], headings, *part):
            sheet.append([native(cell) for cell in row])
    workbook.save(file)
    assert printed(read(file)) == CLEAN


NOTATIONS = {
    "parts of a day": lambda hours, minutes: (hours * 60 + minutes) / 1440,
    "rounded parts of a day": lambda hours, minutes: f"{(hours * 60 + minutes) / 1440:.4f}",
    "6.05 as a number": lambda hours, minutes: round(hours + minutes / 100, 2),
    "605 as a number": lambda hours, minutes: hours * 100 + minutes,
    "with a date": lambda *clock: datetime.combine(date(2024, 12, 15), time(*clock)),
}


@pytest.mark.parametrize("notation", NOTATIONS)
def test_a_columns_notation_settles_its_round_times(file, notation):
    workbook = Workbook()
    for row in FULL.splitlines():
        workbook.active.append(
            [
                NOTATIONS[notation](*map(int, cell.split(":"))) if ":" in cell else cell
                for cell in row.split(",")
            ]
        )
    workbook.save(file)
    assert printed(read(file)) == FULL


def test_a_workbook_with_all_in_its_first_column(file):
    workbook = Workbook()
    for row in CLEAN.splitlines():
        workbook.active.append([row])
    workbook.save(file)
    assert printed(read(file)) == CLEAN


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        *((cell, 365) for cell in ("6.05", "6,05", "0605", "6:05 AM", 6.05, 365 / 1440)),
        *((cell, 1085) for cell in ("6:05 PM", "du. 6:05", "18:05:30", "0,753472222")),
        (6.5, 410),
        (0.75, 1080),
        (datetime.fromisoformat("1900-01-01T00:03"), 1443),
        ("–", None),
    ],
)
def test_times(cell, minutes):
    assert times.minutes(cell) == minutes


@pytest.mark.parametrize(
    "cell", ["6.5", 0.25, "0.819", "6:60", "48:00", "dél", 6, date(2024, 6, 5)]
)
def test_a_time_is_never_guessed(cell):
    with pytest.raises(UnreadableError, match="06:05"):
        times.minutes(cell)


def test_every_wrong_row_is_listed_with_its_cause(file):
    wrong = CLEAN.replace("Nógrád,11", "Nográdd,11").replace("11:59,12:00,3", "11:59,12.0,7")
    assert problems(read(file, wrong.replace("00:03", "23:03"))) == [
        "row 3: Line 75 has no place “Nográdd”. The nearest name is Nógrád.",
        "row 7: “12.0” could be more than one time. Type it as 06:05.",
        "row 7: Szokolya has no track “7”. Its tracks are 1, 2, 3.",
        "row 12: Train 32258: 23:03 at Drégelypalánk is before the previous 00:00.",
    ]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("32215", "32216", "row 2: Train 32216: Trains from Diósjenő to Vác have odd numbers."),
        ("Nógrád,11", "Kisvác,11", "row 4: Train 32215: Szokolya does not come after Kisvác"),
        ("Nógrád,11", "Szokolya,11", "row 4: Train 32215: Szokolya is listed twice."),
        ("11:40,11:40", ",", "row 3: Train 32215: There is neither"),
        (",11:33", "11:33,", "row 2: Train 32215: It has no departure from Diósjenő."),
        ("12:22", "22:22", "row 5: Train 32215: 22:22 at Vác is more than six hours"),
        ("11:33,4", "11,33,4", "row 2: The row has more cells"),
        ("32258,rest_days", "32224,sat", "row 10: Train 32224: It is also listed"),
        ("rest_days", "néha", "row 10: “néha” does not say on which days"),
        ("32215,daily,Dió", "32215,,Dió", "row 2: The days on which the train runs are missing."),
        ("32258", "S750", "row 10: “S750” is not a train number."),
        ("32258", "3.23E+04", "row 10: “3.23E+04” is not a train number."),
        ("4b", "=1+1", "row 5: Vác has no track “=1+1”."),
        ("departure", "x", "row 1: these columns are missing: departure."),
        ("track", "Ind.", "row 1: two columns are headed “departure”."),
        (HEADINGS, "", "No row has the headings"),
        (CLEAN, HEADINGS, "The file has no train of line 75."),
        (CLEAN, "", "The file is empty."),
    ],
)
def test_a_problem_names_its_cause(file, old, new, said):
    dated = CLEAN.replace("32224,workdays", "32224,daily") if "also listed" in said else CLEAN
    assert problems(read(file, dated.replace(old, new)))[0].startswith(said)


@pytest.mark.parametrize(
    ("content", "said"), [(b"\xd0\xcf\x11\xe0 old", "Save it as XLSX"), (b"PK\3\4 cut", "damaged")]
)
def test_another_kind_of_file(file, content, said):
    assert said in problems(read(file, content))[0]


def test_a_file_over_the_limit_is_not_read(file):
    told = []
    reading = read(file, CLEAN.ljust(files.TABLE_LIMIT + 1, "\n"), progress=told.append)
    assert (problems(reading), told) == (["The file is 21 MB, and the limit is 20 MB."], [])


def test_an_archive_is_refused_by_its_unpacked_size(file):
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open("stop_times.txt", "w") as member:
            member.writelines(bytes(files.MEGABYTE) for _ in range(201))
        archive.writestr("stops.txt", "")
    assert problems(read(file)) == ["The file is 201 MB unpacked, and the limit is 200 MB."]


DATED = (
    "train,days,place,arrival,departure,track,valid_from,valid_until,also_on,not_on\n"
    "32224,fri sun,Vác,,24:10,,2025-01-01,2025-03-31,2025-01-06,2025-01-03 2025-01-05\n"
    "32224,fri sun,Diósjenő,24:55,,,2025-01-01,2025-03-31,2025-01-06,2025-01-03 2025-01-05\n"
    "32224,daily,Vác,,11:38,,2025-04-01,,,\n"
    "32224,daily,Diósjenő,12:25,,,2025-04-01,,,\n"
)


def test_periods_and_exceptions_survive_both_exports(file):
    reading = read(file, DATED.replace("2025-01-01", "2025. 01. 01.").replace("fri sun", "P V"))
    assert printed(reading, periods=True) == DATED
    assert [n for n in range(1, 13) if date(2025, 1, n) in reading.schedules[0].calendar] == [
        6,
        10,
        12,
    ]
    assert (
        read(file, export.as_xlsx(reading.schedules, periods=True)).schedules == reading.schedules
    )


def test_a_period_leaves_out_the_trains_outside_it(file):
    reading = read(file, DATED, period=Period(date(2025, 5, 1)))
    assert [s.calendar.period for s in reading.schedules] == [Period(date(2025, 5, 1))]


def test_a_date_without_the_year_first_is_refused(file):
    assert "year first" in problems(read(file, DATED.replace("2025-04-01", "01/04/2025")))[0]


def two_trains(even, odd, days="daily"):
    return HEADINGS + "".join(
        f"{number},{when},{stop},\n"
        for number, when, stops in (("2", "workdays", even), ("1", days, odd))
        for stop in stops.split()
    )


def test_crossings_are_derived_with_the_earlier_train_first(file):
    reading = read(file, CLEAN)
    assert [(x.place, x.first, x.second) for x in reading.meetings] == [("Szokolya", 0, 1)]


@pytest.mark.parametrize(
    ("odd", "days", "flags"),
    [
        (
            "Diósjenő,,12:10 Nógrád,12:17,12:17 Szokolya,12:35,",
            "daily",
            ["row 5: 2 and 1 cross at Nógrád at 12:17, where trains cannot meet."],
        ),
        (
            "Diósjenő,,12:20 Szokolya,12:45,",
            "daily",
            ["row 5: 2 and 1 cross on the open line: both are in Szokolya – Diósjenő at 12:20."],
        ),
        ("Diósjenő,,12:25 Szokolya,12:50,", "daily", []),
        ("Diósjenő,,12:20 Szokolya,12:45,", "rest_days", []),
    ],
)
def test_a_crossing_where_trains_cannot_meet_is_flagged(file, odd, days, flags):
    reading = read(
        file, two_trains("Szokolya,,12:00 Nógrád,12:17,12:17 Diósjenő,12:25,", odd, days)
    )
    assert (reading.problems, list(map(str, reading.flags))) == ([], flags)


def test_tomorrows_first_train_can_meet_todays_last(file):
    text = two_trains("Szokolya,,23:50 Diósjenő,00:15,", "Diósjenő,,00:05 Szokolya,00:30,", "sat")
    assert "at 00:05" in read(file, text).flags[0].cause

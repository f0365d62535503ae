from datetime import date

import pytest

from interlocking.equipment.devices import known_devices
from interlocking.times import local
from lines import shipped
from lines.layouts import layout_of
from lines.timetable import is_working_day, runs_on
from tests.interlocking.sheet import Sheet


@pytest.mark.parametrize("code", shipped.CODES)
def test_a_stored_line_is_the_line_of_its_file(db, code):
    assert layout_of(shipped.install(code)) == shipped.layout(code)


def test_every_line_file_is_shipped():
    assert {path.stem for path in shipped.DATA.glob("*.toml")} == {*shipped.CODES, "wording"}


def test_installing_twice_changes_nothing(db):
    assert shipped.install("75") == shipped.install("75")
    assert shipped.install("75").timetable.count() == 36


@pytest.mark.parametrize(
    ("day", "works"),
    [("2024-12-17", True), ("2024-12-15", False), ("2024-12-14", True), ("2024-12-24", False)],
)
def test_the_calendar_knows_transferred_days(db, day, works):
    day = date.fromisoformat(day)
    numbers = {run.number for run in runs_on(shipped.install("75"), day)}
    assert is_working_day(day) == works
    assert (len(numbers), "32242" in numbers, "32262" in numbers) == (35, works, not works)


def test_a_run_goes_on_past_midnight(db):
    runs = runs_on(shipped.install("75"), date(2024, 12, 17))
    (run,) = (run for run in runs if run.number == "32258")
    assert f"{local(run.calls[-1].arrival):%d %H:%M}" == "18 00:03"


@pytest.mark.parametrize("code", shipped.CODES)
def test_every_device_of_a_line_can_fail_and_be_mended(code):
    sheet = Sheet(shipped.layout(code))
    for device in known_devices(sheet.layout):
        assert sheet.ok("report_fault", place=device.place, device=device.device).warnings == ()
        assert [fault.kind for fault in sheet.state.faults] == [device.kind]
        sheet.ok("clear_fault", place=device.place, device=device.device)

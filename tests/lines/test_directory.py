"""The telephone directory in a line's file and in a frozen layout."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from lines import linefile, shipped
from lines.layouts import freeze, layout_of, thaw
from lines.models import Line

TEXT = linefile.write(shipped.file("75"))


def imported(folder: Path, text: str) -> Line:
    (folder / "line.toml").write_text(text)
    call_command("import_line", folder / "line.toml", replace=True)
    return Line.objects.get()


def test_line_75_has_the_numbers_of_its_instruction() -> None:
    layout = shipped.layout("75")
    found = {
        place.name: [x.dialled for x in layout.contacts_at(place.name)] for place in layout.places
    }
    assert {place: numbers for place, numbers in found.items() if numbers} == {
        "Vác": ["+3615123113", "+36305655901"],
        "Nógrád": ["+36305655842"],
        "Diósjenő": ["+36305655841", "+3635364815"],
        "Drégelypalánk": ["+3635367109", "+36305656348"],
    }


@pytest.mark.parametrize("code", shipped.CODES)
def test_every_shipped_line_ends_with_the_emergency_number(code: str) -> None:
    last = shipped.layout(code).directory[-1]
    assert (last.phone, last.emergency) == ("112", True)


@pytest.mark.django_db
def test_a_file_with_no_directory_imports_and_is_written_as_it_was(tmp_path: Path) -> None:
    text = re.sub(r"\ndirectory = \[.*?\n\]", "", TEXT, flags=re.DOTALL)
    assert layout_of(imported(tmp_path, text)) == replace(shipped.layout("75"), directory=())
    assert linefile.write(linefile.read(text.encode())) == text


@pytest.mark.django_db
def test_a_file_can_rename_a_place_and_a_desk_that_have_numbers(tmp_path: Path) -> None:
    imported(tmp_path, TEXT)
    renamed = TEXT.replace('"Nógrád"', '"Nógrádvár"').replace('"vac"', '"vac2"')
    layout = layout_of(imported(tmp_path, renamed))
    assert [contact.name for contact in layout.contacts_at("Nógrádvár")] == ["Nógrád mobil"]
    assert len(layout.contacts_of_desk("vac2")) == 2


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        (
            '5842", place = "Nógrád"',
            '5842", place = "Nograd"',
            "mobil: the line has no place named",
        ),
        ('"diosjeno", emergency', '"jeno", emergency', "mobil: the line has no desk with the code"),
        ("+36-1/512-3113", "02/31-13", "Vác forgalmi iroda: 02/31-13 cannot be dialled"),
        ("Vác állomás mobil", "Vác forgalmi iroda", "Two telephone numbers are named Vác forgalmi"),
        ('phone = "112"', "phone = 112", "segélyhívó].phone: 112 must be text in quotation marks"),
        ('phone = "112", ', "", "directory[Általános segélyhívó].phone: This is required."),
    ],
)
def test_an_error_names_the_contact_and_the_cause(
    tmp_path: Path, old: str, new: str, error: str
) -> None:
    with pytest.raises(CommandError, match=re.escape(error)):
        imported(tmp_path, TEXT.replace(old, new, 1))
    assert not Line.objects.exists()


def test_a_frozen_layout_loads_with_or_without_a_directory() -> None:
    layout = shipped.layout("75")
    assert thaw(freeze(layout)) == layout
    earlier = json.loads(freeze(layout))
    del earlier["directory"]
    assert thaw(json.dumps(earlier)) == replace(layout, directory=())

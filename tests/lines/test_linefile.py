import pytest
from django.core.management import CommandError, call_command
from django.utils import translation

from lines import linefile, shipped
from lines.layouts import file_of
from lines.models import Line
from tests.paths import ROOT

TEXT = linefile.write(shipped.file("75"))


@pytest.mark.parametrize("code", shipped.CODES)
def test_an_export_imports_again_to_an_equal_line(db, code, tmp_path):
    call_command("import_line", shipped.DATA / f"{code}.toml")
    call_command("export_line", tmp_path / "line.toml", line=code)
    Line.objects.get().delete()
    call_command("import_line", tmp_path / "line.toml", in_service=True, by="Rendszergazda")
    line = Line.objects.get()
    assert file_of(line) == shipped.file(code)
    assert line.journals.get().entries.get().person == "Rendszergazda"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_reads_the_same(encoding):
    assert linefile.read(TEXT.replace("\n", "\r\n").encode(encoding)) == shipped.file("75")


def test_a_code_page_is_not_guessed():
    with translation.override("en"), pytest.raises(linefile.LineError, match="Row 2 is not in UTF"):
        linefile.read(TEXT.encode("cp1250"))


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("has_lock", "haslock", "places[Szokolya].haslock: There is no such key here. Did you"),
        ('"140+70"', '"14070"', "places[Szokolya].start: '14070' is not a chainage"),
        ("= 220", '= "220"', "places[Szokolya].tracks[1].length_m: '220' must be a whole number"),
        ("= 220", "= -1", "tracks[1].length_m: Ensure this value is greater than or equal to 0"),
        ('"halt"', '"stop"', "places[Kisvác].kind: 'stop' is not one of: staffed"),
        ('code = "75"', 'code = "7/5"', "code: Enter a valid"),
        ('outbound = "even"', "", "outbound: This is required."),
        ("[switches]", "[switches", "not a TOML file"),
        ("{phone}", "{telefon}", "wording.say.checked_in: {telefon} cannot be filled in"),
        ("say.checked_in", "say.checkedin", "no such text. Did you mean say.checked_in?"),
        ("booked_stop", "bookedstop", "citations.bookedstop: The product has no such rule."),
        ('end = "Szokolya"', 'end = "Sokolya"', "no place named Sokolya"),
    ],
)
def test_an_error_names_its_key_and_cause_and_stores_nothing(db, tmp_path, old, new, error):
    path = tmp_path / "line.toml"
    path.write_text(TEXT.replace(old, new, 1))
    with pytest.raises(CommandError) as raised:
        call_command("import_line", path)
    assert error in str(raised.value)
    assert not Line.objects.exists()


def test_the_manuals_example_is_a_sound_line(db, tmp_path):
    manual = (ROOT / "docs/administration.md").read_text()
    (tmp_path / "line.toml").write_text(manual.split("```toml")[1].split("```")[0])
    call_command("import_line", tmp_path / "line.toml", in_service=True)
    assert Line.objects.get().in_service

import re
from pathlib import Path

import polib
import pytest

from dispatch.texts import labels
from dispatch.texts.reasons import TEXTS
from interlocking.commands import BY_NAME
from lines import shipped

ROOT = Path(__file__).parents[2]
CATALOGUE = ROOT / "forgalom/locale/hu/LC_MESSAGES/django.po"


def source(pattern, *packages):
    files = (path for package in packages for path in (ROOT / package).rglob(pattern))
    return "\n".join(path.read_text() for path in files)


def test_every_reason_and_command_has_its_text():
    codes = re.findall(r'because\(\s*"(\w+)"', source("*.py", "interlocking", "dispatch"))
    assert len(codes) > 50
    assert set(codes) <= TEXTS.keys()
    assert labels.COMMANDS.keys() == BY_NAME.keys()


@pytest.mark.parametrize("code", shipped.CODES)
def test_a_line_cites_its_rulebook_for_known_reasons_only(code):
    assert shipped.layout(code).citations.keys() <= TEXTS.keys()


def test_the_hungarian_catalogue_is_complete_and_compiled():
    catalogue = polib.pofile(str(CATALOGUE))
    assert catalogue.percent_translated() == 100
    compiled = polib.mofile(str(CATALOGUE.with_suffix(".mo")))
    assert {e.msgid: e.msgstr for e in compiled} == {e.msgid: e.msgstr for e in catalogue}
    for entry in catalogue:
        blanks = [set(re.findall(r"\{\w+\}", text)) for text in (entry.msgid, entry.msgstr)]
        assert blanks[0] == blanks[1], entry.msgid


def test_the_catalogue_holds_what_the_code_asks_for():
    asked = {*TEXTS.values(), *labels.COMMANDS.values(), *labels.CONDITIONS.values()}
    asked |= {*labels.DUTIES.values(), *labels.WORKS.values(), *labels.REMARKABLE.values()}
    packages = ("dispatch", "forgalom", "lines", "journal")
    asked |= set(re.findall(r'\b(?:_|gettext)\(\s*"([^"]+)"\s*\)', source("*.py", *packages)))
    found = re.findall(r"""translate (["'])(.+?)\1""", source("*.html", *packages))
    asked |= {text for _, text in found}
    assert asked <= {entry.msgid for entry in polib.pofile(str(CATALOGUE))}

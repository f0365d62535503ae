"""What is marked for translation is translated."""

import ast
import os
import re
import shutil
import subprocess
import sys

import polib
import pytest

from tests.languages.texts import BLANK, CATALOGUE, sources, translations
from tests.paths import ROOT


@pytest.fixture(scope="module")
def catalogue():
    return polib.pofile(str(CATALOGUE))


@pytest.fixture(scope="module")
def extracted(gnu_gettext, tmp_path_factory):
    """What `makemessages` finds in a copy of the source."""
    copy = tmp_path_factory.mktemp("source")
    for path in (*sources("*.py"), *sources("*.html")):
        target = copy / path.relative_to(ROOT)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, target)
    (copy / "locale").mkdir()
    # Given the settings, it would write to the real catalogue.
    variables = {k: v for k, v in os.environ.items() if k != "DJANGO_SETTINGS_MODULE"}
    command = [sys.executable, "-m", "django", "makemessages", "--locale", "hu"]
    subprocess.run(command, cwd=copy, env=variables, check=True)
    return polib.pofile(str(copy / "locale/hu/LC_MESSAGES/django.po"))


def test_the_catalogue_holds_exactly_what_the_source_asks_for(catalogue, extracted):
    asked, held = ({(x.msgctxt, x.msgid) for x in each} for each in (extracted, catalogue))
    assert asked == held, "run `make messages`"


def test_no_text_is_marked_where_extraction_cannot_see_it(catalogue):
    """xgettext does not look inside an f-string."""
    texts = (path.read_text("utf-8") for path in sources("*.py"))
    marked = {
        node.args[-1].value
        for text in texts
        if "gettext" in text
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Call)
        and re.fullmatch(r"_|p?gettext\w*", getattr(node.func, "id", ""))
        and isinstance(node.args[-1], ast.Constant)
    }
    assert "does not wait" in marked
    assert marked <= {x.msgid for x in catalogue}


def test_it_is_complete_and_compiled(catalogue):
    assert [x.msgid for x in catalogue if not x.translated()] == []
    compiled = polib.mofile(str(CATALOGUE.with_suffix(".mo")))
    assert sorted(translations(compiled)) == sorted(translations(catalogue))


def test_no_translation_is_a_copy_of_the_english(catalogue):
    assert [x.msgid for x in catalogue if x.msgid == x.msgstr] == []


def test_a_translation_has_the_blanks_of_its_english(catalogue):
    for entry in catalogue:
        for text in translations([entry]):
            wanted = re.findall(BLANK, entry.msgid_plural or entry.msgid)
            assert set(re.findall(BLANK, text)) == set(wanted), text


def test_an_open_article_is_used_only_where_fill_will_choose_it(catalogue, extracted):
    """Templates and `str.format` would show `a(z)` as it stands."""
    left_open = {x.msgid for x in catalogue if "(z)" in x.msgstr}
    files = {file for x in extracted if x.msgid in left_open for file, _ in x.occurrences}
    assert "dispatch/core/texts/reasons.py" in files
    for file in files:
        assert file.endswith(".py")
        assert ".format(" not in (ROOT / file).read_text("utf-8"), file

"""Every Hungarian text that the product ships."""

import re
import tomllib
from functools import cache

import polib

from dispatch.training.catalogue import SHIPPED as EXERCISES
from lines import shipped
from tests.paths import ROOT

FOLDERS = ("dispatch", "forgalom", "interlocking", "journal", "lines", "static", "templates")
CATALOGUE = ROOT / "forgalom/locale/hu/LC_MESSAGES/django.po"
BLANK = r"\{\w+\}|%\(\w+\)[sdr]|%[sd]"

_PROSE = {"hu", "text", "says", "caller", "note", "wagons", "name", "road", "rulebook", "station"}


def sources(pattern):
    return sorted(path for folder in FOLDERS for path in (ROOT / folder).rglob(pattern))


def translations(catalogue):
    return [text for x in catalogue for text in (x.msgstr, *x.msgstr_plural.values()) if text]


@cache
def hungarian():
    """The catalogue, the general wording, what simulated people say, the lines and exercises."""
    sentences = {shipped.DATA / "wording.toml", EXERCISES.parent / "words.toml"}
    texts = translations(polib.pofile(str(CATALOGUE)))
    for path in sources("*.toml"):
        strings = _strings("", tomllib.loads(path.read_text("utf-8")))
        texts += [text for key, text in strings if path in sentences or key in _PROSE]
    return texts


def words_of(text):
    return re.findall(r"[^\W\d_]+", re.sub(BLANK, " ", text).lower())


def _strings(key, value):
    if isinstance(value, str):
        yield key, value
    elif isinstance(value, dict | list):
        for pair in value.items() if isinstance(value, dict) else ((key, x) for x in value):
            yield from _strings(*pair)

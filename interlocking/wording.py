"""Fill in a sentence: `{name}` takes a fact, and `a(z)` before it becomes the right article."""

import re
import unicodedata
from collections.abc import Mapping

from interlocking.layout import Layout
from interlocking.memo import memoize

_BLANK = re.compile(r"(?:\b([Aa])\(z\) )?\{(\w+)\}")
_ROMAN = re.compile(r"(?=[IVX]{2}|[IVX]\.)(X*)(IX|IV|V?I{0,3})\b")
_VOWELS = frozenset("aeiou")
# Letters whose names begin with a vowel: ef, el, em, en, er, es, iksz, ipszilon.
_SPELT_WITH_A_VOWEL = frozenset("flmnrsxy")


def takes_az(text: str) -> bool:
    """Whether the text, read aloud in Hungarian, begins with a vowel."""
    plain = re.sub(r"^\W+|[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    if digits := re.match(r"[0-9]+", plain):
        # öt, ötven, ötszáz…; egy, ezer, egymillió
        return plain[0] == "5" or (plain[0] == "1" and len(digits[0]) % 3 == 1)
    if roman := _ROMAN.match(plain):
        return roman[0] in ("I", "V")  # első, ötödik
    first = plain[:1].lower()
    return first in _VOWELS or (first in _SPELT_WITH_A_VOWEL and _is_spelt_out(plain))


def _is_spelt_out(text: str) -> bool:
    """`SR1`, `Sr1` and `FEj` are said letter by letter; `MÁV` and `Szokolya` are words."""
    letters = re.split(r"[\W\d]", text, maxsplit=1)[0]
    return _VOWELS.isdisjoint(letters.lower()) or bool(re.fullmatch(r"[A-Z]{2}[a-z]*", letters))


def fill(template: str, facts: Mapping[str, object]) -> str:
    """Facts are put in as plain text: braces in them mean nothing."""
    names = _blanks_of(template)
    return _filled(template, tuple(str(facts[name]) for name in names)) if names else template


@memoize(4096)
def _blanks_of(template: str) -> tuple[str, ...]:
    return tuple(match[2] for match in _BLANK.finditer(template))


@memoize(4096)
def _filled(template: str, values: tuple[str, ...]) -> str:
    """The same orders are worded again after every command, to see whether they are still due."""
    remaining = iter(values)

    def blank(match: re.Match[str]) -> str:
        value = next(remaining)
        if match[1]:
            # A full stop after it makes an ordinal: `a V jelű jelző`, but `az V. vágány`.
            read_aloud = value + template[match.end() :][:1]
            return f"{match[1]}{'z' if takes_az(read_aloud) else ''} {value}"
        return value

    return _BLANK.sub(blank, template)


def phrase(layout: Layout, key: str, /, **facts: object) -> str:
    return fill(layout.wording[key], facts)

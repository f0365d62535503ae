"""This module fills in sentences: `{name}` takes a fact, and `a(z)` becomes the right article."""

import re
import unicodedata
from collections.abc import Mapping

from interlocking.layout import Layout
from interlocking.memo import memoize

_BLANK = re.compile(r"(?:\b([Aa])\(z\) )?\{(\w+)\}")
_ROMAN = re.compile(r"(?=[IVX]{2}|[IVX]\.)(X*)(IX|IV|V?I{0,3})\b")
_VOWELS = frozenset("aeiou")
# The Hungarian names of these letters begin with a vowel: ef, el, em, en, er, es, iksz, ipszilon.
_SPELT_WITH_A_VOWEL = frozenset("flmnrsxy")


def takes_az(text: str) -> bool:
    """Return whether the text, read aloud in Hungarian, begins with a vowel."""
    plain = re.sub(r"^\W+|[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
    if digits := re.match(r"[0-9]+", plain):
        # The words for 5, 50, 500 (öt…) and for 1, 1000, 1000000 (egy, ezer…) begin with a vowel.
        return plain[0] == "5" or (plain[0] == "1" and len(digits[0]) % 3 == 1)
    if roman := _ROMAN.match(plain):
        return roman[0] in ("I", "V")  # They are read as első and ötödik.
    first = plain[:1].lower()
    return first in _VOWELS or (first in _SPELT_WITH_A_VOWEL and _is_spelt_out(plain))


def _is_spelt_out(text: str) -> bool:
    """Return whether a name is said letter by letter, as `SR1` and `FEj` are and `MÁV` is not."""
    letters = re.split(r"[\W\d]", text, maxsplit=1)[0]
    return _VOWELS.isdisjoint(letters.lower()) or bool(re.fullmatch(r"[A-Z]{2}[a-z]*", letters))


def fill(template: str, facts: Mapping[str, object]) -> str:
    """Fill a template's blanks with the facts, as plain text in which braces mean nothing."""
    names = _blanks_of(template)
    return _filled(template, tuple(str(facts[name]) for name in names)) if names else template


@memoize(4096)
def _blanks_of(template: str) -> tuple[str, ...]:
    return tuple(match[2] for match in _BLANK.finditer(template))


@memoize(4096)
def _filled(template: str, values: tuple[str, ...]) -> str:
    """Fill the blanks in order. This is cached, as every command words the same orders again."""
    remaining = iter(values)

    def blank(match: re.Match[str]) -> str:
        value = next(remaining)
        if match[1]:
            # A full stop after the value makes an ordinal: `a V jelű jelző`, but `az V. vágány`.
            read_aloud = value + template[match.end() :][:1]
            return f"{match[1]}{'z' if takes_az(read_aloud) else ''} {value}"
        return value

    return _BLANK.sub(blank, template)


def phrase(layout: Layout, key: str, /, **facts: object) -> str:
    return fill(layout.wording[key], facts)

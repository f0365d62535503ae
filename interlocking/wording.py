"""Fill in a sentence: `{name}` takes a fact, and `a(z)` before it becomes the right article."""

import re
from collections.abc import Mapping

from interlocking.layout import Layout

_BLANK = re.compile(r"(?:([Aa])\(z\) )?\{(\w+)\}")
_VOWELS = "aáeéiíoóöőuúüű"
# Letters whose names begin with a vowel: ef, el, em, en, er, es, iksz, ipszilon.
_SPELT_WITH_A_VOWEL = "FLMNRSXY"


def takes_az(word: str) -> bool:
    """Whether the word, read aloud in Hungarian, begins with a vowel."""
    if digits := re.match(r"[0-9]+", word):
        # öt, ötven, ötszáz…; egy, ezer, egymillió
        return word[0] == "5" or (word[0] == "1" and len(digits[0]) % 3 == 1)
    if re.match(r"[A-Z](?![^\W\dA-Z])", word) and word[0] in _SPELT_WITH_A_VOWEL:
        return True
    return bool(word) and word[0].lower() in _VOWELS


def fill(template: str, facts: Mapping[str, object]) -> str:
    """Facts are put in as plain text: braces in them mean nothing."""

    def blank(match: re.Match[str]) -> str:
        value = str(facts[match[2]])
        if match[1]:
            return f"{match[1]}{'z' if takes_az(value) else ''} {value}"
        return value

    return _BLANK.sub(blank, template)


def phrase(layout: Layout, key: str, /, **facts: object) -> str:
    return fill(layout.wording[key], facts)

"""Articles, suffixes, terms and typography, in every Hungarian text that the product ships."""

import re

import pytest

from interlocking.wording import takes_az
from lines import shipped
from tests.languages.texts import BLANK, hungarian

RIGHT_SUFFIXES = """
Birit Diósjenőn Nagykállónak Nyíradonyba Szokolyán Szokolyáig Vácról Zalabér-Batykra
Zalabér-Batykról Zalaszentgróton Zalaszentgrótra 08-kor 17-én 113-as 32224-et 49501-et
"""
SPOKEN_TIMES = "now|until|departs|starts|out_until|back_by"
ANY_BLANK = f"(?:{BLANK})"

FAULTS = {
    "an open article that fill() will not see": (r"\(z\)(?! \{\w+\})", "a(z) „{name}”"),
    "a fixed article before a blank": (rf"\b[Aa]z? „?{ANY_BLANK}", "a {train} sz. vonat"),
    "a suffix on a blank, whose vowels are unknown": (
        rf"(?!\{{(?:{SPOKEN_TIMES})\}}(?:kor|től|ig)\b){ANY_BLANK}(?!-kor\b)-?[^\W\d]",
        "{place}ról",
    ),
    "English quotation marks": (r"[\"“]", "“Vác”"),
    "a hyphen for a dash": (r" - ", "Vác - Szokolya"),
    "stray spaces": (r"  | [,.:;?!](?!\w)", "Vác , Szokolya"),
}
TERMS = {
    "Írásbeli rendelkezés": "írásbeli rendelkezés",
    "írásos engedély": "[Íí]rásbeli engedély",
    "vágányzáró sorompó": "[Vv]ágánysorompó",
    "sebességkorlátozás": "[Ll]assújel",
    "szintbeli": "[Ss]zintbeni",
    "előjegyez": r"[Jj]egyez\w* be\b|\b[Bb]e kell jegyezni|[Rr]ögzít(?!ő)",
    "nyilvántartás": r"\btábl(?:a|án|ára|áról)\b",
    "betöltés": "[Ii]mportál",
    "javítás": "[Hh]elyesbít",
}


def holding(pattern):
    return [text for text in hungarian() if re.search(pattern, text)]


@pytest.mark.parametrize("fault", FAULTS)
def test_no_text_has(fault):
    pattern, example = FAULTS[fault]
    assert re.search(pattern, example)
    assert holding(pattern) == []


@pytest.mark.parametrize("term", TERMS)
def test_one_thing_has_one_word(term):
    assert holding(term)
    assert holding(TERMS[term]) == []


def test_every_written_article_suits_its_word():
    # `az` is also a pronoun, as in `nem az, ami` and `csak az lehet`, so only a name tells there.
    pairs = re.findall(r"(?<![\w(-])([Aa]z?) (?=(„?\w\S*))", "\n".join(hungarian()))
    assert len(pairs) > 500
    wrong = [
        f"{article} {word}"
        for article, word in pairs
        if takes_az(word) != article.endswith("z") and (takes_az(word) or not word.islower())
    ]
    assert wrong == []


def test_every_suffix_on_a_place_or_a_number_is_in_the_table():
    names = {place.name for code in shipped.CODES for place in shipped.layout(code).places}
    stems = "|".join(re.sub("[ae]$", "[aáeé]", re.escape(name)) for name in names)
    used = set(re.findall(rf"\b(?:(?:{stems})|\d+-)[a-záéíóöőúüű]+", "\n".join(hungarian())))
    assert "Szokolyán" in used
    assert used - names <= set(RIGHT_SUFFIXES.split())

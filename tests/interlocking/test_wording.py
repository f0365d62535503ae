import pytest

from interlocking.chainage import format_chainage, parse_chainage
from interlocking.wording import fill


@pytest.mark.parametrize("word", ["5712", "1", "1000", "1234", "50", "AE", "SR1", "M1", "Ács"])
def test_az_before_a_vowel_sound(word):
    assert fill("a(z) {x}", {"x": word}) == f"az {word}"


@pytest.mark.parametrize("word", ["32224", "10", "100", "12345", "Vác", "Szokolya", "Nógrád", "K"])
def test_a_before_a_consonant_sound(word):
    assert fill("A(z) {x}", {"x": word}) == f"A {word}"


def test_facts_stay_text():
    assert fill("{a} {b}", {"a": "{b} a(z) \\1", "b": "x"}) == "{b} a(z) \\1 x"


def test_chainage_reads_and_prints():
    assert parse_chainage("140+70") == 14070
    assert format_chainage(14005) == "140+05"
    with pytest.raises(ValueError, match="140\\+70"):
        parse_chainage("140+7")

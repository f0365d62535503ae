import pytest

from interlocking.chainage import format_chainage, parse_chainage
from interlocking.wording import fill

RIGHT = """
az 5712, a 32224, az 1, a 10, a 100, az 1000, az 1234, a 12345, a 100000, az 50, az 500,
a 2024-12-17, az 1+50, a 15+61, a 140+70, az 57+89, a 01, a K, a V, az A, az E, az F, az AE,
a BE, az FEj, az SR1, az Sr1, az AS89, az M1, az R4T, az SZ.1., a GVS1, a KSZ 1, a DDC, a MÁV,
a MEFI, a ROLA, a SZOKOLYA, a Vác, a Szokolya, a Nógrád, a Nyíradony, a Lenti, az Ács,
az Őrbottyán, az Ukk, az Üllő, az „Ács”, a Főkulcs, az Ajtókulcs, az ismeretlen,
a hőnfutásjelző, a Vác – Szokolya, az Ipolyvece, a Visegrád
"""
RIGHT_ORDINALS = """
az 1., a 2., az 5., a 10., a 11., az 51., az 1000., az I., a II., a III., a IV., az V., a VI.,
a IX., a X., a XI., a XV.
"""


def listed(table):
    return [item.strip() for item in table.split(",")]


@pytest.mark.parametrize("right", listed(RIGHT))
def test_the_article_suits_the_word_as_it_is_said(right):
    word = right.partition(" ")[2]
    assert fill("a(z) {x} jelű", {"x": word}) == f"{right} jelű"
    assert fill("A(z) {x}", {"x": word}) == f"A{right[1:]}"


@pytest.mark.parametrize("right", listed(RIGHT_ORDINALS))
def test_the_article_suits_an_ordinal(right):
    number = right.partition(" ")[2].rstrip(".")
    assert fill("a(z) {x}. vágány", {"x": number}) == f"{right} vágány"


def test_facts_stay_text():
    assert fill("{a} {b}", {"a": "{b} a(z) \\1", "b": "x"}) == "{b} a(z) \\1 x"


def test_chainage_reads_and_prints():
    assert parse_chainage("140+70") == 14070
    assert format_chainage(14005) == "140+05"
    with pytest.raises(ValueError, match="140\\+70"):
        parse_chainage("140+7")

from dataclasses import replace

import pytest

from interlocking.layout import Contact, Layout
from interlocking.layout.checks import flaws
from lines import shipped

OFFICE = Contact("Iroda", "+36 1 000 0001", place="Vác")
VAC_DESK = Contact("Rendelkező", "+36 1 000 0002", desk="vac")
DISPATCHER = Contact("Irányító", "+36 1 000 0003", desk="diosjeno")
MOBILE = Contact("Irányító mobil", "+36 30 000 0004", desk="diosjeno")


def with_directory(*contacts: Contact) -> Layout:
    return replace(shipped.layout("75"), directory=contacts)


def test_a_desks_contacts_keep_their_order() -> None:
    layout = with_directory(MOBILE, OFFICE, DISPATCHER)
    assert layout.contacts_of_desk("diosjeno") == (MOBILE, DISPATCHER)
    assert layout.contacts_of_desk("vac") == ()


def test_a_places_own_contacts_hide_its_desks() -> None:
    assert with_directory(VAC_DESK, OFFICE).contacts_at("Vác") == (OFFICE,)


def test_only_a_staffed_station_falls_back_on_its_desk() -> None:
    layout = with_directory(VAC_DESK, DISPATCHER)
    assert layout.contacts_at("Vác") == (VAC_DESK,)
    assert layout.contacts_at("Diósjenő") == (DISPATCHER,)
    for place in ("Szokolya", "Vác-DCM", "Nógrád", "DDC"):
        assert layout.contacts_at(place) == ()


@pytest.mark.parametrize(
    ("phone", "dialled"),
    [
        ("112", "112"),
        ("+36-1/512-3113", "+3615123113"),
        ("06 35 364 815", "0635364815"),
        ("0036 30 000 0000", "0036300000000"),
        ("+421 2 0000 0000", "+421200000000"),
    ],
)
def test_a_number_is_dialled_without_its_separators(phone: str, dialled: str) -> None:
    contact = Contact("Iroda", phone)
    assert (contact.dialled, flaws(with_directory(contact))) == (dialled, [])


@pytest.mark.parametrize(
    "phone",
    [
        *("", "-", "02/31-13", "41-62", "512-3113", "36 1 512 3113", "+36-XX-XXX-XXXX"),
        *("+36 30 000 000", "+36 1 000 00000", "+36 06 1 000 0000", "(06) 1 000 0000"),
        *("+36 1 000 0000, 112", "+36 1 000–0000", "1١٢", "112\n"),
    ],
)
def test_a_number_that_a_mobile_cannot_dial_is_a_flaw(phone: str) -> None:
    assert [flaw.code for flaw in flaws(with_directory(Contact("Iroda", phone)))] == ["bad_phone"]

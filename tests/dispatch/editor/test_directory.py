"""Editing the telephone directory of line 75 while it is in service."""

from typing import Any

import pytest

from interlocking.layout import Contact, Layout
from journal.verification import verify
from lines import shipped
from lines.layouts import layout_of
from lines.models import Line, Place
from tests.dispatch.editor.conftest import Admin, Form, page, place

pytestmark = pytest.mark.usefixtures("line")
SHIPPED = shipped.layout("75").directory
NEW = {"name": "Ügyelet", "phone": "06 30 000 0000"}


def layout() -> Layout:
    return layout_of(Line.objects.get(code="75"))


def history(admin: Admin) -> list[str]:
    """Return the sentences of the newest change."""
    return admin.get(page(action="history")).context["rows"][0][1]


def test_a_number_is_added_changed_and_removed(admin: Admin, line: Any) -> None:
    added = NEW | {"place": "Szokolya", "desk": "Vác (75)", "emergency": "on"}
    typed = {"directory-2-phone": "+36 1 000 0000", "directory-6-DELETE": "on"}
    admin.saves(page("linedirectory"), directory=[added], **typed)
    assert layout().directory[-1] == Contact("Ügyelet", "06 30 000 0000", "Szokolya", "vac", True)
    assert history(admin) == [
        "Telephone number (Vác forgalmi iroda), number to dial: +36-1/512-3113 → +36 1 000 0000",
        "Telephone number (Nógrád mobil) removed",
        "Telephone number (Ügyelet) added – number to dial: 06 30 000 0000, place: Szokolya, "
        "desk: vac, notify in an emergency: yes",
    ]
    assert "Telefonszám (Nógrád mobil)" in line.entries.last().text
    assert verify(line.current).problem is None


@pytest.mark.parametrize(
    ("positions", "order"),
    [
        ({3: 1}, "30124567"),
        ({0: 3}, "12034567"),
        ({0: 2, 1: 1}, "10234567"),
        ({0: 99}, "12345670"),
        ({0: ""}, "12345670"),
        ({7: 0}, "70123456"),
    ],
)
def test_a_row_moves_to_the_position_that_is_typed(
    admin: Admin, positions: dict[int, object], order: str
) -> None:
    typed = {f"directory-{row}-position": position for row, position in positions.items()}
    admin.saves(page("linedirectory"), **typed)
    assert layout().directory == tuple(SHIPPED[int(row)] for row in order)
    assert [row.position for row in Line.objects.get().directory.all()] == list(range(1, 9))
    (told,) = history(admin)
    assert "in the order" in told


def test_a_new_row_can_come_first(admin: Admin) -> None:
    admin.saves(page("linedirectory"), directory=[NEW | {"position": 1}])
    assert layout().directory == (Contact("Ügyelet", "06 30 000 0000"), *SHIPPED)


def test_a_new_order_is_told_beside_another_change(admin: Admin) -> None:
    admin.saves(page("linedirectory"), directory=[NEW], **{"directory-1-position": 1})
    added, reordered = history(admin)
    assert "added" in added
    assert "→ Diósjenő forgalmi iroda, Diósjenő állomás mobil" in reordered


def test_a_bad_number_is_refused_and_nothing_typed_is_lost(admin: Admin) -> None:
    response = admin.save(page("linedirectory"), directory=[NEW | {"phone": "02/31-13"}])
    assert "Ügyelet: 02/31-13 cannot be dialled from a mobile" in response.text
    assert {"Ügyelet", "02/31-13"} <= set(Form(response).values.values())
    assert layout().directory == SHIPPED


def test_a_number_can_change_while_a_train_is_out(admin: Admin, line: Any) -> None:
    line.prepare("32215")
    line.send_off("32215", "Szokolya")
    admin.saves(page("linedirectory"), **{"directory-0-phone": "+36 30 000 0000"})
    assert layout().contacts_at("Diósjenő")[0].phone == "+36 30 000 0000"


def test_a_number_follows_its_place_and_desk_through_a_renaming(admin: Admin) -> None:
    admin.saves(page(), desks=[{"code": "uj", "name": "Új"}])
    admin.saves(page("linedirectory"), directory=[NEW | {"desk": "Új (75)"}])
    admin.saves(page(), **{"desks-4-code": "ujabb"})
    admin.saves(place("Nógrád"), name="Nógrádvár")
    assert [contact.name for contact in layout().contacts_of_desk("ujabb")] == ["Ügyelet"]
    assert [contact.name for contact in layout().contacts_at("Nógrádvár")] == ["Nógrád mobil"]


def test_a_desk_stays_while_a_number_names_it(admin: Admin) -> None:
    admin.saves(page(), desks=[{"code": "uj", "name": "Új"}])
    admin.saves(page("linedirectory"), directory=[NEW | {"desk": "Új (75)"}])
    assert "telephone number Ügyelet" in admin.save(page(), **{"desks-4-DELETE": "on"}).text
    admin.saves(page("linedirectory"), **{"directory-8-DELETE": "on"})
    admin.saves(page(), **{"desks-4-DELETE": "on"})
    assert layout() == shipped.layout("75")


def test_a_place_stays_while_a_number_names_it(admin: Admin) -> None:
    line = Line.objects.get()
    Place.objects.create(line=line, name="Új", kind="halt", start=30000, end=30050)
    admin.saves(page("linedirectory"), directory=[NEW | {"place": "Új"}])
    assert "Ügyelet" in admin.post(place("Új", "delete"), {"post": "yes"}).text
    admin.saves(page("linedirectory"), **{"directory-8-DELETE": "on"})
    admin.post(place("Új", "delete"), {"post": "yes"})
    assert layout() == shipped.layout("75")

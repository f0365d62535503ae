"""An invented line, built from the admin's forms alone."""

import pytest

from dispatch.core import service
from journal import chain
from journal.verification import verify
from journal.writing import Author
from lines.layouts import layout_of
from lines.models import Line
from tests.dispatch.editor.conftest import adding, page, place
from tests.reasons import codes

LOOP = [{"name": "1", "direction": "even"}, {"name": "2", "direction": "odd"}]


def unstaffed(admin, name, start, end):
    signals = [
        {"name": "AE", "chainage": start, "kind": "check", "direction": "even"},
        {"name": "BE", "chainage": end, "kind": "check", "direction": "odd"},
    ]
    where = {"name": name, "kind": "unstaffed", "start": start, "end": end}
    admin.saves(adding("place", "900"), **where, tracks=LOOP, signals=signals)


@pytest.fixture
def draft(admin):
    desks = [
        {"code": "also", "name": "Alsó", "dispatcher": "on"},
        {"code": "felso", "name": "Felső"},
    ]
    about = {"code": "900", "name": "Alsó – Felső", "rulebook": "Minta", "outbound": "even"}
    admin.saves("/admin/lines/line/add/", **about, desks=desks)
    admin.saves(adding("place", "900"), name="Alsó", kind="staffed", start="0+00", end="4+00")


@pytest.fixture
def built(admin, draft):
    end = {"name": "Felső", "kind": "staffed", "start": "300+00", "end": "304+00"}
    admin.saves(adding("place", "900"), **end, desk="Felső (900)")
    unstaffed(admin, "Erdő", "200+00", "204+00")
    unstaffed(admin, "Rét", "100+00", "104+00")
    admin.saves(page(code="900"), in_service="on")


def sections():
    return {section.name for section in layout_of(Line.objects.get()).sections}


def do(do, expect="accepted", **fields):
    raw = {"do": do, **fields}
    result = service.execute(journal_id=chain.current("900").pk, raw=raw, by=Author("Gyakorló"))
    assert result.outcome == expect, result
    return result


def send(train, origin, to, limit="station"):
    if "Felső" in (origin, to):
        do("give_permission", train=train, to=to, limit=limit)
    do("give_authority", train=train, to=to, limit=limit)
    do("confirm_read_back", train=train)
    do("report_departure", train=train, place=origin)


def test_a_draft_says_what_it_lacks_and_has_no_desks(admin, draft):
    assert "at least two stations" in admin.get(page(code="900")).text
    assert "at least two stations" in admin.refusal(page(code="900"), in_service="on")
    assert admin.get("/lines/900/also/").status_code == 403
    assert not Line.objects.get().journals.exists()
    admin.post(page(code="900", action="delete"), {"post": "yes"})
    assert not Line.objects.exists()


def test_a_draft_refuses_what_nothing_added_could_mend(admin, draft):
    typed = {"name": "Rét", "kind": "halt", "start": "9+00", "end": "8+00"}
    assert "ends before it starts" in admin.refusal(adding("place", "900"), **typed)
    assert "already exists" in admin.refusal(adding("place", "900"), **typed | {"name": "Alsó"})


def test_two_trains_cross_at_one_of_two_unstaffed_stations_in_a_row(admin, built):
    assert sections() == {"Alsó – Rét", "Rét – Erdő", "Erdő – Felső"}
    do("open_train", train="100", to="Felső", **{"from": "Alsó"})
    do("open_train", train="101", to="Alsó", **{"from": "Felső"})
    do("plan_crossing", place="Erdő", first="101", second="100")
    for train in ("100", "101"):
        do("deliver_order", train=train)
    send("100", "Alsó", "Rét")
    do("report_arrival", train="100", place="Rét")
    send("101", "Felső", "Erdő")
    assert codes(do("give_authority", "refused", train="100", to="Erdő", limit="station")) == {
        "second_to_signal",
        "simultaneous_entry",
    }
    send("100", "Rét", "Erdő", "signal")
    assert codes(do("admit", "refused", train="100", place="Erdő")) == {
        "first_not_arrived",
        "simultaneous_entry",
    }
    do("report_arrival", train="101", place="Erdő")
    assert codes(do("give_authority", "refused", train="101", to="Rét")) == {
        "crossing_pending",
        "section_held",
    }
    do("admit", train="100", place="Erdő")
    do("report_arrival", train="100", place="Erdő")
    for train, *leg in (("100", "Erdő", "Felső"), ("101", "Erdő", "Rét"), ("101", "Rét", "Alsó")):
        send(train, *leg)
        do("report_arrival", train=train, place=leg[1])
    journal = chain.current("900")
    assert journal.entries.first().text == "A vonalat üzembe helyezte: Rendszergazda."
    assert verify(journal).problem is None
    for path in ("also/", "felso/"):
        assert "Erdő" in admin.get(f"/lines/900/{path}").text


def test_sections_follow_as_stations_come_and_go_in_service(admin, built):
    unstaffed(admin, "Patak", "150+00", "154+00")
    assert {"Rét – Patak", "Patak – Erdő"} < sections()
    admin.saves(place("Rét"), kind="halt")
    admin.post(place("Erdő", "delete"), {"post": "yes"})
    assert sections() == {"Alsó – Patak", "Patak – Felső"}
    admin.saves(page(code="900"), desks=[{"code": "banya", "name": "Bánya"}])
    assert admin.get("/lines/900/banya/").status_code == 403
    end = {"name": "Bánya", "kind": "staffed", "start": "170+00", "end": "171+00"}
    admin.saves(adding("place", "900"), **end, desk="Bánya (900)", branches_from="Patak")
    assert "Patak – Bánya" in sections()
    assert admin.get("/lines/900/banya/").status_code == 200


def test_a_new_station_waits_for_the_trains_that_would_pass_it(admin, built):
    do("open_train", train="100", to="Felső", **{"from": "Alsó"})
    typed = {"name": "Patak", "kind": "unstaffed", "start": "150+00", "end": "154+00"}
    assert "It is in use: train 100" in admin.refusal(adding("place", "900"), **typed, tracks=LOOP)


def test_a_line_in_service_cannot_be_deleted(admin, built):
    assert admin.post(page(code="900", action="delete"), {"post": "yes"}).status_code == 403


def test_a_desk_that_has_pages_in_the_journal_keeps_its_code(admin, built):
    admin.saves(page(code="900"), **{"desks-1-code": "fent"})
    assert "pages in the journal" in admin.refusal(page(code="900"), **{"desks-0-code": "lent"})


def test_two_desks_cannot_share_a_code(admin):
    about = {"code": "900", "name": "Minta", "rulebook": "Minta", "outbound": "even"}
    desks = [{"code": "a", "name": "Alsó"}, {"code": "a", "name": "Felső"}]
    assert "duplicate" in admin.refusal("/admin/lines/line/add/", **about, desks=desks)

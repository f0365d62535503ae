"""The dialogs, menus, alarms and diagram of a bad day."""

from itertools import combinations

import pytest

from dispatch.core import service
from dispatch.core.access import Viewer
from dispatch.desk.board import agenda
from dispatch.desk.board.alarm_strip import alarms
from dispatch.desk.diagram import drawing
from dispatch.desk.diagram.plan import Plan
from dispatch.drills.runner import Drill
from interlocking.events import JournalRestored
from interlocking.state import Restore
from interlocking.steps import next_steps
from journal import chain
from journal.writing import Author, Draft, compose
from tests.conftest import CREW, Line75
from tests.dispatch.graph.sheets import sheet
from tests.dispatch.pages import Page, dialog
from tests.paths import DRILLS

DESK = "/lines/75/diosjeno/"
POST = Viewer("75", "diosjeno", "dispatcher")


@pytest.fixture
def line(db):
    """Train 101 has left Diósjenő for Szokolya, and no other train is on the board."""
    line = Line75().start(timetable=None)
    ready(line, "101", "Diósjenő", "Vác")
    line.send_off("101", "Szokolya")
    return line


@pytest.fixture
def client(line, log_in):
    return log_in("diosjeno", "dispatcher")


def ready(line, train, origin, to, **more):
    line.do("open_train", train, to=to, **{"from": origin}, **more)
    line.prepare(train)


def scene(line):
    return service.scene_of(line.current, line.now)


def strip(line, viewer=POST):
    return {alarm.text: alarm.url.removeprefix(DESK) for alarm in alarms(scene(line), viewer)}


def steps(client, train, desk=DESK):
    links = Page(client.get(f"{desk}trains/{train}/")).links
    return [url.split("/")[-2] for url in links]


def rails(line):
    return {s.title.split(":")[0]: s.style for s in drawing.draw(scene(line)).strokes if s.title}


def send_a_rescue(line):
    line.do("report_failure", "101", chainage="200+00")
    ready(line, "903", "Diósjenő", "Szokolya", kind="rescue")
    line.do("deliver_order", "903")
    line.send_off("903", "Szokolya", "line")


def restore(line, *lost):
    journal, before = chain.lock(line.current.pk), scene(line)
    events = (JournalRestored(restore=Restore(line.now, lost)),)
    entry = compose(before, Draft({"do": "restore"}, "accepted", events), Author(), line.now)
    chain.append(journal, entry, before.after(events).state)


# Stopping a train


def test_the_words_and_the_number_are_shown_before_a_stop_is_recorded(line, client, log_in):
    page = dialog(client, "order_stop", train="101")
    assert "A 101 számú vonat azonnal álljon meg!" in page.text
    assert f"{CREW['driver']}, 101 sz. vonat {CREW['phone']}" in page.text
    assert line.state["101"].stop_ordered_at is None
    at_vac = dialog(log_in("vac", "signaller"), "order_stop", "vac", train="101")
    assert "azonnal álljon meg!" in at_vac.text
    assert CREW["phone"] not in at_vac.text


def test_each_alarm_leads_to_the_next_step_from_a_fallen_tree_to_a_clear_line(line, client):
    def follow(beginning, **typed):
        (url,) = (url for text, url in strip(line).items() if text.startswith(beginning))
        assert "errorlist" not in Page(client.get(DESK + url)).submit(client, **typed).html

    line.do("report_obstruction", chainage="180+00", note="Fa dőlt a pályára.")
    assert next(iter(strip(line))) == (
        "Állítsa meg a 101 sz. vonatot! A pályán akadály van (180+00 szelvény): Fa dőlt a pályára."
    )
    rows = agenda.rows(scene(line), POST, next_steps(scene(line)))
    assert [row.title for row in rows if row.key == "train-101"] == ["Azonnali megállítás"]
    follow("Állítsa meg")
    follow("A 101 sz. vonat megállási rendelkezést kapott", chainage="200+00")
    follow("Akadály, 180+00", person="Pályamester", speed_kmh="-")
    assert strip(line) == {"A 101 sz. vonat áll, engedélye nincs: 200+00 szelvény": "trains/101/"}
    assert {"give_authority", "admit", "set_back"} <= set(steps(client, "101"))
    assert line.state.restrictions == ()


def test_a_restriction_ahead_names_the_train_and_leads_to_its_order(line, client):
    line.do("restrict_speed", to="Szokolya", speed_kmh=20, **{"from": "Diósjenő"})
    ((text, url),) = strip(line).items()
    assert text.startswith("Értesítse a 101 sz. vonatot!")
    assert "20 km/h" in text
    assert f"{DESK}do/deliver_order/?train=101" in Page(client.get(DESK + url)).links


def test_leave_to_run_through_can_be_withdrawn_from_the_menu(db, log_in):
    line = Line75().start(timetable=None)
    client = log_in("diosjeno", "dispatcher")
    ready(line, "102", "Szokolya", "Nagyoroszi", kind="freight")
    line.send_off("102", "Diósjenő")
    assert "cancel_authority" not in steps(client, "102")
    line.do("allow_pass", "102", place="Diósjenő", to="Nagyoroszi")
    assert "cancel_authority" in steps(client, "102")


# Failures


def test_a_failure_in_a_station_is_filled_in_and_alarms_until_it_is_repaired(line, client):
    assert dialog(client, "report_failure", train="101").values["place"] == ""
    line.do("report_arrival", "101", place="Szokolya")
    page = dialog(client, "report_failure", train="101")
    assert page.values["place"] == "Szokolya"
    assert "track" not in page.values, "the board knows its track"
    page.submit(client)
    assert list(strip(line)) == ["A 101 sz. vonat szolgálatképtelen: Szokolya, 2. vágány"]
    assert "stable_train" in steps(client, "101")
    repaired = dialog(client, "report_ready", train="101")
    assert "101 Ismét menetképes" in repaired.text
    repaired.submit(client)
    assert strip(line) == {}


def test_the_track_is_asked_where_the_board_does_not_know_it(line, client):
    ready(line, "202", "Diósjenő", "Nagyoroszi")
    dialog(client, "report_failure", train="202").submit(client, track="3")
    assert (line.state["202"].failed, line.state["202"].track) == (True, "3")


def test_a_signaller_records_a_failure_in_their_own_station_only(line, log_in):
    ready(line, "202", "Vác", "Szokolya")
    vac = log_in("vac", "signaller")
    assert "report_failure" in steps(vac, "202", "/lines/75/vac/")
    assert "report_failure" not in steps(vac, "101", "/lines/75/vac/")
    dialog(vac, "report_failure", "vac", train="202").submit(vac)
    assert line.state["202"].failed


def test_only_a_failed_train_on_the_line_can_be_left_as_an_obstruction(line, client):
    assert 'name="wreck"' not in dialog(client, "cancel_train", train="101").html
    line.do("report_failure", "101", chainage="200+00")
    page = dialog(client, "cancel_train", train="101")
    assert "wreck" not in page.values
    page.submit(client, wreck="on", note="Kisiklott.")
    assert [each.left_of for each in line.state.obstructions] == ["101"]


def test_a_coupling_demands_whole_or_part_and_names_the_train(line, client):
    send_a_rescue(line)
    page = dialog(client, "report_coupled", train="903")
    assert page.values["other"] == "101"
    assert "Ezt meg kell adni" in page.submit(client).text
    assert line.state.train("101")
    page.submit(client, whole="true")
    assert (line.state.train("101"), line.state.obstructions) == (None, ())


def test_a_rescue_departs_before_it_is_offered_the_coupling(line):
    line.do("report_failure", "101", chainage="200+00")
    ready(line, "903", "Diósjenő", "Szokolya", kind="rescue")
    line.do("deliver_order", "903")
    line.do("give_authority", "903", to="Szokolya", limit="line")
    line.do("confirm_read_back", "903")
    (step,) = (x.action.do for x in next_steps(scene(line)) if x.train == "903" and not x.about)
    assert step == "report_departure"


def test_a_rescue_in_the_section_of_its_train_raises_no_alarm(line):
    send_a_rescue(line)
    assert list(strip(line)) == ["A 101 sz. vonat szolgálatképtelen: 200+00 szelvény"]


def test_two_trains_found_in_one_section_alarm(line):
    line.do("report_failure", "101", chainage="200+00")
    line.do("report_stop", "202", chainage="199+00", expect="irregular")
    line.do("resolve_irregularity", "202", chainage="199+00", note="Ott áll.")
    assert any("101, 202" in text for text in strip(line))
    markers = drawing.draw(scene(line)).markers
    assert [marker.train for marker in sorted(markers, key=lambda m: m.x)] == ["202", "101"]
    assert all(abs(a.x - b.x) >= 74 for a, b in combinations(markers, 2))


# A long train


def test_a_departure_asks_about_the_tail_only_where_it_holds_something(line, client):
    assert 'name="whole"' not in dialog(client, "report_departure", train="101").html
    ready(line, "202", "Diósjenő", "Drégelypalánk", kind="freight", length_m=700)
    line.send_off("202", "Nagyoroszi")
    line.do("report_arrival", "202", place="Nagyoroszi")
    line.do("give_permission", "202", to="Drégelypalánk")
    line.do("give_authority", "202", to="Drégelypalánk")
    line.do("confirm_read_back", "202")
    page = dialog(client, "report_departure", train="202", place="Nagyoroszi")
    assert "felszabadul" not in page.text
    assert "Ezt meg kell adni" in page.submit(client).text
    page.submit(client, whole="false")
    assert rails(line)["Diósjenő – Nagyoroszi"] == "rail occupied"
    dialog(client, "report_departure", train="202", place="Nagyoroszi").submit(client, whole="true")
    assert rails(line)["Diósjenő – Nagyoroszi"] == "rail free"


# Taking a report back


def test_the_report_that_was_shown_is_the_one_taken_back(line, client):
    arrival = line.do("report_arrival", "101", place="Szokolya").entry
    page = dialog(client, "retract_report", train="101")
    assert "101 sz. vonat Szokolya állomásra megérkezett." in page.text
    line.do("report_delay", "101", minutes=5)
    page.submit(client, note="Más vonat volt.")
    assert line.entries.last().corrects == arrival
    assert line.state["101"].under_way


def test_a_train_that_has_left_the_board_is_brought_back_from_its_menu(line, client):
    line.do("report_arrival", "101", place="Szokolya")
    line.send_off("101", "Vác")
    line.do("report_arrival", "101", place="Vác")
    assert line.state.train("101") is None
    assert "retract_report" in steps(client, "101")
    dialog(client, "retract_report", train="101").submit(client, note="Még úton van.")
    assert line.state["101"].leg.to == "Vác"


def test_all_entries_offers_to_take_back_only_reports_that_stand(line, client):
    def offered():
        return client.get(f"{DESK}books/entries/").content.decode().count("#do/retract_report/")

    line.do("report_arrival", "101", place="Szokolya")
    line.do("report_arrival", "101", place="Szokolya")
    assert offered() == 2, "the departure and the arrival, but not its repeat"
    line.do("retract_report", "101", note="Téves.")
    assert offered() == 1


def test_a_departure_is_not_offered_as_where_an_irregular_train_stands(line, client):
    line.do("report_departure", "101", place="Nagyoroszi", expect="irregular")
    page = dialog(client, "resolve_irregularity", train="101")
    assert (page.values["place"], page.values["chainage"]) == ("", "")
    assert "indulás, Nagyoroszi" in page.text
    assert 'value="-"' not in page.html, "a train that has started exists"


# Obstructions


def test_an_obstruction_is_narrowed_to_its_track_and_cleared_with_a_speed(line, client):
    dialog(client, "report_obstruction").submit(client, place="Nagyoroszi", note="Síntörés.")
    links = Page(client.get(f"{DESK}line/")).links
    clear, correct = (url for url in links if "obstruction=" in url)
    Page(client.get(correct)).submit(client, place="Nagyoroszi", track="2")
    assert [name for name, style in rails(line).items() if "obstructed" in style] == [
        name for name in rails(line) if name.startswith("Nagyoroszi, 2. vágány")
    ]
    page = Page(client.get(clear))
    assert "Nagyoroszi állomás 2. vágánya: Síntörés." in page.text
    assert "Ezt meg kell adni" in page.submit(client, person="Pályamester").text
    page.submit(client, person="Pályamester", speed_kmh="10")
    assert (line.state.obstructions, line.state.restrictions[0].speed_kmh) == ((), 10)


def test_a_note_stays_text_in_the_strip(line, client):
    line.do("report_obstruction", place="Berkenye", note="<b>Fa</b>")
    assert "<b>Fa</b>" not in client.get(DESK).content.decode()
    assert "Akadály, Berkenye térsége: <b>Fa</b>" in strip(line)


# After a restore


def test_a_restore_is_confirmed_train_by_train(line, client):
    restore(line, "202 sz. vonat útban van: Vác – Szokolya.")
    (url,) = strip(line).values()
    assert DESK + url in Page(client.get(f"{DESK}line/")).links
    page = Page(client.get(DESK + url))
    assert "101: útban, Diósjenő – Szokolya" in page.text
    assert "202 sz. vonat útban van" in page.text
    assert "A mentés ideje: 2024. 12. 17. 11:20" in page.text
    assert not page.values.keys() & {"trains", "nothing_else"}
    refused = page.submit(client, nothing_else="on")
    assert "Nincs megerősítve, hogy a 101 sz. vonat" in refused.text
    refused.submit(client, trains=["101"], nothing_else="on")
    assert (line.state.restored, strip(line)) == (None, {})


# The diagram


def test_a_train_with_no_leave_has_a_note_in_place_of_its_line(line):
    def drawn():
        picture = drawing.draw(scene(line))
        notes = [label.text for label in picture.labels if label.style == "note alarm"]
        return any("reach" in stroke.style for stroke in picture.strokes), notes

    assert drawn() == (True, [])
    line.do("order_stop", "101")
    assert drawn() == (False, ["101: álljon meg"])
    line.do("report_stop", "101", chainage="200+00")
    assert drawn() == (False, ["101: nincs engedélye"])
    line.do("report_failure", "101", chainage="200+00")
    assert drawn() == (False, ["101: szolgálatképtelen"])


def test_a_track_under_the_head_of_a_failed_train_is_occupied(line):
    layout = scene(line).layout
    line.do("report_failure", "101", chainage=layout["Szokolya"].middle - 10)
    (marker,) = drawing.draw(scene(line)).markers
    assert marker.x == Plan(layout).boxes["Szokolya"].right, "it is drawn where it came in"
    occupied = [name for name, style in rails(line).items() if style == "rail occupied"]
    assert [name.partition(" (")[0] for name in occupied] == [
        "Szokolya – Diósjenő",
        "Szokolya, 2. vágány",
    ]


@pytest.mark.parametrize("code", ["75", "24", "112"])
def test_a_chainage_at_the_buffers_of_a_terminus_is_drawn(db, log_in, code):
    line = Line75()
    line.send({"do": "start", "line": code}, "2024-12-17T11:20")
    line.set_clock("2024-12-17T11:20")
    layout = line.journal.layout
    client = log_in(layout.dispatcher.code, "dispatcher")
    ends = (min(x.start for x in layout.stations), max(x.end for x in layout.stations))
    for train, chainage in zip(("101", "202"), ends, strict=True):
        line.do("report_failure", train, chainage=chainage, expect="irregular")
        line.do("resolve_irregularity", train, chainage=chainage, note="Ott áll.")
        line.do("report_obstruction", chainage=chainage, note="Ütközőbak.")
    desk = f"/lines/{code}/{layout.dispatcher.code}/"
    assert 'data-train="202"' in client.get(desk).content.decode()
    assert client.get(f"{desk}graph/", {"format": "pdf"}).content.startswith(b"%PDF")


@pytest.mark.computing
@pytest.mark.parametrize("path", sorted(DRILLS.glob("bad-day/*.jsonl")), ids=lambda path: path.stem)
def test_no_bad_day_hides_a_train_or_draws_one_over_another(db, path):
    drill = Drill()
    for number, text in enumerate(path.read_text().splitlines(), 1):
        drill.run(number, text)
        now = service.scene_of(chain.numbered(drill.journal.pk), drill.now)
        markers = drawing.draw(now).markers
        out = {train.number for train in now.state.trains if not train.waiting_to_start}
        assert out <= {marker.train for marker in markers}, number
        for a, b in combinations((marker for marker in markers if marker.train in out), 2):
            assert abs(a.x - b.x) >= 74 or abs(a.y - b.y) >= 22, number
        viewer = Viewer(now.layout.code, now.layout.dispatcher.code, "dispatcher")
        named = " ".join(alarm.text for alarm in alarms(now, viewer))
        assert all(train.number in named for train in now.state.trains if train.failed), number
    on_the_graph = {trace.number for trace in sheet(drill).traces if trace.on_board}
    assert out <= on_the_graph


def test_only_the_orders_that_the_dialog_shows_are_delivered(line, client):
    for speed in (10, 20, 30, 40):
        line.do("restrict_speed", to="Szokolya", speed_kmh=speed, **{"from": "Diósjenő"})
    page = dialog(client, "deliver_order", train="101")
    assert ("10 km/h" in page.text, "40 km/h" in page.text) == (True, False)
    page.submit(client, by="Mozdonyvezető")
    assert "40 km/h" in line.state.orders_for("101")[-1].text
    assert all(order.text not in page.text for order in line.state.orders_for("101"))


def test_an_irregular_train_is_to_be_stopped_and_has_no_line_of_leave(line):
    line.do("report_arrival", "101", place="Vác", expect="irregular")
    assert next(iter(strip(line))).startswith("Állítsa meg a 101 sz. vonatot!")
    assert not any("reach" in stroke.style for stroke in drawing.draw(scene(line)).strokes)


def test_a_rescue_that_is_stopped_on_its_way_is_drawn_short_of_it_and_sent_on(line):
    send_a_rescue(line)
    line.do("report_obstruction", chainage="250+00", note="Fa")
    xs = {marker.train: marker.x for marker in drawing.draw(scene(line)).markers}
    assert xs["903"] > xs["101"]
    line.do("order_stop", "903")
    line.do("report_stop", "903", chainage="260+00")
    line.do("clear_obstruction", chainage="250+00", person="Pályamester", speed_kmh=None)
    (action,) = (x.action for x in next_steps(scene(line)) if x.train == "903" and not x.about)
    assert (action.do, action.fields["limit"]) == ("give_authority", "line")
    line.do(action.do, **action.fields)
    assert (
        line.state.duties[-1].words
        == "A 903 számú vonat a nyílt vonalról Szokolya felé továbbhalad."
    )


def test_a_runaway_is_not_drawn_beyond_the_train_that_it_runs_toward(line):
    line.do("report_stop", "101", chainage="160+00")
    line.do("report_departure", "202", place="Szokolya", expect="irregular")
    xs = {marker.train: marker.x for marker in drawing.draw(scene(line)).markers}
    assert xs["202"] < xs["101"]

"""The panel, the typed reading and the books."""

import re

import pytest

from dispatch.desk.alarms import drawing
from journal.verification import verify
from tests.dispatch.pages import Page
from tests.interlocking.detectors.readings import ORANGE, R1, RED, reading, wagon
from tests.journal.books.reading import lines, read

DESK = "/lines/30a/szekesfehervar/"


@pytest.fixture
def client(line, log_in):
    return log_in("szekesfehervar", "dispatcher")


def sounds(client, desk):
    return "data-sounds" in client.get(f"/lines/30a/{desk}/").content.decode()


def test_each_desk_silences_only_its_own(line, client, log_in):
    battyan, beyond = log_in("szabadbattyan", "signaller"), log_in("polgardi", "signaller")
    line.do("detector_reading", "2", **reading(wagon(ORANGE)))
    client.post(f"{DESK}alarms/1/")
    heard = sounds(client, "szekesfehervar"), sounds(battyan, "szabadbattyan")
    assert (*heard, sounds(beyond, "polgardi")) == (False, True, False)
    line.do("pass_alarm_on", "2", station="Polgárdi-Ipartelepek")
    assert sounds(beyond, "polgardi")


def test_a_step_that_is_sent_again_is_written_once(line, client):
    line.do("detector_reading", "2", **reading(wagon(RED)))
    panel = client.post(f"{DESK}alarms/1/").text
    form = re.search(r"(?s)<form.*?</form>", panel)[0]
    fields = dict(re.findall(r'name="(\w+)" value="([^"]*)"', form))
    for _ in range(2):
        client.post(f"{DESK}alarms/1/", fields)
    assert line.entries.filter(kind="take_alarm_step").count() == 1


def test_a_station_master_only_reads_it(line, log_in):
    master = log_in("szekesfehervar", "station_master")
    line.do("detector_reading", "2", **reading(wagon(RED)))
    assert "104 °C" in Page(master.get(f"{DESK}alarms/1/")).text
    assert master.post(f"{DESK}alarms/1/").status_code == 403


def test_a_long_train_is_drawn_no_smaller_with_its_worst_axle_named(line):
    train = [wagon(*[ORANGE] * 4)] * 33 + [wagon(ORANGE, RED, RED, ORANGE)] + [wagon({}, {})] * 8
    line.do("detector_reading", "2", **reading(*train))
    drawn = drawing.bodies(line.state.alarms[0])
    assert (len(drawn), drawing.extent(drawn)) == (42, drawing.WIDTH)
    assert [wheel.number for wheel in drawn[33].wheels if wheel.named] == [134]


def test_a_reading_is_typed_from_the_devices_screen(line, client):
    form = Page(client.get(f"{DESK}do/detector_reading/"))
    typed = {"detector": "hot_box", "kind": "wagon", "train": "45511", "vehicle": "8", "axle": "31"}
    assert "legalább egy" in form.submit(client, **typed).text
    assert "„x” nem szám" in form.submit(client, **typed, bearing_c="x").text
    assert "100,5 °C" in form.submit(client, **typed, bearing_c="100,5").text
    (finding,) = line.state.alarm_of("45511").findings
    assert (finding.level, finding.of.vehicle, finding.of.axle) == ("red", 8, 31)


def test_the_books_tell_the_whole_story(line, client):
    line.do("detector_reading", "2", **reading(wagon(R1)))
    line.do("acknowledge_alarm", "2", at="2024-12-17T11:20:40")
    line.do("take_alarm_step", "2", step="stop")
    line.do("record_inspection", "2", finding="<b>Átrakva</b>")
    line.do("report_ready", "2")
    line.do("release_train", "2", at="2024-12-17T12:05")

    ((*_, acknowledged, released),) = lines(read(line, "alarms", "szekesfehervar").tables[0])
    assert (acknowledged, released) == ("0 p 40 mp Gyakorló", "45 p 0 mp Gyakorló")
    sheet = lines(read(line, "alarm", "szekesfehervar", item="1").tables[1])
    assert [signed for *_, signed in sheet][2] == "Gyakorló Szabadbattyán"
    assert "<b>Átrakva</b>" in sheet[3][1]
    assert client.get(f"{DESK}books/alarm/?item=1&format=pdf").content.startswith(b"%PDF")
    assert "22,5 t" in str(lines(read(line, "journal", "szabadbattyan").tables[0]))
    assert verify(line.current).problem is None


def test_taking_a_detector_out_is_in_both_journals_and_the_fault_book(line, client):
    form = Page(client.get(f"{DESK}do/take_detector_out/"))
    form.submit(client, detector="wheel_load", person="Műszerész", starts="2200", ends="0400")
    for book, desk in [("journal", "szabadbattyan"), ("faults", "szekesfehervar")]:
        assert "leszerelve (Műszerész)" in str(lines(read(line, book, desk).tables[0]))


@pytest.mark.parametrize("book", ["journal", "entries", "faults", "alarms", "paper", "keys"])
def test_a_desk_with_no_station_has_its_books(line, log_in, book):
    assert (
        log_in("borgond", "signaller").get(f"/lines/30a/borgond/books/{book}/").status_code == 200
    )

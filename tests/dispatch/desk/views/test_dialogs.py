import pytest

from dispatch.desk.dialogs.base import DIALOGS
from interlocking.times import clock_text
from tests.conftest import CREW
from tests.dispatch.pages import Page, dialog

DESK = "/lines/75/diosjeno/"


@pytest.fixture
def client(line, log_in):
    return log_in("diosjeno", "dispatcher")


NEEDS_NOTHING = {"take_desk", "offer_desk", "sign_off_day", "report_visibility", "confirm_line"}


@pytest.mark.parametrize("do", sorted(DIALOGS.keys() - NEEDS_NOTHING))
@pytest.mark.computing
def test_a_dialog_left_empty_says_what_is_missing(line, client, do):
    count = line.entries.count()
    assert "errorlist" in dialog(client, do).submit(client).html
    assert line.entries.count() == count


def test_a_timetabled_step_needs_nothing_typed(line, client):
    line.prepare("32215")
    (step,) = (url for url in Page(client.get(DESK)).links if "train=32215" in url)
    read_back = Page(client.get(step)).submit(client)
    assert "menetengedélye Diósjenő állomásról Szokolya állomásig érvényes" in read_back.text
    assert "Ezt meg kell adni" in read_back.submit(client).text, "no item is ticked beforehand"
    read_back.submit(client, heard_train="32215", to="Szokolya", limit="station")
    assert line.state["32215"].leg.in_force


def test_the_words_of_leave_are_not_shown_before_the_path_is_held(line, client):
    line.prepare("32215")
    before = dialog(client, "give_authority", train="32215", to="Szokolya")
    assert "Az állomásköz szabad" in before.text
    assert "blockquote" not in before.html


def test_a_refusal_names_the_obstacle_the_rule_and_the_way_out(line, client):
    refused = dialog(client, "give_authority", train="32215", to="Szokolya").submit(client)
    assert "nem jelentkezett be. 31685/2022/MAV 3.2" in refused.text
    assert f"{DESK}do/confirm_keys/?train=32215" in refused.links
    line.prepare("32215")
    refused.submit(client)
    assert line.state["32215"].leg.authority == "station", "the second attempt has an id of its own"


@pytest.mark.parametrize(
    ("language", "messages"),
    [("hu", ["nem telefonszám", "nem időpont"]), ("en", ["not a telephone number", "not a time"])],
)
def test_bad_input_is_told_at_its_field_and_kept(line, client, language, messages):
    client.cookies["django_language"] = language
    typed = {"driver": "<b>Vezető</b>", "phone": "nincs", "at": "25:99", "note": "=1+1"}
    page = dialog(client, "check_in", train="32224").submit(client, **typed)
    assert all(message in page.text for message in messages)
    assert 'id="id_phone_error"' in page.html
    assert typed.items() <= page.values.items()


def test_a_typed_time_dates_the_entry(line, client):
    dialog(client, "check_in", train="32224").submit(client, at="1105", **CREW)
    assert clock_text(line.entries.last().happened_at) == "11:05"


def test_the_same_form_sent_twice_writes_one_entry(line, client):
    form = dialog(client, "add_note")
    assert form.submit(client, note="Egyszer.").text == form.submit(client, note="Egyszer.").text
    assert line.entries.filter(kind="add_note").count() == 1


def test_a_neighbours_word_by_telephone_is_recorded_with_their_name(line, client):
    form = dialog(client, "confirm_keys", train="32224")
    assert "Vác szolgálattevőjének neve Ezt meg kell adni" in form.submit(client).text
    form.submit(client, by="Váci szolgálattevő")
    entry = line.entries.last()
    assert (entry.desk, entry.payload.command["by"]) == ("Diósjenő", "Váci szolgálattevő")
    assert dialog(client, "confirm_keys", train="32234").values["by"] == "Váci szolgálattevő"


def test_an_extra_train_is_opened_and_a_timetabled_one_cut_short_or_cancelled(line, client):
    route = {"from": "Vác", "to": "Diósjenő", "by": "Váci szolgálattevő"}
    dialog(client, "open_train").submit(
        client, train="5712", kind="freight", length_m="120", **route
    )
    dialog(client, "cut_short", train="32224").submit(client, to="Diósjenő", note="Pályahiba.")
    dialog(client, "cancel_train", train="32225").submit(client, note="Pályahiba.")
    state = line.state
    assert (state["5712"].length_m, state["32224"].route[-1]) == (120, "Diósjenő")
    assert state.train("32225") is None


def test_a_mistyped_number_is_warned_of_taken_and_put_right(line, client):
    form = dialog(client, "report_arrival", train="32299", place="Szokolya")
    assert "riasztást okoz" in form.text
    form.submit(client)
    assert "Állítsa meg a 32299 sz. vonatot! Rendellenes" in Page(client.get(DESK)).text
    dialog(client, "resolve_irregularity", train="32299").submit(client, place="-", note="Elírás.")
    assert "Nincs riasztás" in Page(client.get(DESK)).text


@pytest.mark.parametrize(
    "page",
    [
        "",
        "books/journal/",
        "books/entries/",
        "books/check_ins/",
        "books/paper/",
        "books/replay/",
        "audit/?train=32224",
        "trains/32224/",
        "do/offer_desk/",
    ],
)
def test_what_users_type_stays_text(line, client, page):
    line.do("check_in", "32224", driver="<b>x</b>", phone="0630", note="<b>x</b>")
    html = Page(client.get(DESK + page)).html
    assert "&lt;b&gt;x" in html
    assert "<b>x" not in html


def test_every_link_of_a_busy_desk_opens(line, client):
    line.prepare("32215")
    line.prepare("32224")
    line.send_off("32215", "Szokolya")
    line.do("request_permission", "32224", to="Szokolya")
    line.do("report_departure", "77", place="Drégelypalánk", expect="irregular")
    until = "2024-12-17T13:00"
    line.do("grant_possession", **{"from": "Vác"}, to="DDC", foreman="Munkavezető", until=until)
    line.do("restrict_speed", **{"from": "Szokolya"}, to="Szokolya", speed_kmh=10)
    line.do("report_fault", place="Vác-DCM", device="axle_counter")
    line.do("lend_key", key="Másodkulcs Nógrád", holder="Pályamester", until=until)
    line.do("list_foreman", foreman="Munkavezető", position="pályamester", phone="0630")
    menus = [Page(client.get(f"{DESK}trains/{n}/")) for n in ("32215", "32224", "77", "5")]
    links = {
        url
        for page in (Page(client.get(DESK)), Page(client.get(f"{DESK}line/")), *menus)
        for url in page.links
    }
    assert len(links) > 50
    assert {client.get(url, follow=True).status_code for url in links} == {200}


@pytest.mark.parametrize(
    "url",
    [
        "books/journal/?day=tegnap",
        "books/entries/?day=9999-12-31&format=pdf",
        "books/order/?item=9",
        "books/train_sheet/",
        "books/replay/?entry=99",
        "books/replay/?time=dél",
        "audit/?train=x",
        "audit/?day=2024-12-17&last_day=2024-12-16",
        "trains/x/",
    ],
)
def test_a_bad_address_is_explained(client, url):
    assert "errorlist" in Page(client.get(DESK + url)).html


@pytest.mark.parametrize("known", [{"train": "x"}, {"train": "a/b"}, {"train": "2", "to": "Sehol"}])
@pytest.mark.parametrize("do", ["give_authority", "confirm_read_back", "report_arrival"])
def test_a_dialog_opened_with_nonsense_does_not_fail(client, do, known):
    assert dialog(client, do, **known).submit(client).action

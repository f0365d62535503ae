from datetime import date

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile

from interlocking.times import clock_text
from lines import shipped
from lines.models import BookedCrossing, Place, Timetable, TimetabledTrain
from lines.timetable import runs_on
from tests.lines.timetable.timetables import CLEAN, FULL, printed, read, write_feed

PAGES = "/admin/lines/"


def signed_in(client, **flags):
    user = User.objects.create_user("someone", is_staff=True, **flags)
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    client.cookies["django_language"] = "en"
    return client


@pytest.fixture
def admin(db, client):
    shipped.install("75")
    return signed_in(client, is_superuser=True)


def upload(admin, content):
    file = SimpleUploadedFile("new.csv", content.encode() if isinstance(content, str) else content)
    form = {"line": shipped.install("75").pk, "file": file}
    return admin.post(f"{PAGES}timetable/add/", form).url


def runs():
    return {run.number: run for run in runs_on(shipped.install("75"), date(2024, 12, 17))}


def test_nothing_changes_until_the_preview_is_confirmed(admin):
    preview = upload(admin, CLEAN)
    assert "Diósjenő 11:33 – Vác 12:22" in admin.get(preview).text
    assert len(runs()) == 35
    admin.post(preview, {"import": ""})
    assert list(runs()) == ["32215", "32224"]
    assert "has been imported" in admin.post(preview, {"import": ""}, follow=True).text


def test_a_wrong_file_cannot_be_confirmed_and_its_text_stays_text(admin):
    page = admin.post(upload(admin, CLEAN.replace("Nógrád", "<b>Nógrád")), {"import": ""}).text
    assert "no place “&lt;b&gt;Nógrád”" in page
    assert len(runs()) == 35


def test_a_flagged_file_needs_its_own_confirmation(admin):
    preview = upload(admin, CLEAN.replace("11:59,12:00", "12:05,12:06"))
    assert "on the open line" in admin.post(preview, {"import": ""}).text
    assert len(runs()) == 35
    admin.post(preview, {"import": "", "accept_flags": "on"})
    page = admin.get(f"{PAGES}timetable/{Timetable.objects.get().pk}/change/").text
    assert (len(runs()), "on the open line" in page) == (2, True)


def test_a_number_is_offered_from_the_stored_timetable_and_can_be_changed(admin, file):
    admin.post(upload(admin, CLEAN), {"import": ""})
    preview = upload(admin, write_feed(file).read_bytes())
    assert [(t["id"], t["number"]) for t in admin.get(preview).context["trips"]] == [
        ("100", "32224")
    ]
    admin.post(preview, {"import": "", "number:100": "32290"})
    assert list(runs()) == ["32290"]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_imports_again_with_its_edited_crossings(admin, file, kind):
    def exported():
        return admin.get(f"{PAGES}timetable/{Timetable.objects.get().pk}/export.{kind}").content

    def crossings():
        return sorted(map(str, BookedCrossing.objects.all()))

    assert printed(read(file, exported())) == FULL
    crossing = BookedCrossing.objects.get(first__number="32215")
    admin.post(f"{PAGES}bookedcrossing/", {"action": "swap", "_selected_action": crossing.pk})
    assert not runs()["32215"].bookings[0].enters_first
    edited = crossings()
    assert admin.post(upload(admin, exported()), {"import": ""}).status_code == 302
    assert crossings() == edited


def edit_train(admin, of, **changes):
    url = f"{PAGES}timetabledtrain/{TimetabledTrain.objects.get(number=of).pk}/change/"
    context = admin.get(url).context
    stops = context["inline_admin_formsets"][0].formset
    forms = (context["adminform"].form, stops.management_form, *stops.forms)
    data = {f.html_name: f.value() for form in forms for f in form if f.value() is not None}
    return admin.post(url, data | changes, follow=True).text


def test_an_edited_train_is_checked_and_takes_effect(admin):
    assert "is before the previous" in edit_train(admin, "32224", **{"stops-0-departure": "12:38"})
    assert "have even numbers" in edit_train(admin, "32224", number="32291")
    assert "Another train has this number" in edit_train(admin, "32224", number="32212")
    assert "does not say on which days" in edit_train(admin, "32224", days="néha")
    edit_train(admin, "32224", **{"stops-0-departure": "11.37"})
    assert clock_text(runs()["32224"].departure) == "11:37"
    assert [booking.other for booking in runs()["32224"].bookings] == ["32215"]
    edit_train(admin, "32224", not_on="2024. 12. 17.")
    assert ("32224" in runs(), runs()["32215"].bookings) == (False, ())


def test_a_train_is_added_with_its_stops_in_any_order_and_deleted(admin):
    form = {"timetable": Timetable.objects.get().pk, "number": "2", "days": "H-P"}
    form |= {"stops-TOTAL_FORMS": 2, "stops-INITIAL_FORMS": 0}
    form |= {"stops-0-place": Place.objects.get(name="Diósjenő").pk, "stops-0-arrival": "2:45"}
    form |= {"stops-1-place": Place.objects.get(name="Vác").pk, "stops-1-departure": "2:00"}
    admin.post(f"{PAGES}timetabledtrain/add/", form)
    assert [call.place for call in runs()["2"].calls] == ["Vác", "Diósjenő"]
    pk = TimetabledTrain.objects.get(number="2").pk
    admin.post(f"{PAGES}timetabledtrain/{pk}/delete/", {"post": "yes"})
    assert "2" not in runs()


@pytest.mark.parametrize(
    ("place", "first", "second", "said"),
    [
        ("Szokolya", "32212", "32224", "same direction"),
        ("Nagyoroszi", "32211", "32212", "32211 does not run through Nagyoroszi"),
        ("Szokolya", "32224", "32215", "booked crossing at Szokolya already"),
        ("Szokolya", "32211", "32212", "not at Szokolya together"),
    ],
)
def test_a_crossing_that_makes_no_sense_is_named(admin, place, first, second, said):
    trains = dict(TimetabledTrain.objects.values_list("number", "pk"))
    form = {
        "place": Place.objects.get(name=place).pk,
        "first": trains[first],
        "second": trains[second],
    }
    assert said in admin.post(f"{PAGES}bookedcrossing/add/", form, follow=True).text


def test_staff_without_the_permission_can_neither_import_nor_export(db, client):
    pk = shipped.install("75").timetables.get().pk
    signed_in(client)
    pages = ("add/", "preview/abc/", f"{pk}/export.csv")
    assert {client.get(f"{PAGES}timetable/{page}").status_code for page in pages} == {403}

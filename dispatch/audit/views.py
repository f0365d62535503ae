"""These views search the journal, sign off a day, verify the chain and replay the past."""

import uuid
from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.audit.findings import explain, printed_hash
from dispatch.core import privacy
from dispatch.core.texts import labels
from dispatch.core.texts.reasons import text_of
from dispatch.desk.diagram import drawing
from dispatch.desk.dialogs.typed_time import parse_wall_time
from dispatch.desk.guard import DeskRequest, desk_view
from dispatch.desk.views.books import as_file, day_asked
from interlocking.fields import is_train_number
from interlocking.office.situation import situation_lines
from interlocking.times import clock_text, local, readings
from interlocking.verdict import InvalidError
from journal import chain
from journal.books.entries import entry_table
from journal.books.reading import Reading
from journal.models import Entry
from journal.revisions import layout_after
from journal.search import LEAVE, Search, find
from journal.verification import verify

MOST_ROWS = 1000
"""The screen shows at most this many entries. A downloaded file holds all of them."""


def _day_input() -> forms.DateInput:
    return forms.DateInput({"type": "date"}, format="%Y-%m-%d")


def _kinds() -> list[tuple[str, str]]:
    nothing, *commands = labels.command_choices()
    return [nothing, (LEAVE, gettext("All leave")), *commands]


class SearchForm(forms.Form):
    day = forms.DateField(label=_("Day"), widget=_day_input())
    last_day = forms.DateField(label=_("Up to"), required=False, widget=_day_input())
    train = forms.CharField(label=_("Train"), required=False, widget=forms.TextInput({"size": 6}))
    person = forms.CharField(label=_("Person"), required=False, max_length=100)
    kind = forms.ChoiceField(label=_("Kind of entry"), required=False, choices=_kinds)
    text = forms.CharField(label=_("Text"), required=False, max_length=200)
    remarkable = forms.BooleanField(label=_("Only what deserves a look"), required=False)

    def clean_train(self) -> str:
        train: str = self.cleaned_data["train"]
        if train and not is_train_number(train):
            raise forms.ValidationError(gettext("Give the train's whole number."))
        return train

    def clean_last_day(self) -> date | None:
        first, last = self.cleaned_data.get("day"), self.cleaned_data["last_day"]
        if first and last and last < first:
            raise forms.ValidationError(gettext("This is before the first day."))
        return last or first

    def search(self) -> Search:
        data = dict(self.cleaned_data)
        return Search(first_day=data.pop("day"), **data)


@desk_view
def audit(request: DeskRequest) -> HttpResponse:
    """Search the journal. By default, show today's remarkable entries, or all if none is."""
    asked = request.http.GET.dict()
    form = SearchForm({"day": request.scene.today.isoformat()} | asked, label_suffix="")
    context: dict[str, Any] = {"form": form}
    if request.http.method == "POST":
        if "hash" in request.http.POST:
            context |= _verification(request)
        elif not (errors := _sign_off(request)):
            return redirect(request.http.get_full_path())
        else:
            context["sign_off_errors"] = errors
    if not form.is_valid():
        return request.render("audit", **context)
    search = form.search()
    flagged = find(request.journal, Search(search.first_day, search.last_day, remarkable=True))
    counts = Counter(flagged.values_list("remarkable", flat=True))
    if counts and not asked:
        search = replace(search, remarkable=True)
    reading = Reading(request.journal, request.scene, request.viewer.desk, search.first_day)
    found = find(request.journal, search, by_phone=request.viewer.sees_phones)
    wanted = found if "format" in asked else found[:MOST_ROWS]
    table = entry_table(reading, wanted, dated=search.last_day != search.first_day)
    document = reading.document("search", table, landscape=True)
    privacy.prepare_for(
        request.viewer, document, request.journal, search.first_day, search.last_day
    )
    document.subtitle += "".join(f" · {value}" for value in _terms(search))
    if file := as_file(request, reading, document, "search"):
        return file
    return request.render(
        "audit",
        **context,
        document=document,
        found=found.count(),
        most=MOST_ROWS,
        terms=_terms(search),
        search=search,
        query=request.http.GET.urlencode() or ("remarkable=on" if counts else "remarkable="),
        when_empty=gettext("No such entry. Search more days, or leave a field empty."),
        counts=[(labels.remarkable(kind), count) for kind, count in counts.most_common()],
        has_detectors=bool(request.scene.layout.detectors),
        sign_offs=reading.entries(kind="sign_off_day"),
        attempt=uuid.uuid4(),
        may_sign=request.viewer.has_role_for("sign_off_day"),
    )


def _terms(search: Search) -> list[str]:
    until = f"– {search.last_day:%Y. %m. %d.}" if search.last_day != search.first_day else ""
    kind = dict(_kinds())[search.kind] if search.kind else ""
    flagged = gettext("Only what deserves a look") if search.remarkable else ""
    return list(filter(None, (until, search.train, search.person, kind, search.text, flagged)))


def _sign_off(request: DeskRequest) -> list[str]:
    given = request.http.POST
    raw = {name: given[name] for name in ("day", "note", "id") if given.get(name)}
    result = request.execute({"do": "sign_off_day", **raw})
    return [text_of(reason) for reason in result.reasons]


def _verification(request: DeskRequest) -> dict[str, Any]:
    try:
        finding = verify(request.journal, printed_hash(request.http.POST.get("hash", "")))
    except ValueError as error:
        return {"verdict": str(error), "sound": False}
    return {"verdict": explain(finding), "sound": finding.problem is None}


@desk_view
def replay(request: DeskRequest) -> HttpResponse:
    """Show the line as it was after a given entry, or at a given time."""
    entry, error = _requested_entry(request)
    if entry is None:
        return request.render("replay", error=error, day=request.scene.today, time="")
    then = replace(
        request.scene,
        layout=layout_after(request.journal, entry.number),
        state=chain.state_after(request.journal, entry.number),
        now=entry.written_at,
    )
    text, words = privacy.words_for(request.viewer, entry)
    return request.render(
        "replay",
        error=error,
        entry=entry,
        text=text,
        words=words,
        day=local(entry.written_at).date(),
        time=clock_text(entry.written_at),
        before=entry.number - 1,
        after=entry.number + 1 if entry.number < request.journal.last_number else 0,
        diagram=drawing.draw(then),
        situation=privacy.lines_for(request.viewer, situation_lines(then), then.state),
    )


def _requested_entry(request: DeskRequest) -> tuple[Entry | None, str]:
    entries, asked = request.journal.entries, request.http.GET
    number, (day, error) = asked.get("entry", ""), day_asked(request)
    if number.isascii() and number.isdigit() and len(number) < 18:
        entry = entries.filter(number=number).first()
        return entry, "" if entry else gettext("There is no entry with that number.")
    if not asked.get("time") or error:
        return entries.last(), error
    try:
        moments = readings(datetime.combine(day, parse_wall_time(asked.get("time", ""), "time")))
    except InvalidError as wrong:
        return entries.last(), text_of(wrong.reasons[0])
    until = moments[-1] + timedelta(minutes=1) if moments else None
    entry = entries.filter(written_at__lt=until).last() if until else None
    return entry, "" if entry else gettext("Nothing had been written by then.")

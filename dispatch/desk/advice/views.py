"""These views show the advice and the questions about room in the dialog panel."""

import json
import uuid
from datetime import timedelta
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse

from dispatch.core.advice import sentences
from dispatch.core.advice.answers import taking_up
from dispatch.core.advice.outlook import outlook
from dispatch.core.results import Result
from dispatch.core.texts import labels
from dispatch.desk.advice import panel
from dispatch.desk.advice.room_form import ASKS, RoomForm
from dispatch.desk.guard import DeskRequest, desk_view
from dispatch.desk.links import link, links
from dispatch.desk.verdicts import verdict
from interlocking import commands as c
from interlocking import events as e
from interlocking.advice import Advice, Gap, Path, room_for
from interlocking.times import clock_text
from interlocking.verdict import InvalidError, step
from journal import queries


@desk_view
def advice(request: DeskRequest) -> HttpResponse:
    """Show the advice. A POST takes it up, unless it has changed since it was shown."""
    given, current = request.http.POST, outlook(request.scene)
    if request.http.method != "POST":
        return _show(request, current)
    if not request.viewer.may(request.scene, step(c.ReplanCrossings)):
        raise PermissionDenied
    first = queries.with_id(request.journal, given.get("id", "").replace("\0", ""))
    if first and (first.kind, first.outcome) == ("replan_crossings", "accepted"):
        return _show_accepted(request, Result("accepted", entry=first.number, events=first.events))
    if not current.changes or given.get("shown") != _as_text(current):
        return _show(request, current, outdated=True)
    raw = taking_up(current) | {"id": given.get("id")}
    result = request.execute(raw)
    request = request.afresh()
    if result.outcome == "accepted":
        return _show_accepted(request, result)
    return _show(
        request, outlook(request.scene), verdict=verdict(request.scene, request.viewer, result)
    )


@desk_view
def room(request: DeskRequest, do: str) -> HttpResponse:
    if do not in ASKS:
        raise Http404
    form, found = RoomForm(request.scene, do, request.http.GET), {}
    try:
        found = _room(request, form.question()) if form.is_bound else {}
    except InvalidError as error:
        form.show(error)
    return request.render("room", form=form, title=labels.question(do), **found)


def _as_text(advice: Advice) -> str:
    return json.dumps(taking_up(advice))


def _show(request: DeskRequest, advice: Advice, **more: object) -> HttpResponse:
    scene, best = request.scene, advice.best
    return request.render(
        "advice",
        title=labels.question("advise"),
        advice=advice,
        changes=[sentences.change_text(best, change) for change in advice.changes],
        gain=sentences.gain(advice),
        meetings=panel.meetings(scene, best.meetings, (change.new for change in advice.changes)),
        delays=list(panel.delays(advice)),
        may_take=advice.changes and request.viewer.may(scene, step(c.ReplanCrossings)),
        shown=_as_text(advice),
        id=uuid.uuid4(),
        **more,
    )


def _show_accepted(request: DeskRequest, result: Result) -> HttpResponse:
    drafted = [event for event in result.events if isinstance(event, e.OrderDrafted)]
    waiting = dict.fromkeys(x.train for x in drafted if request.scene.state.orders_for(x.train))
    deliveries = links(
        request.viewer, request.scene, (step(c.DeliverOrder, train=n) for n in waiting)
    )
    return request.render(
        "advice_taken",
        title=labels.title("replan_crossings"),
        result=result,
        orders=drafted,
        deliveries=deliveries,
    )


def _room(request: DeskRequest, question: c.FindPath | c.FindGap) -> dict[str, Any]:
    scene, found = request.scene, room_for(request.scene, question)
    ends = {"origin": question.origin, "to": question.to}
    if isinstance(found, Path) and isinstance(question, c.FindPath):
        opening = step(c.OpenTrain, **ends, kind=question.kind, length_m=question.length_m)
        calls = [
            (x.place, " – ".join(clock_text(t, scene.today) for t in (x.arrival, x.departure) if t))
            for x in found.calls
        ]
        return {
            "calls": calls,
            "meetings": panel.meetings(scene, found.meetings, extra=found.number),
            "onward": link(request.viewer, scene, opening),
        }
    if isinstance(found, Gap) and isinstance(question, c.FindGap):
        until = clock_text(found.start + timedelta(minutes=question.minutes))
        at_once = found.start <= scene.now and scene.layout.are_neighbours(
            question.origin, question.to
        )
        granting = step(c.GrantPossession, **ends, until=until) if at_once else None
        return {
            "start": clock_text(found.start, scene.today),
            "end": found.end and clock_text(found.end, scene.today),
            "onward": link(request.viewer, scene, granting),
        }
    return {"none": True}

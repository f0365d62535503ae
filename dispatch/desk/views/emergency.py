"""These views show the emergency view in the dialog panel."""

import uuid
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse

from dispatch.core.results import Result
from dispatch.core.texts.reasons import text_of
from dispatch.desk.alarms.emergency import emergency
from dispatch.desk.guard import DeskRequest, desk_view
from dispatch.desk.links import Link, dialog_url
from dispatch.desk.verdicts import verdict
from interlocking import commands as c
from interlocking.fields import is_train_number
from interlocking.verdict import step


@desk_view
def emergency_view(request: DeskRequest) -> HttpResponse:
    """Show whom to stop. A POST records that a crew was reached and ordered to stop."""
    if request.http.method != "POST":
        asked, first = (_train(request, name) for name in ("train", "first"))
        return render_emergency(request, asked=asked, first=first)
    given = request.http.POST
    raw = {"do": "order_stop", **{name: given[name] for name in ("train", "id") if name in given}}
    result = request.execute(raw)
    return render_emergency(request.afresh(), result)


def render_emergency(
    request: DeskRequest,
    result: Result | None = None,
    *,
    undo: Link | None = None,
    asked: str = "",
    first: str = "",
) -> HttpResponse:
    """Render the view after a command with this `result`. `undo` takes that command back.

    The key that records a call belongs to the train that was first when the view was opened, so a
    push never gives it to another train while the dispatcher is on the telephone.
    """
    shown = emergency(request.scene, request.actor, asked, first)
    is_refresh = "body" in request.http.GET
    if not is_refresh and shown.stops and (shown.in_danger or len(shown.stops) == 1):
        first = shown.stops[0].train
    context: dict[str, Any] = {
        "emergency": shown,
        "first": first,
        "query": urlencode({"body": "", "train": asked, "first": first}),
        "attempt": uuid.uuid4(),
        "result": result,
        "undo": undo,
    }
    if asked and request.copies_from_paper:
        context["from_paper"] = dialog_url(request.viewer, step(c.OrderStop, train=asked))
    if result and result.outcome == "invalid":
        context["errors"] = [text_of(reason) for reason in result.reasons]
    elif result:
        context["verdict"] = verdict(request.scene, request.viewer, result)
    return request.render("emergency_body" if is_refresh else "emergency", **context)


def _train(request: DeskRequest, name: str) -> str:
    number = request.http.GET.get(name, "")
    return number if is_train_number(number) else ""

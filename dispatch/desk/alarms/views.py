"""These views show an alarm in the dialog panel."""

import uuid
from typing import Any

from django.http import HttpResponse

from dispatch.core.results import Result
from dispatch.core.texts.reasons import text_of
from dispatch.desk import contacts
from dispatch.desk.alarms import panel
from dispatch.desk.alarms.drawing import bodies, extent
from dispatch.desk.guard import DeskRequest, desk_view
from dispatch.desk.verdicts import verdict
from interlocking import events as e
from interlocking.detectors.working import alarm_named
from interlocking.state import Alarm


@desk_view
def alarm(request: DeskRequest, number: int) -> HttpResponse:
    """Show an alarm. A POST acknowledges it, or records one of its steps."""
    if request.http.method != "POST":
        return _render(request, number)
    given = request.http.POST
    do = "take_alarm_step" if "step" in given else "acknowledge_alarm"
    fields = {name: given[name] for name in ("train", "step", "id") if name in given}
    result = request.execute({"do": do, "alarm": number, **fields})
    return _render(request.afresh(), number, result)


def panel_after(request: DeskRequest, result: Result) -> HttpResponse | None:
    """Return the alarm's panel if the result concerns an alarm that has not ended."""
    about = [event for event in result.events if isinstance(event, e.AlarmEvent)]
    if about and not isinstance(about[-1], e.AlarmEnded):
        return _render(request, about[-1].alarm.number, result)
    return None


def _render(request: DeskRequest, number: int, result: Result | None = None) -> HttpResponse:
    scene, viewer = request.scene, request.viewer
    context: dict[str, Any] = {"number": number, "result": result, "attempt": uuid.uuid4()}
    if result and result.outcome == "invalid":
        context["errors"] = [text_of(reason) for reason in result.reasons]
    elif result and (result.reasons or result.warnings):
        context["verdict"] = verdict(scene, viewer, result)
    if standing := alarm_named(scene.state, None, number):
        train = bodies(standing)
        context |= {
            "alarm": standing,
            "headline": panel.headline(standing),
            "callees": _callees(request, standing),
            "train": train,
            "width": extent(train),
            "findings": [panel.measured(scene, finding) for finding in standing.findings],
            "tasks": panel.tasks(scene, viewer, standing),
            "other_ways": panel.other_ways(scene, viewer, standing),
        }
    return request.render("alarm_body" if "body" in request.http.GET else "alarm", **context)


def _callees(request: DeskRequest, standing: Alarm) -> list[contacts.Callee]:
    """Return whom to ring: the crew, if the train is known, and the desk that is to stop it."""
    scene, viewer, number = request.scene, request.viewer, standing.train or ""
    if not standing.stop or standing.inspection:
        return []
    crew = contacts.crew_of(scene, viewer, number) if scene.state.train(number) else []
    return list(dict.fromkeys([*crew, *contacts.at_desk(scene, viewer, standing.stop_desk)]))

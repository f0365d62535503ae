"""The alarm's panel, in the place of a dialog."""

import uuid
from typing import Any

from django.http import HttpResponse

from dispatch.core import service
from dispatch.core.results import Result
from dispatch.core.texts.reasons import text_of
from dispatch.desk import contacts
from dispatch.desk.alarms import panel
from dispatch.desk.alarms.drawing import bodies, extent
from dispatch.desk.guard import Visit, seated
from dispatch.desk.verdicts import verdict
from interlocking import events as e
from interlocking.detectors.working import alarm_named
from interlocking.state import Alarm


@seated
def alarm(visit: Visit, number: int) -> HttpResponse:
    """A POST acknowledges it, or records one step."""
    if visit.request.method != "POST":
        return _render(visit, number)
    given = visit.request.POST
    do = "take_alarm_step" if "step" in given else "acknowledge_alarm"
    raw = {
        "do": do,
        "alarm": number,
        **{k: given[k] for k in ("train", "step", "id") if k in given},
    }
    result = service.execute(journal_id=visit.journal.pk, raw=raw, by=visit.seat)
    return _render(visit.afresh(), number, result)


def panel_after(visit: Visit, result: Result) -> HttpResponse | None:
    """A dialog about an alarm that still stands leads back to it."""
    about = [event for event in result.events if isinstance(event, e.AlarmEvent)]
    if about and not isinstance(about[-1], e.AlarmEnded):
        return _render(visit, about[-1].alarm.number, result)
    return None


def _render(visit: Visit, number: int, result: Result | None = None) -> HttpResponse:
    scene, post = visit.scene, visit.post
    context: dict[str, Any] = {"number": number, "result": result, "attempt": uuid.uuid4()}
    if result and result.outcome == "invalid":
        context["errors"] = [text_of(reason) for reason in result.reasons]
    elif result and (result.reasons or result.warnings):
        context["verdict"] = verdict(scene, post, result)
    if standing := alarm_named(scene.state, None, number):
        train = bodies(standing)
        context |= {
            "alarm": standing,
            "headline": panel.headline(standing),
            "callees": _callees(visit, standing),
            "train": train,
            "width": extent(train),
            "findings": [panel.measured(scene, finding) for finding in standing.findings],
            "tasks": panel.tasks(scene, post, standing),
            "other_ways": panel.other_ways(scene, post, standing),
        }
    return visit.render("alarm_body" if "body" in visit.request.GET else "alarm", **context)


def _callees(visit: Visit, standing: Alarm) -> list[contacts.Callee]:
    """The crew, if the train is on the board, and the desk that is to stop it."""
    scene, post, number = visit.scene, visit.post, standing.train or ""
    if not standing.stop or standing.inspection:
        return []
    crew = contacts.crew_of(scene, post, number) if scene.state.train(number) else []
    return list(dict.fromkeys([*crew, *contacts.at_desk(scene, post, standing.stop_desk)]))

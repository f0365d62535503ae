"""These views serve every command's dialog: its form, its current conditions and its result."""

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse, QueryDict
from django.utils.translation import gettext

from dispatch.core import service
from dispatch.core.results import Result
from dispatch.desk import contacts
from dispatch.desk.alarms.emergency import is_pending
from dispatch.desk.alarms.views import panel_after
from dispatch.desk.challenges import challenge
from dispatch.desk.dialogs.base import DIALOGS, Dialog
from dispatch.desk.extension import extension
from dispatch.desk.guard import DeskRequest, desk_view
from dispatch.desk.links import dialog_url, link, links
from dispatch.desk.train_card import train_card
from dispatch.desk.undoing import undoing
from dispatch.desk.verdicts import Verdict, verdict
from dispatch.desk.views.emergency import render_emergency
from interlocking import commands as c
from interlocking.desks import responsible_desk
from interlocking.fields import is_train_number
from interlocking.times import clock_text
from interlocking.verdict import Action, InvalidError, step
from journal import queries


@desk_view
def dialog(request: DeskRequest, do: str) -> HttpResponse:
    action = _action(request, do)
    if request.http.method != "POST":
        return _render_form(request, _form(request, action))
    form = _form(request, action, request.http.POST)
    title, caption = form.heading, _caption(request, form)
    if _is_challenged(request, form):
        form.show(())
        return _render_form(request, form, mistyped=request.http.POST.get("confirmation", ""))
    result = _submit(request, form)
    request = request.afresh()
    if result.outcome in ("invalid", "refused"):
        form.show(result.reasons)
        return _render_form(request, form, result)
    if panel := panel_after(request, result):
        return panel
    scene, viewer = request.scene, request.viewer
    number = (form["train"].value() or "").strip() if "train" in form.fields else ""
    undo = link(viewer, scene, undoing(do, number, result.entry or 0, result.events))
    if any(warning.code == "stop_train" for warning in result.warnings):
        return render_emergency(request, result, undo=undo)
    if form.is_read_back and result.words:
        return _render_form(
            request, _form(request, step(c.ConfirmReadBack, train=number)), given=result
        )
    entry = request.journal.entries.filter(number=result.entry or 0).first()
    return request.render(
        "result",
        title=title,
        number=number,
        result=result,
        caption=caption,
        time=clock_text(entry.happened_at) if entry else "",
        verdict=verdict(scene, viewer, result),
        callees=contacts.after(scene, viewer, result.events),
        undo=undo,
        in_an_emergency=is_pending(scene),
    )


@desk_view
def conditions(request: DeskRequest, do: str) -> HttpResponse:
    """Render an open dialog's conditions again, after the line or the form has changed."""
    form = _form(request, _action(request, do), request.http.POST)
    background = form.background(request.journal, request.actor)
    return request.render(
        "verdict", verdict=_preview_verdict(request, form), foreseen=True, background=background
    )


def _action(request: DeskRequest, do: str) -> Action:
    if (kind := DIALOGS.get(do)) is None:
        raise Http404
    if not request.viewer.has_role_for(do) or (
        kind.shows_phones and not request.viewer.sees_phones
    ):
        raise PermissionDenied
    asked = request.http.GET
    known = {each.name: str(asked[each.name]) for each in kind.inputs if each.name in asked}
    if not is_train_number(known.get("train", "")):
        known.pop("train", None)
    return kind.completed(request.journal, request.scene, Action(do, known))


def _form(request: DeskRequest, action: Action, data: QueryDict | None = None) -> Dialog:
    other = _other_desk(request, action)
    name = request.scene.layout.desk(other).name if other else ""
    options = {"late": request.copies_from_paper, "sees_phones": request.viewer.sees_phones}
    form = DIALOGS[action.do](request.scene, action, data, other_desk=name, **options)
    if other:
        shift = request.scene.state.shift(other)
        last_heard = request.http.session.get(request.session_key(f"signaller.{other}"))
        form.initial["by"] = last_heard or (shift.person if shift else "")
    return form


def _other_desk(request: DeskRequest, action: Action) -> str:
    """Return the neighbouring desk whose telephone call the dispatcher is recording, if any."""
    desk = DIALOGS[action.do].speaking_desk(request.scene, action, request.viewer.desk)
    return "" if desk in (request.viewer.desk, request.scene.layout.dispatcher.code) else desk


def _caption(request: DeskRequest, form: Dialog) -> str:
    """Return the caption over a result's words. An order has none, as it was read out before."""
    if form.prints_orders:
        return ""
    owner = responsible_desk(request.scene, form.action, request.viewer.desk)
    return gettext("Say") if owner == request.viewer.desk else gettext("The neighbour says")


def _submit(request: DeskRequest, form: Dialog) -> Result:
    try:
        raw = form.as_command()
    except InvalidError as error:
        named = {reason.facts["field"] for reason in error.reasons}
        rest = _preview(request, form).reasons
        others = (r for r in rest if "field" in r.facts and r.facts["field"] not in named)
        return Result("invalid", (*error.reasons, *others))
    other = _other_desk(request, form.action)
    result = request.execute(raw)
    if other and "by" in raw and result.outcome != "invalid":
        request.http.session[request.session_key(f"signaller.{other}")] = raw["by"]
    return result


def _preview(request: DeskRequest, form: Dialog) -> Result:
    raw = form.as_command(complete=False)
    return service.preview(journal=request.journal, raw=raw, by=request.actor)


def _preview_verdict(request: DeskRequest, form: Dialog) -> Verdict | None:
    result = _preview(request, form)
    goes_on = form.goes_on_from_own_step(request.journal, request.actor)
    asked = challenge(form, result, request.viewer, goes_on=goes_on)
    return verdict(request.scene, request.viewer, result, asked)


def _is_challenged(request: DeskRequest, form: Dialog) -> bool:
    """Return whether a complete form still lacks the answer to its challenge.

    A form that is sent again after it was recorded gets its first result, with no new question.
    """
    sent = request.http.POST
    try:
        form.as_command()
    except InvalidError:
        return False
    foreseen = _preview_verdict(request, form)
    asked = foreseen.challenge if foreseen else None
    if asked is None or asked.is_met_by(sent.get("confirmation", "")):
        return False
    return queries.with_id(request.journal, sent.get("id", "")) is None


def _render_form(
    request: DeskRequest,
    form: Dialog,
    refusal: Result | None = None,
    given: Result | None = None,
    mistyped: str = "",
) -> HttpResponse:
    """Render the form. `refusal` is its last attempt, and `given` the authority that it reads back.

    `mistyped` is a wrong answer to its challenge.
    """
    action, number, viewer = form.action, form.number, request.viewer
    shown = refusal if refusal and refusal.outcome == "refused" else given
    url, background = dialog_url(viewer, action), form.background(request.journal, request.actor)
    return request.render(
        "dialog",
        form=form,
        url=url,
        conditions_url=url.replace("?", "conditions/?", 1),
        title=form.heading,
        where=form.fixed_place,
        number=number,
        card=train_card(request.scene, number),
        background=background,
        other_steps=links(viewer, request.scene, background.other_steps),
        callees=form.callees(viewer),
        confirmation=mistyped,
        preface=extension().dialog_preface(request.journal, viewer, action),
        verdict=verdict(request.scene, viewer, shown) if shown else _preview_verdict(request, form),
        foreseen=shown is None,
        entry=shown.entry if shown else None,
    )

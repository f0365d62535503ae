"""One dialog for every command: its form, its conditions as they stand, and its result."""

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
from dispatch.desk.guard import Visit, seated
from dispatch.desk.links import dialog_url, link, links
from dispatch.desk.train_card import train_card
from dispatch.desk.undoing import undoing
from dispatch.desk.verdicts import Verdict, verdict
from dispatch.desk.views.emergency import render_emergency
from interlocking import commands as c
from interlocking.desks import responsible_desk
from interlocking.fields import is_train_number
from interlocking.times import clock_text
from interlocking.verdict import InvalidError, Remedy, step
from journal import queries


@seated
def dialog(visit: Visit, do: str) -> HttpResponse:
    action = _action(visit, do)
    if visit.request.method != "POST":
        return _ask(visit, _form(visit, action))
    form = _form(visit, action, visit.request.POST)
    title, caption = form.heading, _caption(visit, form)
    if _is_challenged(visit, form):
        form.show(())
        return _ask(visit, form, mistyped=visit.request.POST.get("confirmation", ""))
    result = _submit(visit, form)
    visit = visit.afresh()
    if result.outcome in ("invalid", "refused"):
        form.show(result.reasons)
        return _ask(visit, form, result)
    if panel := panel_after(visit, result):
        return panel
    scene, post = visit.scene, visit.post
    number = (form["train"].value() or "").strip() if "train" in form.fields else ""
    undo = link(post, scene, undoing(do, number, result.entry or 0, result.events))
    if any(warning.code == "stop_train" for warning in result.warnings):
        return render_emergency(visit, result, undo=undo)
    if form.is_read_back and result.words:
        return _ask(visit, _form(visit, step(c.ConfirmReadBack, train=number)), given=result)
    entry = visit.journal.entries.filter(number=result.entry or 0).first()
    return visit.render(
        "result",
        title=title,
        number=number,
        result=result,
        caption=caption,
        time=clock_text(entry.happened_at) if entry else "",
        verdict=verdict(scene, post, result),
        callees=contacts.after(scene, post, result.events),
        undo=undo,
        in_an_emergency=is_pending(scene),
    )


@seated
def conditions(visit: Visit, do: str) -> HttpResponse:
    """The open dialog's conditions again, after the line or the form has changed."""
    form = _form(visit, _action(visit, do), visit.request.POST)
    behind = form.background(visit.journal, visit.seat)
    return visit.render("verdict", verdict=_foreseen(visit, form), foreseen=True, background=behind)


def _action(visit: Visit, do: str) -> Remedy:
    if (kind := DIALOGS.get(do)) is None:
        raise Http404
    if not visit.post.has_role_for(do) or (kind.shows_phones and not visit.post.sees_phones):
        raise PermissionDenied
    asked = visit.request.GET
    known = {each.name: str(asked[each.name]) for each in kind.inputs if each.name in asked}
    if not is_train_number(known.get("train", "")):
        known.pop("train", None)
    return kind.completed(visit.journal, visit.scene, Remedy(do, known))


def _form(visit: Visit, action: Remedy, data: QueryDict | None = None) -> Dialog:
    other = _other_desk(visit, action)
    name = visit.scene.layout.desk(other).name if other else ""
    options = {"late": visit.copies_from_paper, "sees_phones": visit.post.sees_phones}
    form = DIALOGS[action.do](visit.scene, action, data, other_desk=name, **options)
    if other:
        shift = visit.scene.state.shift(other)
        last_heard = visit.request.session.get(visit.session_key(f"signaller.{other}"))
        form.initial["by"] = last_heard or (shift.person if shift else "")
    return form


def _other_desk(visit: Visit, action: Remedy) -> str:
    """The neighbour whose telephone call the dispatcher is recording, if that is so."""
    desk = DIALOGS[action.do].speaking_desk(visit.scene, action, visit.post.desk)
    return "" if desk in (visit.post.desk, visit.scene.layout.dispatcher.code) else desk


def _caption(visit: Visit, form: Dialog) -> str:
    """Over the words of the result. There is none for an order, which was read out beforehand."""
    if form.prints_orders:
        return ""
    owner = responsible_desk(visit.scene, form.action, visit.post.desk)
    return gettext("Say") if owner == visit.post.desk else gettext("The neighbour says")


def _submit(visit: Visit, form: Dialog) -> Result:
    try:
        raw = form.as_command()
    except InvalidError as error:
        named = {reason.facts["field"] for reason in error.reasons}
        rest = service.preview(
            journal=visit.journal, raw=form.as_command(complete=False), by=visit.seat
        ).reasons
        others = (r for r in rest if "field" in r.facts and r.facts["field"] not in named)
        return Result("invalid", (*error.reasons, *others))
    other = _other_desk(visit, form.action)
    result = service.execute(journal_id=visit.journal.pk, raw=raw, by=visit.seat)
    if other and "by" in raw and result.outcome != "invalid":
        visit.request.session[visit.session_key(f"signaller.{other}")] = raw["by"]
    return result


def _foreseen(visit: Visit, form: Dialog) -> Verdict | None:
    result = service.preview(
        journal=visit.journal, raw=form.as_command(complete=False), by=visit.seat
    )
    goes_on = form.goes_on_from_own_step(visit.journal, visit.seat)
    return verdict(
        visit.scene, visit.post, result, challenge(form, result, visit.post, goes_on=goes_on)
    )


def _is_challenged(visit: Visit, form: Dialog) -> bool:
    """Whether a complete form still lacks the answer to its challenge.

    A form that is sent again after it was recorded gets its first result, with no new question.
    """
    sent = visit.request.POST
    try:
        form.as_command()
    except InvalidError:
        return False
    foreseen = _foreseen(visit, form)
    asked = foreseen.challenge if foreseen else None
    if asked is None or asked.is_met_by(sent.get("confirmation", "")):
        return False
    return queries.with_id(visit.journal, sent.get("id", "")) is None


def _ask(
    visit: Visit,
    form: Dialog,
    refusal: Result | None = None,
    given: Result | None = None,
    mistyped: str = "",
) -> HttpResponse:
    """The form. `refusal` is its last attempt; `given` is the authority that it reads back.

    `mistyped` is a wrong answer to its challenge.
    """
    action, number = form.action, form.action.fields.get("train", "")
    shown = refusal if refusal and refusal.outcome == "refused" else given
    url, background = dialog_url(visit.post, action), form.background(visit.journal, visit.seat)
    return visit.render(
        "dialog",
        form=form,
        url=url,
        conditions_url=url.replace("?", "conditions/?", 1),
        title=form.heading,
        where=form.fixed_place,
        number=number,
        card=train_card(visit.scene, number),
        background=background,
        other_steps=links(visit.post, visit.scene, background.other_steps),
        callees=form.callees(visit.post),
        confirmation=mistyped,
        preface=extension().dialog_preface(visit.journal, visit.post, action),
        verdict=verdict(visit.scene, visit.post, shown) if shown else _foreseen(visit, form),
        foreseen=shown is None,
        entry=shown.entry if shown else None,
    )

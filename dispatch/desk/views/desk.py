from django.http import HttpResponse
from django.shortcuts import redirect

from dispatch.core.parsing import shown
from dispatch.core.texts.reasons import text_of
from dispatch.desk.board.regions import render_board
from dispatch.desk.contacts import crew_of
from dispatch.desk.extension import extension
from dispatch.desk.guard import PAPER_MODE, Visit, seated
from dispatch.desk.links import dialog_url
from dispatch.desk.menu import line_menu, train_menu
from dispatch.desk.standing_items import standing
from dispatch.desk.train_card import train_card
from interlocking.commands import OfferDesk, TakeDesk
from interlocking.fields import is_train_number
from interlocking.verdict import because, step


@seated
def desk(visit: Visit) -> HttpResponse:
    board = render_board(visit.journal, visit.post)
    introduction = extension().introduction(visit.request, visit.journal, visit.seat)
    return visit.render("desk", board=board, introduction=introduction)


@seated
def train(visit: Visit, number: str) -> HttpResponse:
    """A train's facts, and all that this post can do about it. The number need not be known."""
    if not is_train_number(number):
        error = text_of(because("not_a_train_number", value=shown(number)))
        return visit.render("train", number=shown(number), error=error)
    known = visit.scene.state.train(number)
    leg = known.leg if known else None
    is_in_trouble = known and (known.failed or (leg and (leg.overdue or leg.progress == "stopped")))
    return visit.render(
        "train",
        number=number,
        card=train_card(visit.scene, number),
        callees=crew_of(visit.scene, visit.post, number) if is_in_trouble else [],
        menu=train_menu(visit.scene, visit.post, number),
    )


@seated
def line(visit: Visit) -> HttpResponse:
    """Work, faults and keys. A POST turns the copying of paper records on or off."""
    if visit.request.method == "POST":
        visit.request.session[visit.session_key(PAPER_MODE)] = not visit.copies_from_paper
    return visit.render(
        "line",
        menu=line_menu(visit.scene, visit.post),
        standing=standing(visit.scene, visit.post),
        paper=visit.copies_from_paper,
    )


@seated
def shift(visit: Visit) -> HttpResponse:
    """The holder hands the desk over. Anyone else, or a holder who thinks again, takes it."""
    held = visit.scene.state.shift(visit.post.desk)
    mine = held and held.username == visit.seat.user.username and not held.offered
    return redirect(dialog_url(visit.post, step(OfferDesk if mine else TakeDesk)))

"""These views show the desk itself, and the menus of a train and of the line."""

from django.http import HttpResponse
from django.shortcuts import redirect

from dispatch.core.parsing import shown
from dispatch.core.texts.reasons import text_of
from dispatch.desk.board.regions import render_board
from dispatch.desk.contacts import crew_of
from dispatch.desk.extension import extension
from dispatch.desk.guard import PAPER_MODE, DeskRequest, desk_view
from dispatch.desk.links import dialog_url
from dispatch.desk.menu import line_menu, train_menu
from dispatch.desk.standing_items import standing
from dispatch.desk.train_card import train_card
from interlocking.commands import OfferDesk, TakeDesk
from interlocking.fields import is_train_number
from interlocking.verdict import because, step


@desk_view
def desk(request: DeskRequest) -> HttpResponse:
    board = render_board(request.journal, request.viewer)
    introduction = extension().introduction(request.http, request.journal, request.actor)
    return request.render("desk", board=board, introduction=introduction)


@desk_view
def train(request: DeskRequest, number: str) -> HttpResponse:
    """Show a train's facts and what the viewer can do about it. The number need not be known."""
    if not is_train_number(number):
        error = text_of(because("not_a_train_number", value=shown(number)))
        return request.render("train", number=shown(number), error=error)
    known = request.scene.state.train(number)
    leg = known.leg if known else None
    is_in_trouble = known and (known.failed or (leg and (leg.overdue or leg.progress == "stopped")))
    return request.render(
        "train",
        number=number,
        card=train_card(request.scene, number),
        callees=crew_of(request.scene, request.viewer, number) if is_in_trouble else [],
        menu=train_menu(request.scene, request.viewer, number),
    )


@desk_view
def line(request: DeskRequest) -> HttpResponse:
    """Show work, faults and keys. A POST turns the copying of paper records on or off."""
    if request.http.method == "POST":
        request.http.session[request.session_key(PAPER_MODE)] = not request.copies_from_paper
    return request.render(
        "line",
        menu=line_menu(request.scene, request.viewer),
        standing=standing(request.scene, request.viewer),
        paper=request.copies_from_paper,
    )


@desk_view
def shift(request: DeskRequest) -> HttpResponse:
    """Redirect to the hand-over dialog if the user holds the desk, or else to taking it."""
    held = request.scene.state.shift(request.viewer.desk)
    mine = held and held.username == request.actor.user.username and not held.offered
    return redirect(dialog_url(request.viewer, step(OfferDesk if mine else TakeDesk)))

from django.http import HttpResponse

from dispatch.desk.board import render_board
from dispatch.desk.menus import train_menu
from dispatch.desk.train_card import train_card
from dispatch.parsing import shown
from dispatch.texts.reasons import text_of
from dispatch.views.seated import Visit, seated
from interlocking.fields import is_train_number
from interlocking.verdict import because


@seated
def desk(visit: Visit) -> HttpResponse:
    return visit.render("desk", board=render_board(visit.journal, visit.post))


@seated
def train(visit: Visit, number: str) -> HttpResponse:
    """A train's facts, and all that this post can do about it. The number need not be known."""
    if not is_train_number(number):
        error = text_of(because("not_a_train_number", value=shown(number)))
        return visit.render("train", number=shown(number), error=error)
    groups = train_menu(visit.scene, visit.post, number)
    return visit.render("train", number=number, card=train_card(visit.scene, number), groups=groups)

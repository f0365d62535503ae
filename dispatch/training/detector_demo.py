"""The demo's buttons that send a train past the detectors."""

from typing import Any

from django.conf import settings
from django.http import Http404, HttpResponse

from dispatch.core.access import Post
from dispatch.desk.guard import Visit, seated
from dispatch.models import Token
from dispatch.training.sender import PLAYS, readings, send
from journal.models import Journal


def plays(journal: Journal, post: Post) -> dict[str, Any]:
    # A reading goes to the line's own journal, so a training desk sends none.
    sends = settings.DEMO and post.works and not post.in_training
    offered = PLAYS.items() if sends else ()
    return {name: play.title for name, play in offered if journal.layout.detector(play.detector)}


@seated
def send_a_train(visit: Visit, play: str) -> HttpResponse:
    """Over HTTP to this same server, with a token that lasts only that long."""
    if visit.request.method != "POST" or play not in plays(visit.journal, visit.post):
        raise Http404
    token = Token(line=visit.journal.line, detector=PLAYS[play].detector)
    secret, server = token.issue(), f"http://127.0.0.1:{visit.request.get_port()}"
    try:
        for reading in readings(PLAYS[play]):
            send(server, visit.post.line, secret, reading)
    finally:
        token.delete()
    return HttpResponse(status=204)

"""These buttons of the demo send a train past the detectors."""

from typing import Any

from django.conf import settings
from django.http import Http404, HttpResponse

from dispatch.core.access import Viewer
from dispatch.desk.guard import DeskRequest, desk_view
from dispatch.models import Token
from dispatch.training.sender import PLAYS, readings, send
from journal.models import Journal


def plays(journal: Journal, viewer: Viewer) -> dict[str, Any]:
    # A reading goes to the line's own journal, so a training desk sends none.
    sends = settings.DEMO and viewer.works and not viewer.in_training
    offered = PLAYS.items() if sends else ()
    return {name: play.title for name, play in offered if journal.layout.detector(play.detector)}


@desk_view
def send_a_train(request: DeskRequest, play: str) -> HttpResponse:
    """Send the readings over HTTP to this same server, with a token that is deleted afterwards."""
    if request.http.method != "POST" or play not in plays(request.journal, request.viewer):
        raise Http404
    token = Token(line=request.journal.line, detector=PLAYS[play].detector)
    secret, server = token.issue(), f"http://127.0.0.1:{request.http.get_port()}"
    try:
        for reading in readings(PLAYS[play]):
            send(server, request.viewer.line, secret, reading)
    finally:
        token.delete()
    return HttpResponse(status=204)

"""The live parts of a desk's screen, rendered together from one state."""

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from dispatch.access import Post
from dispatch.desk import agenda, alarms, diagram
from dispatch.service import scene_of
from dispatch.training.bar import bar
from interlocking.times import clock_text
from journal.models import Journal

_TAIL_LENGTH = 12


def render_board(journal: Journal, post: Post) -> dict[str, SafeString]:
    """The HTML of each region, by the id of the element that holds it."""
    scene = scene_of(journal)
    newest = journal.entries.filter(number__lte=journal.last_number).order_by("-number")
    regions: dict[str, dict[str, object]] = {
        "alarms": {"alarms": alarms.alarms(scene, post)},
        "status": alarms.status(scene, post),
        "diagram": {"diagram": diagram.draw(scene)},
        "agenda": {"rows": agenda.rows(scene, post)},
        "tail": {"entries": [(clock_text(x.happened_at), x) for x in newest[:_TAIL_LENGTH]]},
    }
    board = {
        name: render_to_string(f"dispatch/{name}.html", context)
        for name, context in regions.items()
    }
    if journal.simulated:
        board["simulation"] = render_to_string("training/bar.html", bar(journal, post))
    return board

"""Show a simulation's telephone and clock on the screen, and a caller's words in a dialog."""

from dataclasses import dataclass

from dispatch.core.access import Viewer
from dispatch.core.service import scene_of
from dispatch.desk.links import step_url
from dispatch.models import Call, Pace, Simulation
from dispatch.training import telephone
from dispatch.training.moves import action_of
from interlocking.times import clock_text
from interlocking.trains.drivers import likely_driver
from interlocking.verdict import Action
from journal.models import Journal

_NEVER_FILLED_IN = ("heard_train", "until", "departs", "at_signal", "secured")
_TAKEN_DOWN = ("phone", "minutes", "speed_kmh", "chainage", "scotches", "length_m")
"""A trainee must write these figures down from the call. The demo fills them in."""


@dataclass(frozen=True)
class Shown:
    time: str
    caller: str
    words: str
    url: str = ""


def bar(journal: Journal, viewer: Viewer) -> dict[str, object]:
    simulation = Simulation.objects.get(pk=journal.pk)
    calls = [call for call in telephone.ringing(simulation) if call.desk == viewer.desk]
    last = None if calls else simulation.calls.filter(desk=viewer.desk).last()
    return {
        "viewer": viewer,
        "calls": [
            _shown(call, _url(journal, call, viewer) if viewer.works else "") for call in calls
        ],
        "last": last and _shown(last),
        "ended": simulation.ended_at,
        "pace": simulation.pace,
        "paces": Pace,
        "hurries": journal.clock_speed > 1,
    }


def said_about(journal: Journal, viewer: Viewer, action: Action) -> list[Shown]:
    """Return the ringing calls that this dialog could record."""
    if not journal.simulated:
        return []
    calls = Call.objects.filter(simulation=journal.pk, desk=viewer.desk, closed_at=None)
    train = action.fields.get("train")
    return [
        _shown(call)
        for call in calls
        if call.command["do"] == action.do and train in (None, str(call.command.get("train")))
    ]


def _shown(call: Call, url: str = "") -> Shown:
    return Shown(clock_text(call.rang_at), call.caller, call.words, url)


def _url(journal: Journal, call: Call, viewer: Viewer) -> str:
    action = action_of(call.command)
    left_out = _NEVER_FILLED_IN + (_TAKEN_DOWN if viewer.in_training else ())
    if action.do == "confirm_read_back":
        left_out += ("to", "limit")
    fields = {name: value for name, value in action.fields.items() if name not in left_out}
    if action.do == "check_in" and _is_another_driver(journal, action):
        # Otherwise the dialog would put the expected driver's number beside the caller's name.
        fields.setdefault("phone", "")
    return step_url(viewer, Action(action.do, fields))


def _is_another_driver(journal: Journal, check_in: Action) -> bool:
    scene = scene_of(journal)
    train = scene.state.train(check_in.fields["train"])
    expected = likely_driver(scene, train) if train else {}
    return expected.get("driver") not in (None, check_in.fields["driver"])

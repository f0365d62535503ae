"""What a train was lent is counted back when it arrives (line 112, 7.8.4 and 8.10)."""

from collections.abc import Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.keys.lending import key_named, returned
from interlocking.registry import rule
from interlocking.state import Duty, KeyAway, State
from interlocking.verdict import Decision, InvalidError, Scene, accept, because, not_known, refuse


@rule(c.CountBack)
def count_back(scene: Scene, command: c.CountBack) -> Decision:
    """Line 112, 8.10: all that the train was lent is counted back where it has arrived."""
    duty = count_back_owed(scene.state, command.train)
    if duty is None:
        return refuse(because("nothing_to_count_back", train=command.train))
    lent = [away.key for away in lent_to(scene.state, command.train)]
    missing = _missing(command.missing, lent)
    events: list[e.Event] = [e.CountedBack(train=command.train, wagons=command.wagons)]
    for away in lent_to(scene.state, command.train):
        if away.key in missing:
            events.append(e.KeyOverdue(away=replace(away, overdue=True, train=None)))
        else:
            events.append(returned(scene, key_named(scene, away.key), duty.place))
    return accept(*events, e.DutyDone(duty=duty))


def count_back_owed(state: State, train: str) -> Duty | None:
    return next((d for d in state.duties if (d.kind, d.train) == ("count_back", train)), None)


def _missing(said: str | None, lent: list[str]) -> list[str]:
    """Split the missing keys at commas. Reject an unknown name, or its key would count as back."""
    names = [said] if said in lent else [name.strip() for name in (said or "").split(",")]
    for name in names:
        if name and name not in lent:
            raise InvalidError(not_known("key_not_lent", "missing", name, lent))
    return [name for name in names if name]


def lent_to(state: State, train: str) -> list[KeyAway]:
    return [away for away in state.keys if away.train == train]


def leaving_scotches(scene: Scene, train: str, place: str, count: int) -> Iterator[e.Event]:
    carried = (key_named(scene, away.key) for away in lent_to(scene.state, train))
    scotches = [key for key in carried if key.kind == "scotch"]
    return (returned(scene, key, place) for key in scotches[:count])

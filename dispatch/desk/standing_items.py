"""List what is on the line besides trains, such as work, faults and keys, each with its steps."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from dispatch.core import privacy
from dispatch.core.access import Viewer
from dispatch.core.texts import labels
from dispatch.desk.links import Link, links
from interlocking import commands as c
from interlocking.ground.closures import ending
from interlocking.times import clock_text
from interlocking.verdict import Action, Scene, step
from interlocking.works.obstructions import clearing


@dataclass(frozen=True)
class Standing:
    kind: str
    text: str
    links: list[Link]


def standing(scene: Scene, viewer: Viewer) -> list[Standing]:
    return [
        Standing(kind, text, links(viewer, scene, actions))
        for kind, text, actions in _items(scene, viewer)
    ]


def _items(scene: Scene, viewer: Viewer) -> Iterator[tuple[str, str, list[Action]]]:
    state = scene.state
    for each in state.obstructions:
        text = f"{each.where} · {each.note} · {clock_text(each.since, scene.today)}"
        correcting = step(c.ReportObstruction, obstruction=each.number)
        yield _("Obstruction"), text, [clearing(each), correcting]
    for work in state.works:
        text = f"{work.where} · {work.holder} · {clock_text(work.until, scene.today)}"
        changes = [step(command, work=work.number) for command in (c.ExtendWork, c.HandOverWork)]
        yield labels.work(work.kind), text, [ending(work), *changes]
    for limit in state.restrictions:
        lift = step(c.LiftRestriction, restriction=limit.number)
        yield _("Speed restriction"), f"{limit.where} · {limit.speed_kmh} km/h", [lift]
    for fault in state.faults:
        clear = step(c.ClearFault, place=fault.place, device=fault.device)
        yield _("Fault"), f"{fault.device} · {fault.place}", [clear]
    for away in state.keys:
        text = f"{away.key} · {away.holder or away.place} · {clock_text(away.since, scene.today)}"
        passing = [step(c.PassKey, key=away.key)] if away.holder else []
        yield _("Key out"), text, [step(c.ReturnKey, key=away.key), *passing]
    for note in (each for each in state.notes if each.desk == viewer.desk):
        text = privacy.lines_for(viewer, [note.text], state)[0]
        yield _("Note"), f"{clock_text(note.at, scene.today)} · {text}", []
    for place, wagons in state.wagons:
        yield _("Wagons"), f"{place} · {wagons}", []
    for foreman in state.foremen:
        text = f"{foreman.name} · {foreman.position} · {foreman.phone}"
        booking = step(c.BookWork, foreman=foreman.name)
        yield _("Foreman"), text, [booking, step(c.UnlistForeman, foreman=foreman.name)]

"""Everything that is not about one train: work, faults, keys, and what now stands of each."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from dispatch.core import privacy
from dispatch.core.access import Post
from dispatch.core.texts import labels
from dispatch.desk.links import Link, links
from dispatch.desk.menu import Menu, menu
from interlocking import commands as c
from interlocking.ground.closures import ending
from interlocking.times import clock_text
from interlocking.verdict import Remedy, Scene, step
from interlocking.works.obstructions import clearing

_USUAL = (
    c.GiveNarrowGaugeConsent,
    c.ReportNarrowGaugeClear,
    c.ConfirmTrackClear,
    c.DetectorReading,
    c.GrantPossession,
    c.BookWork,
    c.ReleaseLock,
    c.PermitShunting,
    c.ReportFault,
    c.LendKey,
    c.ReportObstruction,
    c.ConfirmLine,
)


@dataclass(frozen=True)
class Standing:
    """Something that stands on the line, with what can be done about it."""

    kind: str
    text: str
    links: list[Link]


def line_menu(scene: Scene, post: Post) -> Menu:
    return menu(scene, post, _actions(scene, post), _USUAL)


def _actions(scene: Scene, post: Post) -> dict[str, list[Remedy]]:
    layout, state = scene.layout, scene.state
    crossing = [ending(work) for work in state.works if work.kind == "crossing"]
    own_keys = (key for key in layout.keys if layout.desk_at(key.place) == post.desk)
    free = next((key.name for key in own_keys if state.key(key.name) is None), None)
    visibility = step(c.ReportVisibility, poor=None if state.poor_visibility else "on")

    def where(applies: object, *actions: Remedy) -> list[Remedy]:
        return list(actions) if applies else []

    return {
        _("After a restore"): where(state.restored, step(c.ConfirmLine)),
        _("Narrow gauge"): crossing or where(layout.flat_crossings, step(c.GiveNarrowGaugeConsent)),
        _("Detectors"): where(layout.detectors, step(c.DetectorReading), step(c.TakeDetectorOut)),
        _("Work"): [
            step(c.GrantPossession),
            step(c.BookWork),
            step(c.RestrictSpeed),
            step(c.ListForeman),
        ],
        _("In a station"): [
            *where(any(place.has_lock for place in layout.places), step(c.ReleaseLock)),
            step(c.PermitShunting),
            *where(any(place.unstaffed for place in layout.places), step(c.PlanCrossing)),
            *where(layout.flat_crossings or layout.switches.rescue_onto_occupied_track, visibility),
        ],
        _("Equipment"): [
            step(c.ReportFault),
            *where(any(place.sealed_phone for place in layout.places), step(c.ReportPhoneUse)),
            step(c.ReportIncident),
            step(c.ReportObstruction),
        ],
        _("Keys"): where(layout.keys, step(c.LendKey, key=free)),
    }


def standing(scene: Scene, post: Post) -> list[Standing]:
    return [
        Standing(kind, text, links(post, scene, actions))
        for kind, text, actions in _items(scene, post)
    ]


def _items(scene: Scene, post: Post) -> Iterator[tuple[str, str, list[Remedy]]]:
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
    for note in (each for each in state.notes if each.desk == post.desk):
        text = privacy.lines_for(post, [note.text], state)[0]
        yield _("Note"), f"{clock_text(note.at, scene.today)} · {text}", []
    for place, wagons in state.wagons:
        yield _("Wagons"), f"{place} · {wagons}", []
    for foreman in state.foremen:
        text = f"{foreman.name} · {foreman.position} · {foreman.phone}"
        booking = step(c.BookWork, foreman=foreman.name)
        yield _("Foreman"), text, [booking, step(c.UnlistForeman, foreman=foreman.name)]

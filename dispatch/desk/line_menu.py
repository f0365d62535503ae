"""Everything that is not about one train: work, faults, keys, and what now stands of each."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from dispatch.access import Post
from dispatch.desk.links import Link, links
from dispatch.desk.menus import Group
from dispatch.texts import labels
from interlocking import commands as c
from interlocking.rules.closures import ending
from interlocking.times import clock_text
from interlocking.verdict import Remedy, Scene, step


@dataclass(frozen=True)
class Standing:
    """Something that stands on the line, with what can be done about it."""

    kind: str
    text: str
    links: list[Link]


def line_menu(scene: Scene, post: Post) -> list[Group]:
    commands = {
        _("Work"): (c.GrantPossession, c.BookWork, c.RestrictSpeed, c.ListForeman),
        _("In a station"): (c.ReleaseLock, c.PermitShunting, c.PlanCrossing),
        _("Equipment"): (c.ReportFault, c.ReportPhoneUse, c.ReportIncident),
    }
    actions = {heading: [step(command) for command in group] for heading, group in commands.items()}
    layout, in_station = scene.layout, actions[_("In a station")]
    if layout.detectors:
        actions = {_("Detectors"): [step(c.DetectorReading), step(c.TakeDetectorOut)], **actions}
    if layout.flat_crossings:
        actions = {_("Narrow gauge"): [step(c.GiveNarrowGaugeConsent)], **actions}
    if layout.flat_crossings or layout.switches.rescue_onto_occupied_track:
        in_station.append(
            step(c.ReportVisibility, poor=None if scene.state.poor_visibility else "on")
        )
    if not any(place.has_lock for place in layout.places):
        in_station.remove(step(c.ReleaseLock))
    if not any(place.sealed_phone for place in layout.places):
        actions[_("Equipment")].remove(step(c.ReportPhoneUse))
    own_keys = (key for key in scene.layout.keys if scene.layout.desk_at(key.place) == post.desk)
    free = (key.name for key in own_keys if scene.state.key(key.name) is None)
    actions[_("Keys")] = [step(c.LendKey, key=next(free, None))] if layout.keys else []
    groups = (Group(heading, links(post, scene, group)) for heading, group in actions.items())
    return [group for group in groups if group.links]


def standing(scene: Scene, post: Post) -> list[Standing]:
    return [
        Standing(kind, text, links(post, scene, actions)) for kind, text, actions in _items(scene)
    ]


def _items(scene: Scene) -> Iterator[tuple[str, str, list[Remedy]]]:
    state = scene.state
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
    for place, wagons in state.wagons:
        yield _("Wagons"), f"{place} · {wagons}", []
    for foreman in state.foremen:
        text = f"{foreman.name} · {foreman.position} · {foreman.phone}"
        booking = step(c.BookWork, foreman=foreman.name)
        yield _("Foreman"), text, [booking, step(c.UnlistForeman, foreman=foreman.name)]

"""Find whom to ring, and their number: a crew, the holder of some work, a neighbour or a halt."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from dispatch.core.access import Viewer
from interlocking import commands as c
from interlocking import events as e
from interlocking.desks import responsible_desk
from interlocking.ground.closures import ending
from interlocking.ground.routing import next_leg
from interlocking.layout import Contact
from interlocking.state import Duty, Work, same_person
from interlocking.verdict import Action, Reason, Scene
from interlocking.wording import fill

_ABOUT_PERMISSION = (c.RequestPermission, c.GivePermission, c.DeclinePermission)


@dataclass(frozen=True)
class Callee:
    name: str
    phone: str = ""
    why_no_phone: str = ""
    in_directory: bool = False
    """A directory number is real even in a simulation, so it is not made a link there."""

    @property
    def dialled(self) -> str:
        """Return the number as a `tel:` link needs it."""
        return "".join(sign for sign in self.phone if sign in "+0123456789")


def crew_of(scene: Scene, viewer: Viewer, number: str) -> list[Callee]:
    """Return a train's driver, or the dispatcher if the viewer may not see drivers' numbers."""
    known = (scene.state.train(number), scene.state.last_run(number))
    # A number's last run counts only while its next run has not begun, as it may be the stray.
    begun = known[0] is not None and not known[0].waiting_to_start
    crew = next((each for each in known[: 1 if begun else 2] if each and each.driver), None)
    if crew is None:
        name = fill(_("The driver of train {train}"), {"train": number})
        return [Callee(name, why_no_phone=_("has not checked in, so no number is known"))]
    name = fill(_("{driver}, train {train}"), {"driver": crew.driver, "train": number})
    if viewer.sees_phones:
        return [Callee(name, crew.phone or "")]
    dispatcher = at_desk(scene, viewer, scene.layout.dispatcher.code)
    return [Callee(name, why_no_phone=_("the dispatcher has the number")), *dispatcher]


def holder_of(scene: Scene, viewer: Viewer, work: Work) -> list[Callee]:
    listed = (each.phone for each in scene.state.foremen if same_person(each.name, work.holder))
    if phone := work.phone or next(listed, ""):
        return [Callee(work.holder, phone)]
    if work.train:
        return crew_of(scene, viewer, work.train)
    return [Callee(work.holder, why_no_phone=_("no number is known"))]


def at_desk(scene: Scene, viewer: Viewer, desk: str) -> list[Callee]:
    return [] if desk == viewer.desk else _listed(scene.layout.contacts_of_desk(desk)[:1])


def to_notify(scene: Scene, viewer: Viewer) -> list[Callee]:
    """Return those whom the line's directory names for an emergency."""
    return _listed(x for x in scene.layout.directory if x.emergency and x.desk != viewer.desk)


def for_duty(scene: Scene, viewer: Viewer, duty: Duty) -> list[Callee]:
    if duty.kind in ("ask_arrival", "warn_crew"):
        return crew_of(scene, viewer, duty.train or "")
    if duty.kind == "tell_worker":
        works = (work for work in scene.state.works if duty.words.startswith(work.holder))
        return [callee for work in works for callee in holder_of(scene, viewer, work)][:1]
    if duty.kind == "incident":
        return to_notify(scene, viewer)
    is_told = duty.kind in ("tell_halt", "tell_desk", "line_clear")
    return _at_place(scene, viewer, duty.place) if is_told else []


def for_action(scene: Scene, viewer: Viewer, action: Action) -> list[Callee]:
    """Return whom to ring about a step, unless that is the train's own crew."""
    state, fields = scene.state, action.fields
    if duty := next((x for x in state.duties if str(x.number) == fields.get("duty")), None):
        return for_duty(scene, viewer, duty)
    if work := work_meant(scene, action):
        return holder_of(scene, viewer, work)
    train = state.train(fields.get("train", ""))
    if train and issubclass(c.BY_NAME[action.do], _ABOUT_PERMISSION):
        return _at_desks_of(scene, viewer, next_leg(train) or ())
    return at_desk(scene, viewer, responsible_desk(scene, action, viewer.desk))


def after(scene: Scene, viewer: Viewer, events: Iterable[e.Event]) -> list[Callee]:
    """Return the neighbour to whom the words of these events are to be said."""
    layout = scene.layout
    for event in events:
        is_permission = isinstance(
            event, e.PermissionRequested | e.PermissionGiven | e.PermissionDeclined
        )
        if isinstance(event, e.LegEvent) and (
            is_permission
            or (isinstance(event, e.Arrived) and layout.gives_line_clear(event.origin, event.to))
        ):
            return _at_desks_of(scene, viewer, (event.origin, event.to))
    return []


def for_reason(scene: Scene, viewer: Viewer, reason: Reason) -> list[Callee]:
    """Return who can say whether the obstacle that a reason names is still there."""
    return list(dict.fromkeys(_for_reason(scene, viewer, reason)))


def work_meant(scene: Scene, action: Action) -> Work | None:
    """Return the standing work that a step ends or changes."""
    for work in scene.state.works:
        if str(work.number) == action.fields.get("work") or ending(work) == action:
            return work
    return None


def _for_reason(scene: Scene, viewer: Viewer, reason: Reason) -> Iterator[Callee]:
    facts, remedy = reason.facts, reason.remedy
    if reason.code in ("no_consent", "no_permission", "line_clear_owed"):
        yield from _at_place(scene, viewer, facts["place"])
    elif "holder" in facts:
        for work in (x for x in scene.state.works if x.holder == facts["holder"]):
            yield from holder_of(scene, viewer, work)
    elif remedy is None or c.BY_NAME[remedy.do].is_statement():
        number = (remedy.fields.get("train") if remedy else None) or facts.get("other", "")
        if scene.state.is_out(number):
            yield from crew_of(scene, viewer, number)


def _at_desks_of(scene: Scene, viewer: Viewer, stations: Iterable[str]) -> list[Callee]:
    desks = dict.fromkeys(map(scene.layout.desk_at, stations))
    return [callee for desk in desks for callee in at_desk(scene, viewer, desk)]


def _at_place(scene: Scene, viewer: Viewer, place: str) -> list[Callee]:
    contacts = scene.layout.contacts_at(place) if place in scene.layout.by_name else ()
    return _listed([contact for contact in contacts if contact.desk != viewer.desk][:1])


def _listed(contacts: Iterable[Contact]) -> list[Callee]:
    return [Callee(contact.name, contact.phone, in_directory=True) for contact in contacts]

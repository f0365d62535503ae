"""Decide who may look at which desk, and who may give which command."""

from dataclasses import dataclass

from django.contrib.auth.models import AbstractBaseUser, AnonymousUser, User
from django.db.models import F, Q, QuerySet
from django.urls import reverse

from dispatch.models import Role, Simulation
from interlocking.commands import BY_NAME, SignOffDay
from interlocking.desks import responsible_desk
from interlocking.layout import AlarmStop, Place
from interlocking.verdict import Action, Scene
from journal.models import TRAINING, Journal
from journal.writing import Author
from lines.layouts import layout_of
from lines.models import Desk

WORKING_ROLES = (Role.DISPATCHER, Role.SIGNALLER)


@dataclass(frozen=True)
class Viewer:
    """A viewer is a desk and a role. These decide what a screen shows, whoever is logged in."""

    line: str
    """This is the journal's address: the line's code, plus a number at a training desk."""
    desk: str
    role: Role

    @property
    def in_training(self) -> bool:
        return TRAINING in self.line

    @property
    def works(self) -> bool:
        return self.role in WORKING_ROLES

    @property
    def sees_phones(self) -> bool:
        """Only dispatchers, station masters and trainees may see drivers' phone numbers."""
        return self.role in (Role.DISPATCHER, Role.STATION_MASTER) or self.in_training

    def has_role_for(self, do: str) -> bool:
        """Only a station master signs off a day. Every other command needs a working role."""
        return self.role == Role.STATION_MASTER if BY_NAME[do] is SignOffDay else self.works

    def may(self, scene: Scene, action: Action) -> bool:
        """A signaller does their own station's jobs. The dispatcher may record anyone's."""
        if not self.has_role_for(action.do):
            return False
        dispatches = scene.layout.desk(self.desk).dispatcher
        return dispatches or responsible_desk(scene, action, self.desk) == self.desk

    def reverse(self, view: str, *args: str) -> str:
        return reverse(view, args=[self.line, self.desk, *args])


@dataclass(frozen=True)
class Actor:
    """An actor is a user at a desk, in one role."""

    user: User
    desk: Desk
    role: Role
    training: str = ""
    """If the actor is at a training desk, this is the address of the training's journal."""

    @property
    def viewer(self) -> Viewer:
        return Viewer(self.training or self.desk.line.code, self.desk.code, self.role)

    @property
    def url(self) -> str:
        return self.viewer.reverse("desk")

    @property
    def start(self) -> str:
        """Return the URL of the page on which this role's work begins."""
        return self.viewer.reverse("audit") if self.role == Role.STATION_MASTER else self.url

    @property
    def author(self) -> Author:
        return author_of(self.user, self.desk.code)

    def may_give(self, do: str, journal: Journal) -> bool:
        """An actor gives commands to one journal only, so a trainee never changes the line."""
        return self.viewer.line == journal.address and self.viewer.has_role_for(do)


def author_of(user: User, desk: str = "") -> Author:
    name = f"{user.last_name} {user.first_name}".strip() or user.username
    return Author(name, user.username, desk)


def actors_of(user: AbstractBaseUser | AnonymousUser, line: str | None = None) -> list[Actor]:
    """Return an actor for each desk that the user may open. A superuser may look at any desk."""
    if not isinstance(user, User) or not user.is_active:
        return []
    lines = Q(line__in_service=True) & (Q() if line is None else Q(line__code=line))
    desks = Desk.objects.select_related("line").filter(lines)
    if user.is_superuser:
        roles = dict(user.postings.values_list("desk_id", "role"))
        held = [(desk, roles.get(desk.pk, Role.ADMIN)) for desk in desks]
    else:
        posted = desks.filter(postings__user=user).annotate(role=F("postings__role"))
        held = [(desk, desk.role) for desk in posted]
    return [Actor(user, desk, Role(role)) for desk, role in held if _has_work(desk)]


def _has_work(desk: Desk) -> bool:
    """A desk can be opened only if it is the dispatcher's, has a station, or stops trains."""
    layout = layout_of(desk.line)
    parts: list[Place | AlarmStop] = [*layout.places, *layout.alarm_stops]
    return desk.dispatcher or any(part.desk == desk.code for part in parts)


def actor_at(user: AbstractBaseUser | AnonymousUser, line: str, desk: str) -> Actor | None:
    """Return the user's actor at a desk, or None if not allowed. `line` is a journal's address."""
    code, training, number = line.partition(TRAINING)
    actors = actors_of(user, code)
    if not training or not actors:
        return next((actor for actor in actors if actor.desk.code == desk), None)
    simulation = trainings_of(actors).filter(pk=int(number), desk=desk).first()
    place = actors[0].desk.line.desks.filter(code=desk).first()
    if simulation is None or place is None:
        return None
    role = Role.DISPATCHER if place.dispatcher else Role.SIGNALLER
    works = simulation.trainee_id == user.pk and simulation.ended_at is None
    return Actor(actors[0].user, place, role if works else Role.ADMIN, line)


def trainings_of(actors: list[Actor]) -> QuerySet[Simulation]:
    """Return the trainings that these actors may open: their own, and those that they oversee."""
    allowed = Q(pk__in=[])
    for actor in actors:
        own = Q(trainee=actor.user) if actor.viewer.works else Q()
        allowed |= Q(journal__line=actor.desk.line) & own
    return Simulation.objects.filter(allowed, journal__training=True)

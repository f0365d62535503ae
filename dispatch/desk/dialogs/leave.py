"""These dialogs give a train leave to move, or withdraw it."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core.access import Actor
from dispatch.core.results import Result
from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.background import Background
from dispatch.desk.dialogs.base import Dialog
from dispatch.desk.dialogs.placement import Subject, TrainMenu
from interlocking import commands as c
from interlocking.chainage import format_chainage
from interlocking.ground.routing import next_leg, station_meant
from interlocking.ground.whereabouts import last_seen
from interlocking.state import Train
from interlocking.steps import suggested_limit
from interlocking.verdict import Action, Reason, Scene, step
from journal import queries
from journal.models import Journal

_ANOTHER_NUMBER = "?"
_EARLIEST = timedelta(minutes=15)
_LIMITS = (
    ("station", _("into the station")),
    ("signal", _("to the check signal")),
    ("line", _("onto the open line")),
)
_LIMIT = i.Choice("limit", _("Limit"), _LIMITS, radio=True)
_LEAVE = (i.TRAIN, i.TO, _LIMIT, i.TRACK, i.FOREMAN.labelled(_("The foreman who consents")))
_STANDS = i.Tick("standing", _("The crew confirms that the train stands"), deliberate=True)


def _next_leg(subject: Subject) -> Iterator[tuple[Train, str, str, str]]:
    """If the train may get more leave, yield it, its next leg's stations and the leave's end."""
    train = subject.train
    leg = next_leg(train) if train and not train.failed else None
    if train and leg and (leg[0] == train.at or (train.leg and train.leg.enters)):
        yield train, *leg, subject.scene.layout.end_of(*leg)


class DeclineDialog(Dialog):
    command, title = c.DeclinePermission, _("Decline permission")
    inputs = (i.TRAIN,)
    train_menu, answers_a_request = TrainMenu.LEAVE, True

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        for train, origin, station, _end in _next_leg(subject):
            if subject.scene.layout.needs_permission(origin, station) and train.requested:
                yield step(cls.command, train=train.number)


class RequestDialog(Dialog):
    command, title = c.RequestPermission, _("Ask permission")
    inputs, fixed = (i.TRAIN, i.TO), ("train", "to", "place")
    train_menu, is_usual = TrainMenu.LEAVE, True

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        for train, origin, station, end in _next_leg(subject):
            is_new = not train.requested and train.leg_to(station) is None
            if subject.scene.layout.needs_permission(origin, station) and is_new:
                yield step(cls.command, train=train.number, to=end)

    def surprises(self, result: Result) -> Iterator[str]:
        return self.long_before_it_leaves(_EARLIEST)


class _LeaveDialog(Dialog):
    """This dialog offers only the limits and the tracks that its train can be given."""

    fixed = ("train", "to", "place")

    def prepare(self) -> None:
        self.initial.setdefault("limit", "station")
        self.hide("track")
        layout, train, name = self.scene.layout, self.train, self.action.fields.get("to", "")
        if name not in layout.by_name or train is None:
            return
        station = layout[station_meant(layout, train, name)]
        possible = {
            "station": station.name == name,
            "signal": layout[name].check_signal(train.direction) is not None,
            "line": train.kind in ("rescue", "works"),
        }
        limits = [limit for limit in _LIMITS if possible[limit[0]]]
        self.ask(replace(_LIMIT, options=limits))
        if len(limits) == 1:
            self.hide("limit")
        possession = any(work.kind == "possession" for work in self.scene.state.works)
        needs_consent = train.kind == "works" or (train.kind == "rescue" and possession)
        if train.leg_to(station.name) or not needs_consent:
            self.hide("foreman")
        if len(tracks := station.tracks_for(train.direction, train.length_m)) > 1:
            any_track = ("", gettext("as booked, or any free"))
            self.ask(
                i.Choice("track", _("Track"), [any_track, *((x.name, x.name) for x in tracks)])
            )


class PermissionDialog(_LeaveDialog):
    command, title = c.GivePermission, _("Give permission")
    inputs, train_menu = _LEAVE, TrainMenu.LEAVE
    is_usual = answers_a_request = True

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        for train, origin, station, end in _next_leg(subject):
            held = train.leg_to(station)
            if subject.scene.layout.needs_permission(origin, station) and not (
                held and held.enters
            ):
                limit = suggested_limit(subject.scene, c.GivePermission, train, end)
                yield step(cls.command, train=train.number, to=end, limit=limit)

    @classmethod
    def speaking_desk(cls, scene: Scene, action: Action, own_desk: str) -> str:
        """If no request is on record, name the neighbour, who must have asked by telephone."""
        desk = super().speaking_desk(scene, action, own_desk)
        train = scene.state.train(action.fields.get("train", ""))
        asked = next_leg(train) if train and not train.requested and not train.legs else None
        return scene.layout.desk_at(asked[0]) if asked and desk == own_desk else desk

    def surprises(self, result: Result) -> Iterator[str]:
        if self.train and not self.train.requested:
            yield from self.long_before_it_leaves(_EARLIEST)


class AuthorityDialog(_LeaveDialog):
    command, title = c.GiveAuthority, _("Give authority")
    inputs, train_menu = _LEAVE, TrainMenu.LEAVE
    is_usual = is_read_back = True

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        """For a train that is still on its way, the next authority is one to run through."""
        for train, origin, _station, end in _next_leg(subject):
            limit = suggested_limit(subject.scene, c.GiveAuthority, train, end)
            if origin == train.at:
                yield step(cls.command, train=train.number, to=end, limit=limit)
            else:
                yield step(c.AllowPass, train=train.number, place=origin, to=end, limit=limit)

    def surprises(self, result: Result) -> Iterator[str]:
        if self.train and not self.train.legs:
            yield from self.long_before_it_leaves(_EARLIEST)


class RunThroughDialog(_LeaveDialog):
    command, title = c.AllowPass, _("Let it run through")
    inputs = (*_LEAVE, i.STATION)
    opened_from = "the authority's place in a train's menu"
    is_read_back = True


class ReadBackDialog(Dialog):
    """No answer is chosen beforehand. In each group, the option that was given comes first."""

    command, title = c.ConfirmReadBack, _("Read-back")
    inputs = (i.TRAIN, i.Hidden("heard_train"), i.TO, _LIMIT)
    train_menu, is_usual = TrainMenu.LEAVE, True

    @classmethod
    def suits(cls, scene: Scene, train: Train) -> bool:
        return any(leg.authority and not leg.in_force for leg in train.legs)

    def prepare(self) -> None:
        legs = [leg for leg in (self.train.legs if self.train else ()) if leg.authority]
        if not legs:
            self.hide("to", "limit")
            return
        layout, leg = self.scene.layout, legs[-1]
        end = layout.end_of(leg.origin, leg.to)
        places = sorted(i.leg_ends(layout), key=lambda place: place.name != end)
        numbers = [(self.number, self.number), (_ANOTHER_NUMBER, gettext("another number"))]
        self.demand(i.Choice("heard_train", _("Train"), numbers, radio=True))
        self.demand(i.Choice("to", _("Place"), i.named(places)[1:], radio=True))
        self.demand(replace(_LIMIT, options=sorted(_LIMITS, key=lambda x: x[0] != leg.authority)))

    def background(self, journal: Journal, actor: Actor) -> Background:
        has_leave = self.train and self.train.legs
        given = queries.last_authority(journal, self.number) if has_leave else None
        words = (
            [(gettext("Say, and have it repeated"), given.words)] if given and given.words else []
        )
        ask = gettext(
            "What did the crew repeat? Enter confirms each item; the arrows choose another."
        )
        return Background(words, ask)

    def goes_on_from_own_step(self, journal: Journal, actor: Actor) -> bool:
        given = queries.last_authority(journal, self.number)
        return given is not None and given.username == actor.user.username

    def show(self, reasons: tuple[Reason, ...]) -> None:
        """After a wrong read-back the words are said again, and every item is confirmed again."""
        if any(reason.code.startswith("misheard") for reason in reasons):
            items = ("heard_train", "to", "limit")
            self.data = {name: self.data[name] for name in self.data if name not in items}
        super().show(reasons)


class AdmissionDialog(Dialog):
    command, title = c.Admit, _("Admit")
    inputs, fixed = (i.TRAIN, i.STATION), ("train", "place")
    train_menu, is_usual = TrainMenu.LEAVE, True

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        layout = subject.scene.layout
        for leg in subject.train.legs if subject.train else ():
            if leg.in_force and not leg.admitted and (layout[leg.to].unstaffed or not leg.enters):
                end = layout.end_of(leg.origin, leg.to)
                yield step(cls.command, train=subject.number, place=end)


class SetBackDialog(Dialog):
    command, title = c.SetBack, _("Set back")
    inputs = (i.TRAIN, _STANDS, i.CHAINAGE.labelled(_("Chainage of its head")), i.NOTE)
    train_menu = TrainMenu.LEAVE

    @classmethod
    def suits(cls, scene: Scene, train: Train) -> bool:
        return train.under_way

    @classmethod
    def is_pressing(cls, subject: Subject) -> bool:
        return bool(subject.train and subject.train.stranded)

    def prepare(self) -> None:
        train = self.train
        known = train and train.leg and train.leg.halted and not train.stop_ordered_at
        if train and known and (head := last_seen(self.scene.layout, train)) is not None:
            self.initial.setdefault("chainage", format_chainage(head))


class WithdrawalDialog(Dialog):
    command, title = c.CancelAuthority, _("Withdraw leave")
    inputs = (i.TRAIN, _STANDS)
    train_menu = TrainMenu.LEAVE

    @classmethod
    def suits(cls, scene: Scene, train: Train) -> bool:
        return any(leg.progress == "standing" for leg in train.legs)

"""Everything that can be done about a train, beyond its one natural next step."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from dispatch.core.access import Post
from dispatch.desk.menu import Menu, menu
from interlocking import commands as c
from interlocking.ground.routing import next_leg
from interlocking.reports.coupling import wagons_in_reach, within_reach
from interlocking.state import Train
from interlocking.steps import rescuing, suggested_limit, turning_round
from interlocking.trains.meeting import cancelling
from interlocking.verdict import Remedy, Scene, step

_USUAL = (
    c.RequestPermission,
    c.GivePermission,
    c.GiveAuthority,
    c.ConfirmReadBack,
    c.Admit,
    c.ReportDeparture,
    c.ReportStopAtSignal,
    c.ReportArrival,
    c.ReportAlightingDone,
    c.ReportDelay,
    c.DeliverOrder,
    c.ResolveIrregularity,
    c.OpenTrain,
)


def train_menu(scene: Scene, post: Post, number: str) -> Menu:
    train = scene.state.train(number)
    trouble = {_("In trouble"): _in_trouble(scene, number, train)}
    actions = {
        _("Leave"): _leave(scene, train) if train else (),
        _("Reports"): _reports(scene, number, train),
        _("Crossings and orders"): _crossings(scene, train) if train else (),
        _("The train"): _running(scene, number, train),
    }
    is_held_up = train and (train.failed or train.stop_ordered_at)
    actions = trouble | actions if is_held_up else actions | trouble
    return menu(scene, post, actions, (*_USUAL, *_pressing(scene, number, train)))


def _pressing(scene: Scene, number: str, train: Train | None) -> Iterator[type[c.Command]]:
    """The rare steps that the train's state puts among the usual ones."""
    if scene.state.stray(number) or (train and train.leave and not train.stop_ordered_at):
        yield c.OrderStop
    if train is None:
        yield from [c.RetractReport] if scene.state.last_run(number) else []
        return
    if train.stop_ordered_at:
        yield c.ReportStop
    if train.stranded:
        yield c.SetBack
    if train.failed:
        yield c.ReportReady


def _leave(scene: Scene, train: Train) -> Iterator[Remedy]:
    number, leg = train.number, train.leg
    wanted = None if train.failed else next_leg(train)
    if wanted and (wanted[0] == train.at or (leg and leg.enters)):
        yield from _for_next_leg(scene, train, *wanted)
    if any(leg.authority and not leg.in_force for leg in train.legs):
        yield step(c.ConfirmReadBack, train=number)
    for held in train.legs:
        if (
            held.in_force
            and not held.admitted
            and (scene.layout[held.to].unstaffed or not held.enters)
        ):
            yield step(c.Admit, train=number, place=scene.layout.end_of(held.origin, held.to))
    if train.under_way:
        yield step(c.SetBack, train=number)
    if any(held.progress == "standing" for held in train.legs):
        yield step(c.CancelAuthority, train=number)


def _for_next_leg(scene: Scene, train: Train, origin: str, to: str) -> Iterator[Remedy]:
    number, station, to = train.number, to, scene.layout.end_of(origin, to)
    if scene.layout.needs_permission(origin, station):
        if train.requested:
            yield step(c.DeclinePermission, train=number)
        elif train.leg_to(station) is None:
            yield step(c.RequestPermission, train=number, to=to)
        held = train.leg_to(station)
        if held is None or not held.enters:
            limit = suggested_limit(scene, c.GivePermission, train, to)
            yield step(c.GivePermission, train=number, to=to, limit=limit)
    limit = suggested_limit(scene, c.GiveAuthority, train, to)
    if origin == train.at:
        yield step(c.GiveAuthority, train=number, to=to, limit=limit)
    else:
        yield step(c.AllowPass, train=number, place=origin, to=to, limit=limit)


def _reports(scene: Scene, number: str, train: Train | None) -> Iterator[Remedy]:
    """All of them, always: a report is taken whatever the board believes."""
    at = train.at if train else None
    to = train.leg.to if train and train.leg else next(iter(train.ahead), at) if train else None
    yield step(c.ReportDeparture, train=number, place=at)
    yield step(
        c.ReportStopAtSignal, train=number, place=scene.layout.end_of(at, to) if at and to else None
    )
    yield step(c.ReportArrival, train=number, place=to)
    passes = scene.layout.between(at, to)[1:] if at and to else ()
    for place in passes or [None]:
        yield step(c.ReportPassed, train=number, place=place)
    for command in (c.ReportAlightingDone, c.ReportDelay, c.ReportDepartureTime):
        yield step(command, train=number)
    if (
        train
        and train.under_way
        and any(p.kind == "halt" and p.tracks for p in scene.layout.places)
    ):
        yield step(c.ReportServing, train=number)
    if train and (train.failed or not train.under_way):
        yield step(c.ReportReady, train=number)


def _in_trouble(scene: Scene, number: str, train: Train | None) -> Iterator[Remedy]:
    """A train that has left the board can be stopped too, and its last report taken back."""
    for command in (c.OrderStop, c.ReportStop, c.ReportFailure):
        yield step(command, train=number)
    if train and train.failed:
        yield rescuing(scene.layout, train)
    elif train and (train.kind in ("rescue", "works") or _can_couple(scene, train)):
        yield step(c.ReportCoupled, train=number)
    yield step(c.RetractReport, train=number)


def _can_couple(scene: Scene, train: Train) -> bool:
    return bool(train.coupled or within_reach(scene, train) or wagons_in_reach(scene, train))


def _crossings(scene: Scene, train: Train) -> Iterator[Remedy]:
    if scene.state.orders_for(train.number):
        yield step(c.DeliverOrder, train=train.number)
    for order in scene.state.orders_for(train.number):
        if not order.subject:
            yield step(c.WithdrawOrder, train=train.number, order=order.number)
    yield from (step(command, train=train.number) for command in (c.DraftOrder, c.GiveInstruction))
    for crossing in scene.state.crossings:
        if train.number in crossing.trains:
            yield cancelling(crossing)
            yield step(
                c.PlanCrossing, place=crossing.place, first=crossing.second, second=crossing.first
            )
    if train.ahead:
        yield step(c.PlanCrossing, first=train.number)


def _running(scene: Scene, number: str, train: Train | None) -> Iterator[Remedy]:
    if scene.state.stray(number):
        yield step(c.ResolveIrregularity, train=number)
    elif train is None:
        yield step(c.OpenTrain, train=number)
    if train is None:
        return
    if train.ended or (train.failed and not train.legs):
        yield step(c.StableTrain, train=number)
    if not train.ended:
        yield step(c.CheckIn, train=number)
        if scene.layout.switches.permit_notice_days is not None:
            yield step(c.RecordPermit, train=number)
        if not train.has_keys and scene.layout.switches.needs_keys:
            yield step(c.ConfirmKeys, train=number)
        yield step(c.CutShort, train=number)
        yield step(c.CancelTrain, train=number)
    if not (train.legs or train.waiting_to_start):
        yield turning_round(train)
        if scene.layout[train.at].unstaffed:
            yield step(c.ReleaseLock, place=train.at, train=number)
        release = scene.state.work_at("release", train.at)
        yield step(
            c.PermitShunting,
            place=train.at,
            train=number,
            leader=release.holder if release else None,
        )

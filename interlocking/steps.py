"""Each train's natural next step, for "what comes next". It suggests; `decide` judges."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from interlocking import commands as c
from interlocking.decide import decide
from interlocking.layout import Layout
from interlocking.rules.leave import next_leg
from interlocking.rules.meeting import awaits_alighting
from interlocking.rules.timing import expected_departure
from interlocking.state import Leg, Limit, State, Train
from interlocking.verdict import Reason, Remedy, Scene, step

_CALLS_FOR_THE_SIGNAL = {
    "second_to_signal",
    "track_held",
    "simultaneous_entry",
    "beyond_permission",
}
_WHERE_IT_STANDS = (
    c.ConfirmKeys,
    c.GiveAuthority,
    c.CancelAuthority,
    c.DeliverOrder,
    c.ReportDelay,
)


@dataclass(frozen=True)
class NextStep:
    train: str
    action: Remedy
    due: datetime
    waits_for: Reason | None = None


def next_steps(scene: Scene) -> list[NextStep]:
    """One step for each train, in time order; irregular trains come first."""
    state = scene.state
    strays = [
        NextStep(stray.train, step(c.ResolveIrregularity, train=stray.train), scene.now)
        for stray in state.strays
    ]
    steps = (next_step(scene, train) for train in state.trains if not state.stray(train.number))
    return [*strays, *sorted(steps, key=lambda next_: (next_.due, next_.train))]


def next_step(scene: Scene, train: Train) -> NextStep:
    number, leg = train.number, train.leg
    if train.legs[1:] and train.legs[1].authority and not train.legs[1].in_force:
        return NextStep(number, step(c.ConfirmReadBack, train=number), scene.now)
    if leg and train.under_way:
        return _under_way(scene, train, leg)
    departure = expected_departure(train, train.at) or scene.now
    crossings = scene.state.crossings_of(number, train.at)
    if any(x.first == number and awaits_alighting(scene.layout, scene.state, x) for x in crossings):
        return NextStep(
            number, step(c.ReportAlightingDone, train=number), min(departure, scene.now)
        )
    if train.ended:
        fields = {"from": train.at, "continues": number}
        return NextStep(number, step(c.OpenTrain, **fields), scene.now)
    if leg and leg.in_force:
        return NextStep(number, step(c.ReportDeparture, train=number, place=train.at), departure)
    if leg and leg.authority:
        return NextStep(number, step(c.ConfirmReadBack, train=number), min(departure, scene.now))
    return _preparation(scene, train, departure) or _leave(scene, train, departure)


def suggested_limit(scene: Scene, command: type[c.LeaveForLeg], train: Train, to: str) -> Limit:
    """8.1.4: the station, unless something there makes it the check signal."""
    if scene.layout[to].check_signal(train.direction) is None:
        return "station"
    held = train.leg_to(to)
    if held and held.permission and command is not c.GivePermission:
        return held.permission
    reasons = decide(scene, c.GivePermission(train=train.number, to=to)).reasons
    return "signal" if any(r.code in _CALLS_FOR_THE_SIGNAL for r in reasons) else "station"


def responsible_desk(layout: Layout, state: State, action: Remedy) -> str:
    """The desk whose job a command is. The dispatcher may record any desk's by telephone."""
    command, fields = c.BY_NAME[action.do], action.fields
    train = state.train(fields.get("train", ""))
    wanted = next_leg(train) if train else None
    place: str | None = None
    if issubclass(command, c.Report) and "place" in fields:
        place = fields["place"]
    elif command is c.GivePermission:
        place = fields.get("to")
    elif command is c.DeclinePermission:
        place = wanted and wanted[1]
    elif command is c.OpenTrain:
        place = fields.get("from")
    elif command in (c.RequestPermission, c.AllowPass):
        place = wanted and wanted[0]
    elif train and command is c.ConfirmReadBack:
        place = next((leg.origin for leg in reversed(train.legs) if leg.authority), train.at)
    elif train and command in _WHERE_IT_STANDS:
        place = None if train.under_way else train.at
    return layout.desk_at(place) if place and place in layout.by_name else layout.dispatcher.code


def _preparation(scene: Scene, train: Train, departure: datetime) -> NextStep | None:
    number, switches = train.number, scene.layout.switches
    if scene.layout.is_dispatched(train.at, train.ahead[0]):
        if switches.needs_check_in and train.driver is None:
            due = departure - timedelta(minutes=switches.check_in_lead_min if train.calls else 0)
            return NextStep(number, step(c.CheckIn, train=number), due)
        if switches.needs_keys and not train.has_keys:
            return NextStep(number, step(c.ConfirmKeys, train=number), departure)
    if scene.state.orders_for(number):
        return NextStep(number, step(c.DeliverOrder, train=number), departure)
    return None


def _leave(scene: Scene, train: Train, departure: datetime) -> NextStep:
    number, to = train.number, train.ahead[0]
    unpermitted = train.leg is None and scene.layout.needs_permission(train.at, to)
    command = c.GivePermission if unpermitted else c.GiveAuthority
    limit = suggested_limit(scene, command, train, to)
    action = step(command, train=number, to=to, limit=limit)
    if unpermitted and not train.requested:
        action = step(c.RequestPermission, train=number, to=to)
    reasons = decide(scene, command(train=number, to=to, limit=limit)).reasons
    due = min(departure, scene.now) if train.requested else departure
    return NextStep(number, action, due, reasons[0] if reasons else None)


def _under_way(scene: Scene, train: Train, leg: Leg) -> NextStep:
    number, due = train.number, leg.due or scene.now
    if leg.enters:
        return NextStep(number, step(c.ReportArrival, train=number, place=leg.to), due)
    reasons = decide(scene, c.Admit(train=number, place=leg.to)).reasons
    if reasons and leg.progress != "at_signal":
        return NextStep(number, step(c.ReportStopAtSignal, train=number, place=leg.to), due)
    admit = step(c.Admit, train=number, place=leg.to)
    return NextStep(number, admit, min(due, scene.now), reasons[0] if reasons else None)

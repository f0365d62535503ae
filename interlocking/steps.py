"""This module suggests the next step for each train and piece of work. Only `decide` judges it."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from interlocking import commands as c
from interlocking.decide import decide
from interlocking.ground.closures import ending
from interlocking.ground.routing import station_meant
from interlocking.ground.timing import expected_departure
from interlocking.ground.whereabouts import last_seen, stretch_of
from interlocking.layout import DIRECTIONS, Layout
from interlocking.office.duties import doing
from interlocking.reports.coupling import wagons_in_reach, within_reach
from interlocking.reports.plausibility import SHORTEST_MOVE
from interlocking.state import Duty, KeyAway, Leg, Limit, Obstruction, Train, Work
from interlocking.trains.meeting import awaits_alighting
from interlocking.trains.notices import comes_to
from interlocking.verdict import Action, Reason, Scene, because, step
from interlocking.works.obstructions import clearing

_CAN_WAIT = {"report_fault": timedelta(minutes=10), "report_seal": timedelta(hours=1)}
_UNTIL_CLEARED = timedelta(minutes=30)
"""A step with no known time, such as clearing an obstruction, is listed as due this far ahead."""
_WITHIN_SIGHT_M = 100
_CALLS_FOR_THE_SIGNAL = {
    "second_to_signal",
    "track_held",
    "simultaneous_entry",
    "beyond_permission",
    "signal_failed",
}


@dataclass(frozen=True)
class NextStep:
    train: str
    action: Action
    due: datetime
    waits_for: Reason | None = None
    about: Work | Obstruction | Duty | KeyAway | None = None
    """This is set if the step is not a train's own next step, and `train` may then be empty."""


def next_steps(scene: Scene) -> list[NextStep]:
    """Return a step for each train, work, obstruction, duty and key that is due back.

    Irregular trains come first, and the rest follow in the order in which they are due.
    """
    state = scene.state
    strays = [
        NextStep(stray.train, step(c.ResolveIrregularity, train=stray.train), scene.now)
        for stray in state.strays
    ]
    steps = [
        *(next_step(scene, train) for train in state.trains if not state.stray(train.number)),
        *(NextStep(w.train or "", ending(w), w.until, about=w) for w in state.works),
        *(
            NextStep("", clearing(x), scene.now + _UNTIL_CLEARED, about=x)
            for x in state.obstructions
        ),
        *(
            NextStep(
                d.train or "",
                doing(d),
                d.since + _CAN_WAIT.get(d.kind, timedelta()),
                about=d,
            )
            for d in state.duties
        ),
        *(
            NextStep("", step(c.ReturnKey, key=k.key, place=k.place), k.until, about=k)
            for k in state.keys
            if k.until
        ),
    ]
    return [*strays, *sorted(steps, key=lambda next_: (next_.due, next_.train))]


def next_step(scene: Scene, train: Train) -> NextStep:
    number, leg = train.number, train.leg
    if train.stop_ordered_at:
        return NextStep(number, step(c.ReportStop, train=number), scene.now)
    if train.under_way and any(each.authority and not each.in_force for each in train.legs):
        return NextStep(number, step(c.ConfirmReadBack, train=number), scene.now)
    if leg and any(order.is_notice for order in scene.state.orders_for(number)):
        return NextStep(number, step(c.DeliverOrder, train=number), scene.now)
    if leg and train.under_way:
        return _under_way(scene, train, leg)
    departure = expected_departure(train, train.at) or scene.now
    crossings = scene.state.crossings_of(number, train.at)
    if any(x.first == number and awaits_alighting(scene.layout, scene.state, x) for x in crossings):
        due = (train.arrived_at or scene.now) + SHORTEST_MOVE
        return NextStep(number, step(c.ReportAlightingDone, train=number), due)
    to_couple = train.kind == "rescue" and not (leg or train.coupled)
    if to_couple and (train.faces or within_reach(scene, train)):
        return NextStep(number, step(c.ReportCoupled, train=number), scene.now)
    if train.failed:
        return _failed(scene, train)
    sticks_out = train.tail and not scene.layout[train.at].unstaffed
    if train.ended and (train.parked or sticks_out):
        return NextStep(number, step(c.StableTrain, train=number), scene.now + _UNTIL_CLEARED)
    if train.ended:
        # Vehicles on a siding are in nobody's way, so they sort after the day's trains.
        due = scene.now + timedelta(days=scene.layout[train.at].is_siding(train.track))
        return NextStep(number, turning_round(train), due)
    if leg and leg.in_force:
        return NextStep(number, step(c.ReportDeparture, train=number, place=train.at), departure)
    if leg and leg.authority:
        return NextStep(number, step(c.ConfirmReadBack, train=number), min(departure, scene.now))
    return _preparation(scene, train, departure) or _leave(scene, train, departure)


def suggested_limit(scene: Scene, command: type[c.LeaveForLeg], train: Train, to: str) -> Limit:
    """8.1.4: leave should reach into the station, unless something calls for a shorter limit."""
    name, to = to, station_meant(scene.layout, train, to)
    held = train.leg_to(to)
    if held and held.permission and command is not c.GivePermission:
        return held.permission
    if train.kind in ("rescue", "works"):
        onto_the_line = decide(scene, c.GivePermission(train=train.number, to=name, limit="line"))
        if all(reason.code != "no_business_on_line" for reason in onto_the_line.reasons):
            return "line"
    if name != to:
        return "signal"
    if scene.layout[to].check_signal(train.direction) is None:
        return "station"
    reasons = decide(scene, c.GivePermission(train=train.number, to=to)).reasons
    calling = _CALLS_FOR_THE_SIGNAL | ({"obstructed"} if train.kind == "rescue" else set())
    return "signal" if any(reason.code in calling for reason in reasons) else "station"


def _preparation(scene: Scene, train: Train, departure: datetime) -> NextStep | None:
    number, switches = train.number, scene.layout.switches
    if scene.layout.is_regulated(train.at, train.ahead[0]):
        if switches.permit_notice_days is not None and train.permit is None:
            return NextStep(number, step(c.RecordPermit, train=number), departure)
        no_leader = switches.needs_shunting_leader and train.shunting_leader is None
        if no_leader or (switches.needs_check_in and train.driver is None):
            due = departure - timedelta(minutes=switches.check_in_lead_min if train.calls else 0)
            return NextStep(number, step(c.CheckIn, train=number), due)
        if switches.needs_keys and not train.has_keys:
            return NextStep(number, step(c.ConfirmKeys, train=number), departure)
    if scene.state.orders_for(number):
        return NextStep(number, step(c.DeliverOrder, train=number), departure)
    return None


def _leave(scene: Scene, train: Train, departure: datetime) -> NextStep:
    number, to = train.number, scene.layout.end_of(train.at, train.ahead[0])
    unpermitted = train.leg is None and scene.layout.needs_permission(train.at, train.ahead[0])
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
    end, junction = (
        scene.layout.end_of(leg.origin, leg.to),
        scene.layout.crew_worked_junction(leg.origin, leg.to),
    )
    if (
        junction
        and junction.diverges_to == leg.to
        and len(leg.sections) > 1
        and not (train.stranded or leg.returning)
    ):
        return NextStep(number, step(c.ReportPassed, train=number, place=junction.name), scene.now)
    if leg.enters and train.legs[1:] and train.legs[1].in_force:
        return NextStep(number, step(c.ReportPassed, train=number, place=leg.to), due)
    if leg.enters:
        return NextStep(number, step(c.ReportArrival, train=number, place=leg.to), due)
    if train.failed:
        return _failed(scene, train)
    wagons = wagons_in_reach(scene, train) if train.kind == "rescue" else None
    if not train.stranded and (within_reach(scene, train) or (wagons and wagons.left_of)):
        return NextStep(number, step(c.ReportCoupled, train=number), due)
    if toward_it := _on_toward_the_failed_train(scene, train, end):
        return NextStep(number, toward_it, scene.now)
    reasons = decide(scene, c.Admit(train=number, place=end)).reasons
    if leg.limit == "line":
        due = scene.now if train.stranded else due
        if train.kind in ("rescue", "works") and any(r.code == "obstructed" for r in reasons):
            # The train was sent to the obstruction, so it leaves by the way that it came.
            return NextStep(number, step(c.SetBack, train=number), due)
        admit = step(c.Admit, train=number, place=end)
        return NextStep(number, admit, due, next(iter(reasons), None))
    if (reasons or end != leg.to) and leg.progress != "at_signal":
        return NextStep(number, step(c.ReportStopAtSignal, train=number, place=end), due)
    admit = step(c.Admit, train=number, place=end)
    return NextStep(number, admit, min(due, scene.now), reasons[0] if reasons else None)


def _on_toward_the_failed_train(scene: Scene, train: Train, end: str) -> Action | None:
    """Return the action for a rescue that was stopped on its way: to couple, or else to go on."""
    stopped = train.kind == "rescue" and train.stranded and not train.coupled
    if not stopped or not (reach := within_reach(scene, train)):
        return None
    low, high = stretch_of(scene.layout, reach[0])
    if low - _WITHIN_SIGHT_M <= (last_seen(scene.layout, train) or 0) <= high + _WITHIN_SIGHT_M:
        return step(c.ReportCoupled, train=train.number)
    return step(c.GiveAuthority, train=train.number, to=end, limit="line")


def _failed(scene: Scene, train: Train) -> NextStep:
    number = train.number
    rescues = (other for other in scene.state.trains if other.kind == "rescue" and not other.failed)
    if any(comes_to(scene, x, train) or train in within_reach(scene, x) for x in rescues):
        waits = because("awaits_rescue", train=number)
        return NextStep(number, step(c.GiveInstruction, train=number), scene.now, waits)
    return NextStep(number, rescuing(scene.layout, train), scene.now)


def rescuing(layout: Layout, failed: Train) -> Action:
    """Return the action that opens a rescue from the staffed station nearest to a failed train."""
    ends = [failed.at, *(leg.to for leg in failed.legs[:1])]
    head = last_seen(layout, failed) or layout[failed.at].middle
    ways = [
        (abs(base.middle - head), base.name, route[-1])
        for base in layout.stations
        for direction in DIRECTIONS
        for end in ends
        if base.kind == "staffed" and (route := layout.route(base.name, end, direction))
        if len(route) > 1 and set(ends) <= set(route)
    ]
    _, origin, to = min(ways, default=(0, None, None))
    return step(c.OpenTrain, origin=origin, to=to, kind="rescue")


def turning_round(train: Train) -> Action:
    back = train.behind[0] if train.behind else None
    return step(c.OpenTrain, origin=train.at, to=back, continues=train.number, kind=train.kind)

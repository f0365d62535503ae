"""A line's `Switches` turn these conditions on: a permit, a crew, a length, one train at a time."""

from collections.abc import Iterator

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.move import Move, Rule
from interlocking.ground.path import clearing
from interlocking.ground.whereabouts import section_holders
from interlocking.layout import Layout
from interlocking.registry import rule, train_rule
from interlocking.state import State, Train
from interlocking.trains import readiness
from interlocking.verdict import Decision, Reason, Scene, accept, because, refuse, step, unchanged


def rules_of_the_line(move: Move) -> Iterator[Rule]:
    switches = move.layout.switches
    switched = {
        has_permit: switches.permit_notice_days is not None,
        readiness.checked_in: switches.needs_check_in,
        has_shunting_leader: switches.needs_shunting_leader,
        readiness.carries_keys: switches.needs_keys,
        short_enough: switches.max_length_m is not None,
        alone_on_the_line: switches.one_train_only and not move.from_the_line,
    }
    if move.layout.is_regulated(move.origin, move.to):
        yield from (rule for rule, on in switched.items() if on)


def has_permit(move: Move) -> Iterator[Reason]:
    """Line 112, 9.1: a train runs only with the track engineer's written permit."""
    if move.train.permit is None:
        yield because("no_permit", step(c.RecordPermit, train=move.number), train=move.number)


def has_shunting_leader(move: Move) -> Iterator[Reason]:
    """Line 112, 7.3: a train runs only with a shunting leader or a chief conductor."""
    train = move.train
    told_by_checked_in = move.layout.switches.needs_check_in and train.driver is None
    if train.shunting_leader is None and not told_by_checked_in:
        remedy = step(c.CheckIn, train=train.number, driver=train.driver, phone=train.phone)
        yield because("no_shunting_leader", remedy, train=train.number)


def short_enough(move: Move) -> Iterator[Reason]:
    """Line 24, 2.1: the line's length limit binds every train but a rescue that hauls another."""
    if not (move.train.kind == "rescue" and move.train.continues):
        yield from too_long_for_the_line(move.layout, move.number, move.train.length_m)


def too_long_for_the_line(layout: Layout, train: str, length_m: int | None) -> Iterator[Reason]:
    most = layout.switches.max_length_m
    if most is not None and length_m is not None and length_m > most:
        yield because("train_too_long", train=train, length=length_m, most=most)


def alone_on_the_line(move: Move) -> Iterator[Reason]:
    """Line 24, 10.2, and line 112, 7.2: only one train may be on the line at a time.

    Ours: a rescue may go to a failed train, even while another waits in a station with no leave.
    Of two trains in a station, one may leave the other.
    """
    for other in on_the_line(move.layout, move.state):
        left_behind = not other.legs and (other.stands_at(move.origin) or bool(move.casualties))
        if other not in (move.train, *move.casualties, *move.joins) and not left_behind:
            yield because("one_train_only", clearing(move.state, other.number), other=other.number)


def on_the_line(layout: Layout, state: State) -> Iterator[Train]:
    """Yield the trains on the regulated line, including any that stands at an unstaffed station."""
    for train in state.trains:
        running = any(layout.is_regulated(leg.origin, leg.to) for leg in train.legs)
        if running or (train.track and layout[train.at].unstaffed):
            yield train


def can_see_the_train_ahead(move: Move) -> Iterator[Reason]:
    """Line 24, 10.10: no train is let onto an occupied track in poor visibility."""
    if move.state.poor_visibility:
        yield because("poor_visibility", train=move.number)


def throws_junction_points(move: Move) -> bool:
    """Return whether the move turns off at a junction whose points the crew must throw."""
    junction = move.layout.crew_worked_junction(move.origin, move.to)
    if junction is None or junction.diverges_to != move.to:
        return False
    return move.layout.path(move.origin, junction.name)[-1] in move.covers


def junction_clear(move: Move) -> Iterator[Reason]:
    """Line 112, 8.4: a crew throws the junction's points only while its other line is empty."""
    junction = move.layout.crew_worked_junction(move.origin, move.to)
    for section in move.layout.sections_around(junction.name) if junction else ():
        if section not in move.sections:
            for holder in section_holders(move.state, section, besides=move.number):
                remedy = clearing(move.state, holder)
                yield because("junction_in_use", remedy, other=holder, section=section)


@train_rule(c.RecordPermit)
def record_permit(scene: Scene, command: c.RecordPermit, train: Train) -> Decision:
    days = scene.layout.switches.permit_notice_days or 0
    if (train.day - command.requested_on).days < days:
        return refuse(because("permit_too_late", days=days, day=command.requested_on))
    if train.permit == command.reference:
        return unchanged()
    return accept(
        e.PermitRecorded(
            train=train.number, reference=command.reference, requested_on=command.requested_on
        )
    )


@rule(c.ReportVisibility)
def report_visibility(scene: Scene, command: c.ReportVisibility) -> Decision:
    if scene.state.poor_visibility == command.poor:
        return unchanged()
    return accept(e.VisibilityReported(poor=command.poor))

"""These rules, the product's own, handle a dated command that later entries have overtaken.

Paper is typed in after an outage, while the line is being worked again. What was said at 08:10
cannot end anything that began at 08:30, so such a command is journalled and changes nothing.
A report of where a train is counts as overtaken only if the train has been moved since. Its other
rules are in `reports/old_news.py`.
"""

from collections.abc import Hashable, Iterator

from interlocking import commands as c
from interlocking import events as e
from interlocking.ground.whereabouts import ground_of
from interlocking.office.outage import held_in_doubt
from interlocking.reports.old_news import SIGHTINGS
from interlocking.state import State, Train
from interlocking.times import clock_text
from interlocking.verdict import Decision, Scene, accept, because

_Subject = tuple[str, Hashable]
"""A subject identifies something on the board by its kind and its number."""

_LEAVE = (e.PermissionGiven, e.AuthorityGiven, e.Admitted, e.SetBackAllowed)
_NOT_A_POSITION = (c.ReportReady, c.ReportCoupled)
_MOVES = (e.Arrived, e.SetBackAllowed, e.TrainShunted, e.TrainFound, e.TrainsJoined)
"""After one of these, no earlier report says anything of the ground under the train."""
_DUTIES_THAT_GUARD = ("ask_securing", "warn_crew")


def unless_overtaken(scene: Scene, command: c.Command, decision: Decision) -> Decision:
    """Return `decision`, unless it would end something that was begun or confirmed later."""
    if not (scene.later and decision.events):
        return decision
    ended = set(_ended(scene.state, scene.after(decision.events).state, command))
    newer = [each.at for each in scene.later if ended & _subjects_of(each.event)]
    if not newer:
        return decision
    reason = because("overtaken", time=clock_text(max(newer), scene.today))
    if isinstance(command, c.LeaveForLeg | c.Admit | c.SetBack):
        # The leave was spoken, and the record cannot tell whether the crew still acts on it.
        return held_in_doubt(scene, command, reason)
    return accept(e.OldEntryNoted(), warnings=[reason])


def _subjects_of(event: e.Event) -> set[_Subject | None]:
    """Return what an event begins or confirms, and for work also the train that the work moves."""
    moved = event.work.train if isinstance(event, e.WorkEvent) else None
    move = ("move", event.train) if isinstance(event, _MOVES) else None
    return {_subject_of(event), ("train", moved) if moved else None, move}


def _subject_of(event: e.Event) -> _Subject | None:
    """Return what an event begins or confirms, if anything."""
    match event:
        case e.WorkBegun() | e.WorkExtended() | e.WorkHandedOver():
            return "item", event.work.number
        case e.ObstructionReported():
            return "item", event.obstruction.number
        case e.SpeedRestricted():
            return "item", event.restriction.number
        case e.FaultReported():
            return "item", event.fault.number
        case e.DutyRaised() if event.duty.kind in _DUTIES_THAT_GUARD:
            return "item", event.duty.number
        case e.OrderDrafted():
            return "order", event.number
        case e.IrregularReport():
            return "irregularity", event.train
        case e.AlarmRaised():
            return "alarm", event.alarm.number
        case e.JournalRestored():
            return "restore", None
    if isinstance(event, (*SIGHTINGS, *_LEAVE, e.Arrived, e.StopOrdered, e.TrainShunted)):
        return "train", event.train
    return None


def _ended(before: State, after: State, command: c.Command) -> Iterator[_Subject]:
    """Yield each subject that the command ends, frees or moves."""
    gone = set(_standing(before)) - set(_standing(after))
    # A plan or a report from any time may replace an order. Only a delivery claims it was heard.
    yield from (x for x in gone if x[0] != "order" or isinstance(command, c.DeliverOrder))
    for work in before.works:
        if (now := after.work(work.number)) and now.reported_clear != work.reported_clear:
            yield "item", work.number
    for old in before.obstructions:
        if any(new.number == old.number and new.where != old.where for new in after.obstructions):
            yield "item", old.number
    says_where = isinstance(command, c.Report) and not isinstance(command, _NOT_A_POSITION)
    for train in before.trains:
        if _frees_train(train, after.train(train.number), command):
            yield "move" if says_where else "train", train.number


def _standing(state: State) -> Iterator[_Subject]:
    items = (state.works, state.obstructions, state.restrictions, state.faults, state.duties)
    yield from (("item", item.number) for group in items for item in group)
    yield from (("order", order.number) for order in state.orders)
    yield from (("irregularity", stray.train) for stray in state.strays)
    yield from (("alarm", alarm.number) for alarm in state.alarms)
    if state.restored:
        yield "restore", None


def _frees_train(old: Train, new: Train | None, command: c.Command) -> bool:
    """Return whether the command frees a train's ground, or erases a reason for it to stand."""
    if new is None or isinstance(command, c.ConfirmReadBack | c.SetBack):
        return new != old
    if isinstance(command, c.OrderStop):
        # An old order to stop must not silence the alarms about the train's newer leave.
        return new != old
    was = (old.failed, old.stranded, old.stop_ordered_at is not None)
    now = (new.failed, new.stranded, new.stop_ordered_at is not None)
    return not ground_of(old) <= ground_of(new) or any(a > b for a, b in zip(was, now, strict=True))

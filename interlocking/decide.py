"""The two ways in which a line changes: a command, and the passing of time."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from interlocking import commands as c
from interlocking import events as e
from interlocking import orders, timetable
from interlocking.consequences import with_consequences
from interlocking.detectors import raising, watching, working
from interlocking.equipment import faults
from interlocking.ground import timing
from interlocking.ground.footprints import with_its_ground
from interlocking.ground.left_tracks import tracks_left
from interlocking.keys import count_back, lending
from interlocking.office import duties, outage, shifts
from interlocking.office.overtaken import unless_overtaken
from interlocking.reports import finding, judging, retraction, stopping
from interlocking.reports.plausibility import implausible
from interlocking.state import Train
from interlocking.trains import admission, crossings, leave, opening, regime, setting_back
from interlocking.trains import runs as trains
from interlocking.trains.dangers import new_alarms
from interlocking.trains.readiness import unresolved
from interlocking.verdict import (
    Decision,
    InvalidError,
    Reason,
    Scene,
    accept,
    because,
    not_known,
    refuse,
    step,
)
from interlocking.works import flat_crossing, holding, obstructions, possessions, shunting

_ABOUT_A_TRAIN: Mapping[type[c.Command], Callable[[Scene, Any, Train], Decision]] = {
    c.CheckIn: trains.check_in,
    c.ConfirmKeys: lending.confirm_keys,
    c.RecordPermit: regime.record_permit,
    c.CancelTrain: trains.cancel_train,
    c.CutShort: trains.cut_short,
    c.StableTrain: trains.stable_train,
    c.RequestPermission: leave.request_permission,
    c.DeclinePermission: leave.decline_permission,
    c.GivePermission: leave.give_permission,
    c.GiveAuthority: leave.give_authority,
    c.AllowPass: leave.allow_pass,
    c.ConfirmReadBack: leave.confirm_read_back,
    c.CancelAuthority: leave.cancel_authority,
    c.Admit: admission.admit,
    c.SetBack: setting_back.set_back,
    c.DraftOrder: orders.draft_order,
    c.WithdrawOrder: orders.withdraw_order,
    c.GiveInstruction: orders.give_instruction,
    c.DeliverOrder: orders.deliver_order,
}

_OTHERS: Mapping[type[c.Command], Callable[[Scene, Any], Decision]] = {
    c.OpenTrain: opening.open_train,
    c.PlanCrossing: crossings.plan_crossing,
    c.CancelCrossing: crossings.cancel_crossing,
    c.ReplanCrossings: crossings.replan_crossings,
    c.ResolveIrregularity: finding.resolve_irregularity,
    c.RetractReport: retraction.retract_report,
    c.OrderStop: stopping.order_stop,
    c.ReportObstruction: obstructions.report_obstruction,
    c.ClearObstruction: obstructions.clear_obstruction,
    c.ConfirmLine: outage.confirm_line,
    c.ReleaseLock: shunting.release_lock,
    c.ReportLockRestored: shunting.report_lock_restored,
    c.PermitShunting: shunting.permit_shunting,
    c.ReportShuntingEnded: shunting.report_shunting_ended,
    c.GrantPossession: possessions.grant_possession,
    c.EndPossession: possessions.end_possession,
    c.BookWork: possessions.book_work,
    c.EndWork: possessions.end_work,
    c.RestrictSpeed: possessions.restrict_speed,
    c.LiftRestriction: possessions.lift_restriction,
    c.ListForeman: possessions.list_foreman,
    c.UnlistForeman: possessions.unlist_foreman,
    c.ExtendWork: holding.extend_work,
    c.HandOverWork: holding.hand_over_work,
    c.ReportFault: faults.report_fault,
    c.ClearFault: faults.clear_fault,
    c.GiveNarrowGaugeConsent: flat_crossing.give_consent,
    c.ReportNarrowGaugeClear: flat_crossing.report_clear,
    c.ConfirmTrackClear: flat_crossing.confirm_track_clear,
    c.ReportVisibility: regime.report_visibility,
    c.CountBack: count_back.count_back,
    c.DetectorReading: raising.take_reading,
    c.TakeDetectorOut: watching.take_out,
    c.CompleteDuty: duties.complete_duty,
    c.LendKey: lending.lend_key,
    c.PassKey: lending.pass_key,
    c.ReturnKey: lending.return_key,
    c.TakeDesk: shifts.take_desk,
    c.OfferDesk: shifts.offer_desk,
    c.AddNote: shifts.add_note,
    c.ReportIncident: shifts.report_incident,
    c.ReportPhoneUse: shifts.report_phone_use,
    c.CorrectEntry: shifts.correct_entry,
    c.SignOffDay: shifts.sign_off_day,
}


def decide(scene: Scene, command: c.Command) -> Decision:
    """Judge a command. Only an accepted or irregular decision has events."""
    try:
        decision = _judge(scene, command)
        if command.is_leave:
            decision = outage.after_an_outage(scene, command, decision)
        decision = unless_overtaken(scene, command, decision)
    except InvalidError as error:
        return Decision("invalid", reasons=error.reasons)
    decision = with_its_ground(scene, command, decision)
    if not decision.events:
        return decision
    left = tracks_left(scene.state, scene.after(decision.events).state, command, decision.events)
    events = with_consequences(scene, (*decision.events, *left))
    # Leave that has passed the gate endangers nobody.
    gated = command.is_leave and decision.outcome == "accepted"
    alarms = () if gated else new_alarms(scene, events)
    doubts = implausible(scene, command, decision.events) if decision.outcome == "accepted" else ()
    return replace(decision, events=events, warnings=(*alarms, *doubts, *decision.warnings))


def keep_time(scene: Scene, runs: Iterable[timetable.Run] | None) -> tuple[e.Event, ...]:
    """What the clock alone brings about. `runs` is None where no timetable is in use."""
    events: list[e.Event] = [*timing.newly_overdue(scene), *holding.newly_overrun(scene)]
    events += working.newly_escalated(scene)
    if missed := list(watching.newly_missed(scene.after(events))):
        events += with_consequences(scene.after(events), missed)
    if runs is not None:
        if lapsed := list(timetable.lapsed(scene)):
            events += with_consequences(scene.after(events), lapsed)
        events += timetable.following(scene.after(events), runs)
    return tuple(events)


def _judge(scene: Scene, command: c.Command) -> Decision:
    places = scene.layout.by_name
    if unknown := [(field, name) for field, name in command.places() if name not in places]:
        raise InvalidError(*(not_known("unknown_place", *wrong, places) for wrong in unknown))
    if missing := [_unknown_train(scene, n) for n in _needs(command) if not scene.state.train(n)]:
        return refuse(*missing)
    if about_a_train := _ABOUT_A_TRAIN.get(type(command)):
        return about_a_train(scene, command, scene.state[_needs(command)[0]])
    if other := _OTHERS.get(type(command)):
        return other(scene, command)
    if isinstance(command, c.AlarmCommand):
        return working.work_alarm(scene, command)
    if isinstance(command, c.ReportReady) and (alarm := scene.state.alarm_of(command.train)):
        ready, train = working.report_ready(alarm), scene.state.train(command.train)
        repaired = judging.report(scene, command).events if train and train.failed else ()
        return accept(*ready.events, *repaired) if repaired else ready
    assert isinstance(command, c.Report), command
    return judging.report(scene, command)


def _needs(command: c.Command) -> tuple[str, ...]:
    """The trains that must be on the board."""
    if type(command) in _ABOUT_A_TRAIN and isinstance(command, c.TrainCommand):
        return (command.train,)
    if isinstance(command, c.CrossingCommand):
        return command.first, command.second
    if isinstance(command, c.ReplanCrossings):
        named = (*command.cancel, *command.plan)
        return tuple(dict.fromkeys(n for x in named for n in (x.first, x.second)))
    return ()


def _unknown_train(scene: Scene, number: str) -> Reason:
    if scene.state.stray(number):
        return unresolved(number)
    return because("unknown_train", step(c.OpenTrain, train=number), train=number)

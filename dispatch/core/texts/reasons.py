"""Each reason code has its sentence here. A `{name}` is filled from the reason's facts."""

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from dispatch.core.texts.bad_input import BAD_INPUT
from interlocking.layout import Layout
from interlocking.verdict import Reason
from interlocking.wording import fill

_TOO_EARLY = _("It may come out at most {hours} hours before the possession: from {time}.")
_REFIT = _("The possessions are {hours} hours or more apart, so it must be back by {time}.")

TEXTS = {
    **BAD_INPUT,
    # The train
    "unknown_train": _("Train {train} is not on the board."),
    "number_in_use": _("The number {train} is in use."),
    "not_even": _("A train from {origin} to {place} needs an odd number, and {train} is even."),
    "not_odd": _("A train from {origin} to {place} needs an even number, and {train} is odd."),
    "no_route": _("There is no run from {origin} to {place}."),
    "not_a_station": _("{place} is not a station where a train can start, end or be held."),
    "cannot_continue": _("Train {other} has not arrived at {place}, or holds leave to go on."),
    "not_on_route": _("{place} is not ahead of train {train}."),
    "holds_leave": _("Train {train} holds leave toward {place}."),
    "run_over": _("Train {train} has ended its run at {place}."),
    "run_not_over": _("Train {train} has not ended its run."),
    "not_checked_in": _("The driver of train {train} has not checked in."),
    "keys_missing": _("The keys of train {train} have not been confirmed."),
    "order_undelivered": _("Train {train} has not yet received written order {numbers}."),
    # Leave
    "not_next_station": _("The next station of train {train} is {following}, not {place}."),
    "not_arrived": _("The arrival of train {train} at {place} has not been reported."),
    "not_approaching": _("Train {train} holds no authority toward {place}."),
    "no_permission": _("Train {train} has no permission toward {place}."),
    "no_permission_needed": _("No permission is asked for from {origin} to {place}."),
    "nothing_requested": _("Nobody has asked permission for train {train}."),
    "beyond_permission": _("The permission of train {train} toward {place} has another limit."),
    "authority_held": _("Train {train} already holds an authority toward {place}."),
    "no_authority": _("Train {train} holds no authority to read back."),
    "no_leave": _("Train {train} holds no permission or authority."),
    "not_read_back": _("The authority of train {train} has not been read back."),
    "misheard_heard_train": _("Wrong read-back: the authority is for train {given}."),
    "misheard_to": _("Wrong read-back: train {train} may run toward {given}, not {heard}."),
    "misheard_limit": _("Wrong read-back: train {train} repeated another limit at {place}."),
    "not_standing": _("The crew has not confirmed that train {train} stands."),
    "already_left": _("Train {train} has left {place}."),
    "not_under_way": _("Train {train} is not out on the line, or is setting back already."),
    "no_check_signal": _("{place} has no check signal."),
    "no_such_track": _("This train cannot enter track {track} at {place}."),
    "must_stop": _("Train {train} must stop at {place}: its direction may not run through."),
    "booked_stop": _("Passenger train {train} is booked to stop at {place}."),
    "past_the_signal": _("Train {train} stands beyond the signal of {place}, so admit it."),
    "out_on_the_line": _("Train {train} stands out on the line. First bring it into a station."),
    # The way
    "obstructed": _("The way is obstructed ({where}): {note}"),
    "section_held": _("Train {other} holds the section {section}."),
    "track_held": _("Train {other} holds track {track} at {place}."),
    "simultaneous_entry": _("Train {other} has leave to enter {place}, and is not in yet."),
    "stray_in_station": _("Irregular train {other} may be in {place}."),
    "jam": _("The line would jam: these trains could not all get through: {trains}."),
    # Crossings
    "crossing_not_planned": _(
        "Train {train} would cross train {other} at {place}, which is neither booked nor planned."
    ),
    "second_to_signal": _(
        "Train {train} enters {place} second, after train {other}: only to the check signal."
    ),
    "first_not_arrived": _("The arrival of the first train, {other}, at {place} is not reported."),
    "alighting_not_done": _("Train {other} has not reported that alighting at {place} is over."),
    "crossing_pending": _("Train {train} waits at {place} for train {other} to cross."),
    "too_long_for_first": _("Train {train} ({length} m) is too long to enter {place} first."),
    "no_crossing_here": _("Trains cannot cross at {place}."),
    "same_direction": _("Trains {train} and {other} run the same way."),
    "cannot_meet": _("Train {train} does not run to {place}, or holds leave beyond it."),
    "crossing_elsewhere": _("Trains {train} and {other} are to cross at {place}."),
    "second_may_enter": _("Train {train} is in {place} or may enter it, so cannot be second."),
    "same_track": _(
        "Train {other} stands on track {track}, which {train} needs: send it off first."
    ),
    "no_such_crossing": _("Trains {train} and {other} have no crossing at {place}."),
    "crossing_under_way": _("Trains {train} and {other} are both at {place} or on their way."),
    # Irregularities
    "unknown_number": _("No train {train} is on the board."),
    "moved_without_authority": _("Train {train} moved without an authority."),
    "moved_before_read_back": _("Train {train} moved before its authority was read back."),
    "beyond_authority": _("Train {train} is reported where its authority does not reach."),
    "entered_without_admission": _("Train {train} passed the check signal without admission."),
    "arrival_not_reported": _("Train {train} reports from a station, but is not known to be in."),
    "still_irregular": _("Where train {train} is has yet to be established."),
    "train_irregular": _("Train {train} is irregular: first establish where it stands."),
    "not_irregular": _("Train {train} has no irregularity to resolve."),
    "train_exists": _("Train {train} exists: it was last known at {place}. Say where it stands."),
    "nothing_to_couple": _("Train {train} cannot lawfully have reached such a train to couple to."),
    "contradicts_its_end": _(
        "Train {train} is recorded as arrived or coupled, but this report puts it elsewhere."
    ),
    "contradicts_the_record": _(
        "Train {train} is reported on ground that it is recorded as having left."
    ),
    "late_leave_does_not_fit": _(
        "This leave does not fit where train {train} is recorded, so all that it reaches is held."
    ),
    # Stops, failures and obstructions
    "stop_ordered": _("Train {train} was ordered to stop, and has not reported standing."),
    "train_failed": _("Train {train} has failed, and has not been reported ready."),
    "position_needed": _("It is not known where train {train} stands. Give its chainage."),
    "not_where_allowed": _(
        "The leave of train {train} does not reach that chainage. Record the stop as a report."
    ),
    "no_obstruction_there": _("No obstruction stands there ({where})."),
    "which_obstruction": _("Say whether this is the obstruction that is cleared ({where}): {note}"),
    # Taking a report back
    "nothing_to_retract": _("Train {train} has no report from the last 12 hours to take back."),
    "ground_given_away": _(
        "Ground that train {train} holds again has since been given to another train or to work."
    ),
    "whereabouts_in_doubt": _("Without that report, it is not known where train {train} is."),
    # After a restore
    "line_not_confirmed": _(
        "The journal was restored from a backup. First confirm where every train is."
    ),
    "train_not_confirmed": _("It is not confirmed that train {train} is where the board shows it."),
    "rest_not_confirmed": _("It is not confirmed that nothing else is on the line."),
    "failed_train_moved": _("Train {train} has failed, and must not move without new leave."),
    "orders_for_way_back": _(
        "Train {train} needs orders for the way back: record where it stands."
    ),
    "awaits_rescue": _("Train {train} waits for its rescue."),
    # Work
    "held_by_possession": _("{holder} has a possession of {where}, due back at {until}."),
    "held_by_release": _("The lock at {where} is released to {holder}, due back at {until}."),
    "held_by_shunting": _("{holder} is shunting at {where}, due to end at {until}."),
    "held_by_booking": _("{holder} is at work at {where}, due to end at {until}."),
    "not_secured": _("Nobody has confirmed that the vehicles at {place} are secured."),
    "light_vehicle_ahead": _("Light vehicle {other} must leave {place} first."),
    "points_not_set": _("Light vehicle {train} needs the lock at {place} released for it."),
    "on_a_siding": _("Train {train} stands on siding {track}, and must first shunt out."),
    "no_lock_here": _("{place} has no lock for the dispatcher to release."),
    "lock_not_released": _("The lock at {place} has not been released."),
    "leave_at_station": _("Train {other} holds leave to or from {place}."),
    "not_standing_at": _("Train {train} does not stand at {place}."),
    "not_neighbours": _("{origin} and {place} are not neighbouring stations."),
    "no_consent": _("The signaller at {place} has not consented."),
    "track_too_short": _("Train {train} does not fit on track {track}."),
    "overtaking_needs_emergency": _(
        "Train {train} may take track {track}, the other direction's, only in an emergency."
    ),
    "not_the_holder": _("{where} is held by {holder}, and {name} cannot give it back."),
    "no_possession": _("There is no possession of {origin} – {place}."),
    "no_such_work": _("Work {number} is over, or is not ended this way."),
    "no_such_restriction": _("There is no speed restriction {number}."),
    "foreman_not_listed": _("{name} is not on the list of foremen, so must book in person."),
    "number_not_listed": _("{phone} is not the listed number of {name}."),
    "recorder_failed": _("The voice recorder has failed, so work is booked only in person."),
    "signal_failed": _("Check signal {device} at {place} has failed: leave reaches only to it."),
    "no_business_on_line": _(
        "Train {train} is neither a rescue for a failed train "
        "nor a works train for a possession there."
    ),
    "no_foremans_consent": _("{holder}, who holds {where}, has not consented."),
    # Lines with rules of their own
    "no_permit": _("The written permit of train {train} has not been recorded."),
    "permit_too_late": _("A permit must be asked for {days} days before; this was on {day}."),
    "no_shunting_leader": _("Train {train} has named no shunting leader or chief conductor."),
    "train_too_long": _(
        "Train {train} is {length} m long, and the line takes {most} m. "
        "A rescue with its load is exempt, if its new number is opened as a rescue."
    ),
    "one_train_only": _("Train {other} is on the line, which takes only one train."),
    "poor_visibility": _("In poor visibility, train {train} may not enter an occupied track."),
    "junction_in_use": _("Train {other} is on the junction's other line: {section}."),
    "only_to_junction": _(
        "Train {train} runs only to the signal at {place}, and is then admitted."
    ),
    "cannot_stable": _("Train {train} cannot be shut away at {place}: it must leave the line."),
    "no_shunting_toward_line": _("Shunting toward the open line is not allowed here."),
    "controller_not_named": _("The line controller must consent first: note their name."),
    "nothing_to_count_back": _("Train {train} has not arrived with anything that was lent to it."),
    "junction_not_reported": _(
        "Train {train} is beyond {place}, but has not reported that it cleared the points."
    ),
    "count_back_owed": _("What train {train} was lent must be counted back."),
    "no_flat_crossing": _("No other railway crosses this line."),
    "held_by_crossing": _(
        "{holder} has consent to cross, and the track is not yet checked: {where}."
    ),
    "barrier_failed": _("Barrier {device} is out of order, so the narrow gauge may not cross."),
    "no_gap": _("A train is due before it would be over. The next gap begins at {time}."),
    "not_reported_clear": _("{holder} has not reported the crossing over."),
    "walk_the_track": _("In poor visibility, the track must be walked."),
    "key_needs_consent": _("{key} is locked in until the dispatcher consents to the crossing."),
    "key_locked_in": _("{key} is freed only by {other}, which has not been taken."),
    "key_goes_back_first": _("{other} must go back before {key}."),
    # The office
    "cannot_withdraw_order": _(
        "Order {number} of train {train} is not a free order that is pending."
    ),
    "no_keys_in_stock": _("{place} has no full set of keys in stock."),
    "key_out": _("{key} has been with {holder} since {since}."),
    "key_not_out": _("Nobody holds {key}."),
    "desk_held": _("{holder} holds this desk."),
    # Warnings
    "too_soon": _("Train {train} can hardly have got there before {time}."),
    "leaves_early": _("Train {train} is not due to leave until {time}."),
    "left_before_leave": _("This time is before {time}, when train {train} was given its leave."),
    "last_heard_standing": _("Train {train} was last reported standing on the open line."),
    "fault_stands": _("A fault stands at {place} that no rule covers: {device}."),
    "line_clear_owed": _("{place} has not yet been given line-clear for train {train}."),
    "clock_set_back": _(
        "The server's clock has gone back: entry {number} was written at {time}."
        " The entries' numbers give their order. Check the clock, and tell your admin."
    ),
    "out_of_order": _(
        "This is earlier than entry {number}, at {time}: check the time and the order."
    ),
    "people_at_work": _("{holder} is working at {where}."),
    "warn_holder": _("Warn {holder} at once, who is working at {where}."),
    "device_unknown": _("“{device}” at {place} goes in the fault book, but no rule knows it."),
    "correction_changes_nothing": _(
        "A correction frees nothing and holds nothing. "
        "If a train is not where it is shown, record that."
    ),
    "day_not_over": _("The day is not over: later entries are not covered."),
    "already_recorded": _("This is recorded already; nothing changed."),
    "late_check_in": _("Train {train} checked in less than {minutes} minutes before departure."),
    "longer_than_track": _(
        "Train {train} is longer than its track at {place}, and will hold the section behind it."
    ),
    "length_unknown": _("The length of train {train} is not known: see that it fits at {place}."),
    "tail_in_section": _("Train {train} holds the section {section} until it has left."),
    "shares_section": _(
        "Train {other} holds the section {section} too: neither may move toward the other."
    ),
    "tell_of_meeting": _(
        "Tell train {other}, which may enter {place}, that it meets a train there."
    ),
    "no_alarm": _("No alarm stands under the number {name}."),
    "alarm_unassigned": _("The alarm has no train number yet."),
    "not_inspected": _("The inspection has not been recorded."),
    "not_reported_ready": _("The train operator has not reported the train ready."),
    "stopped_by_alarm": _("Train {train} is stopped by an alarm until it is released."),
    "not_for_a_station": _("This alarm does not stop the train at a station."),
    "not_only_r1": _("A train goes on to an inspection point only after R1 alone."),
    "point_not_ahead": _("{place} is not ahead of train {train}."),
    "steps_left": _("Steps of the alarm that are not recorded: {count}."),
    "too_early_hot_box": _TOO_EARLY,
    "too_early_wheel_load": _TOO_EARLY,
    "refit_hot_box": _REFIT,
    "refit_wheel_load": _REFIT,
    "frees_nothing": _("A report from {place} frees no section."),
    "stop_train": _("Stop train {other} at once: it may run into danger."),
    "warn_train": _("Warn train {other} now: it has leave, and does not know what lies ahead."),
    "not_told": _("Its crew has not been told: {what}"),
    "goes_on_sight": _("The crew must be told: {what}"),
    "taken_as_repaired": _("Train {train} had failed. This records that it can move again."),
    "tail_taken_as_clear": _(
        "This says that the whole of train {train} has left, and frees the section behind it."
    ),
    "taken_as_inside": _(
        "This says that the whole of train {train} is inside the station, and frees {section}."
    ),
    "recorded_as_left": _(
        "Train {train} is recorded as having left {place}. If it has not, take that report back."
    ),
    "dated_before": _(
        "This is dated before {time}, when train {train} was last given leave or located. "
        "It frees nothing. Ask the crew where the train is now."
    ),
    "recorded_as_ended": _(
        "Train {train} is recorded as arrived or coupled, and has left the board. Ask its crew "
        "where it stands, and take that report back if it was wrong."
    ),
    "on_the_crossing": _("Train {other} may stand across the narrow-gauge track."),
    "overtaken": _(
        "This is dated before an entry of {time} that it would undo, so it frees nothing. "
        "If it is true now, record it again with no time."
    ),
    "failure_overtaken": _(
        "Train {train} is not shown as failed. If it still cannot move, record its failure again "
        "with no time."
    ),
    "late_leave_held": _("Train {train} already holds all that this leave gave it."),
    "later_report_stands": _(
        "Entry {number} has since said where the train is, so the train stays as shown."
    ),
    "track_not_named": _(
        "Train {train} holds no track on the board. If it stands on a running track, name that."
    ),
    "track_in_doubt": _(
        "It is not known which track train {train} stands on, so each that it may be on is held. "
        "Record where it stands, with its track."
    ),
    "not_known_complete": _(
        "Train {train} keeps its section. If the whole train is inside {place}, record its arrival."
    ),
    "obstruction_stands": _("The obstruction stands until it is reported cleared ({where})."),
    "wreck_inside": _("Tell {holder} that train {other} stands inside the possession."),
    "alarmed_vehicles": _(
        "Train {other} has ended at {place} under an alarm. "
        "Ask whether train {train} has any of its vehicles."
    ),
}


def text_of(reason: Reason) -> str:
    return fill(gettext(TEXTS[reason.code]), reason.facts)


def rule_of(layout: Layout | None, reason: Reason) -> str:
    if layout and reason.code in layout.citations:
        return f"{layout.rulebook} {layout.citations[reason.code]}"
    return gettext("Forgalom's own rule")

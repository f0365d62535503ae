"""The names of commands and conditions."""

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from interlocking.verdict import Outcome, Remedy
from interlocking.wording import fill

COMMANDS = {
    "open_train": _("Open a train"),
    "cancel_train": _("Cancel the train"),
    "cut_short": _("Cut the run short"),
    "stable_train": _("Vehicles stabled"),
    "check_in": _("Check-in"),
    "confirm_keys": _("Confirm the keys"),
    "request_permission": _("Ask permission"),
    "decline_permission": _("Decline permission"),
    "give_permission": _("Give permission"),
    "give_authority": _("Give authority"),
    "allow_pass": _("Let it run through"),
    "confirm_read_back": _("Read-back"),
    "cancel_authority": _("Withdraw leave"),
    "admit": _("Admit"),
    "set_back": _("Set back"),
    "plan_crossing": _("Plan a crossing"),
    "cancel_crossing": _("Cancel the crossing"),
    "deliver_order": _("Deliver the written order"),
    "report_departure": _("Departure"),
    "report_stop_at_signal": _("Stopped at the signal"),
    "report_arrival": _("Arrival"),
    "report_passed": _("Passed"),
    "report_alighting_done": _("Alighting is over"),
    "report_stop": _("Stopped on the line"),
    "report_delay": _("Delay"),
    "resolve_irregularity": _("Resolve the irregularity"),
    "add_note": _("Note in the journal"),
}

CONDITIONS = {
    "whereabouts_known": _("The train has no irregularity"),
    "checked_in": _("The driver has checked in"),
    "carries_keys": _("The keys are on board"),
    "orders_delivered": _("No written order is waiting"),
    "within_permission": _("The permission covers it"),
    "section_free": _("The section is free"),
    "way_back_free": _("The way back is free"),
    "track_free": _("The track is free"),
    "enters_alone": _("No other train is entering"),
    "no_stray_in_station": _("No irregular train in the station"),
    "crossing_arranged": _("No unplanned crossing"),
    "second_stops_at_signal": _("It need not wait at the signal"),
    "first_has_arrived": _("The first train is in"),
    "alighting_over": _("No alighting to wait for"),
    "first_fits_its_track": _("The train's length allows it"),
    "partner_has_arrived": _("The crossing train is in"),
    "may_run_through": _("It may run through here"),
    "no_jam": _("Every train can still get through"),
    "place_has_a_loop": _("Trains can cross there"),
    "trains_will_meet_there": _("Both trains are heading there"),
    "no_other_crossing": _("They have no crossing elsewhere"),
    "second_can_wait": _("The second can still be held"),
    "number_free": _("The number is free"),
    "number_suits_route": _("The number suits the direction"),
    "vehicles_at_hand": _("The vehicles are there"),
    "berth_free": _("The track is free"),
}


def title(do: str) -> str:
    return gettext(COMMANDS[do])


def condition(name: str) -> str:
    return gettext(CONDITIONS[name])


def place_of(action: Remedy) -> str:
    return next(filter(None, map(action.fields.get, ("to", "place", "from"))), "")


def where(action: Remedy) -> str:
    """The place that an action concerns, with its limit or its order of entry."""
    fields, place = action.fields, place_of(action)
    if fields.get("limit") == "signal":
        return fill(gettext("{place}, to the signal"), {"place": place})
    if action.do == "plan_crossing" and "second" in fields:
        return fill(gettext("{place}, {first} first"), {"place": place, "first": fields["first"]})
    return place


def caption(action: Remedy) -> str:
    """Such as `Give authority: 32224, Szokolya, to the signal`."""
    trains = (action.fields.get(name) for name in ("train", "first", "second"))
    subject = ", ".join(filter(None, [*trains, where(action)]))
    return f"{title(action.do)}: {subject}" if subject else title(action.do)


def attempt(action: Remedy, outcome: Outcome) -> str:
    """For the record of a command that changed nothing."""
    text = gettext("Refused – {what}.") if outcome == "refused" else gettext("Repeated – {what}.")
    return fill(text, {"what": caption(action)})

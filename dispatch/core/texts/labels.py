"""These are the names that the user sees for commands, conditions and duties."""

from typing import TYPE_CHECKING

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

from interlocking.commands import BY_NAME, OnAStretch
from interlocking.events import OldEntryNoted
from interlocking.verdict import Action, Decision
from interlocking.wording import fill

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

COMMANDS: dict[str, "StrOrPromise"] = {}
"""Each dialog adds its command's title here as the program starts."""
_OTHER_ENTRIES = {
    "replan_crossings": _("Take up the advice"),
    "change_line": _("Change to the line"),
    "restore": _("Restore from a backup"),
    "same_vehicles": _("Report under its vehicles' old number"),
}

QUESTIONS = {
    "advise": _("Advice"),
    "find_path": _("When can an extra train run?"),
    "find_gap": _("When is there a gap for work?"),
}

CONDITIONS = {
    "whereabouts_known": _("The train has no irregularity"),
    "checked_in": _("The driver has checked in"),
    "carries_keys": _("The keys are on board"),
    "orders_delivered": _("No written order is waiting"),
    "within_permission": _("The permission covers it"),
    "section_free": _("The section is free"),
    "way_there_clear": _("Its way to that station is clear"),
    "station_under_it_locked": _("Nobody is shunting where it stands"),
    "no_obstruction": _("No obstruction is in the way"),
    "no_stop_pending": _("It has reported standing"),
    "fit_to_run": _("It is fit to run"),
    "line_confirmed": _("Every train is confirmed since the restore"),
    "track_free": _("The track is free"),
    "nothing_in_front_of_it": _("Nothing stands in front of it on its track"),
    "enters_alone": _("No other train is entering"),
    "no_stray_in_station": _("No irregular train in the station"),
    "crossing_arranged": _("No unplanned crossing"),
    "second_stops_at_signal": _("It need not wait at the signal"),
    "first_has_arrived": _("The first train is in"),
    "alighting_over": _("No alighting to wait for"),
    "first_fits_its_track": _("The train's length allows it"),
    "partner_has_arrived": _("The crossing train is in"),
    "may_run_through": _("It may run through here"),
    "no_jam": _("It jams no train"),
    "place_has_a_loop": _("Trains can cross there"),
    "trains_will_meet_there": _("Both trains are heading there"),
    "no_other_crossing": _("They have no crossing elsewhere"),
    "second_can_wait": _("The second can still be held"),
    "each_has_a_track": _("Each has a track of its own"),
    "has_permit": _("It has the written permit"),
    "has_shunting_leader": _("It has a shunting leader"),
    "short_enough": _("It is not too long for the line"),
    "alone_on_the_line": _("No other train is on the line"),
    "can_see_the_train_ahead": _("Visibility is good"),
    "junction_clear": _("The junction's other line is empty"),
    "nothing_crosses": _("The narrow gauge is not crossing"),
    "no_shunting_in_the_station": _("Nobody is shunting in the station"),
    "crossing_is_clear": _("Nothing stands on the crossing"),
    "barriers_work": _("The barriers work"),
    "number_free": _("The number is free"),
    "number_suits_route": _("The number suits the direction"),
    "vehicles_at_hand": _("The vehicles are there"),
    "berth_free": _("Its track can take it"),
    "knows_the_line": _("The crew knows of every restriction"),
    "no_work_on_the_way": _("No work closes the way"),
    "station_ahead_locked": _("Nobody is shunting at the station ahead"),
    "station_left_in_order": _("No work at this station holds it back"),
    "no_light_vehicle_ahead": _("It holds up no light vehicle"),
    "not_being_shunted": _("It is not being shunted"),
    "released": _("No alarm stops it"),
    "may_come_in": _("Its alarm lets it come in"),
    "has_a_train": _("The alarm has its train"),
    "inspected": _("It has been inspected"),
    "reported_ready": _("It has been reported ready"),
    "on_a_running_track": _("It stands on a running track"),
    "check_signal_works": _("The check signal works"),
    "has_business_on_the_line": _("It is wanted on the open line"),
    "nothing_holds_it": _("No train or other work is in the way"),
    "station_at_rest": _("No train holds leave to or from there"),
    "nobody_else_at_work": _("Nobody else holds it"),
    "train_is_there": _("The train stands there"),
    "lock_is_released": _("The lock is released"),
    "foreman_is_listed": _("The foreman and the number are listed"),
    "recorder_works": _("The voice recorder works"),
}

DUTIES = {
    "tell_halt": _("Tell the departure time"),
    "line_clear": _("Give line-clear"),
    "tell_desk": _("Tell the neighbour"),
    "report_fault": _("Report the fault for repair"),
    "report_seal": _("E-mail the station master about the seal"),
    "ask_securing": _("Ask whether the vehicles are secured"),
    "tell_worker": _("Warn of the train"),
    "ask_arrival": _("Ask the driver to report the arrival"),
    "count_back": _("Count back"),
    "warn_crew": _("Warn the crew"),
    "incident": _("Act on the incident"),
}

REMARKABLE = {
    "refused": _("refusals"),
    "irregular": _("irregular reports"),
    "alarm": _("detector alarms"),
    "overrun": _("overruns"),
    "correction": _("corrections"),
    "retraction": _("reports taken back"),
    "restore": _("restores"),
    "late": _("late entries"),
    "incident": _("incidents"),
    "warning": _("reports recorded against a warning"),
    "exception": _("other exceptions"),
}

SITUATION = {
    "alarms": _("Alarms"),
    "notes": _("Notes for the next shift"),
    "trains": _("Trains"),
    "crossings": _("Crossings"),
    "orders": _("Written orders"),
    "works": _("Work and restrictions"),
    "faults": _("Faults"),
    "keys": _("Keys out"),
    "duties": _("Duties"),
}

WORKS = {
    "possession": _("Possession"),
    "release": _("Lock released"),
    "shunting": _("Shunting"),
    "booking": _("Work"),
    "crossing": _("Narrow gauge"),
}


def title(do: str) -> str:
    return str(COMMANDS[do]) if do in COMMANDS else gettext(_OTHER_ENTRIES[do])


def report(do: str, where: str) -> str:
    """Describe a report in a few words, such as `arrival, Szokolya`."""
    if do == "retract_report":
        return gettext("a report was taken back")
    if do == "coupling_in_doubt":
        return gettext("its rescue may not have coupled to it")
    return ", ".join(filter(None, [title(do).lower(), where]))


def question(do: str) -> str:
    return gettext(QUESTIONS[do])


def duty(kind: str) -> str:
    return gettext(DUTIES[kind])


def work(kind: str) -> str:
    return gettext(WORKS[kind])


def situation_group(group: str) -> str:
    return gettext(SITUATION[group])


def condition(name: str) -> str:
    return gettext(CONDITIONS[name])


def place_of(action: Action) -> str:
    fields = action.fields
    if issubclass(BY_NAME[action.do], OnAStretch) and fields.get("from") != fields.get("to"):
        return " – ".join(filter(None, (fields.get("from"), fields.get("to"))))
    return next(filter(None, map(fields.get, ("to", "place", "from", "key"))), "")


def where(action: Action) -> str:
    """Return the place that an action concerns, with its limit or its order of entry."""
    fields, place = action.fields, place_of(action)
    if fields.get("limit") == "signal":
        return fill(gettext("{place}, to the signal"), {"place": place})
    if fields.get("kind") == "rescue" and "continues" not in fields:
        return gettext("rescue")
    if fields.get("limit") == "line":
        return fill(gettext("toward {place}, onto the line"), {"place": place})
    if action.do == "plan_crossing" and "second" in fields:
        return fill(gettext("{place}, {first} first"), {"place": place, "first": fields["first"]})
    if action.do == "plan_crossing" and "first" in fields:
        return gettext("with another train")
    return place


def caption(action: Action) -> str:
    """Describe an action, as in `Give authority: 32224, Szokolya, to the signal`."""
    trains = (
        action.fields.get(name)
        for name in ("train", "first", "second")
        if (action.do, name) != ("plan_crossing", "first")
    )
    subject = ", ".join(filter(None, [*trains, where(action)]))
    return f"{title(action.do)}: {subject}" if subject else title(action.do)


def attempt(action: Action, decision: Decision) -> str:
    """Return the journal's sentence for a command that changed nothing."""
    if decision.outcome == "refused":
        text = gettext("Refused – {what}.")
    elif OldEntryNoted() in decision.events:
        text = gettext("Overtaken by later entries, so it changes nothing – {what}.")
    else:
        text = gettext("Repeated – {what}.")
    return fill(text, {"what": caption(action)})


def command_choices() -> list[tuple[str, str]]:
    titles = ((do, title(do)) for do in (*COMMANDS, *_OTHER_ENTRIES))
    return [("", "–"), *sorted(titles, key=lambda pair: pair[1])]


def remarkable(kind: str) -> str:
    return gettext(REMARKABLE[kind])

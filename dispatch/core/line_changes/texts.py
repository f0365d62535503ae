"""These are the editor's sentences for flaws and clashes, and the rule switches' labels."""

from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _

FLAWS = {
    "name_twice": _("The name {name} is used twice."),
    "bad_name": _("The name {name} is empty, or has stray spaces or control characters."),
    "unknown_place": _("{part}: the line has no place named {name}."),
    "unknown_desk": _("{part}: the line has no desk with the code {name}."),
    "unknown_key": _("{part}: the line has no key named {name}."),
    "contact_twice": _(
        "Two telephone numbers are named {name}. Tell them apart, for example by adding “mobile”."
    ),
    "bad_phone": _(
        "{name}: {phone} cannot be dialled from a mobile. Give every digit of the public number, "
        "as in +36 1 000 0000 or 06-30/000-0000, with only spaces, hyphens or slashes between them."
    ),
    "no_dispatcher": _("The line needs a dispatcher's desk."),
    "two_dispatchers": _("Only one desk can be the dispatcher's, not all of: {names}."),
    "no_home": _("Desk {desk} needs a staffed station of its own."),
    "key_frees_itself": _("{key} could never be taken: the keys that free it lead back to it."),
    "no_flat_crossing": _("{key} needs consent, but the line has no flat crossing."),
    "no_limits": _("The detector {name} needs at least one limit."),
    "no_first_stop": _("Detectors need exactly one first station to stop at in each direction."),
    "out_of_range": _("{name}: {value} is not between {least} and {most}."),
    "ends_before_start": _("{place} ends before it starts."),
    "no_running_track": _("{place} needs a running track for each direction."),
    "keys_from_unstaffed": _("{place}: {other} cannot lend keys, as it is not a staffed station."),
    "signal_far_away": _("Signal {signal} at {chainage} is more than 3 km from {place}."),
    "signal_faces_away": _("{place}: check signal {signal} is at the wrong end for its direction."),
    "two_check_signals": _("{place}: {signal} is a second entry check signal for one direction."),
    "section_at_halt": _("Section {section} cannot end at {place}, which is a halt."),
    "section_backwards": _("Section {section}: the second place must lie wholly beyond the first."),
    "too_few_stations": _("The line needs at least two stations."),
    "two_ways_in": _("Two sections lead into {place}. A line may branch, but not rejoin."),
    "two_main_lines": _("Two sections lead on from {place}. Mark one as a branch."),
    "main_after_branch": _("Section {section} continues a branch, so mark it as a branch."),
    "not_joined": _("No sections join {place} to the start of the line."),
    "junction_at_end": _("The junction {place} needs a section on each side."),
    "overlap": _("The chainages of {place} and {other} overlap."),
    "bad_divergence": _("{place} must be a junction, and {other} the next station beyond it."),
    "off_the_line": _("{name}: the chainage {chainage} is not on the line."),
    "not_neighbours": _("{name}: {place} and {other} are not neighbouring stations."),
    "two_flat_crossings": _(
        "A line can have only one flat crossing: a consent does not say which."
    ),
    "unprotected": _("{name} lies neither in {place} nor on the way to {other}."),
}

THINGS = {
    "place": _("The name or kind of {name}"),
    "station": _("The place {name}"),
    "track": _("The track {name}"),
    "section": _("The section {name}"),
    "route": _("The order of the stations"),
    "device": _("The device {name}"),
    "key": _("The key {name}"),
    "desk": _("The desk {name}"),
}

HOLDERS = {
    "train": _("train {who}"),
    "work": _("work ({who})"),
    "key": _("a key that is out ({who})"),
    "obstruction": _("an obstruction ({who})"),
    "restriction": _("a speed restriction ({who})"),
    "fault": _("a fault ({who})"),
    "duty": _("a duty ({who})"),
    "alarm": _("an alarm ({who})"),
    "shift": _("a shift ({who})"),
}

SWITCHES = {
    "needs_check_in": _("Drivers must check in"),
    "check_in_lead_min": _("Check-in, minutes before departure"),
    "check_in_in_journal": _("Check-ins go in the journal"),
    "needs_shunting_leader": _("Each train needs a shunting leader"),
    "needs_keys": _("Each train must carry keys"),
    "standard_set": _("A train's set"),
    "lends_keys": _("The set is lent to each train, and counted back"),
    "permit_notice_days": _("A permit is needed, days ahead"),
    "standing_order": _("Each train gets the standing written order"),
    "one_train_only": _("Only one train may be on the line"),
    "rescue_onto_occupied_track": _("A rescue may enter an occupied track"),
    "max_length_m": _("Longest train, m"),
    "no_shunting_toward_line": _("No shunting toward the open line"),
    "has_interlocking": _("Arrivals are seen on an interlocking"),
    "tell_workers_of_trains": _("Workers are told of each train"),
    "stop_before_orders": _("A train must stand to take a written order"),
    "possession_needs_controller": _("A possession needs the controller's consent"),
    "numbered_columns": _("The journal has numbered columns"),
    "average_speed_kmh": _("Average speed with no timetable, km/h"),
    "overdue_after_min": _("A train is overdue after, minutes"),
}


def switch_label(name: str) -> str:
    return gettext(SWITCHES[name]) if name in SWITCHES else name.replace("_", " ").capitalize()

"""Find the reasons why a line cannot be saved, and word them in the admin's language."""

from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext

from dispatch.core.line_changes.texts import FLAWS, HOLDERS, THINGS
from dispatch.core.texts.reasons import TEXTS
from dispatch.models import Posting, Role
from interlocking.ground.in_use import can_run, clashes
from interlocking.layout import Layout
from interlocking.layout.checks import flaws
from interlocking.wording import fill
from journal.models import Journal
from lines import shipped
from lines.linefile import LineFile, suggestion
from lines.models import Line, Place, Stop
from lines.wording import faults_in

_MOST_NAMED = 5


def to_the_layout(layout: Layout, *, finished: bool = True) -> list[str]:
    found = (flaw for flaw in flaws(layout) if finished or not flaw.unfinished)
    return [fill(gettext(FLAWS[flaw.code]), flaw.facts) for flaw in found]


def to_the_file(file: LineFile, *, finished: bool) -> list[str]:
    """Return the objections that can be found without the database."""
    found = to_the_layout(file.layout, finished=finished)
    for key, own in file.own_wording.items():
        found += [f"wording.{key}: {fault}" for fault in faults_in(key, own.text)]
    known = set(TEXTS).union(*(shipped.layout(code).citations for code in shipped.CODES))
    for reason in sorted(file.layout.citations.keys() - known):
        message = gettext("The product has no such rule.") + suggestion(reason, known)
        found.append(f"citations.{reason}: {message}")
    return found


def to_the_change(line: Line, journal: Journal | None, old: Layout, new: Layout) -> list[str]:
    found = [*_postings(line), *_timetable(line, old, new)]
    if journal is None:
        return found
    if not line.in_service or old.code != new.code:
        found.append(gettext("A line in service stays in service, and keeps its code."))
    return [*_in_use(journal, old, new), *_removed_desks(journal, old, new), *found]


def to_deleting(place: Place) -> list[str]:
    trains = Stop.objects.filter(place=place).values_list("train__number", flat=True)
    message = gettext("{place} cannot be deleted, because a timetable uses it: {trains}.")
    return [fill(message, {"place": place, "trains": _short_list(list(trains))})] if trains else []


def _in_use(journal: Journal, old: Layout, new: Layout) -> Iterator[str]:
    holders = defaultdict(list)
    found = clashes(journal.state, old, new)
    # A clash with a train's route is reported only if no more exact clash explains it.
    for clash in [clash for clash in found if clash.thing != "route"] or found:
        thing = fill(gettext(THINGS[clash.thing]), {"name": ", ".join(clash.names)})
        holders[thing].append(fill(gettext(HOLDERS[clash.holder]), {"who": clash.who}))
    for thing, who in holders.items():
        message = gettext("{thing} cannot be changed now. It is in use: {holders}.")
        yield fill(message, {"thing": thing, "holders": _short_list(who)})


def _removed_desks(journal: Journal, old: Layout, new: Layout) -> Iterator[str]:
    """Refuse to remove a desk's code that the journal uses, since its pages are found by it."""
    kept = {desk.code for desk in new.desks}
    for desk in (desk for desk in old.desks if desk.code not in kept):
        # The `desk` column would not do: it has only the writing desk's name, which can change.
        if journal.entries.filter(stored_payload__contains=f'"desk":"{desk.code}"').exists():
            message = gettext("Desk {desk} has pages in the journal, so it and its code must stay.")
            yield fill(message, {"desk": desk.name})


def _postings(line: Line) -> Iterator[str]:
    for role, dispatcher in ((Role.DISPATCHER, False), (Role.SIGNALLER, True)):
        for posting in Posting.objects.filter(
            desk__line=line, desk__dispatcher=dispatcher, role=role
        ):
            message = gettext("{person} is posted here in another role ({posting}).")
            yield fill(message, {"person": posting.user, "posting": posting})


def _timetable(line: Line, old: Layout, new: Layout) -> Iterator[str]:
    """Refuse a layout in which a timetabled train's stations no longer make a run."""
    stops = defaultdict(list)
    rows = Stop.objects.filter(train__line=line)
    for train, number, place in rows.values_list("train", "train__number", "place__name"):
        stops[train, number].append(place)
    stations = {place.name for place in new.stations}
    broken = [
        number
        for (_, number), places in stops.items()
        if not can_run(new, number, tuple(place for place in places if place in stations))
    ]
    shapes = [(x.outbound, x.sections, [place.name for place in x.stations]) for x in (old, new)]
    if broken and shapes[0] != shapes[1]:
        message = gettext(
            "These timetabled trains would no longer have a time at each station of their run: "
            "{trains}. Change the timetable first."
        )
        yield fill(message, {"trains": _short_list(broken)})


def _short_list(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" (+{more})" if more > 0 else "")

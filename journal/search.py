"""Search entries, ignoring accents. SQLite cannot fold Ő, so entries store a folded text."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Q, QuerySet

from interlocking import commands as c
from interlocking.spelling import fold
from journal.models import Entry, Journal

LEAVE = "leave"
"""Searching for this kind finds every command that lets a train move or withdraws that."""
_LEAVE_COMMANDS = (
    c.LeaveForLeg,
    c.ConfirmReadBack,
    c.Admit,
    c.CancelAuthority,
    c.SetBack,
    c.OrderStop,
)
_KINDS_OF = {
    LEAVE: [do for do, command in c.BY_NAME.items() if issubclass(command, _LEAVE_COMMANDS)]
}


@dataclass(frozen=True)
class Search:
    first_day: date
    last_day: date
    train: str = ""
    person: str = ""
    kind: str = ""
    text: str = ""
    remarkable: bool = False


def find(journal: Journal, search: Search, by_phone: bool = True) -> QuerySet[Entry]:
    """Return the matching entries. Without `by_phone`, digits never match a driver's number."""
    entries = journal.entries.filter(day__range=(search.first_day, search.last_day))
    if search.train:
        entries = entries.filter(trains__contains=f" {search.train} ")
    if search.kind:
        entries = entries.filter(kind__in=_KINDS_OF.get(search.kind, [search.kind]))
    if search.remarkable:
        entries = entries.exclude(remarkable="")
    for word in fold(search.person).split():
        entries = entries.filter(folded_people__contains=word)
    for word in fold(search.text).split():
        entries = entries.filter(folded_text__contains=word)
        if not by_phone and any(map(str.isdigit, word)):
            may_hold_one = Q(kind__in=("check_in", "correct_entry"))
            entries = entries.exclude(may_hold_one & ~Q(trains__contains=f" {word} "))
    return entries

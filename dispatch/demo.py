"""The demo: a day of line 75, worked through the real service up to just before noon's crossing."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from dispatch import service
from dispatch.models import Posting, Role
from interlocking.desks import responsible_desk
from interlocking.steps import NextStep, next_steps
from interlocking.times import RAILWAY_TIME
from journal import chain
from journal.models import Journal
from journal.writing import Author
from lines import shipped
from lines.models import Line

LINE = "75"
CLOCK = datetime(2024, 12, 17, 11, 31, tzinfo=RAILWAY_TIME)

_CREW = {"driver": "Bemutató mozdonyvezető", "phone": "+36 30 000 0000"}
_AHEAD_OF_TIME = {
    "check_in": 3,
    "confirm_keys": 8,
    "request_permission": 2,
    "give_authority": 1,
}
"""How many minutes before it is due the demo's staff take a step."""


@dataclass(frozen=True)
class Account:
    username: str
    name: str
    role: Role
    place: str = ""
    relief: bool = False


ACCOUNTS = (
    Account("diosjeno", "Diósjenői forgalomirányító", Role.DISPATCHER, "Diósjenő"),
    Account("vac", "Váci szolgálattevő", Role.SIGNALLER, "Vác"),
    Account("dregelypalank", "Drégelypalánki szolgálattevő", Role.SIGNALLER, "Drégelypalánk"),
    Account("ddc", "DDC-szolgálattevő", Role.SIGNALLER, "DDC"),
    Account("valto", "Váltó forgalomirányító", Role.DISPATCHER, "Diósjenő", relief=True),
    Account("allomasfonok", "Állomásfőnök", Role.STATION_MASTER),
    Account("admin", "Rendszergazda", Role.ADMIN),
)


def resume() -> bool:
    """Set the clock going from the last entry. False if there is no demo yet."""
    journal = Journal.objects.filter(line__code=LINE).order_by("id").last()
    last = journal.entries.last() if journal else None
    if journal is None or last is None:
        return False
    _set_clock(journal, max(CLOCK, last.written_at))
    return True


@transaction.atomic
def start_the_day() -> Journal:
    line = shipped.install(LINE)
    _open_accounts(line)
    journal = line.journals.create()
    morning = CLOCK.replace(hour=3, minute=0)
    for account in ACCOUNTS:
        if account.place and not account.relief:
            who = {"desk": account.username, "person": account.name, "username": account.username}
            author = Author(account.name, account.username)
            service.execute(
                journal_id=journal.pk, raw={"do": "take_desk", **who}, by=author, now=morning
            )
    work_by_the_timetable(journal, morning, CLOCK)
    _set_clock(journal, CLOCK)
    return chain.current(LINE)


def work_by_the_timetable(journal: Journal, start: datetime, end: datetime) -> None:
    """Take each train's next step when it falls due, at the desk whose job it is."""
    now = start
    while True:
        journal.refresh_from_db()
        journal = service.catch_up(journal=journal, now=now)
        scene = service.scene_of(journal, now)
        ready = [next_ for next_ in next_steps(scene) if next_.waits_for is None]
        next_ = min(ready, key=_taken_at, default=None)
        if next_ is None or _taken_at(next_) > end:
            return
        now, action = max(now, _taken_at(next_)), next_.action
        desk = responsible_desk(scene, action)
        account = next(account for account in ACCOUNTS if account.username == desk)
        raw = {"do": action.do, **action.fields, **(_CREW if action.do == "check_in" else {})}
        author = Author(account.name, account.username)
        result = service.execute(journal_id=journal.pk, raw=raw, by=author, now=now)
        if result.outcome != "accepted":
            raise RuntimeError(f"the timetable cannot be worked: {raw}: {result.reasons}")


def _taken_at(next_: NextStep) -> datetime:
    return next_.due - timedelta(minutes=_AHEAD_OF_TIME.get(next_.action.do, 0))


def _set_clock(journal: Journal, moment: datetime) -> None:
    Journal.objects.filter(pk=journal.pk).update(clock_offset=moment - timezone.now())


def _open_accounts(line: Line) -> None:
    """They have no password, so nothing but the demo's own buttons can log them in."""
    for account in ACCOUNTS:
        admin = account.role == Role.ADMIN
        defaults = {"last_name": account.name, "password": "!", "is_active": True}
        user, _ = User.objects.update_or_create(
            username=account.username,
            defaults=defaults | {"is_staff": admin, "is_superuser": admin},
        )
        for desk in line.desks.filter(name=account.place) if account.place else line.desks.all():
            Posting.objects.update_or_create(user=user, desk=desk, defaults={"role": account.role})

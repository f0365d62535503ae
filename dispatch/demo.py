"""The demo: a morning on each shipped line, worked through the real service up to 11:31."""

from collections.abc import Mapping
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
from lines.models import Desk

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
    line: str = ""
    place: str = ""
    relief: bool = False


ACCOUNTS = (
    Account("diosjeno", "Diósjenői forgalomirányító", Role.DISPATCHER, "75", "Diósjenő"),
    Account("vac", "Váci szolgálattevő", Role.SIGNALLER, "75", "Vác"),
    Account("dregelypalank", "Drégelypalánki szolgálattevő", Role.SIGNALLER, "75", "Drégelypalánk"),
    Account("ddc", "DDC-szolgálattevő", Role.SIGNALLER, "75", "DDC"),
    Account("valto", "Váltó forgalomirányító", Role.DISPATCHER, "75", "Diósjenő", relief=True),
    Account(
        "zalaszentivan", "Zalaszentiváni forgalomszabályozó", Role.DISPATCHER, "24", "Zalaszentiván"
    ),
    Account("nagykallo", "Nagykállói szolgálattevő", Role.DISPATCHER, "112", "Nagykálló"),
    Account("nyiradony", "Nyíradonyi szolgálattevő", Role.SIGNALLER, "112", "Nyíradony"),
    Account("kallosemjen", "Kállósemjéni szolgálattevő", Role.SIGNALLER, "112", "Kállósemjén"),
    Account("lenti", "Lenti szolgálattevő", Role.DISPATCHER, "23", "Lenti"),
    Account("csomoder", "Csömödéri szolgálattevő", Role.SIGNALLER, "23", "Csömödér-Páka"),
    Account("redics", "Rédicsi szolgálattevő", Role.SIGNALLER, "23", "Rédics"),
    Account("szekesfehervar", "Fehérvári főrendelkező", Role.DISPATCHER, "30a", "Székesfehérvár"),
    Account("szabadbattyan", "Battyáni szolgálattevő", Role.SIGNALLER, "30a", "Szabadbattyán"),
    Account("polgardi", "Polgárdi szolgálattevő", Role.SIGNALLER, "30a", "Polgárdi-Ipartelepek"),
    Account("allomasfonok", "Állomásfőnök", Role.STATION_MASTER),
    Account("admin", "Rendszergazda", Role.ADMIN),
)

_INVENTED = {
    "do": "open_train",
    "kind": "freight",
    "length_m": 120,
    "note": "Kitalált vonat, csak a bemutatóhoz.",
}
_INVENTED_TRAINS = {
    "24": {"train": "49501", "from": "Zalabér-Batyk", "to": "Zalaszentgrót"},
    "112": {"train": "46502", "from": "Nagykálló", "to": "Nyíradony"},
}
"""Lines 24 and 112 have no regular trains."""


def resume() -> bool:
    """Set each line's clock going from its last entry. False if there is no demo yet."""
    if not all(Journal.objects.filter(line__code=code).exists() for code in shipped.CODES):
        return False
    for journal in map(chain.current, shipped.CODES):
        last = journal.entries.last()
        _set_clock(journal, max(CLOCK, last.written_at) if last else CLOCK)
    return True


@transaction.atomic
def start_the_day() -> None:
    lines = [shipped.install(code) for code in shipped.CODES]
    _open_accounts()
    for line in lines:
        _work_the_morning(line.journals.create())


def _work_the_morning(journal: Journal) -> None:
    code, morning = journal.line.code, CLOCK.replace(hour=3, minute=0)
    staff = [account for account in ACCOUNTS if account.line == code and not account.relief]

    def give(account: Account, raw: Mapping[str, object], now: datetime) -> None:
        author = Author(account.name, account.username)
        service.execute(journal_id=journal.pk, raw=raw, by=author, now=now)

    for account in staff:
        who = {"desk": account.username, "person": account.name, "username": account.username}
        give(account, {"do": "take_desk", **who}, morning)
    work_by_the_timetable(journal, morning, CLOCK)
    if code in _INVENTED_TRAINS:
        give(staff[0], _INVENTED | _INVENTED_TRAINS[code], CLOCK)
    _set_clock(journal, CLOCK)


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


def _open_accounts() -> None:
    """They have no password, so nothing but the demo's own buttons can log them in."""
    for account in ACCOUNTS:
        admin = account.role == Role.ADMIN
        defaults = {"last_name": account.name, "password": "!", "is_active": True}
        user, _ = User.objects.update_or_create(
            username=account.username,
            defaults=defaults | {"is_staff": admin, "is_superuser": admin},
        )
        own = Desk.objects.filter(line__code=account.line, name=account.place)
        for desk in own if account.place else Desk.objects.all():
            Posting.objects.update_or_create(user=user, desk=desk, defaults={"role": account.role})

"""The demo is a morning on each shipped line, worked through the real service up to 11:31."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from django.contrib.auth.models import User
from django.db import transaction

from dispatch.core import service
from dispatch.models import Pace, Posting, Role, Simulation
from dispatch.training.crews import work_until
from interlocking.times import RAILWAY_TIME
from journal import chain
from journal.models import Journal
from journal.writing import Author
from lines import shipped
from lines.models import Desk

CLOCK = datetime(2024, 12, 17, 11, 31, tzinfo=RAILWAY_TIME)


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


def has_crews() -> bool:
    return Journal.objects.order_by("id").values_list("simulated", flat=True).last() is True


def resume(*, crews: bool) -> bool:
    """Restart each line's clock from its last entry. Return false if there is no demo yet."""
    if not all(Journal.objects.filter(line__code=code).exists() for code in shipped.CODES):
        return False
    for journal in map(chain.current, shipped.CODES):
        last = journal.entries.last()
        _start_clock(journal, max(CLOCK, last.written_at) if last else CLOCK, crews)
    return True


@transaction.atomic
def start_the_day(*, crews: bool = True) -> None:
    lines = [shipped.install(code) for code in shipped.CODES]
    _create_accounts()
    for line in lines:
        journal = line.journals.create()
        _work_the_morning(journal)
        _start_clock(journal, CLOCK, crews)


def _work_the_morning(journal: Journal) -> None:
    code, morning = journal.line.code, CLOCK.replace(hour=3, minute=0)
    staff = [account for account in ACCOUNTS if account.line == code and not account.relief]

    def give(account: Account, raw: Mapping[str, object], now: datetime) -> None:
        author = Author(account.name, account.username)
        service.execute(journal_id=journal.pk, raw=raw, by=author, now=now)

    for account in staff:
        who = {"desk": account.username, "person": account.name, "username": account.username}
        give(account, {"do": "take_desk", **who}, morning)
    work_until(journal, morning, CLOCK)
    if code in _INVENTED_TRAINS:
        give(staff[0], _INVENTED | _INVENTED_TRAINS[code], CLOCK)


def _start_clock(journal: Journal, moment: datetime, crews: bool) -> None:
    """Start a journal's clock. With simulated crews, it waits for the first screen to open."""
    Journal.objects.filter(pk=journal.pk).update(simulated=crews)
    Simulation.objects.filter(journal=journal).update(pace=Pace.REAL, wakes_at=None)
    journal.set_clock(moment, stops_at=moment if crews else None)


def _create_accounts() -> None:
    """Create the demo's accounts with no password, so that only its buttons can log them in."""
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

"""Describe the days on which a train runs."""

from collections import Counter
from collections.abc import Iterator, Set
from dataclasses import dataclass, replace
from datetime import date, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _
from holidays import HolidayBase, country_holidays

from interlocking.memo import memoize

DAILY, WORKDAYS, REST_DAYS = "daily", "workdays", "rest_days"
WEEK = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_A_YEAR = timedelta(days=370)


def is_working_day(day: date) -> bool:
    """Return whether the day is a working day in Hungary, counting transferred working days."""
    return _holidays(day.year).is_working_day(day)


@memoize(1024)
def _holidays(year: int) -> HolidayBase:
    return country_holidays("HU", years=year)


def each_day(first: date, last: date) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))


def listed(days: Set[date]) -> str:
    return " ".join(map(str, sorted(days)))


@dataclass(frozen=True)
class Period:
    """A period includes both of its ends, and either end may be open."""

    first: date | None = None
    last: date | None = None

    def __contains__(self, day: date) -> bool:
        return (self.first or day) <= day <= (self.last or day)

    def __and__(self, other: "Period") -> "Period":
        return Period(
            max(filter(None, (self.first, other.first)), default=None),
            min(filter(None, (self.last, other.last)), default=None),
        )

    def __or__(self, other: "Period") -> "Period":
        return Period(
            min(self.first, other.first) if self.first and other.first else None,
            max(self.last, other.last) if self.last and other.last else None,
        )

    def __str__(self) -> str:
        if not (self.first or self.last):
            return _("with no time limit")
        if self.first and self.last:
            return f"{self.first} – {self.last}"
        text = _("from {day}") if self.first else _("until {day}")
        return text.format(day=self.first or self.last)

    @property
    def is_empty(self) -> bool:
        return bool(self.first and self.last and self.last < self.first)


@dataclass(frozen=True)
class Calendar:
    days: str = DAILY
    """This is `daily`, `workdays`, `rest_days`, or days of the week such as `fri sun`."""
    period: Period = Period()
    also_on: frozenset[date] = frozenset()
    not_on: frozenset[date] = frozenset()

    def __contains__(self, day: date) -> bool:
        if day not in self.period or day in self.not_on:
            return False
        if self.days == DAILY or day in self.also_on:
            return True
        if self.days in (WORKDAYS, REST_DAYS):
            return is_working_day(day) == (self.days == WORKDAYS)
        return WEEK[day.weekday()] in self.days

    def within(self, period: Period) -> "Calendar":
        period &= self.period
        also_on, not_on = (
            frozenset(day for day in days if day in period) for days in (self.also_on, self.not_on)
        )
        return Calendar(self.days, period, also_on, not_on)


@memoize(4096)
def share_a_day(one: Calendar, other: Calendar, later: int = 0) -> bool:
    """Return whether `other` ever runs `later` days after a day on which `one` runs."""
    gap = timedelta(days=later)
    theirs = Period(*(end and end - gap for end in (other.period.first, other.period.last)))
    both = one.period & theirs
    first = both.first or (both.last - _A_YEAR if both.last else timezone.localdate())
    days = (
        *each_day(first, both.last or first + _A_YEAR),
        *one.also_on,
        *(day - gap for day in other.also_on),
    )
    return any(day in one and day + gap in other for day in days)


def calendar_of(dates: Set[date]) -> Calendar:
    """Describe exactly these dates by the pattern that fits them best and its exceptions."""
    period = Period(min(dates), max(dates))
    span = list(each_day(min(dates), max(dates)))
    ran, could = (Counter(day.weekday() for day in days) for days in (dates, span))
    usual = " ".join(name for n, name in enumerate(WEEK) if 2 * ran[n] > could[n])
    patterns = [DAILY, WORKDAYS, REST_DAYS]
    if usual not in ("", " ".join(WEEK[:5]), " ".join(WEEK[5:])):
        patterns.append(usual)

    def fitted(pattern: str) -> Calendar:
        plain = Calendar(pattern, period)
        regular = frozenset(day for day in span if day in plain)
        return replace(plain, also_on=frozenset(dates) - regular, not_on=regular.difference(dates))

    return min(map(fitted, patterns), key=lambda fit: len(fit.also_on) + len(fit.not_on))

"""The cases of the advice's benchmark: line 75 runs on time up to a moment, and delays come in."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from benchmarks.harness import seconds
from dispatch.core import service
from dispatch.core.advice import outlook
from interlocking.advice import advise
from interlocking.advice.advising import HORIZON, simple_policies
from interlocking.advice.forecast import Model
from interlocking.advice.journeys import trains_within
from journal import chain, codec
from journal.models import Journal
from journal.writing import Author
from tests.interlocking.advice.days import real_day
from tests.interlocking.advice.following import MINUTE, follow
from tests.interlocking.sheet import Sheet

_NOTICE = 5 * MINUTE
_LATE_FROM = 5
_ROUNDS = 5


@dataclass(frozen=True)
class Case:
    minutes: Mapping[str, int]
    costs: Mapping[str, int]
    changes: bool
    proved: bool
    advice_s: float
    command_s: float


def one_late() -> Iterator[Case]:
    for sheet, train in _before_each_departure(date(2024, 12, 17)):
        for minutes in range(10, 61, 10):
            yield _case(sheet, {train: minutes})


def as_it_ran(running: Path) -> Iterator[Case]:
    """A case for each late train, with the delays of all that have yet to start."""
    for day, delays in sorted(_starting_delays(running).items()):
        for sheet, train in _before_each_departure(day):
            if delays.get((train, sheet.state[train].at), 0) >= _LATE_FROM:
                waiting = (t for t in trains_within(sheet.scene, HORIZON) if t.waiting_to_start)
                yield _case(sheet, {t.number: delays.get((t.number, t.at), 0) for t in waiting})


def _starting_delays(running: Path) -> dict[date, dict[tuple[str, str], int]]:
    """Each train's delay at each station; its first on record stands in for Vác and Diósjenő."""
    days: dict[date, dict[tuple[str, str], int]] = defaultdict(dict)
    for row in csv.DictReader(running.read_text("utf-8").splitlines()):
        booked, real = row["Scheduled Departure"], row["Estimated Departure"]
        if booked and real:
            day, train = date.fromisoformat(f"20{row['elvira_id'][-6:]}"), row["train_number"][2:]
            late = max((_minutes(real) - _minutes(booked) + 720) % 1440 - 720, 0)
            days[day][train, row["Station"]] = late
            for origin in ("Vác", "Diósjenő"):
                days[day].setdefault((train, origin), late)
    return days


def _minutes(clock: str) -> int:
    return int(clock[:2]) * 60 + int(clock[3:5])


def _before_each_departure(day: date) -> Iterator[tuple[Sheet, str]]:
    sheet = real_day(f"{day}T02:00")
    for train in sorted(sheet.state.trains, key=lambda train: train.calls[0].departure):
        if minutes := (train.calls[0].departure - _NOTICE - sheet.now) // MINUTE:
            follow(sheet, advise(sheet.scene, HORIZON + timedelta(minutes=minutes)), minutes)
        yield sheet, train.number


def _case(on_time: Sheet, delays: Mapping[str, int]) -> Case:
    sheet = copy(on_time)
    for train, minutes in delays.items():
        sheet.ok("report_delay", train, minutes=minutes)
    advice, model = advise(sheet.scene), Model(sheet.scene, trains_within(sheet.scene, HORIZON))
    booked, first_come = map(model.read, simple_policies(model.occupy()))
    plans = {"advice": advice.best, "booked": booked, "first come": first_come}
    return Case(
        {name: sum(plan.delays.values()) for name, plan in plans.items()},
        {name: plan.cost for name, plan in plans.items()},
        bool(advice.changes),
        advice.proved,
        *_timed(sheet, *next(iter(delays.items()))),
    )


def _timed(sheet: Sheet, train: str, minutes: int) -> tuple[float, float]:
    """The question and a `report_delay`, each through the service, at its quickest of five."""
    journal, rounds = chain.current("75").pk, []
    Journal.objects.filter(pk=journal).update(stored_state=codec.dump_state(sheet.state))

    def give(**raw: object) -> float:
        return seconds(
            lambda: service.execute(journal_id=journal, raw=raw, by=Author(), now=sheet.now)
        )

    for _ in range(_ROUNDS):
        command = give(do="report_delay", train=train, minutes=minutes)
        outlook._outlooks.clear()
        rounds.append((give(do="advise"), command))
    return min(asked for asked, _ in rounds), min(given for _, given in rounds)

"""The measurements. Product and baseline take turns, so that other load falls on both alike."""

import asyncio
import random
import statistics
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import timedelta
from functools import partial
from itertools import accumulate

from benchmarks.speed import jobs
from benchmarks.speed.clients import Line
from benchmarks.speed.memory import peak_megabytes
from benchmarks.speed.record import TODAY, Recording
from benchmarks.speed.sites import BARE, Site, Stack

_MORNING = 60
"""Entries of today that a line starts with."""
_WARM_UP = 10
_ROUNDS = 10
_REST_S = 0.03
"""For the server to finish with one request before the next is timed."""
_SERVICE_S = 20 * 3600
_YESTERDAY = TODAY - timedelta(days=1)
_GRAPH = "graph/drawing/?width=900&height=300&span=10800"
_MAIN_PAGES = {"Desk page": "", "One day's journal": f"books/journal/?day={_YESTERDAY}"}
_OTHER_PAGES = {
    "Train graph": _GRAPH,
    "Audit of a day": f"audit/?day={_YESTERDAY}&remarkable=on",
    "Search by kind": f"audit/?day={_YESTERDAY}&kind=admit",
    "Looking back": f"books/replay/?day={_YESTERDAY}&time=12:00",
    **{
        f"Book: {name}": f"books/{name}/?day={_YESTERDAY}"
        for name in ("train_sheets", "orders", "keys", "faults", "alarms", "check_ins", "shifts")
    },
}


@dataclass(frozen=True)
class Figure:
    name: str
    product: float
    baseline: float
    unit: str
    most: float | None

    @property
    def ratio(self) -> float:
        return self.product / self.baseline

    @property
    def missed(self) -> bool:
        return self.most is not None and self.ratio > self.most

    def __str__(self) -> str:
        target = f"  {'OVER' if self.missed else 'within'} {self.most}×" if self.most else ""
        values = f"{self.product:7.1f} / {self.baseline:6.1f} {self.unit:2}"
        return f"{self.name:56} {values} = {self.ratio:5.2f}×{target}"


@dataclass(frozen=True)
class Run:
    stack: Stack
    recording: Recording
    cleanup: ExitStack
    entries: int
    lines: int
    commands: int

    async def site(self, days: int, done: list[int]) -> tuple[Site, list[jobs.Staffed]]:
        site = Site(self.stack, self.cleanup)
        return site, await site.run(jobs.add_lines, self.recording, days, done)


async def screens(run: Run) -> AsyncIterator[Figure]:
    """From a command to the last of 50 screens, and the server's memory with them."""
    site, [staffed] = await run.site(1, [_MORNING])
    bare_site, [unused] = await run.site(1, [_MORNING])
    lines = [Line(site, site.serve(), staffed), Line(bare_site, bare_site.serve(BARE), unused)]
    for line in lines:
        await line.open_screens(50)
    for path in (*_MAIN_PAGES.values(), _GRAPH):
        await lines[0].page(path)
    times = await _in_turn(lines, Line.command, run.commands)
    yield Figure("Command to the last of 50 screens, p95", *(_p95(t, 1) for t in times), "ms", 2)
    memory = (peak_megabytes(line.server.process) for line in lines)
    yield Figure("Server memory with 50 screens", *memory, "MB", 2)


async def history(run: Run) -> AsyncIterator[Figure]:
    """The desk, the books and the chain's check, with years of entries stored."""
    days = -(-run.entries // len(run.recording.every_other.entries))
    sites = [await run.site(stored, [_MORNING]) for stored in (days, 1, 7)]
    long, short, week = (Line(site, site.serve(), staffed) for site, [staffed] in sites)
    stored = f"{sites[0][1][0].entries:,} entries"
    times = await _in_turn([long, short], Line.command, run.commands)
    yield Figure(f"Command, {stored}", *(_median(x for x, _ in t) for t in times), "ms", 1.2)
    for name, path in _MAIN_PAGES.items():
        turns = await _in_turn([long, short], partial(Line.page, path=path), 40, warm_up=2)
        yield Figure(f"{name}, {stored}", *map(_median, turns), "ms", 1.2)

    # These read the days either side too, which one day's journal does not have.
    for _ in range(_WARM_UP + run.commands):
        await week.command()
    for name, path in _OTHER_PAGES.items():
        page = partial(_drawn_afresh if path == _GRAPH else Line.page, path=path)
        turns = await _in_turn([long, week], page, 20, warm_up=2)
        yield Figure(f"{name}, against a week's entries", *map(_median, turns), "ms", None)

    for line in (long, short):
        line.site.renew()
    _, least = await short.site.run(jobs.check, short.code)
    before = await long.site.run(jobs.read_and_hash, long.code)
    took, most = await long.site.run(jobs.check, long.code)
    after = await long.site.run(jobs.read_and_hash, long.code)
    yield Figure(f"Checking {stored}", took, (before + after) / 2, "s", 3)
    yield Figure("Memory of that check, against one day's", most, least, "MB", 1.2)


async def lines(run: Run) -> AsyncIterator[Figure]:
    """Commands at random moments, at ten times the real rate, with three screens on each line."""
    site, staffed = await run.site(1, [_MORNING + 4 * n % 400 for n in range(run.lines)])
    server, (lone_site, [lone]) = site.serve(), await run.site(1, [_MORNING])
    many = [Line(site, server, each) for each in staffed]
    one = Line(lone_site, lone_site.serve(), lone)
    for line in (*many, one):
        await line.open_screens(3)
        await line.command()
    rate = 10 * run.lines * len(run.recording.every_other.entries) / _SERVICE_S
    chance, loaded, alone = random.Random(75), [], []
    locks = {line: asyncio.Lock() for line in many}

    async def give(line: Line, after: float) -> None:
        await asyncio.sleep(after)
        async with locks[line]:
            loaded.append(await line.command())

    for _ in range(_ROUNDS):
        gaps = (chance.expovariate(rate) for _ in range(3 * run.commands // _ROUNDS))
        await asyncio.gather(*(give(chance.choice(many), after) for after in accumulate(gaps)))
        [own] = await _in_turn([one], Line.command, run.commands // _ROUNDS, warm_up=1)
        alone += own
    name = f"Command p95, {run.lines} lines, {3 * run.lines} screens, {rate:.1f} a second"
    yield Figure(name, _p95(loaded, 0), _p95(alone, 0), "ms", 2)


async def _drawn_afresh(line: Line, path: str) -> float:
    await line.command()
    return await line.page(path)


async def _in_turn(
    lines: list[Line], work: Callable[[Line], Awaitable], times: int, warm_up: int = _WARM_UP
) -> list[list]:
    results: list[list] = [[] for _ in lines]
    for _ in range(warm_up + times):
        for line, own in zip(lines, results, strict=True):
            own.append(await work(line))
            await asyncio.sleep(_REST_S)
    return [own[warm_up:] for own in results]


def _p95(times: list[tuple[float, float]], which: int) -> float:
    return 1000 * statistics.quantiles((pair[which] for pair in times), n=20)[-1]


def _median(seconds) -> float:
    return 1000 * statistics.median(seconds)

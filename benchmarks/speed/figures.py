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
from benchmarks.speed.sites import BARE, BAREST, PRODUCT, Site, Stack
from benchmarks.speed.table import Figure

_MORNING = 60
"""Entries of today that a line starts with."""
_WARM_UP = 10
_ROUNDS = 10
_REST_S = 0.03
"""For the server to finish with one request before the next is timed."""
_SERVICE_S = 20 * 3600
_YESTERDAY = TODAY - timedelta(days=1)
_GRAPH = "graph/drawing/?width=900&height=300&span=10800"
MAIN_PAGES = {"Desk page": "", "One day's journal": f"books/journal/?day={_YESTERDAY}"}
OTHER_PAGES = {
    "train graph": _GRAPH,
    "audit of a day": f"audit/?day={_YESTERDAY}&remarkable=on",
    "search by kind": f"audit/?day={_YESTERDAY}&kind=admit",
    "looking back": f"books/replay/?day={_YESTERDAY}&time=12:00",
    **{
        f"the book `{name}`": f"books/{name}/?day={_YESTERDAY}"
        for name in ("train_sheets", "orders", "keys", "faults", "alarms", "check_ins", "shifts")
    },
}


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

    async def line(self, days: int = 1, program: tuple[str, ...] = PRODUCT) -> Line:
        """Alone on a server and a database of its own."""
        site, [staffed] = await self.site(days, [_MORNING])
        return Line(site, site.serve(program), staffed)


async def screens(run: Run) -> AsyncIterator[Figure]:
    """From a command to the last of 50 screens, and the server's memory with them."""
    lines = [await run.line(program=program) for program in (PRODUCT, BARE, BAREST)]
    for line in lines:
        await line.open_screens(50)
    for path in (*MAIN_PAGES.values(), _GRAPH):
        await lines[0].page(path)
    own, bare, barest = (_p95(t, 1) for t in await _in_turn(lines, Line.command, run.commands))
    what = "Command to the last of 50 screens, p95"
    yield Figure(what, "a bare view", own, bare, "ms", 2)
    yield Figure(what, "a bare view with one listener", own, barest, "ms")
    memory = (peak_megabytes(line.server.process) for line in lines[:2])
    yield Figure("Server memory with 50 screens", "the bare view's server", *memory, "MB", 2)


async def history(run: Run) -> AsyncIterator[Figure]:
    """The desk, the books and the chain's check, with years of entries stored."""
    days = -(-run.entries // len(run.recording.every_other.entries))
    long, short, week = [await run.line(days=stored) for stored in (days, 1, 7)]
    stored, one_day = f"{long.entries:,} entries", "one day stored"
    times = await _in_turn([long, short], Line.command, run.commands)
    medians = (_median(answered for answered, _ in own) for own in times)
    yield Figure(f"Command, {stored}", one_day, *medians, "ms", 1.2)
    for name, path in MAIN_PAGES.items():
        turns = await _in_turn([long, short], partial(Line.page, path=path), 40, warm_up=2)
        yield Figure(f"{name}, {stored}", one_day, *map(_median, turns), "ms", 1.2)

    # These read the days either side too, which one day's journal does not have.
    for _ in range(_WARM_UP + run.commands):
        await week.command()
    others = []
    for name, path in OTHER_PAGES.items():
        page = partial(_drawn_afresh if path == _GRAPH else Line.page, path=path)
        turns = await _in_turn([long, week], page, 11, warm_up=1)
        what = f"Worst of {len(OTHER_PAGES)} other pages, {stored}: {name}"
        others.append(Figure(what, "a week stored", *map(_median, turns), "ms"))
    yield max(others, key=lambda figure: figure.ratio)

    for line in (long, short):
        line.site.renew()
    _, least = await short.site.run(jobs.check, short.code)
    before = await long.site.run(jobs.read_and_hash, long.code)
    took, most = await long.site.run(jobs.check, long.code)
    after = await long.site.run(jobs.read_and_hash, long.code)
    yield Figure(f"`verify`, {stored}", "reading and hashing", took, (before + after) / 2, "s", 3)
    yield Figure(f"Memory of `verify`, {stored}", one_day, most, least, "MB", 1.2)


async def lines(run: Run) -> AsyncIterator[Figure]:
    """Commands at random moments, at ten times the real rate, with three screens on each line."""
    site, staffed = await run.site(1, [_MORNING + 4 * n % 400 for n in range(run.lines)])
    server = site.serve()
    many, one = [Line(site, server, each) for each in staffed], await run.line()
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
    what = f"Command p95, {run.lines} lines, {3 * run.lines} screens, {rate:.1f} a second"
    yield Figure(what, "one line, 3 screens", _p95(loaded, 0), _p95(alone, 0), "ms", 2)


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

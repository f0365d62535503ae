"""Measure the speed targets, and print them as a Markdown table. Exits 1 if one is missed."""

import argparse
import asyncio
import signal
import sys
import tempfile
import time
from contextlib import ExitStack

from benchmarks.speed.sites import Site, Stack, set_up_django
from benchmarks.speed.table import HEADING
from forgalom.management.options import whole_number

_STACKS_OF = {"screens": ["sqlite", "postgres"], "history": ["sqlite"], "lines": ["postgres"]}


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.speed", description=__doc__)
    add = parser.add_argument
    add("--only", choices=_STACKS_OF, action="append", help="run this benchmark alone")
    add("--stack", choices=["sqlite", "postgres"], action="append", help="instead of the usual")
    add("--entries", type=whole_number(1, 10**8), default=1_000_000, help="of the history")
    add("--lines", type=whole_number(1, 1000), default=100)
    add("--commands", type=whole_number(20, 400), default=200, help="timed for each figure")
    add(
        "--postgres",
        default="postgresql://127.0.0.1/postgres",
        help="a database is made beside this one",
    )
    add("--redis", default="redis://127.0.0.1:6379")
    return parser.parse_args()


async def _measure(asked: argparse.Namespace) -> bool:
    from benchmarks.speed import figures, jobs

    stacks = {
        "sqlite": Stack("SQLite"),
        "postgres": Stack("PostgreSQL", asked.postgres, asked.redis),
    }
    plan = [
        (name, stacks[stack])
        for name in asked.only or _STACKS_OF
        for stack in asked.stack or _STACKS_OF[name]
    ]
    for stack in {stack for _, stack in plan}:
        stack.require()
    began, met = time.monotonic(), True
    asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, asyncio.current_task().cancel)
    with ExitStack() as cleanup:
        recording = await Site(stacks["sqlite"], cleanup).run(jobs.recording)
    print(HEADING, flush=True)
    for name, stack in plan:
        with ExitStack() as cleanup:
            run = figures.Run(stack, recording, cleanup, asked.entries, asked.lines, asked.commands)
            async for figure in getattr(figures, name)(run):
                met &= not figure.missed
                print(figure.row(stack.name), flush=True)
    print(f"\nIt took {(time.monotonic() - began) / 60:.1f} minutes.", file=sys.stderr)
    return met


if __name__ == "__main__":
    arguments = _arguments()
    with tempfile.TemporaryDirectory() as unused:
        set_up_django({"FORGALOM_DATA": unused})
        raise SystemExit(not asyncio.run(_measure(arguments)))

"""Measure the speed targets. Exits 1 if one is missed."""

import argparse
import asyncio
import tempfile
from contextlib import ExitStack

from benchmarks.speed.sites import Site, Stack, set_up_django

_STACKS_OF = {"screens": ["sqlite", "postgres"], "history": ["sqlite"], "lines": ["postgres"]}


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.speed", description=__doc__)
    add = parser.add_argument
    add("--only", choices=_STACKS_OF, action="append", help="run this benchmark alone")
    add("--stack", choices=["sqlite", "postgres"], action="append", help="instead of the usual")
    add("--entries", type=_between(1, 10**8), default=1_000_000, help="of the history")
    add("--lines", type=_between(1, 1000), default=100)
    add("--commands", type=_between(20, 400), default=200, help="timed for each figure")
    add(
        "--postgres",
        default="postgresql://127.0.0.1/postgres",
        help="a database is made beside this one",
    )
    add("--redis", default="redis://127.0.0.1:6379")
    return parser.parse_args()


def _between(least: int, most: int):
    def number(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"{text!r} is not a number from {least} to {most}")
        return int(text)

    return number


async def _measure(asked: argparse.Namespace) -> bool:
    from benchmarks.speed import figures, jobs

    stacks = {
        "sqlite": Stack("SQLite"),
        "postgres": Stack("PostgreSQL, Redis", asked.postgres, asked.redis),
    }
    with ExitStack() as cleanup:
        recording = await Site(stacks["sqlite"], cleanup).run(jobs.recording)
    met = True
    for name in asked.only or _STACKS_OF:
        for stack in map(stacks.get, asked.stack or _STACKS_OF[name]):
            print(f"{name} ({stack.name})", flush=True)
            with ExitStack() as cleanup:
                sizes = asked.entries, asked.lines, asked.commands
                run = figures.Run(stack, recording, cleanup, *sizes)
                async for figure in getattr(figures, name)(run):
                    met &= not figure.missed
                    print(f"  {figure}", flush=True)
    return met


if __name__ == "__main__":
    arguments = _arguments()
    with tempfile.TemporaryDirectory() as unused:
        set_up_django({"FORGALOM_DATA": unused})
        raise SystemExit(not asyncio.run(_measure(arguments)))

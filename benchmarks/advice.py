"""What the advice saves against two simple policies, and how long it takes against a command."""

import argparse
import statistics
from pathlib import Path

from benchmarks.harness import installation

MOST_TIMES = 5


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--running", type=Path, help="MÁV's running data")
    running = parser.parse_args().running
    if running and not running.is_file():
        parser.error(f"there is no file {running}")
    with installation():
        from benchmarks import late_trains

        groups = {"one train 10 to 60 minutes late": list(late_trains.one_late())}
        if running:
            groups["real delays"] = list(late_trains.as_it_ran(running))
        else:
            print("real delays: skipped without --running")
    failed = False
    for name, cases in groups.items():
        ratios = sorted(case.advice_s / case.command_s for case in cases)
        print(f"{name}: {len(cases)} cases, {sum(c.proved for c in cases)} proved best")
        print(f"  a change is advised in {sum(case.changes for case in cases)}")
        for policy in ("advice", "booked", "first come"):
            late = statistics.mean(case.minutes[policy] for case in cases)
            better = sum(case.costs[policy] < case.costs["advice"] for case in cases)
            failed |= better > 0
            print(f"  {policy:10} {late:6.1f} minutes late a case; beats the advice in {better}")
        median, worst = statistics.median(ratios), ratios[-1]
        print(f"  time: median {median:.1f}×, worst {worst:.1f}× a command (at most {MOST_TIMES}×)")
        failed |= worst > MOST_TIMES
    return failed


if __name__ == "__main__":
    raise SystemExit(main())

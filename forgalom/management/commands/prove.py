import os
import sys
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from forgalom.management.lines import stored_or_shipped
from forgalom.management.options import whole_number
from interlocking.layout import Layout
from lines import linefile, shipped
from lines.layouts import file_of
from proof import Bounds, prove
from proof.telling import HOLDS, HOLDS_WITH_MISHAPS, as_drill, bounds_text


class Command(BaseCommand):
    help = (
        "Explore every state that the rules can reach on a line, and check that each is safe. "
        "Exits 0 if all are; 1 if not, and prints the shortest way there as a drill; "
        "2 if it cannot start."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        add, positive = parser.add_argument, whole_number(1)
        add("--line", required=True, metavar="CODE", help="a stored line, or else a shipped one")
        add("--trains", type=positive, default=2, metavar="N", help="on the board at once")
        add(
            "--steps",
            choices=["single", "joined"],
            help="default: single up to two trains with no mishaps",
        )
        add(
            "--closures",
            type=int,
            choices=[0, 1, 2],
            help="closures at once; default: 1, but 2 in joined steps and 0 with mishaps",
        )
        add("--no-running-through", dest="running_through", action="store_false")
        add("--long-trains", action="store_true", help="also trains longer than their tracks")
        add("--mishaps", type=whole_number(0), default=0, metavar="N", help="in one run; default 0")
        add("--jobs", type=positive, default=os.cpu_count() or 1, metavar="N", help="processes")

    def handle(self, *, line: str, trains: int, jobs: int, mishaps: int, **options: Any) -> None:
        layout, start = self._line(line)
        single = options["steps"] == "single" if options["steps"] else trains <= 2 and not mishaps
        closures = options["closures"]
        bounds = Bounds(
            trains,
            single_steps=single,
            closures=(0 if mishaps else 1 if single else 2) if closures is None else closures,
            running_through=options["running_through"],
            long_trains=options["long_trains"],
            mishaps=mishaps,
        )
        try:
            proof = prove(layout, bounds, jobs, self._progress)
        except KeyboardInterrupt:
            raise CommandError("interrupted, so nothing is proved", returncode=2) from None
        self._progress(None)
        out = self.stderr if proof.danger else self.stdout
        out.write(f"Line {layout.code}, {layout.name}: {proof.states} states, {proof.steps} steps.")
        out.write("\n  ".join(["Bounds:", *bounds_text(layout, bounds)]))
        if not proof.danger:
            holds = HOLDS_WITH_MISHAPS if mishaps else HOLDS
            out.write("\n  ".join(["Safe. In every state:", *holds]))
            return
        out.write(f"NOT SAFE: after this drill, {proof.danger}.")
        self.stdout.write("\n".join(as_drill(proof, start)))
        sys.exit(1)

    def _progress(self, states: int | None) -> None:
        if sys.stderr.isatty():
            print(f"\r{states} states…" if states else "\r\033[K", end="", file=sys.stderr)

    def _line(self, code: str) -> tuple[Layout, dict[str, str]]:
        """Return the line's layout, and the fields of the command that starts a drill on it."""
        if stored := stored_or_shipped(code):
            file = file_of(stored)
            if code not in shipped.CODES or file.layout != shipped.layout(code):
                return file.layout, {"definition": linefile.write(file)}
        return shipped.layout(code), {"line": code}

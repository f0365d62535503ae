"""How long importing a national GTFS feed takes, against only reading it with `csv`."""

import argparse
import csv
import io
import resource
import statistics
import sys
from collections.abc import Iterator
from itertools import count, groupby
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.management import call_command

from benchmarks.harness import installation, seconds

MOST_TIMES, MOST_MEGABYTES = 3, 300
_TIMETABLE = Path(__file__).parents[1] / "lines/data/75.csv"
_OTHER_STOPS, _STOPS_A_TRIP = 1200, 20
_SERVICES = {"1": "1,1,1,1,1,1,1,20241215,20250615", "2": "1,1,1,1,1,1,1,20250616,20251213"}

_Trip = tuple[str, str, list[tuple[str, str, str]]]


def _trips(stop_times: int) -> Iterator[_Trip]:
    """Line 75's trains under two services, then other lines', of which one in twenty is at Vác."""
    rows = csv.DictReader(_TIMETABLE.read_text("utf-8").splitlines())
    for number, group in groupby(rows, key=lambda row: row["train"]):
        calls = [
            (r["place"], r["arrival"] or r["departure"], r["departure"] or r["arrival"])
            for r in group
        ]
        for service in _SERVICES:
            stop_times -= len(calls)
            yield number, service, calls
    for n in count():
        if stop_times <= 0:
            return
        stops = [str((n * 7 + k) % _OTHER_STOPS) for k in range(min(_STOPS_A_TRIP, stop_times))]
        stops[0] = stops[0] if n % 20 else "Vác"
        times = (f"{5 + n % 17:02}:{3 * k:02}" for k in count())
        stop_times -= len(stops)
        yield str(40_000 + n // 4), str(n), [(s, t, t) for s, t in zip(stops, times, strict=False)]


def write_feed(path: Path, stop_times: int) -> None:
    stops: dict[str, int] = {}
    routes: dict[str, None] = {}
    trips = ["route_id,service_id,trip_id,trip_short_name"]
    with ZipFile(path, "w", ZIP_DEFLATED) as feed:
        with io.TextIOWrapper(feed.open("stop_times.txt", "w"), "utf-8") as out:
            out.write("trip_id,arrival_time,departure_time,stop_id,stop_sequence\n")
            for number, service, calls in _trips(stop_times):
                trip, routes[number] = f"{number}_{service}.", None
                trips.append(f"{number}.,{service if service in _SERVICES else 1},{trip},")
                for n, (stop, arrival, departure) in enumerate(calls):
                    stop_id = stops.setdefault(stop, len(stops))
                    out.write(f"{trip},{arrival}:00,{departure}:00,{stop_id},{n}\n")
        week = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
        tables = {
            "trips": trips,
            "stops": ["stop_id,stop_name", *(f"{n},{name}" for name, n in stops.items())],
            "routes": ["route_id,route_long_name,route_type", *(f"{n}.,Sz {n} ,2" for n in routes)],
            "calendar": [
                f"service_id,{week},start_date,end_date",
                *map(",".join, _SERVICES.items()),
            ],
        }
        for name, lines in tables.items():
            feed.writestr(f"{name}.txt", "\n".join(lines))


def only_read(path: Path) -> None:
    with ZipFile(path) as feed:
        for name in feed.namelist():
            for _row in csv.reader(io.TextIOWrapper(feed.open(name), "utf-8", newline="")):
                pass


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stop-times", type=int, default=500_000)
    parser.add_argument("--rounds", type=int, default=7)
    options = parser.parse_args()
    with installation() as folder:
        feed, out = folder / "feed.zip", io.StringIO()
        write_feed(feed, options.stop_times)

        def import_it() -> None:
            call_command("import_timetable", str(feed), line="75", stdout=out, stderr=io.StringIO())

        rounds = [
            (seconds(lambda: only_read(feed)), seconds(import_it)) for _ in range(options.rounds)
        ]
    ratio = statistics.median(imported / read for read, imported in rounds)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    kept = len(out.getvalue().splitlines()) // options.rounds - 1
    print(f"{options.stop_times} stop times; {kept} stops stored for line 75")
    for read, imported in rounds:
        print(f"csv alone {read:.2f} s, import {imported:.2f} s: {imported / read:.2f}×")
    print(f"median {ratio:.2f}× (at most {MOST_TIMES}×)")
    print(f"peak memory {megabytes:.0f} MB (under {MOST_MEGABYTES} MB)")
    sys.exit(ratio > MOST_TIMES or megabytes >= MOST_MEGABYTES)


if __name__ == "__main__":
    main()

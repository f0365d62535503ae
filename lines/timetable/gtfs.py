"""Read one line's trains from a GTFS feed of the whole country."""

import re
from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from django.utils.translation import gettext as _

from interlocking.layout import Layout
from interlocking.memo import memoize
from lines.timetable import cells
from lines.timetable.days import calendar_of, each_day
from lines.timetable.feed import Feed, Record
from lines.timetable.times import minutes
from lines.timetable.values import Reading, Schedule, Trip, UnreadableError, Visit, journey

LEAVE_OUT = "-"
"""The user gives this in place of a train number to leave a trip out."""

_TABLES = ("stops.txt", "routes.txt", "trips.txt", "stop_times.txt")
_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_RAIL = {"2", *map(str, range(100, 118))}
_LONGEST_SERVICE = timedelta(days=3653)

_Visits = tuple[Visit, ...]


@dataclass
class _Train:
    """This merges the copies of a trip that MÁV makes for each service, like `20179487_2094.`."""

    names: list[str] = field(default_factory=list)
    dates: set[date] = field(default_factory=set)


def read_feed(
    feed: Feed, layout: Layout, numbers: Mapping[str, str], reading: Reading
) -> list[Schedule]:
    """Return the trains that call at two of the line's stations. `numbers` is by trip or route."""
    missing = [name for name in _TABLES if name not in feed.members]
    if not {"calendar.txt", "calendar_dates.txt"} & feed.members.keys():
        missing.append("calendar.txt")
    if missing:
        raise UnreadableError(_("The GTFS feed lacks {names}.").format(names=", ".join(missing)))
    given = {name.rstrip("."): number for name, number in numbers.items() if number}
    unused, calendar = set(given), memoize(65536)(calendar_of)
    merged: dict[tuple[str, _Visits], set[date]] = defaultdict(set)
    for (name, own, visits), train in _trains(feed, layout, reading).items():
        unused.difference_update(train.names)
        if not (dates := {day for day in train.dates if day in reading.asked_period}):
            continue
        trip = Trip(name, own, calendar(frozenset(dates)), visits)
        reading.trips.append(trip)
        chosen = next((given[n] for n in (name, *train.names) if n in given), own)
        if number := _number(trip, chosen, reading):
            merged[number, visits] |= dates
    for name in sorted(unused):
        reading.refuse("", _("No train of this line is trip {trip}.").format(trip=name))
    reading.trips.sort(key=lambda trip: trip.visits[0].times)
    return [
        Schedule(number, calendar(frozenset(dates)), visits)
        for (number, visits), dates in merged.items()
    ]


def _number(trip: Trip, chosen: str, reading: Reading) -> str | None:
    where = trip.visits[0].where
    if not chosen:
        cause = _("Trip {trip} ({journey}) has no train number. Give it one.")
        reading.refuse(where, cause.format(trip=trip.id, journey=journey(trip.visits)))
    elif chosen != LEAVE_OUT:
        try:
            return cells.number(chosen)
        except UnreadableError as error:
            reading.refuse(where, error)
    return None


def _trains(feed: Feed, layout: Layout, reading: Reading) -> dict[tuple[str, str, _Visits], _Train]:
    calls = _calls(feed, layout)
    trips = list(feed.records("trips.txt", "trip_id", "route_id", "service_id", among=calls))
    for name in calls.keys() - {trip["trip_id"] for trip in trips}:
        reading.refuse(calls[name][0].where, _not_in("trips.txt", name))
    for record in feed.records("frequencies.txt", "trip_id", among=calls):
        reading.refuse(record.where, _("A train needs times of its own, not a frequency."))
    wanted = {trip["route_id"] for trip in trips}
    routes = {
        route["route_id"]: route
        for route in feed.records("routes.txt", "route_id", "route_type", among=wanted)
    }
    services = _services(feed, {trip["service_id"] for trip in trips}, reading)
    trains: dict[tuple[str, str, _Visits], _Train] = defaultdict(_Train)
    buses = 0
    for trip in trips:
        route, name = routes.get(trip["route_id"]), trip["trip_id"].rstrip(".")
        if route is None:
            reading.refuse(trip.where, _not_in("routes.txt", trip["route_id"]))
        elif route["route_type"] not in _RAIL:
            buses += 1
        elif trip["service_id"] not in services:
            reading.refuse(trip.where, _not_in("calendar.txt", trip["service_id"]))
        elif visits := _visits(calls[trip["trip_id"]], reading):
            stem = name.removesuffix(f"_{trip['service_id'].rstrip('.')}")
            train = trains[stem, _own_number(trip, route), visits]
            train.names += [name, stem, route["route_id"].rstrip(".")]
            train.dates |= services[trip["service_id"]]
    if buses:
        reading.notes.append(_("Bus trips left out: {count}.").format(count=buses))
    return trains


def _not_in(table: str, name: str) -> str:
    return _("“{value}” is not in {table}.").format(value=cells.shown(name), table=table)


def _calls(feed: Feed, layout: Layout) -> dict[str, list[Record]]:
    """Return each trip's stop times on the line, with a `place` column added."""
    places = cells.Places(layout)
    stops = list(feed.records("stops.txt", "stop_id", "stop_name"))
    named = {s["stop_id"]: place for s in stops if (place := places.find(s["stop_name"]))}
    named |= {
        s["stop_id"]: named[s["parent_station"]] for s in stops if s["parent_station"] in named
    }
    columns = ("stop_id", "trip_id", "arrival_time", "departure_time", "stop_sequence")
    calls: dict[str, list[Record]] = defaultdict(list)
    for record in feed.records("stop_times.txt", *columns, among=named):
        record["place"] = named[record["stop_id"]].name
        calls[record["trip_id"]].append(record)
    stations = {station.name for station in layout.stations}
    return {
        trip: records
        for trip, records in calls.items()
        if len(stations.intersection(record["place"] for record in records)) > 1
    }


def _visits(records: list[Record], reading: Reading) -> _Visits:
    """Return a trip's timed stops, without the time that GTFS repeats at the first and last."""
    ordered: list[tuple[int, Visit]] = []
    before = len(reading.problems)
    for record in records:
        try:
            times = minutes(record["arrival_time"]), minutes(record["departure_time"])
            if not re.fullmatch(r"\d{1,9}", record["stop_sequence"]):
                raise UnreadableError(_("stop_sequence is not a whole number."))
        except UnreadableError as error:
            reading.refuse(record.where, error)
            continue
        if (visit := Visit(record["place"], *times, where=record.where)).times:
            ordered.append((int(record["stop_sequence"]), visit))
    if len(reading.problems) > before:
        return ()
    visits = [visit for _order, visit in sorted(ordered, key=lambda pair: pair[0])]
    if len(visits) < 2:
        reading.refuse(records[0].where, _("There is neither an arrival nor a departure."))
        return ()
    if visits[0].arrival == visits[0].departure:
        visits[0] = replace(visits[0], arrival=None)
    if visits[-1].arrival == visits[-1].departure:
        visits[-1] = replace(visits[-1], departure=None)
    return tuple(visits)


def _own_number(trip: Record, route: Record) -> str:
    """Find the number in a name such as `Sz 30814` or `EC 687 SZAMOS`. `S750` holds none."""
    names = f"{trip['trip_short_name']} {route['route_long_name']}"
    return next((word for word in names.split() if word.isdecimal()), "")


def _services(feed: Feed, wanted: Container[str], reading: Reading) -> dict[str, set[date]]:
    services: dict[str, set[date]] = defaultdict(set)
    tables = {
        "calendar.txt": (_add_weeks, ("start_date", "end_date", *_WEEK)),
        "calendar_dates.txt": (_add_exception, ("date", "exception_type")),
    }
    for name, (add, columns) in tables.items():
        for record in feed.records(name, "service_id", *columns, among=wanted):
            try:
                add(services[record["service_id"]], record, reading)
            except UnreadableError as error:
                reading.refuse(record.where, error)
    return services


def _add_weeks(dates: set[date], record: Record, reading: Reading) -> None:
    first, last = _date(record, "start_date"), _date(record, "end_date")
    runs = [_choice(record, column, "0", "1") == "1" for column in _WEEK]
    if last < first:
        raise UnreadableError(_("The period ends before it begins."))
    if last - first > _LONGEST_SERVICE:
        last = first + _LONGEST_SERVICE
        message = _("{where}: read only for ten years, until {day}.")
        reading.notes.append(message.format(where=record.where, day=last))
    dates.update(day for day in each_day(first, last) if runs[day.weekday()])


def _add_exception(dates: set[date], record: Record, reading: Reading) -> None:
    change = dates.add if _choice(record, "exception_type", "1", "2") == "1" else dates.discard
    change(_date(record, "date"))


def _date(record: Record, column: str) -> date:
    if day := cells.day(record[column]):
        return day
    raise UnreadableError(_("{column} is empty.").format(column=column))


def _choice(record: Record, column: str, one: str, other: str) -> str:
    if record[column] in (one, other):
        return record[column]
    message = _("{column} must be {one} or {other}.")
    raise UnreadableError(message.format(column=column, one=one, other=other))

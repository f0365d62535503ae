"""The sections and tracks of line 75, and the spots along them."""

from dataclasses import dataclass
from itertools import pairwise, permutations

VAC, DCM, DDC, SZOKOLYA = "Vác", "Vác-DCM", "DDC", "Szokolya"
DIOSJENO, NAGYOROSZI, DREGELYPALANK = "Diósjenő", "Nagyoroszi", "Drégelypalánk"

MAIN_LINE = (VAC, DCM, SZOKOLYA, DIOSJENO, NAGYOROSZI, DREGELYPALANK)
STATIONS = (VAC, DDC, SZOKOLYA, DIOSJENO, NAGYOROSZI, DREGELYPALANK)
UNSTAFFED = (SZOKOLYA, NAGYOROSZI)
EVEN, ODD = 1, -1

# Spring points: the direction of travel picks the track. Its name, and its length in metres.
SPRUNG_TRACK = {
    (SZOKOLYA, EVEN): ("3", 149),
    (SZOKOLYA, ODD): ("2", 190),
    (NAGYOROSZI, EVEN): ("2", 246),
    (NAGYOROSZI, ODD): ("3", 205),
}
SIDINGS = {SZOKOLYA: "1", NAGYOROSZI: "14"}
TRACKS = {SZOKOLYA: "123", DIOSJENO: "234", NAGYOROSZI: "1234"}


class Danger(AssertionError):  # noqa: N818
    """The rules allowed something that the railway cannot bear."""


def section(one_end, other_end):
    return "section " + " – ".join(sorted((one_end, other_end)))


def track(station, name):
    return f"track {name} at {station}"


# A point of the open line in each section. The branch has no chainage of its own.
CHAINAGE = {
    section(VAC, DCM): "12+00",
    section(DCM, SZOKOLYA): "90+00",
    section(SZOKOLYA, DIOSJENO): "220+00",
    section(DIOSJENO, NAGYOROSZI): "330+00",
    section(NAGYOROSZI, DREGELYPALANK): "430+00",
}


def heading_of(number):
    return ODD if int(number) % 2 else EVEN


def places_between(origin, to):
    """Both ends and all between them; nothing if a train cannot run that way."""
    for line in (MAIN_LINE, (VAC, DCM, DDC)):
        if origin in line and to in line:
            start, end = line.index(origin), line.index(to)
            return line[start : end + 1] if start <= end else line[end : start + 1][::-1]
    return ()


ROUTES = [ends for ends in permutations(STATIONS, 2) if places_between(*ends)]
NEIGHBOURS = [ends for ends in ROUTES if set(places_between(*ends)[1:-1]) <= {DCM}]


def sections_between(origin, to):
    return [section(*ends) for ends in pairwise(places_between(origin, to))]


def section_beside(station, heading):
    """The section by which a train leaves an unstaffed station in that direction."""
    return section(station, MAIN_LINE[MAIN_LINE.index(station) + heading])


@dataclass(frozen=True)
class Spot:
    """A station, a check signal or a section, and the report that says a train has got there."""

    report: str
    place: str
    occupies: frozenset

    @property
    def told_by(self):
        return self.report, self.place

    @property
    def in_station(self):
        return self.report == "report_arrival"

    @property
    def on_the_move(self):
        return self.report in ("report_departure", "report_passed")

    @property
    def needs(self):
        """What a train takes up in getting here."""
        entering = self.in_station and self.place in UNSTAFFED
        return self.occupies | ({f"the entry into {self.place}"} if entering else set())


def berth(station, heading, length_m, chosen_track=None):
    """Where a train stands once it has run into a station."""
    occupies = set()
    if station in UNSTAFFED:
        name, room = SPRUNG_TRACK[station, heading]
        occupies.add(track(station, name))
        if length_m > room:
            occupies.add(section_beside(station, -heading))
    elif station == DIOSJENO and chosen_track:
        occupies.add(track(station, chosen_track))
    return Spot("report_arrival", station, frozenset(occupies))


def open_line(origin, to):
    """The spots after `origin`, up to the check signal of `to` if it has one."""
    spots = [
        Spot("report_passed" if start == DCM else "report_departure", start, frozenset([name]))
        for start, name in zip(
            places_between(origin, to), sections_between(origin, to), strict=False
        )
    ]
    if to in UNSTAFFED:
        spots.append(Spot("report_stop_at_signal", to, spots[-1].occupies))
    return spots

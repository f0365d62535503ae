"""On the axis of places, the main line is one band, and each branch is another."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from interlocking.layout import Layout, Place, Section, opposite


@dataclass(frozen=True, slots=True)
class Spot:
    band: int
    chainage: int


Stretch = tuple[Spot, Spot]
"""Both ends of a stretch lie in the same band."""


@dataclass
class Band:
    sections: list[Section]
    fork: Spot | None
    """The band leaves an earlier one at this spot."""


@dataclass(frozen=True)
class Axis:
    layout: Layout
    former: Layout | None = None
    """This layout, from the start of the day, locates places since renamed or removed."""

    @cached_property
    def bands(self) -> list[Band]:
        bands: list[Band] = []
        reached: dict[str, Spot] = {}
        for section in sorted(self.layout.sections, key=lambda s: (s.branch, self._at(s.start))):
            fork = reached.get(section.start)
            last = bands[fork.band].sections[-1] if fork else None
            if fork and last and (last.end, last.branch) == (section.start, section.branch):
                band = fork.band
                bands[band].sections.append(section)
            else:
                band = len(bands)
                bands.append(Band([section], fork))
            for name in (section.start, section.end):
                reached.setdefault(name, Spot(band, self._at(name)))
        return bands

    def extent(self, band: int) -> tuple[int, int]:
        sections = self.bands[band].sections
        return self._at(sections[0].start), self._at(sections[-1].end)

    def places(self, band: int) -> list[Place]:
        """Return a band's places in order of chainage. Halts count as on the main line."""
        sections, (low, high) = self.bands[band].sections, self.extent(band)
        names = {name for section in sections for name in (section.start, section.end)}
        found = (
            place
            for place in self.layout.places
            if place.name in names
            or (band == 0 and place.kind == "halt" and low <= place.middle <= high)
        )
        return sorted(found, key=lambda place: place.middle)

    def spot(self, name: str) -> Spot | None:
        if name not in self._spots and self.former and name in self.former.by_name:
            then = Axis(self.former).spot(name)
            return then if then and then.band < len(self.bands) else None
        return self._spots.get(name)

    def spot_at(self, chainage: int, *leg: str) -> Spot | None:
        """Locate a chainage in either numbering, on the given leg or else on the main line."""
        known = leg and all(name in self.layout.by_name for name in leg)
        between = self.layout.sections_between(*leg) if known else ()
        for section in (*between, *self.layout.sections_at(chainage)):
            if (own := self.layout.own_chainage(section, chainage)) is not None:
                return Spot(self._band_of[section.name], own)
        # The axis ends in the middle of a terminal station, and its far half is drawn there.
        station = self.layout.station_at(chainage)
        return self.spot(station.name) if station else None

    def signal(self, origin: str, to: str) -> Spot | None:
        """Return the signal at which a train between two stations waits to be let in."""
        layout = self.layout
        if not {origin, to} <= layout.by_name.keys():
            return None
        outward = self._at(to) > self._at(origin)
        direction = layout.outbound if outward else opposite(layout.outbound)
        limit = layout.limit_signal(origin, to, direction)
        return self.spot_at(limit[1].chainage, origin, to) if limit else None

    def way(self, one: Spot, other: Spot) -> list[Stretch]:
        """Return the way between two spots, as one stretch for each band."""
        if one.band > other.band and (fork := self.bands[one.band].fork):
            return [(one, Spot(one.band, fork.chainage)), *self.way(fork, other)]
        if one.band < other.band and (fork := self.bands[other.band].fork):
            return [*self.way(one, fork), (Spot(other.band, fork.chainage), other)]
        return [(one, other)]

    def stretches(self, sections: Iterable[str]) -> Iterator[Stretch]:
        """Yield the stretches that these sections cover, with neighbouring sections joined."""
        names = set(sections)
        for index, band in enumerate(self.bands):
            ends: set[int] = set()
            for section in band.sections:
                if section.name in names:
                    ends ^= {self._at(section.start), self._at(section.end)}
            spots = [Spot(index, chainage) for chainage in sorted(ends)]
            yield from zip(spots[::2], spots[1::2], strict=True)

    @cached_property
    def _spots(self) -> dict[str, Spot]:
        """Map each place to its spot. A junction is in two bands, and counts in the earlier."""
        bands = reversed(range(len(self.bands)))
        return {p.name: Spot(band, p.middle) for band in bands for p in self.places(band)}

    @cached_property
    def _band_of(self) -> dict[str, int]:
        return {s.name: index for index, band in enumerate(self.bands) for s in band.sections}

    def _at(self, name: str) -> int:
        return self.layout[name].middle

"""A move is the movement that a train asks leave for, or holds leave for."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from interlocking import commands as c
from interlocking.chainage import format_chainage
from interlocking.ground.spots import stretch_in_words
from interlocking.ground.whereabouts import (
    cannot_move,
    last_seen,
    sections_under,
    stretch_of,
    tracks_of,
)
from interlocking.layout import Direction, Layout, Place
from interlocking.state import Limit, Obstruction, State, Train, Work
from interlocking.verdict import Reason
from interlocking.wording import phrase


@dataclass(frozen=True)
class Move:
    layout: Layout
    state: State
    command: type[c.Command]
    train: Train
    heading: Direction
    origin: str
    to: str
    limit: Limit
    track: str | None
    """The train would enter this track, even if the leave ends short of the station."""
    sections: tuple[str, ...]
    """The leg holds all these sections once this leave is given."""
    start: int | None = None
    """The train moves from this chainage, if it is out on the line and the chainage is known."""
    foreman: str | None = None

    @property
    def number(self) -> str:
        return self.train.number

    @property
    def station(self) -> Place:
        return self.layout[self.to]

    @property
    def end(self) -> str:
        return self.layout.end_of(self.origin, self.to)

    @property
    def is_authority(self) -> bool:
        """Return whether the command is a permission, an authority or its read-back."""
        return issubclass(self.command, c.LeaveForLeg | c.ConfirmReadBack)

    @property
    def from_the_line(self) -> bool:
        """Return whether the train has left `origin` already."""
        return self.train.under_way and self.train.legs[0].to == self.to

    @property
    def covers(self) -> tuple[str, ...]:
        """Return the sections that the train has still to run over, or to draw clear of."""
        if self.start is None:
            return self.sections
        layout, sign, own = self.layout, self.layout.sign(self.heading), self.state[self.number]
        if self.limit == "signal" and self.train.legs[0].progress == "at_signal":
            return ()
        under = sections_under(layout, own) if own.stranded else ()
        return tuple(
            section.name
            for section in layout.sections_between(self.origin, self.to)
            if section.name in self.sections
            if section.name in under
            or any(sign * (edge - self.start) > 0 for edge in layout.open_line(section))
        )

    @property
    def promised(self) -> str | None:
        return self.track if self.limit == "station" else None

    @property
    def too_long(self) -> bool:
        return self.station.too_short_for(self.train.length_m, self.heading)

    @property
    def joins(self) -> list[Train]:
        """Return the trains in the station ahead onto whose track a rescue may run.

        They are the failed ones, or any that stands there if the line's rulebook allows that.
        """
        if self.train.kind != "rescue":
            return []
        any_train = self.layout.switches.rescue_onto_occupied_track
        return [
            train
            for train in self._standing()
            if any_train or (train.failed and (self.to, self.track) in tracks_of(train))
            if any(place == self.to for place, _ in tracks_of(train))
        ]

    @property
    def wagons_on_its_track(self) -> list[Obstruction]:
        """Return the vehicles left on the promised track, if the train is a rescue."""
        left = (each for each in self.state.obstructions if each.left_of)
        is_rescue = self.train.kind == "rescue"
        return [each for each in left if is_rescue and (self.to, self.promised) in each.tracks]

    @property
    def goes_on_sight(self) -> bool:
        """Return whether a rescue or a works train goes only up to what stands on the line."""
        is_wanted = self.train.kind == "rescue" or self.own_possession is not None
        return self.limit == "line" and is_wanted

    @property
    def casualties(self) -> list[Train]:
        """Return the failed trains that the move goes to, and trapped ones for a works train."""
        is_works = self.train.kind == "works"
        return [
            train
            for train in (self._standing() if self.goes_on_sight else ())
            if train.failed or (is_works and cannot_move(self.layout, self.state, train))
            if set(sections_under(self.layout, train)) & set(self.sections)
        ]

    @property
    def obstructions(self) -> list[Obstruction]:
        """Return the obstructions that a rescue or a works train goes out to."""
        obstructions = self.state.obstructions if self.goes_on_sight else ()
        return [each for each in obstructions if set(each.sections) & set(self.sections)]

    @property
    def warnings_due(self) -> tuple[str, ...]:
        """Return the warnings that the leave must include about what stands in the way."""
        wrecks = () if self.train.kind == "rescue" else self.casualties
        on_its_track = (t for t in self.joins if (self.to, self.promised) in tracks_of(t))
        return (
            *(self.warning_of(each) for each in (*wrecks, *self.obstructions)),
            *map(self.warning_of, self.wagons_on_its_track),
            *(phrase(self.layout, "order.occupied_track", other=t.number) for t in on_its_track),
        )

    def warning_of(self, hazard: Train | Obstruction) -> str:
        layout = self.layout
        if isinstance(hazard, Train):
            head = last_seen(layout, hazard)
            head = layout[hazard.at].middle if head is None else head
            stretch = stretch_in_words(layout, stretch_of(layout, hazard), hazard.length_m)
            facts = {"other": hazard.number, "chainage": format_chainage(head), "stretch": stretch}
            return phrase(layout, "order.wreck" if hazard.failed else "order.trapped", **facts)
        if hazard.stretch is None:
            return phrase(layout, "order.obstruction", where=hazard.where)
        stretch = stretch_in_words(layout, hazard.stretch, hazard.length_m)
        return phrase(layout, "order.vehicles", where=hazard.where, stretch=stretch)

    def is_warned_of(self, hazard: Train | Obstruction) -> bool:
        """Return whether the crew has been told, or is now told, to stop short of the hazard."""
        if hazard not in (*self.casualties, *self.obstructions):
            return False
        if issubclass(self.command, c.LeaveForLeg):
            return True
        leg, warning = self.train.leg_to(self.to), self.warning_of(hazard)
        unspoken = leg is None or leg.authority is None
        return (
            leg is None or unspoken or warning in leg.warned_of or warning not in self.warnings_due
        )

    @property
    def own_possession(self) -> Work | None:
        """Return the possession that a works train or a rescue goes into or comes out of."""
        if self.train.kind not in ("works", "rescue"):
            return None
        leg = self.train.leg_to(self.to)
        inside = leg and (leg.authority == "line" or leg.returning or self.start is not None)
        if not (inside or self.limit == "line"):
            return None
        possessions = (work for work in self.state.works if work.kind == "possession")
        return next((work for work in possessions if set(work.sections) & set(self.sections)), None)

    def _standing(self) -> Iterable[Train]:
        others = (train for train in self.state.trains if train.number != self.number)
        return (t for t in others if not t.leave and not self.state.stray(t.number))


Rule = Callable[[Move], Iterable[Reason]]
"""A rule is a condition of a move: it yields the reasons against the move, if there are any."""

"""The forms for a train that stands out of course, for obstructions, and for mistakes."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from dispatch.desk.forms import fields
from dispatch.desk.forms.base import CommandForm
from dispatch.desk.train_card import position
from interlocking import commands as c
from interlocking.chainage import format_chainage
from interlocking.ground.whereabouts import last_seen, possible_tracks
from interlocking.layout import Place
from interlocking.office.outage import trains_to_confirm
from interlocking.reports.coupling import wagons_in_reach, within_reach
from interlocking.state import Obstruction, Train
from interlocking.verdict import InvalidError, Remedy, Scene, because

_SAYS_IT_STANDS = ("report_stop", "report_failure", "report_arrival", "report_stop_at_signal")


def obstruction_named(scene: Scene, action: Remedy) -> Obstruction | None:
    named = action.fields.get("obstruction")
    return next((each for each in scene.state.obstructions if str(each.number) == named), None)


class _SpotForm(CommandForm):
    """It asks for a chainage or a place, and for a track only in stations that have a choice."""

    either = ("chainage", "place")

    def offer_tracks(self, stations: Iterable[Place]) -> None:
        names = sorted({track.name for station in stations for track in station.tracks})
        if names:
            options = [("", "–"), *((name, name) for name in names)]
            self.fields["track"] = fields.choice(_("Track, if in a station"), options)
        else:
            self.drop("track")


class StandingForm(_SpotForm):
    """A stop or a failure. Only a failure is filled in, with where the train is known to stand."""

    def prepare(self) -> None:
        layout, train = self.scene.layout, self.train
        self.fields["chainage"].label = _("Chainage of its head")
        in_doubt = self._stations_in_doubt()
        self.offer_tracks(station for station in layout.stations if station.name in in_doubt)
        if self.command is not c.ReportFailure or train is None or self.names_a_spot:
            return
        if not (train.under_way or any(leg.in_force for leg in train.legs)):
            self.initial["place"] = train.at
        elif train.stranded and (head := last_seen(layout, train)) is not None:
            self.initial["chainage"] = format_chainage(head)

    def _stations_in_doubt(self) -> list[str]:
        """The stations in which the train may stand on a track that the board does not know."""
        train = self.train
        if train is None:
            run = self.scene.state.last_run(self.action.fields.get("train", ""))
            return list(run.stations[-1:]) if run else []
        known_behind = len(possible_tracks(train, train.at)) == 1
        ahead = (leg.to for leg in train.leave if leg.enters and not leg.track)
        return [*([] if known_behind else [train.at]), *ahead, *(at for at, _ in train.fouls)]


class ResolveForm(_SpotForm):
    """It offers the spot of the last report, if that was a report of standing."""

    def prepare(self) -> None:
        layout, train = self.scene.layout, self.train
        places = [p for p in layout.places if p.kind != "junction" or p.diverges_to]
        stray = self.scene.state.stray(self.action.fields.get("train", ""))
        renumbered = stray and stray.heirs
        may_not_exist = train is None or train.waiting_to_start or train.continues or renumbered
        nowhere = [(fields.NOTHING, _("there is no such train"))] if may_not_exist else []
        self.fields["place"] = fields.choice(_("It stands at"), [*fields.named(places), *nowhere])
        self.fields["chainage"].label = _("or at chainage")
        self.offer_tracks(layout.stations)
        if not any(signal.kind == "check" for place in places for signal in place.signals):
            self.drop("at_signal")
        do, where = stray.reports[-1] if stray else ("", "")
        if do in _SAYS_IT_STANDS and where and not self.names_a_spot:
            self.initial["place" if where in layout.by_name else "chainage"] = where
            self.initial["at_signal"] = do == "report_stop_at_signal"


class SetBackForm(CommandForm):
    def prepare(self) -> None:
        self.fields["chainage"].label = _("Chainage of its head")
        train = self.train
        known = train and train.leg and train.leg.halted and not train.stop_ordered_at
        if train and known and (head := last_seen(self.scene.layout, train)) is not None:
            self.initial.setdefault("chainage", format_chainage(head))


class CouplingForm(CommandForm):
    """On the line a train can reach only the first failed train. In a station it may reach more."""

    def prepare(self) -> None:
        train = self.train
        reach = [] if train is None or train.coupled else within_reach(self.scene, train)
        if train and len(reach) > 1 and not train.legs:
            options = [(other.number, other.number) for other in reach]
            self.demand_choice("other", _("Coupled to train"), options)
        elif reach:
            self.initial["other"] = reach[0].number
            self.hide("other")
        elif train and train.coupled:
            self.drop("other")
        elif train and wagons_in_reach(self.scene, train):
            self.drop("other", "whole")
            return
        answers = [("true", _("all its vehicles")), ("false", _("a part; the rest stays behind"))]
        self.demand_choice("whole", _("What does it take away?"), answers)


class CancelTrainForm(CommandForm):
    def prepare(self) -> None:
        if not (self.train and self.train.failed and self.train.stranded):
            self.drop("wreck")

    def as_command(self, *, complete: bool = True) -> dict[str, Any]:
        """A train on the open line can end only as an obstruction, so the tick is asked for."""
        if "wreck" in self.fields and not self["wreck"].value():
            if complete:
                raise InvalidError(because("field_missing", field="wreck"))
            return super().as_command(complete=False) | {"wreck": True}
        return super().as_command(complete=complete)


class RetractionForm(CommandForm):
    def prepare(self) -> None:
        self.fields["note"].label = _("What was wrong with it")


class ObstructionForm(_SpotForm):
    """With the number of one that stands, it is filled in to correct where that one lies."""

    def prepare(self) -> None:
        self.fields["note"].label = _("What is in the way")
        self.offer_tracks(self.scene.layout.stations)
        if old := obstruction_named(self.scene, self.action):
            self.initial["note"] = old.note


class ClearanceForm(_SpotForm):
    def prepare(self) -> None:
        self.fields["person"].label = _("Who has seen the track clear")
        if self.action.fields.get("obstruction"):
            self.drop("chainage", "place", "track")
        else:
            self.offer_tracks(self.scene.layout.stations)


class ConfirmLineForm(CommandForm):
    """Each train has a tick of its own, and nothing is ticked beforehand."""

    def prepare(self) -> None:
        self.initial.pop("trains", None)
        self.initial.pop("nothing_else", None)
        state = self.scene.state
        trains = [(number, self._as_shown(state[number])) for number in trains_to_confirm(state)]
        if trains:
            label = _("Ask each crew. Tick a train if it is where the board shows it.")
            self.fields["trains"] = fields.ticks(label, trains, deliberate=True)
        else:
            self.drop("trains")

    def _as_shown(self, train: Train) -> str:
        where = f"{train.number}: {position(self.scene.layout, train)}"
        crew = (train.driver, train.phone if self.sees_phones else None)
        return " · ".join(filter(None, (where, *crew)))

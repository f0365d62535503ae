"""A dialog's form: filled in from the state, and turned into a command."""

import uuid
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from dispatch.desk import fields
from dispatch.desk.asks import FIELDS_OF
from dispatch.desk.typed_time import parse_future_time, parse_past_time
from dispatch.texts.reasons import text_of
from interlocking import commands as c
from interlocking.drivers import likely_driver
from interlocking.rules.count_back import lent_to
from interlocking.rules.routing import station_meant
from interlocking.verdict import InvalidError, Reason, Remedy, Scene, because
from interlocking.wording import fill

_ONE_PLACE = (
    c.LeaveForLeg,
    c.RequestPermission,
    c.Admit,
    c.EndPossession,
    c.ReportLockRestored,
    c.ReportShuntingEnded,
    c.ConfirmTrackClear,
)
_ANOTHER_NUMBER = "?"
_NULL = {fields.NOTHING: None}


class CommandForm(forms.Form):
    """`action` holds what the link knew. What can only be that value is not asked again."""

    use_required_attribute = False

    def __init__(
        self,
        scene: Scene,
        action: Remedy,
        data: QueryDict | None = None,
        *,
        other_desk: str = "",
        late: bool = False,
    ) -> None:
        super().__init__(data, initial=dict(action.fields), label_suffix="")
        self.scene, self.action, self.command = scene, action, c.BY_NAME[action.do]
        self.train = scene.state.train(action.fields.get("train", ""))
        self.asked = FIELDS_OF[action.do]
        schema = {field.alias or name: field for name, field in self.command.model_fields.items()}
        self.needed = {name for name in self.asked if schema[name].is_required()}
        self.late = late and not issubclass(self.command, c.ShiftCommand | c.CorrectEntry)
        if self.late:
            self.asked = tuple(dict.fromkeys(("at", *self.asked)))
            self.needed.add("at")
        for name in ("id", *self.asked, "by", "note"):
            self.fields[name] = fields.build(name, action.do, scene.layout)
        self.initial["id"] = str(uuid.uuid4())
        if other_desk:
            self._by_telephone(other_desk)
        self._fix_what_is_known()
        self._follow_the_line()
        if issubclass(self.command, c.LeaveForLeg):
            self._offer_limit_and_track()
        if self.command is c.ConfirmReadBack:
            self._ask_item_by_item()
        if self.command is c.CountBack:
            self._offer_what_was_lent()
        if self.command is c.DeliverOrder:
            if self.train and (self.train.under_way or scene.layout[self.train.at].unstaffed):
                self._hide(["dictated"])
                self.fields["by"].label = _("Who took it down")
                self.asked, self.needed = (*self.asked, "by"), {*self.needed, "by"}
            orders = scene.state.orders_for(action.fields.get("train", ""))
            self.initial["up_to"] = max((order.number for order in orders), default=0)

    @property
    def names_its_place(self) -> bool:
        """Whether the place is fixed, and so belongs in the heading and not in a field."""
        return issubclass(self.command, _ONE_PLACE)

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name in self.asked]

    def more_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in self.asked]

    def as_command(self, *, complete: bool = True) -> dict[str, Any]:
        """The command that the form says. Raises InvalidError for what only a dialog needs."""
        raw: dict[str, Any] = {"do": self.action.do}
        for name, field in self.fields.items():
            value = self[name].value()
            if isinstance(field, forms.BooleanField):
                if value or name in self.needed:
                    raw[name] = bool(value)
            elif isinstance(value, list):
                raw |= {name: ", ".join(value)} if value else {}
            elif value is not None and str(value).strip():
                raw[name] = value
        problems = [because("field_missing", field=name) for name in self.needed - raw.keys()]
        problems += self._read_times(raw)
        if problems and complete:
            raise InvalidError(*problems)
        words: dict[str, Mapping[str, object]] = {
            "place": _NULL,
            "speed_kmh": _NULL,
            "secured": {"true": True, "false": False},
        }
        raw |= {name: words[name].get(raw[name], raw[name]) for name in words.keys() & raw.keys()}
        return raw | ({"late": True} if self.late else {})

    def _read_times(self, raw: dict[str, Any]) -> Iterator[Reason]:
        """Replace typed times by moments. A time to come follows `at`, if the entry is late."""
        now = self.scene.now
        for name in (
            name for name in ("at", "time", "until", "departs", "starts", "ends") if name in raw
        ):
            try:
                if name in ("at", "time"):
                    moment = parse_past_time(raw.pop(name), now, name)
                else:
                    moment = parse_future_time(raw.pop(name), now, name)
            except InvalidError as error:
                yield from error.reasons
                continue
            if moment:
                raw[name] = moment.isoformat()
                now = moment if name in ("at", "starts") else now

    def show(self, reasons: tuple[Reason, ...]) -> None:
        """Put each reason at its field, and take a new id for the next attempt."""
        self.data = self.data.copy() if isinstance(self.data, QueryDict) else dict(self.data)
        self.data["id"] = self.initial["id"]
        if self.command is c.ConfirmReadBack and any(
            r.code.startswith("misheard") for r in reasons
        ):
            # The words are said again, and every item is confirmed again.
            for item in ("heard_train", "to", "limit"):
                self.data.pop(item, None)
        self.full_clean()
        for reason in reasons:
            name = reason.facts.get("field")
            if name is not None:
                visible = name in self.fields and not self[name].is_hidden
                self.add_error(name if visible else None, text_of(reason))

    def _by_telephone(self, desk: str) -> None:
        """The record of another desk's word names who gave it. A report is taken without."""
        self.fields["by"].label = fill(_("Name of the signaller at {desk}"), {"desk": desk})
        self.asked = (*self.asked, "by")
        if not self.command.is_report:
            self.needed.add("by")

    def _fix_what_is_known(self) -> None:
        fixed = ["train"] if self.command is not c.OpenTrain else []
        if issubclass(self.command, c.AlarmCommand) and self.action.fields.get("alarm"):
            self._hide(["train"])
        if self.command is c.EndPossession and self.action.fields:
            self._hide(["from", "to", "track"])
        if self.names_its_place:
            fixed += ["to", "place"]
        self._hide(name for name in fixed if self.action.fields.get(name))

    def _follow_the_line(self) -> None:
        switches = self.scene.layout.switches
        if self.command is c.CheckIn and self.train:
            self.initial = likely_driver(self.scene, self.train) | dict(self.initial)
        if self.command is c.CheckIn and switches.needs_shunting_leader:
            self.needed.add("shunting_leader")
        if self.command is c.ConfirmKeys and switches.lends_keys:
            self.initial["handed"] = True
        if self.command is c.OpenTrain and switches.standing_order:
            self.fields["note"].label = _("Sidings to serve and tasks, for the written order")
        if self.command is c.TakeDetectorOut:
            self.fields["person"].label = _("Who takes it out")
        if self.command is c.GrantPossession and switches.possession_needs_controller:
            self.fields["by"].label = _("The line controller who consents")
            self.asked, self.needed = (*self.asked, "by"), {*self.needed, "by"}

    def _offer_limit_and_track(self) -> None:
        self.initial.setdefault("limit", "station")
        self._hide(["track"])
        self.fields["foreman"].label = _("The foreman who consents")
        layout, name = self.scene.layout, self.action.fields.get("to", "")
        if name not in layout.by_name or self.train is None:
            return
        station = layout[station_meant(layout, self.train, name)]
        direction, leg = self.train.direction, self.train.leg_to(station.name)
        possible = {
            "station": station.name == name,
            "signal": layout[name].check_signal(direction) is not None,
            "line": self.train.kind in ("rescue", "works"),
        }
        limits = [limit for limit in fields.limits() if possible[limit[0]]]
        self.fields["limit"] = fields.choice(_("Limit"), limits, radio=True)
        self._hide(["limit"] if len(limits) == 1 else [])
        self._hide(["foreman"] if self.train.kind != "works" or leg else [])
        if len(tracks := station.tracks_for(direction, self.train.length_m)) > 1:
            options = [("", _("as booked, or any free")), *((t.name, t.name) for t in tracks)]
            self.fields["track"] = fields.choice(_("Track"), options)

    def _offer_what_was_lent(self) -> None:
        if lent := lent_to(self.scene.state, self.action.fields.get("train", "")):
            label = _("All these are to be handed back. Tick any that is missing.")
            self.fields["missing"] = fields.ticks(label, (away.key for away in lent))

    def _ask_item_by_item(self) -> None:
        """Nothing is ticked beforehand. What was given comes first in each group."""
        legs = [leg for leg in (self.train.legs if self.train else ()) if leg.authority]
        if self.train is None or not legs:
            self._hide(["to", "limit"])
            return
        number, leg = self.train.number, legs[-1]
        end = self.scene.layout.end_of(leg.origin, leg.to)
        stations = sorted(fields.leg_ends(self.scene.layout), key=lambda place: place.name != end)
        groups: Mapping[str, tuple[str, Iterable[tuple[str, str]]]] = {
            "heard_train": (_("Train"), [(number, number), (_ANOTHER_NUMBER, _("another number"))]),
            "to": (_("Place"), fields.named(stations)[1:]),
            "limit": (_("Limit"), sorted(fields.limits(), key=lambda x: x[0] != leg.authority)),
        }
        for name, (label, options) in groups.items():
            self.fields[name] = fields.choice(label, options, radio=True)
            self.initial.pop(name, None)
        self.needed.update(groups)

    def _hide(self, names: Iterable[str]) -> None:
        for name in names:
            if name in self.fields:
                self.fields[name].widget = forms.HiddenInput()

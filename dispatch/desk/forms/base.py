"""A dialog's form: filled in from the state, and turned into a command."""

import uuid
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from dispatch.core.texts.reasons import text_of
from dispatch.desk.forms import fields
from dispatch.desk.forms.asks import FIELDS_OF
from dispatch.desk.forms.typed_time import parse_future_time, parse_past_time
from interlocking import commands as c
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
_NULL = {fields.NOTHING: None}
_YES_OR_NO = {"true": True, "false": False}


class CommandForm(forms.Form):
    """`action` holds what the link knew. What can only be that value is not asked again."""

    use_required_attribute = False
    either: tuple[str, ...] = ()
    """Fields of which one must be filled in."""

    def __init__(
        self,
        scene: Scene,
        action: Remedy,
        data: QueryDict | None = None,
        *,
        other_desk: str = "",
        late: bool = False,
        sees_phones: bool = False,
    ) -> None:
        super().__init__(data, initial=dict(action.fields), label_suffix="")
        self.scene, self.action, self.command = scene, action, c.BY_NAME[action.do]
        self.train = scene.state.train(action.fields.get("train", ""))
        self.asked, self.sees_phones = FIELDS_OF[action.do], sees_phones
        self.other_desk = other_desk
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
        self.prepare()

    def prepare(self) -> None:
        """Fit the fields to the train and the line. A command's own form overrides this."""

    @property
    def names_a_spot(self) -> bool:
        """Whether the link that opened the dialog has already said where."""
        return any(self.action.fields.get(name) for name in self.either)

    @property
    def names_its_place(self) -> bool:
        """Whether the place is fixed, and so belongs in the heading and not in a field."""
        return issubclass(self.command, _ONE_PLACE)

    def is_changed(self, *names: str) -> bool:
        """Whether the user has changed any of these fields from what the dialog offered."""
        given = ((self[name].value(), self.initial.get(name)) for name in names)
        return any((value or "") != (offered or "") for value, offered in given)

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
            "secured": _YES_OR_NO,
            "whole": _YES_OR_NO,
        }
        raw |= {name: words[name].get(raw[name], raw[name]) for name in words.keys() & raw.keys()}
        # Until its time is typed, a late entry shows its conditions as they stand now.
        return raw | ({"late": True} if self.late and "at" in raw else {})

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
        self.full_clean()
        for reason in reasons:
            name = reason.facts.get("field")
            if name is not None:
                visible = name in self.fields and not self[name].is_hidden
                self.add_error(name if visible else None, text_of(reason))

    def hide(self, *names: str) -> None:
        """Keep the fields' values, but do not ask for them."""
        for name in self.fields.keys() & names:
            self.fields[name].widget = forms.HiddenInput()

    def drop(self, *names: str) -> None:
        """Take out fields that do not apply, so that nothing is sent for them."""
        for name in names:
            del self.fields[name]

    def demand_choice(self, name: str, label: str, options: Iterable[tuple[str, str]]) -> None:
        """Ask a question that must be answered, with no answer chosen beforehand."""
        self.fields[name] = fields.choice(label, options, radio=True)
        self.initial.pop(name, None)
        self.needed.add(name)

    def demand_name(self, label: str) -> None:
        """Ask who is at the other end of the telephone, and take no command without it."""
        self.fields["by"].label = label
        self.asked, self.needed = (*self.asked, "by"), {*self.needed, "by"}

    def _by_telephone(self, desk: str) -> None:
        """The record of another desk's word names who gave it. A report is taken without."""
        self.demand_name(fill(_("Name of the signaller at {desk}"), {"desk": desk}))
        if self.command.is_report:
            self.needed.discard("by")

    def _fix_what_is_known(self) -> None:
        fixed = ["train"] if self.command is not c.OpenTrain else []
        if issubclass(self.command, c.AlarmCommand) and self.action.fields.get("alarm"):
            self.hide("train")
        if self.names_its_place:
            fixed += ["to", "place"]
        self.hide(*(name for name in fixed if self.action.fields.get(name)))

"""This form asks when there is room on the line for an extra train or for work."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from dispatch.core.parsing import parse
from dispatch.core.texts.reasons import text_of
from dispatch.desk.dialogs import inputs as i
from dispatch.desk.dialogs.typed_time import parse_future_time
from interlocking import commands as c
from interlocking.verdict import InvalidError, Scene

_NOT_BEFORE = i.Figures("not_before", _("Not before"), _("now"))
ASKS = {
    "find_path": (i.FROM, i.TO, i.KIND, i.LENGTH, _NOT_BEFORE),
    "find_gap": (i.FROM, i.TO, i.Figures("minutes", _("Minutes")), _NOT_BEFORE),
}


class RoomForm(forms.Form):
    use_required_attribute = False
    needed = ("from", "to", "minutes")

    def __init__(self, scene: Scene, do: str, data: QueryDict) -> None:
        super().__init__(data or None, initial={"kind": "freight", "minutes": 30}, label_suffix="")
        self.scene, self.do = scene, do
        self.fields = {each.name: each.field(scene.layout) for each in ASKS[do]}

    def question(self) -> c.FindPath | c.FindGap:
        typed = {name: str(self[name].value() or "").strip() for name in self.fields}
        raw: dict[str, Any] = {name: value for name, value in typed.items() if value}
        if (start := raw.pop("not_before", "most")).lower() not in ("most", "now"):
            raw["not_before"] = parse_future_time(start, self.scene.now, "not_before")
        question = parse(raw | {"do": self.do})
        assert isinstance(question, c.FindPath | c.FindGap)
        return question

    def show(self, error: InvalidError) -> None:
        self.full_clean()
        for reason in error.reasons:
            self.add_error(reason.facts["field"], text_of(reason))

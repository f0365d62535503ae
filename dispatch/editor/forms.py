"""These are the editor's forms. Those for switches and citations are built from the rules."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, Literal, get_args, get_origin, get_type_hints

from django import forms
from django.utils.functional import lazy
from django.utils.html import format_html
from django.utils.text import format_lazy
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from dispatch.core.line_changes.texts import switch_label
from dispatch.core.texts.bad_input import BAD_INPUT
from dispatch.core.texts.reasons import TEXTS
from interlocking.layout import Switches
from interlocking.layout.checks import LARGEST_FIGURE, least
from interlocking.spelling import plain
from interlocking.wording import fill
from lines import linefile
from lines.models import Contact, KeyKind, Place
from lines.wording import faults_in

_MOST_OF_A_KIND = 20


class PartForm(forms.ModelForm):  # type: ignore[type-arg]
    refusal: Sequence[str] = ()
    """If saving the line was refused, these reasons are shown as the form's errors."""

    def clean(self) -> dict[str, Any]:
        super().clean()
        for message in self.refusal:
            self.add_error(None, message)
        return {k: plain(v) if isinstance(v, str) else v for k, v in self.cleaned_data.items()}


def _switch_fields() -> Iterator[tuple[str, forms.Field]]:
    defaults = asdict(Switches())
    for name, kind in get_type_hints(Switches).items():
        options: dict[str, Any] = {
            "label": lazy(switch_label, str)(name),
            "initial": defaults[name],
        }
        required = defaults[name] not in (None, "")
        if kind is bool:
            yield name, forms.BooleanField(required=False, **options)
        elif int in (kind, *get_args(kind)):
            options |= {"min_value": least(name), "max_value": LARGEST_FIGURE}
            yield name, forms.IntegerField(required=required, **options)
        elif get_origin(kind) is tuple:
            for item in get_args(get_args(kind)[0]):
                label = format_lazy("{}: {}", options["label"], dict(KeyKind.choices)[item])
                limits: dict[str, Any] = {"min_value": 0, "max_value": _MOST_OF_A_KIND}
                yield f"{name}-{item}", forms.IntegerField(label=label, required=False, **limits)
        elif get_origin(kind) is Literal:
            yield name, forms.ChoiceField(choices=[(x, x) for x in get_args(kind)], **options)
        else:
            yield name, forms.CharField(required=required, empty_value=defaults[name], **options)


SWITCH_FIELDS = dict(_switch_fields())


class _LineForm(PartForm):
    """A switch that is a list of kinds is typed as a count of each."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.switches = asdict(Switches()) | self.instance.switches
        for field in SWITCH_FIELDS:
            name, _, item = field.partition("-")
            value = self.switches[name]
            self.initial[field] = (value.count(item) or None) if item else value

    def save(self, commit: bool = True) -> Any:
        switches: dict[str, Any] = {}
        for field in SWITCH_FIELDS:
            name, _, item = field.partition("-")
            value = self.cleaned_data[field]
            switches[name] = [*switches.get(name, ()), *[item] * (value or 0)] if item else value
        for name, value in switches.items():
            if isinstance(value, list) and Counter(value) == Counter(self.switches[name]):
                switches[name] = self.switches[name]
        self.instance.switches = switches
        return super().save(commit)


def _blanked(code: str) -> str:
    return fill(gettext(TEXTS[code]), defaultdict(lambda: "…"))


CITATION_FIELDS = {
    code: forms.CharField(
        label=lazy(_blanked, str)(code),
        label_suffix="",
        help_text=format_html("<code>{}</code>", code),
        required=False,
        max_length=40,
        widget=forms.TextInput({"size": 8}),
    )
    for code in TEXTS
    if code not in BAD_INPUT
}


class _CitationsForm(PartForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = {**self.initial, **self.instance.citations}

    def save(self, commit: bool = True) -> Any:
        typed = {code: self.cleaned_data[code] for code in CITATION_FIELDS}
        self.instance.citations = {k: v for k, v in (self.instance.citations | typed).items() if v}
        return super().save(commit)


LineForm: Any = type("LineForm", (_LineForm,), dict(SWITCH_FIELDS))
CitationsForm: Any = type("CitationsForm", (_CitationsForm,), dict(CITATION_FIELDS))


class PlaceForm(PartForm):
    branches_from = forms.ModelChoiceField(
        Place.objects.none(),
        label=_("On a branch from"),
        required=False,
        help_text=_("Leave it empty for the main line. The sections follow from the chainage."),
    )


class WordingForm(PartForm):
    def clean(self) -> dict[str, Any]:
        data = super().clean()
        if "text" in data:
            for fault in faults_in(data.get("key", ""), data["text"]):
                self.add_error("text", fault)
        return data


class DirectoryFormSet(forms.BaseInlineFormSet):  # type: ignore[type-arg]
    def save(self, commit: bool = True) -> Any:
        """Put each row whose position was typed at that position, and number all rows from 1."""
        saved = super().save(commit)
        typed = {form.instance.pk for form in self.forms if "position" in form.changed_data}
        contacts = list(self.instance.directory.all())
        moved = [contact for contact in contacts if contact.pk in typed and contact.position]
        ordered = [contact for contact in contacts if contact not in moved]
        for contact in moved:
            ordered.insert(contact.position - 1, contact)
        for position, contact in enumerate(ordered, 1):
            contact.position = position
        Contact.objects.bulk_update(ordered, ["position"])
        return saved


class ImportForm(forms.Form):
    file = forms.FileField(label=_("The line's file (TOML)"))
    replace = forms.BooleanField(label=_("Replace the line that has the same code"), required=False)

    def clean_file(self) -> linefile.LineFile:
        try:
            return linefile.read(self.cleaned_data["file"].read(linefile.LARGEST_BYTES + 1))
        except linefile.LineError as error:
            raise forms.ValidationError(error.messages) from None

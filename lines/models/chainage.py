"""A chainage is stored in metres, and typed and shown as `140+70`."""

from typing import TYPE_CHECKING, Any

from django import forms
from django.db import models
from django.utils.translation import gettext

from interlocking.chainage import format_chainage, parse_chainage

if TYPE_CHECKING:
    _Metres = models.PositiveIntegerField[int, int]
else:
    _Metres = models.PositiveIntegerField


class TypedChainage(forms.Field):
    widget = forms.TextInput({"size": 7, "placeholder": "140+70"})

    def prepare_value(self, value: Any) -> Any:
        return format_chainage(value) if isinstance(value, int) else value

    def to_python(self, value: Any) -> int | None:
        if value in self.empty_values:
            return None
        try:
            return parse_chainage(str(value))
        except ValueError:
            raise forms.ValidationError(gettext("Write a chainage as 140+70.")) from None


class ChainageField(_Metres):
    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field:
        return TypedChainage(label=self.verbose_name.capitalize(), help_text=self.help_text)

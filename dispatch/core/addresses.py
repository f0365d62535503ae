"""A URL names a journal by its line's code, followed by a number if it is a training's."""

import re

from django.urls.converters import SlugConverter

from journal.models import TRAINING


class AddressConverter(SlugConverter):
    regex = rf"{SlugConverter.regex}(?:{re.escape(TRAINING)}[1-9][0-9]{{0,15}})?"

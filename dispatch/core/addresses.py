"""How a URL names a journal: by the line's code, with a training's number after it if it is one."""

import re

from django.urls.converters import SlugConverter

from journal.models import TRAINING


class AddressConverter(SlugConverter):
    regex = rf"{SlugConverter.regex}(?:{re.escape(TRAINING)}[1-9][0-9]{{0,15}})?"

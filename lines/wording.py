"""Check the texts that a line words for itself, so that their blanks can always be filled."""

import re
from collections.abc import Iterator, Mapping

from django.utils.translation import gettext

from interlocking.events import BY_NAME
from interlocking.memo import memoize
from interlocking.wording import fill
from lines import shipped
from lines.linefile import general_wording, suggestion

_BLANK = re.compile(r"\{(\w+)\}")
_IN_EVERY_EVENT = {"record": ("now",), "say": ("now", "name", "desk")}


@memoize(1)
def models_of_texts() -> Mapping[str, tuple[str, ...]]:
    """Return the shipped texts for each wording key, with the general text first."""
    texts: dict[str, tuple[str, ...]] = {key: (text,) for key, text in general_wording().items()}
    for code in shipped.CODES:
        for key, own in shipped.file(code).own_wording.items():
            texts[key] = (*texts.get(key, ()), own.text)
    return texts


def blanks_of(key: str) -> list[str]:
    """Return the blanks that can be filled wherever this key is used."""
    group, _, name = key.partition(".")
    common = _IN_EVERY_EVENT.get(group, ()) if name.partition("-")[0] in BY_NAME else ()
    used = _BLANK.findall(" ".join(models_of_texts()[key]))
    return [f"{{{blank}}}" for blank in dict.fromkeys((*used, *common))]


def faults_in(key: str, text: str) -> Iterator[str]:
    if key not in models_of_texts():
        yield gettext("The product has no such text.") + suggestion(key, models_of_texts())
        return
    known, model = blanks_of(key), models_of_texts()[key][0]
    for blank in dict.fromkeys(match[0] for match in _BLANK.finditer(text)):
        if blank not in known:
            message = gettext("{blank} cannot be filled in here. This text may use: {known}")
            yield fill(message, {"blank": blank, "known": " ".join(known) or "–"})
    if set("{}") & set(_BLANK.sub("", text)):
        yield gettext("A curly bracket may only enclose the name of a blank, with no spaces.")
    if "|" in model and text.count("|") != model.count("|"):
        message = gettext("This needs {wanted} columns separated by |, and has {given}.")
        yield fill(message, {"wanted": model.count("|") + 1, "given": text.count("|") + 1})
    if not text.strip() or not "".join(text.split()).isprintable():
        yield gettext("The text is empty, or holds a control character.")

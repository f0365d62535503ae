"""Someone who reads only Hungarian, and opens one page of each kind."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import parse_qs, urljoin, urlsplit

import django
import polib
from django.urls import Resolver404, resolve

from dispatch.training import demo
from tests.languages.page_text import PageText
from tests.languages.texts import hungarian, translations, words_of

_DJANGO = Path(django.__file__).parent
_SAME_KIND = {"line", "desk", "number", "object_id"}
_NAMES = "english pdf xlsx csv gtfs toml md5 perckor percig"
_NO_LANGUAGE = (
    r"\b[0-9a-f]{8,}|\S*\*{4,}",  # hashes
    r"\S+@\S+",
    r"\b[a-z]+\.\w[\w-]*",  # the key of a wording
    r"Page (Up|Down)",
    r"[Aa]\(z\) (?=\{)",  # in a wording that is being edited
    r"^Search$",  # the alt of an icon, which Django's template does not mark
)


@cache
def vocabulary():
    """The words of all that is known to be Hungarian."""
    texts = [*hungarian(), *(f"{x.name} {x.username}" for x in demo.ACCOUNTS), _NAMES]
    for part in ("conf", "contrib/admin", "contrib/auth"):
        compiled = polib.mofile(str(_DJANGO / part / "locale/hu/LC_MESSAGES/django.mo"))
        texts += [re.sub("<.*?>", " ", text) for text in translations(compiled)]
    return {word for text in texts for word in words_of(text)}


def is_foreign(word):
    return word.isascii() and len(word) > 1 and word not in vocabulary()


class Reader:
    def __init__(self, client, user):
        self.client, self.user = client, user
        self.kinds, self.untranslated, self.foreign = set(), set(), {}

    def read(self, response):
        """Notes each text that has a foreign word or an open article, and returns the links."""
        address = response.request["PATH_INFO"]
        if "html" not in response.get("Content-Type", ""):
            return []
        page = PageText(response.content.decode())
        self.hear(address, *page.texts)
        return [urljoin(address, link) for link in page.links if not link.startswith("#")]

    def hear(self, where, *texts):
        for text in texts:
            prose = re.sub("|".join(_NO_LANGUAGE), " ", text)
            if words := [*filter(is_foreign, words_of(prose)), *re.findall(r"\(z\)", prose)]:
                self.foreign.setdefault(" ".join(words), f"{where}: {text}")

    def browse(self, *addresses):
        """Follows links that stay under the first address."""
        waiting = list(addresses)
        for address in waiting:
            kind = _kind(address)
            if kind and kind not in self.kinds:
                self.kinds.add(kind)
                links = self.read(self.client.get(address, follow=True))
                waiting += [link for link in links if link.startswith(addresses[0])]

    @property
    def views(self):
        return {kind[0] for kind in self.kinds}


def _kind(address):
    parts = urlsplit(address)
    if parts.netloc or "format" in parse_qs(parts.query):
        return None
    try:
        match = resolve(parts.path)
    except Resolver404:
        return None
    told_apart = (v for k, v in match.kwargs.items() if k not in _SAME_KIND)
    return match.view_name, *told_apart, "line" in parse_qs(parts.query)

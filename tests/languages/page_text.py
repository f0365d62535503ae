"""All that a page shows or reads out, and where it leads."""

from html.parser import HTMLParser

_READ_OUT = ("title", "alt", "placeholder", "aria-label", "label", "hx-confirm")
_LEADS = ("href", "hx-get", "data-open", "data-step", "data-menu")
_NOT_PROSE = {"script", "style", "kbd", "code", "textarea"}


class PageText(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.texts, self.links, self._within = [], [], None
        self.feed(html)
        self.close()

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        on_a_button = ("value",) if attributes.get("type") == "submit" and tag == "input" else ()
        self.texts += filter(None, map(attributes.get, _READ_OUT + on_a_button))
        self.links += filter(None, map(attributes.get, _LEADS))
        if tag in _NOT_PROSE or attributes.get("translate") == "no":
            self._within = self._within or tag

    def handle_endtag(self, tag):
        if tag == self._within:
            self._within = None

    def handle_data(self, data):
        if data.strip() and not self._within:
            self.texts.append(data.strip())

"""A dispatcher who has only the keyboard, and counts the keys that each command takes."""

from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from dispatch.core.texts import labels

_AS_OFFERED = ("driver", "phone", "by")
"""Who is on the telephone is taken as the dialog has it."""
_VALUES = "form => Object.fromEntries(new FormData(form))"
_SHOWN = "form => [...form.elements].filter(x => x.name && x.type !== 'hidden').map(x => x.name)"
_TRAINS = "rows => rows.map(row => row.dataset.train)"
_OPENS = "buttons => buttons.map(button => button.dataset.open)"
_FOCUS = "document.activeElement.name"


class Keyed(NamedTuple):
    do: str
    keys: list[str]
    offered: bool
    """Whether it was the next step of its row."""


class Typist:
    def __init__(self, desk, done=()):
        self.desk, self.page = desk, desk.page
        self.form, self.done, self.keys = desk.dialog.locator("form"), [*done], []

    def give(self, do, /, **fields):
        """Open the step, put right what is filled in otherwise, record. False if it is refused."""
        offered = self._is_open(do, fields) or self._open(do, fields)
        self._fill(do, fields)
        return self._record(do, offered)

    def _is_open(self, do, fields):
        if not self.form.count() or self.desk.dialog.locator(".final").count():
            return False
        open_do, known = self._asked(self.form.get_attribute("action"))
        return (open_do, known.get("train")) == (do, fields.get("train"))

    def _open(self, do, fields):
        self._catch_up()
        if self.form.count():
            self._press("Escape")
        train = fields.get("train") or fields.get("first")
        row = self.page.locator("#agenda > .duty" if do == "complete_duty" else f"#train-{train}")
        row = row.first
        offered = self._asked(row.get_attribute("data-step"))[0] == do
        self.desk.settle(row)
        if offered and row.locator("kbd").count():
            self._loads(row.locator("kbd").get_attribute("data-key"))
            return True
        self._select(train, row)
        if not offered:
            self._loads("m")
            self._sift(do, fields)
        self._loads("Enter")
        return offered

    def _select(self, train, row):
        """By as few of its last digits as put it first."""
        if row.get_attribute("aria-selected") != "true":
            listed = self.page.locator("#agenda > [id^=train-]").evaluate_all(_TRAINS)
            ends = (train[-digits:] for digits in range(1, len(train) + 1))
            self._press(*next(x for x in ends if next(t for t in listed if t.endswith(x)) == train))

    def _sift(self, do, fields):
        """Up to three letters, then arrows to the one that is meant."""
        marked = self.desk.dialog.locator(".marked")
        for letter in labels.title(do)[:3]:
            if self._asked(marked.get_attribute("data-open"))[0] == do:
                break
            self._press(letter)
        shown = self.desk.dialog.locator(".scroll button:visible").evaluate_all(_OPENS)
        steps = [
            self._asked(url) for url in shown[shown.index(marked.get_attribute("data-open")) :]
        ]
        fits = (x == do and (known.items() <= fields.items()) for x, known in steps)
        self._press(*["ArrowDown"] * next((i for i, fit in enumerate(fits) if fit), 0))

    def _fill(self, do, fields):
        if do == "confirm_read_back":
            self._press("Enter", "Enter")
            return
        order = list(dict.fromkeys(self.form.evaluate(_SHOWN)))
        if self.form.locator(".by.needed").count():
            fields = {"by": "Szolgálattevő"} | fields
        for name in (name for name in order if name in fields):
            value = self.form.evaluate(_VALUES).get(name)
            if value != fields[name] and not (value and name in _AS_OFFERED):
                self._go_to(name, order)
                self._set(name, fields[name])

    def _go_to(self, name, order):
        focus = self.page.evaluate(_FOCUS)
        key = "Tab" if focus in order[: order.index(name)] else "Shift+Tab"
        for _ in range(len(order) + 4):
            if self.page.evaluate(_FOCUS) == name:
                return
            self._press(key)
        raise AssertionError(f"the keyboard does not reach {name}")

    def _set(self, name, value):
        if self.page.evaluate("document.activeElement.matches('select, [type=radio]')"):
            for _ in range(20):
                if self.form.evaluate(_VALUES).get(name) == value:
                    return
                self._press("ArrowDown")
            raise AssertionError(f"{name} cannot be {value}")
        self._press(*value)

    def _record(self, do, offered):
        self.keys += self.desk.send()
        self.done.append(Keyed(do, self.keys, offered))
        self.keys = []
        assert not self.desk.dialog.locator(".errorlist").count(), self.desk.dialog.inner_text()
        return not self.desk.dialog.locator(".final").count()

    def _catch_up(self):
        entry = self.desk.dialog.locator("> *").get_attribute("data-entry")
        if entry:
            self.page.wait_for_function("n => +document.body.dataset.number >= n", arg=int(entry))
        expect(self.page.locator("#link-lost")).to_be_hidden()

    def _asked(self, url):
        parts = urlsplit(url)
        return parts.path.split("/")[-2], dict(parse_qsl(parts.query))

    def _press(self, *keys):
        for key in keys:
            self.desk.type(key) if len(key) == 1 else self.desk.keys(key)
        self.keys += keys

    def _loads(self, key):
        self.desk.loads(key)
        self.keys.append(key)

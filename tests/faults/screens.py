"""What a browser makes of a fault: a desk with a note half recorded, and a bare socket."""

from contextlib import suppress

from playwright.sync_api import TimeoutError, expect

from tests.browser.desk import Desk
from tests.forgalom.running import PASSWORD, eventually

PATIENCE_MS = 60_000
NOTHING = {"hu": "Nem történt előjegyzés", "en": "Nothing was recorded"}
UNKNOWN = {"hu": "Nem tudni, megtörtént-e", "en": "It is not known whether"}


class NoteDesk(Desk):
    def __init__(self, browser, server, language):
        super().__init__(browser, server, "diosjeno", language, password=PASSWORD)
        self.language = language
        self.field = self.dialog.locator("[name=note]")
        self.trouble = self.page.locator("#trouble")

    def begin(self, note):
        self.note = note
        self._until(lambda: self.page.click("[data-key=n]"), self.field)
        self.field.fill(note)

    def press_record(self):
        self.page.evaluate("document.querySelector('#dialog form')?.requestSubmit()")

    def send(self):
        """Until it leaves the page, which a busy machine's late heartbeat can prevent."""
        sent = []
        self.page.on("request", lambda request: sent.append(request))

        def has_left():
            if not any(x.method == "POST" and "conditions" not in x.url for x in sent):
                self.press_record()
                self.page.wait_for_timeout(200)
                return False
            return True

        eventually(has_left)
        expect(self.dialog.locator("form.htmx-request")).to_have_count(0, timeout=PATIENCE_MS)

    def link_is(self, state):
        body = self.page.locator("body")
        expect(body).to_have_attribute("data-link", state, timeout=PATIENCE_MS)

    def says(self, texts):
        """And it has kept what was typed."""
        expect(self.trouble).to_contain_text(texts[self.language], timeout=PATIENCE_MS)
        expect(self.trouble).to_be_visible()
        expect(self.field).to_have_value(self.note)

    def records_it(self):
        self._until(self.press_record, self.dialog.locator(".recorded"))
        expect(self.dialog.locator(".recorded")).to_contain_text(self.note)
        expect(self.trouble).to_be_hidden()

    def _until(self, act, outcome):
        def done():
            act()
            with suppress(TimeoutError):
                outcome.wait_for(timeout=1000)
            return outcome.is_visible()

        eventually(done)


class Socket:
    """Unlike a page's own it is never replaced, so all that it hears came on one connection."""

    def __init__(self, browser, server, visitor):
        context = browser.new_context()
        cookies = [{"name": c.name, "value": c.value, "url": server.url} for c in visitor.cookies]
        context.add_cookies(cookies)
        self.page = context.new_page()
        self.page.goto(f"{server.url}/static/forgalom/theme.js")
        self.page.evaluate(
            """() => {
              window.heard = { number: -1 };
              window.socket = new WebSocket(`ws://${location.host}/ws/75/diosjeno/hu/`);
              socket.onmessage = ({ data }) => Object.assign(heard, JSON.parse(data));
            }"""
        )
        self.shows(0)

    def heard(self, what):
        assert self.page.evaluate("socket.readyState") <= 1, "the socket was closed"
        return self.page.evaluate(f"heard.{what}")

    def shows(self, entry):
        eventually(lambda: self.heard("number") >= entry)

    def hears_pushes(self, visitor):
        """On a server that shows only pushes. Some may go unheard until it listens again."""
        first = visitor.give("add_note", note="Hallja?")["entry"]
        eventually(
            lambda: self.heard("number") >= first or not visitor.give("add_note", note="És?")
        )

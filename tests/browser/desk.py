"""A desk in a browser, worked as its user works it: by keyboard."""

import shutil

from playwright.sync_api import expect

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
_OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_SETTLE_MS = 850


def launch(playwright):
    return playwright.chromium.launch(executable_path=CHROMIUM, args=_OFFLINE)


class Desk:
    def __init__(
        self,
        browser,
        server,
        account,
        language="hu",
        size=(1366, 768),
        theme="light",
        password=None,
    ):
        """Without a password, it takes the demo's way in."""
        viewport = dict(zip(("width", "height"), size, strict=True))
        # A zone far from Budapest shows up any time that follows the browser.
        self.context = browser.new_context(
            viewport=viewport, timezone_id="America/Lima", color_scheme=theme
        )
        self.context.add_cookies(
            [{"name": "django_language", "value": language, "url": server.url}]
        )
        self.page = self.context.new_page()
        self.errors = []
        self.page.on("pageerror", self.errors.append)
        self.page.on("console", self._note_violation)
        self.page.goto(server.url)
        if password:
            self.page.fill("[name=username]", account)
            self.page.fill("[name=password]", password)
            self.keys("Enter")
        else:
            self.page.click(f"form[action$='/{account}/'] button")
        self.wait_for_link()
        self.dialog = self.page.locator("#dialog")
        self.alarms = self.page.locator("#alarms")

    def wait_for_link(self):
        expect(self.page.locator("body")).to_have_attribute("data-link", "up", timeout=20_000)

    def row(self, train):
        return self.page.locator(f"#train-{train}, [id^=alarm-][data-train='{train}']")

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def type(self, text):
        self.page.keyboard.type(text)

    def loads(self, *keys):
        """Press keys that bring a new dialog, and wait until it has the focus."""
        self.page.evaluate(
            """() => { window.settled = new Promise((done) =>
                 document.getElementById("dialog").addEventListener("htmx:afterSettle",
                   (event) => event.target.id === "dialog" && done(true))); }"""
        )
        self.keys(*keys)
        late = "new Promise((done) => setTimeout(done, 8000, false))"
        assert self.page.evaluate(f"() => Promise.race([window.settled, {late}])"), keys

    def open(self, train, step):
        """Type the train's last digits, and Enter for its next step, which must be `step`."""
        expect(self.row(train).locator(".action b").first).to_have_text(step)
        self.keys("Escape")
        self.type(train[-3:])
        self.settle(self.row(train))
        self.loads("Enter")

    def settle(self, row):
        """A step that somebody else has only just changed does not open."""
        self.page.wait_for_function(
            "([row, ms]) => !(performance.now() - row.changedAt < ms)",
            arg=[row.element_handle(), _SETTLE_MS],
        )

    def choose(self, train, title):
        """A step from the train's menu."""
        self.keys("Escape")
        self.type(train)
        self.loads("m")
        self.type(title)
        self.loads("Enter")

    def confirm(self):
        """Type what a challenge asks for. It returns that, or nothing if there is no challenge."""
        if not self.page.evaluate("document.activeElement.id === 'confirmation'"):
            return ""
        answer = self.dialog.locator(".challenge").get_attribute("data-train") or "igen"
        self.type(answer)
        return answer

    def send(self):
        """Press Enter to record, and answer a challenge as a user who means it does."""
        typed = [*self.confirm(), "Enter"]
        self.loads("Enter")
        if self.dialog.locator(".challenge").count() and (answer := self.confirm()):
            self.loads("Enter")
            typed += [*answer, "Enter"]
        return typed

    def record(self):
        self.send()
        expect(self.dialog.locator(".recorded")).to_be_visible()

    def pause(self):
        """Wait until the controls that have only just appeared or moved can be pressed."""
        self.page.wait_for_timeout(_SETTLE_MS)

    def click(self, target):
        self.pause()
        target.click()

    def reach_the_crew(self):
        """Record the first call of the emergency view, whose key is dead at first."""
        self.pause()
        self.loads("r")

    def step(self, train, step):
        self.open(train, step)
        self.record()

    def authorise(self, train, step="Menetengedély"):
        """Give the authority, confirm its read-back, and return the words that were said."""
        self.open(train, step)
        self.send()
        words = self.words
        self.keys("Enter", "Enter")
        self.record()
        return words

    @property
    def words(self):
        return self.dialog.locator(".words:not(.heard) blockquote").inner_text()

    def _note_violation(self, message):
        if "Content Security Policy" in message.text:
            self.errors.append(message.text)

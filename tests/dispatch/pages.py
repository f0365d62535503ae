"""Just enough of a browser to fill in a dialog through Django's test client."""

from html.parser import HTMLParser


class Page(HTMLParser):
    def __init__(self, response):
        super().__init__()
        assert response.status_code == 200, response
        self.html = response.content.decode()
        self.values, self.links, self.words, self.action = {}, [], [], None
        self.challenge = None
        self.feed(self.html)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.links += [attributes[key] for key in ("data-open", "data-step") if key in attributes]
        if attributes.get("class") == "challenge":
            self.challenge = attributes["data-train"] or "igen"
        elif tag == "form":
            self.action = attributes.get("action") or attributes.get("hx-post")
        elif tag == "select":
            self.select = attributes["name"]
        elif tag == "option" and "selected" in attributes:
            self.values[self.select] = attributes["value"]
        elif tag == "input" and "name" in attributes:
            ticked = "checked" in attributes or attributes.get("type") not in ("radio", "checkbox")
            if ticked:
                self.values[attributes["name"]] = attributes.get("value", "")

    def handle_data(self, data):
        self.words += data.split()

    @property
    def text(self):
        return " ".join(self.words)

    def press_enter(self, client, **typed):
        return Page(client.post(self.action, self.values | typed))

    def submit(self, client, **typed):
        """As a user who means it does, it answers the challenge if there is one."""
        page = self.press_enter(client, **typed)
        if page.challenge and page.action == self.action:
            return self.press_enter(client, confirmation=page.challenge, **typed)
        return page


def dialog(client, do, desk="diosjeno", **known):
    return Page(client.get(f"/lines/75/{desk}/do/{do}/", known))

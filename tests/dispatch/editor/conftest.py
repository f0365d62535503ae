from html.parser import HTMLParser

import pytest
from django.contrib.auth.models import User
from django.test import Client

from lines.models import Line, Place


class Form(HTMLParser):
    """What a browser would send from a page, and the options that its lists offer."""

    def __init__(self, response):
        super().__init__()
        self.values, self.options, self.open, self.option = {}, {}, None, None
        self.feed(response.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, kind = given.get("name"), given.get("type")
        if tag == "input" and name and kind != "submit":
            if kind != "checkbox" or "checked" in given:
                self.values[name] = given.get("value") or ("on" if kind == "checkbox" else "")
        elif tag in ("select", "textarea"):
            self.open, self.values[name] = name, ""
        elif tag == "option":
            self.option = given["value"]
            if "selected" in given:
                self.values[self.open] = self.option

    def handle_data(self, data):
        if self.option is not None:
            self.options[self.open.rpartition("-")[2], data] = self.option
        elif self.open:
            self.values[self.open] += data.strip()

    def handle_endtag(self, tag):
        self.option = None
        if tag in ("select", "textarea"):
            self.open = None


class Admin(Client):
    def save(self, url, **typed):
        """A list of dicts adds rows to the table of that name. Lists are chosen from by label."""
        form = Form(self.get(url))
        values = form.values
        for name, rows in [(k, v) for k, v in typed.items() if isinstance(v, list)]:
            count = int(values[f"{name}-TOTAL_FORMS"])
            for number, row in enumerate(typed.pop(name), count):
                blank = f"{name}-__prefix__-"
                typed |= {
                    key.replace("__prefix__", str(number)): value
                    for key, value in values.items()
                    if key.startswith(blank)
                }
                typed |= {f"{name}-{number}-{key}": value for key, value in row.items()}
            values[f"{name}-TOTAL_FORMS"] = count + len(rows)
        for name, value in typed.items():
            values[name] = form.options.get((name.rpartition("-")[2], value), value)
        return self.post(url, {key: value for key, value in values.items() if value is not False})

    def saves(self, url, **typed):
        response = self.save(url, **typed)
        assert response.status_code == 302, response.context["errors"]

    def refusal(self, url, **typed):
        response = self.save(url, **typed)
        assert response.status_code == 200
        return " ".join(text for errors in response.context["errors"] for text in errors)


def page(kind="line", code="75", action="change"):
    return f"/admin/lines/{kind}/{Line.objects.get(code=code).pk}/{action}/"


def place(name, action="change"):
    return f"/admin/lines/place/{Place.objects.get(name=name).pk}/{action}/"


def adding(kind, code="75"):
    return f"/admin/lines/{kind}/add/?line={Line.objects.get(code=code).pk}"


@pytest.fixture
def admin(db):
    client = Admin()
    user = User.objects.create_superuser("admin", last_name="Rendszergazda")
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    client.cookies["django_language"] = "en"
    return client

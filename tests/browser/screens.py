"""A tour of every kind of screen in the demo. Each stop is yielded by name, with its page."""

BOOKS = ("journal", "train_sheets", "orders", "keys", "faults", "check_ins", "shifts", "paper")
ADMIN = (
    "",
    "lines/line/",
    "lines/line/1/change/",
    "lines/place/?line__id__exact=1",
    "lines/place/1/change/",
    "lines/linedirectory/1/change/",
    "lines/timetable/",
    "auth/user/",
    "auth/user/1/change/",
)


def _visits(page, root, paths):
    for path in paths:
        page.goto(root + path)
        yield path or root, page


def at_the_desk(sit_at, url):
    desk = sit_at("diosjeno")
    yield "desk", desk.page
    desk.loads("b")
    yield "check-in", desk.page
    desk.open("32215", "Menetengedély")
    desk.loads("Enter")
    yield "read-back", desk.page
    desk.choose("32224", "Menetengedély")
    desk.loads("Enter")
    yield "refusal", desk.page
    for key in "mpvs":
        desk.loads("Escape", key)
        yield f"dialog {key}", desk.page
    desk.loads("Escape", "F9")
    yield "emergency", desk.page
    desk.choose("32215", "Érkezés")
    yield "challenge", desk.page
    desk.record()
    desk.pause()
    yield "trains to stop", desk.page
    desk.keys("Escape", "?")
    yield "keys", desk.page
    desk = sit_at("szekesfehervar")
    desk.page.get_by_role("button", name="melegedő csapágy").click()
    desk.open("45512", "A riasztás nyugtázása")
    yield "alarm", desk.page
    yield "line 23", sit_at("lenti").page


def reading(sit_at, url):
    page = sit_at("allomasfonok").page
    pages = [f"books/{book}/" for book in BOOKS]
    pages += ["books/story/?item=32214", "books/replay/", "audit/?train=32224", "graph/"]
    yield from _visits(page, f"{url}/lines/75/diosjeno/", pages)
    yield from _visits(page, url, ["/", "/training/", "/password/", "/login/", "/nothing/"])


def in_the_admin(sit_at, url):
    page = sit_at("vac").page
    page.goto(url)
    page.click("form[action$='/admin/'] button")
    page.wait_for_url("**/admin/")
    yield from _visits(page, f"{url}/admin/", ADMIN)

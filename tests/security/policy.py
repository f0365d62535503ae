"""Who may use each route. A route that is not named here fails test_routes.py."""

from dataclasses import dataclass, field

NONE = frozenset()
DISPATCHER = frozenset({"dispatcher"})
SUPERUSER = frozenset({"superuser"})
STAFF = SUPERUSER | {"staff"}
AT_THE_DESK = DISPATCHER | SUPERUSER | {"station master", "admin"}
ON_THE_LINE = AT_THE_DESK | {"signaller"}
OVERSEERS = AT_THE_DESK - DISPATCHER
ELSEWHERE = {"another line's dispatcher", "another line's station master"}
LOGGED_IN = ON_THE_LINE | STAFF | ELSEWHERE | {"unposted"}
TOKENS = frozenset({"dispatcher's token", "reading token"})
STRANGERS = {"nobody", "dismissed dispatcher", "dismissed token", "revoked token"}
EVERYONE = LOGGED_IN | TOKENS | STRANGERS | {"another line's token", "detector"}

NO_SUCH_METHOD = None
NOTE = {"note": "x", "id": "1"}


@dataclass(frozen=True)
class Policy:
    get: frozenset | None
    post: frozenset | None
    path: dict = field(default_factory=dict)
    body: dict = field(default_factory=dict)
    absent: bool = False
    """Whoever is let in finds that there is no such thing here."""


def both(people, **more):
    return Policy(people, people, **more)


PAGES = {
    "health": both(EVERYONE),
    "home": both(LOGGED_IN),
    "login": both(EVERYONE),
    "logout": Policy(NO_SUCH_METHOD, EVERYONE),
    "password": both(LOGGED_IN),
    "set_language": both(EVERYONE),
    "demo-login": Policy(NO_SUCH_METHOD, EVERYONE, {"username": "diosjeno"}, absent=True),
    "demo-restart": Policy(NO_SUCH_METHOD, EVERYONE, absent=True),
    "training": Policy(
        LOGGED_IN, ON_THE_LINE, body={"line": "75", "exercise": "75-1-ordinary-morning.toml"}
    ),
}

# Each is tried at the live desk, and at the dispatcher's own training desk.
DESK = {
    "desk": both(AT_THE_DESK),
    "train": both(AT_THE_DESK, path={"number": "32224"}),
    "dialog": both(DISPATCHER, path={"do": "add_note"}, body=NOTE),
    "conditions": both(DISPATCHER, path={"do": "add_note"}, body=NOTE),
    "alarm": Policy(AT_THE_DESK, DISPATCHER, {"number": 1}),
    "emergency": Policy(AT_THE_DESK, DISPATCHER, body={"train": "32224"}),
    "demo-train": both(AT_THE_DESK, path={"play": "sound"}, absent=True),
    "graph": both(AT_THE_DESK),
    "graph-drawing": both(AT_THE_DESK),
    "advice": Policy(AT_THE_DESK, DISPATCHER),
    "room": both(AT_THE_DESK, path={"do": "find_gap"}),
    "pace": Policy(NO_SUCH_METHOD, AT_THE_DESK, {"pace": "paused"}, absent=True),
    "training-result": both(AT_THE_DESK, absent=True),
    "line": both(AT_THE_DESK),
    "shift": both(AT_THE_DESK),
    "audit": Policy(AT_THE_DESK, frozenset({"station master"}), body={"day": "2024-12-16"}),
    "replay": both(AT_THE_DESK),
    "book": both(AT_THE_DESK, path={"name": "journal"}),
}
TRAINING_DESK = DESK | {
    "pace": Policy(NO_SUCH_METHOD, DISPATCHER, {"pace": "paused"}),
    "training-result": both(AT_THE_DESK),
    "audit": Policy(AT_THE_DESK, NONE, body={"day": "2024-12-16"}),
}

API = {
    "api-root": both(EVERYONE, absent=True),
    "openapi-json": both(EVERYONE),
    "openapi-view": both(EVERYONE),
    "list_desks": Policy(LOGGED_IN | TOKENS | {"another line's token"}, NO_SUCH_METHOD),
    "read_state": Policy(ON_THE_LINE | TOKENS, NO_SUCH_METHOD, {"line": "75"}),
    "read_entries": Policy(ON_THE_LINE | TOKENS, NO_SUCH_METHOD, {"line": "75"}),
    "give_command": Policy(
        NO_SUCH_METHOD,
        DISPATCHER | {"signaller", "dispatcher's token"},
        {"line": "75"},
        {"do": "add_note", "note": "x"},
    ),
    "send_reading": Policy(
        NO_SUCH_METHOD, frozenset({"detector"}), {"line": "30a"}, {"vehicles": [{"kind": "wagon"}]}
    ),
}

ADMIN_SITE = {
    "login": Policy(EVERYONE - STAFF, EVERYONE),
    "index": both(STAFF),
    "logout": Policy(NO_SUCH_METHOD, STAFF),
    "password_change": both(STAFF),
    "password_change_done": Policy(STAFF, NO_SUCH_METHOD),
    "jsi18n": Policy(STAFF, NO_SUCH_METHOD),
    "autocomplete": Policy(NONE, NO_SUCH_METHOD),
    "view_on_site": both(STAFF, path={"content_type_id": 1, "object_id": 1}, absent=True),
    "app_list": both(SUPERUSER, path={"app_label": "lines"}),
}

_USUAL = dict.fromkeys(("changelist", "add", "history", "delete", "change"), SUPERUSER)
_PART_OF_A_LINE = _USUAL | {"add": NONE, "delete": NONE}
ADMIN_MODELS = {
    "auth_user": _USUAL | {"password_change": SUPERUSER},
    "dispatch_token": _USUAL,
    "lines_line": _USUAL | {"delete": NONE, "import": SUPERUSER, "export": SUPERUSER},
    "lines_linecrossings": _PART_OF_A_LINE,
    "lines_linekeys": _PART_OF_A_LINE,
    "lines_linedetectors": _PART_OF_A_LINE,
    "lines_linedirectory": _PART_OF_A_LINE,
    "lines_linecitations": _PART_OF_A_LINE,
    "lines_place": _USUAL,
    "lines_wording": _USUAL,
    "lines_timetable": _USUAL | dict.fromkeys(("progress", "preview", "export"), SUPERUSER),
    "lines_timetabledtrain": _USUAL,
    "lines_bookedcrossing": _USUAL,
}
ADMIN_UNNAMED = {"<path:object_id>/", "(?P<url>.*)$"}
"""Django's redirects to a change page, and its answer to any other address."""

SOCKETS = {"ws/<address:line>/<slug:desk>/<slug:language>/": AT_THE_DESK}

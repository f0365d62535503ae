"""The `forgalom` command and its server, used from outside as an operator and a desk use them."""

import json
import socket
import subprocess
import time
from http.cookiejar import CookieJar
from io import BytesIO
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, Request, build_opener

from pypdf import PdfReader

from tests.browser.server import FORGALOM, Server, environment

PASSWORD = "a test's own password"
_HIRE = f"""
from django.contrib.auth.models import User
from dispatch.models import Posting
from lines.models import Desk
for code in ("diosjeno", "vac"):
    desk = Desk.objects.get(code=code)
    user = User.objects.create_user(code, password={PASSWORD!r}, last_name=desk.name)
    role = "dispatcher" if desk.dispatcher else "signaller"
    Posting.objects.create(user=user, desk=desk, role=role)
"""


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def nobody_listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) != 0


class Installation:
    """A data folder, and the variables that go with it."""

    def __init__(self, folder, program=FORGALOM, **variables):
        folder.mkdir(exist_ok=True)
        self.folder, self.program, self.variables = folder, program, variables

    def run(self, *arguments, status=0, **variables):
        """All that it printed."""
        done = subprocess.run(
            [*self.program, *arguments],
            env=environment(self.folder, **self.variables | variables),
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )
        printed = done.stdout + done.stderr
        assert (done.returncode, "Traceback" in printed) == (status, False), printed
        return printed

    def server(self, command="serve"):
        return Server(self.folder, command, self.program, **self.variables)

    def hire(self):
        """The users `diosjeno` and `vac`, at those desks."""
        self.run("shell", "--command", _HIRE)


class Visitor:
    def __init__(self, url):
        self.url, self.cookies = url, CookieJar()
        self.opener = build_opener(HTTPCookieProcessor(self.cookies))

    def get(self, path):
        with self.opener.open(self.url + path) as response:
            return response.read()

    def post(self, path, body=b"", **headers):
        (token,) = (cookie.value for cookie in self.cookies if "csrftoken" in cookie.name)
        request = Request(self.url + path, body, {"X-CSRFToken": token, **headers})
        with self.opener.open(request) as response:
            return response.read()

    def log_in(self, name="diosjeno"):
        self.get("/login/")
        self.post("/login/", urlencode({"username": name, "password": PASSWORD}).encode())
        return self

    def give(self, do, **fields):
        body, kind = json.dumps({"do": do, **fields}).encode(), {"Content-Type": "application/json"}
        return json.loads(self.post("/api/v1/lines/75/commands", body, **kind))

    def open_train(self, number):
        """Returns its entry's number."""
        answer = self.give("open_train", train=str(number), to="Diósjenő", **{"from": "Vác"})
        assert answer["outcome"] == "accepted", answer
        return answer["entry"]

    def pdf_text(self, path):
        return " ".join(page.extract_text() for page in PdfReader(BytesIO(self.get(path))).pages)

"""Services of a test's own, on loopback, that it may break: Redis, and a link to PostgreSQL."""

import signal
import socket
import subprocess
import threading
from contextlib import suppress
from urllib.parse import urlsplit

from tests.browser.server import free_port
from tests.forgalom.running import eventually, nobody_listens


class Redis:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}"

    def start(self):
        options = ("--bind", "127.0.0.1", "--port", str(self.port), "--save", "")
        self.process = subprocess.Popen(
            ["redis-server", *options], cwd=self.folder, stdout=subprocess.DEVNULL
        )
        eventually(lambda: not nobody_listens(self.port))

    def kill(self):
        self.process.kill()
        self.process.wait()

    def freeze(self):
        """Its connections stay open, and nothing answers on them."""
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)


class Link:
    """A proxy before a PostgreSQL database. While it is cut, it hangs up on everyone."""

    def __init__(self, url):
        parts = urlsplit(url)
        self._database = (parts.hostname, parts.port or 5432)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets, self._cut, self._trap = [], False, None
        user, at, _ = parts.netloc.rpartition("@")
        here = f"{user}{at}127.0.0.1:{self._listener.getsockname()[1]}"
        # It must be able to read what goes by.
        self.url = parts._replace(netloc=here, query="sslmode=disable").geturl()
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        self._cut = True
        while self._sockets:
            _hang_up(self._sockets.pop())

    def mend(self):
        self._cut = False

    def break_at(self, statement, delivered):
        """Once, on the connection that next writes an entry. The statement gets no answer."""
        self._trap = statement, delivered

    def close(self):
        self.cut()
        _hang_up(self._listener)

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                if self._cut:
                    _hang_up(near)
                    continue
                far, unanswered = socket.create_connection(self._database), threading.Event()
                self._sockets += [near, far]
                for carry in (self._ask, self._answer):
                    threading.Thread(
                        target=carry, args=(near, far, unanswered), daemon=True
                    ).start()

    def _ask(self, near, far, unanswered):
        writes = False
        with suppress(OSError):
            while data := near.recv(65536):
                writes |= bool(self._trap) and b'INSERT INTO "journal_entry"' in data
                if writes and self._trap and self._trap[0] in data:
                    (_, delivered), self._trap = self._trap, None
                    if not delivered:
                        break
                    unanswered.set()
                far.sendall(data)
        _hang_up(near, far)

    def _answer(self, near, far, unanswered):
        with suppress(OSError):
            while (data := far.recv(65536)) and not unanswered.is_set():
                near.sendall(data)
        _hang_up(near, far)


def _hang_up(*ends):
    for end in ends:
        with suppress(OSError):
            end.shutdown(socket.SHUT_RDWR)
        end.close()

"""A real server on loopback, the demo unless told otherwise, in a data folder of its own."""

import os
import socket
import subprocess
import sys

from tests.paths import ROOT

FORGALOM = (sys.executable, ROOT / "manage.py")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def environment(folder, **more):
    """Without cached bytecode, each process would first compile the whole product."""
    ours = ("DJANGO_", "FORGALOM_", "DATABASE_URL", "REDIS_URL", "PYTHONDONTWRITEBYTECODE")
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(ours)}
    return inherited | {"FORGALOM_DATA": str(folder), "FORGALOM_RATE_LIMIT": "0", **more}


class Server:
    def __init__(self, folder, command="demo --still", program=FORGALOM, **variables):
        self.folder, self.port, self.variables = folder, free_port(), variables
        self.arguments = [*program, *command.split(), "--port", str(self.port)]
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = folder / "server.log"

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.arguments,
                env=environment(self.folder, **self.variables),
                cwd=self.folder,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        assert self.url in self.process.stdout.readline(), self.log.read_text()
        return self

    def kill(self):
        self.process.kill()
        self.process.communicate()

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        self.kill()

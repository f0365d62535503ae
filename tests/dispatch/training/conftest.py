from datetime import datetime, timedelta
from functools import cached_property

import pytest
from django.contrib.auth.models import User
from django.test import Client

from dispatch.core import service
from dispatch.core.access import actor_at
from dispatch.desk.dialogs.inputs import NOTHING
from dispatch.models import Posting, Simulation
from dispatch.training import crews, demo, running, telephone
from dispatch.training.bar import bar
from dispatch.training.catalogue import catalogue
from dispatch.training.result import marks_of
from interlocking.advice import advise
from interlocking.times import clock_text
from journal import chain
from lines import shipped
from tests.dispatch.pages import Page


def _typed(name, value):
    if name == "until":
        return clock_text(datetime.fromisoformat(value))
    return NOTHING if value is None else str(value).lower() if isinstance(value, bool) else value


def forgetting(do):
    return lambda command: None if command["do"] == do else command


def changing(do, **fields):
    return lambda command: {**command, **fields} if command["do"] == do else command


class Trainee:
    """Works an exercise through the real service, as the simulated desks work theirs."""

    def __init__(self, name, role="signaller"):
        exercise = catalogue().exercises[f"{name}.toml"] if isinstance(name, str) else name
        self.line = shipped.install(exercise.line)
        self.live = self.line.journals.last() or self.line.journals.create()
        self.user = User.objects.create_user(f"trainee{User.objects.count()}", last_name="Tanuló")
        Posting.objects.create(user=self.user, desk=self.line.desks.first(), role=role)
        self.pk = running.begin(self.line, exercise, self.user).pk
        self.url = self.actor.url

    @property
    def journal(self):
        return chain.numbered(self.pk)

    @property
    def simulation(self):
        return Simulation.objects.get(pk=self.pk)

    @property
    def actor(self):
        return actor_at(self.user, self.journal.address, self.simulation.desk)

    @property
    def calls(self):
        return telephone.ringing(self.simulation)

    @cached_property
    def client(self):
        client = Client()
        client.force_login(self.user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    def give(self, command):
        result = service.execute(journal_id=self.pk, raw=command, by=self.actor)
        assert result.outcome != "invalid", result
        running.up_to_date(self.journal)
        return result

    def answer(self, call):
        """As on the screen: open the call's dialog, and type in what it leaves blank."""
        (url,) = (
            x.url for x in bar(self.journal, self.actor.viewer)["calls"] if x.words == call.words
        )
        page = Page(self.client.get(url))
        assert call.words in page.text
        said = {name: _typed(name, value) for name, value in call.command.items()}
        page.submit(self.client, **{k: v for k, v in said.items() if not page.values.get(k)})
        assert call not in self.calls, call

    def wait_until(self, moment):
        self.journal.set_clock(moment, speed=0)
        running.up_to_date(self.journal)

    def wait(self, minutes):
        self.wait_until(self.journal.now() + timedelta(minutes=minutes))

    def call_to(self, do):
        (call,) = (call for call in self.calls if call.command["do"] == do)
        return call

    def work(self, slip=dict, advised=True, until=None):
        """`slip` may change a command, or return None to leave it undone."""
        while not (simulation := self.simulation).ended_at:
            if until and any(call.command["do"] == until for call in self.calls):
                return None
            now = self.journal.now()
            played = crews.play(simulation, now)
            command = next(filter(None, (slip(move.command) for move in played.awaited)), None)
            if command is None:
                self.wait_until(self._next(played))
                continue
            call = next((call for call in self.calls if call.command == command), None)
            if call:
                self.answer(call)
            else:
                self.give(command)
            if advised and command["do"] in ("report_delay", "extend_work"):
                self._take_advice()
        return marks_of(simulation)

    def _next(self, played):
        end = crews.script_of(self.simulation).exercise.end
        return min(played.next_due or end, end)

    def _take_advice(self):
        advice = advise(service.scene_of(self.journal))
        if advice.changes:
            self.give(advice.command().model_dump(mode="json", exclude_none=True))


@pytest.fixture
def begin(db):
    return Trainee


@pytest.fixture
def resume_demo(line, monkeypatch):
    """Give a function that makes line 75 a demo with simulated crews, and returns its time."""

    def resume():
        with monkeypatch.context() as patch:
            patch.setattr(shipped, "CODES", ("75",))
            patch.setattr(demo, "CLOCK", line.current.now())
            assert demo.resume(crews=True)
            return demo.CLOCK

    return resume

from concurrent.futures import ThreadPoolExecutor
from itertools import count
from time import sleep

import pytest
from django.utils import translation

from dispatch.core.cache import Latest
from dispatch.graph import views

GRAPH = "/lines/75/diosjeno/graph/drawing/?width=900&height=300"


def test_a_value_is_kept_until_its_version_changes():
    latest, make = Latest(most_keys=2), count().__next__
    asked = [("a", 1), ("a", 1), ("b", 1), ("a", 2), ("a", 1), ("b", 1)]
    assert [latest.get(key, version, make) for key, version in asked] == [0, 0, 1, 2, 3, 1]


def test_threads_that_ask_together_share_one_making():
    latest, numbers = Latest(most_keys=1), count()

    def make():
        sleep(0.02)
        return next(numbers)

    with ThreadPoolExecutor(8) as threads:
        assert set(threads.map(lambda _: latest.get("a", 1, make), range(8))) == {0}


def test_a_failure_is_not_kept():
    latest = Latest(most_keys=1)
    with pytest.raises(ZeroDivisionError):
        latest.get("a", 1, lambda: 1 / 0)
    assert latest.get("a", 1, lambda: "made") == "made"


def test_screens_share_the_graph_until_the_next_entry(line, log_in, monkeypatch):
    client, drawn, draw = log_in("diosjeno", "dispatcher"), [], views.draw
    monkeypatch.setattr(views, "draw", lambda *given: drawn.append(1) or draw(*given))
    line.current.set_clock(line.current.now(), speed=0)
    assert client.get(GRAPH).content == client.get(GRAPH).content
    assert len(drawn) == 1
    line.do("add_note", note="Új.")
    client.get(GRAPH)
    assert len(drawn) == 2


def test_a_kept_piece_is_shown_only_in_its_own_language(line, log_in):
    client = log_in("diosjeno", "dispatcher")
    for language in ("hu", "en", "hu"):
        client.cookies["django_language"] = language
        with translation.override(language):
            title = translation.gettext("Everything else about the train")
        assert f'title="{title} (M)"' in client.get("/lines/75/diosjeno/").text

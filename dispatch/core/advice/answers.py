"""Answer a question about the line in the JSON form that the API and drills use."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from dispatch.core.advice import sentences
from dispatch.core.advice.outlook import outlook
from interlocking import commands as c
from interlocking.advice import Advice, Gap, Meeting, room_for
from interlocking.state import Call
from interlocking.times import local
from interlocking.verdict import Scene


def answer(scene: Scene, question: c.Question) -> dict[str, Any]:
    if not isinstance(question, c.FindPath | c.FindGap):
        return _advice(scene)
    room, name = room_for(scene, question), question.do.removeprefix("find_")
    if room is None:
        return {name: None}
    if isinstance(room, Gap):
        return {name: {"start": _time(room.start), "end": _time(room.end)}}
    crossings = _crossings(room.meetings, unnamed=room.number)
    return {name: {"calls": _calls(room.calls), "crossings": crossings}}


def taking_up(advice: Advice) -> dict[str, Any]:
    """Return the command that takes up the advice, as a caller would send it."""
    return advice.command().model_dump(mode="json", include={"do", "cancel", "plan"})


def _advice(scene: Scene) -> dict[str, Any]:
    advice = outlook(scene)
    forecast = advice.best
    trains = [
        {"train": number, "delay": forecast.delays[number], "calls": _calls(calls)}
        for number, calls in forecast.paths.items()
    ]
    told: dict[str, Any] = {"crossings": _crossings(forecast.meetings), "trains": trains}
    if advice.changes:
        told["advice"] = {"text": sentences.headline(advice), "command": taking_up(advice)}
    return told


def _crossings(meetings: Iterable[Meeting], unnamed: str = "") -> list[dict[str, str | None]]:
    def name(number: str) -> str | None:
        return None if number == unnamed else number

    return [{"first": name(x.first), "second": name(x.second), "place": x.place} for x in meetings]


def _calls(calls: Iterable[Call]) -> list[dict[str, str | None]]:
    return [
        {"place": call.place, "arrival": _time(call.arrival), "departure": _time(call.departure)}
        for call in calls
    ]


def _time(moment: datetime | None) -> str | None:
    return None if moment is None else local(moment).isoformat(timespec="minutes")

"""Running a drill's commands through the service, on a clock that the drill sets."""

import json
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, get_args

from django.utils import timezone

from dispatch import service
from dispatch.changing import import_line
from dispatch.parsing import shown
from dispatch.results import Result
from interlocking.commands import BY_NAME, Report
from interlocking.fields import parse_moment
from interlocking.times import clock_text, readings
from interlocking.verdict import InvalidError, Outcome, because, not_known
from journal.models import Journal
from journal.writing import Author
from lines import linefile, shipped
from lines.models import Line

_AUTHOR = Author(name="Gyakorló")
_START_FIELDS = {"do", "line", "definition", "timetable", "id", "by", "note"}


@dataclass(frozen=True)
class Step:
    line: int
    at: datetime
    command: dict[str, Any]
    result: Result
    expected: object = None
    unreadable: bool = False

    @property
    def as_expected(self) -> bool:
        return self.expected in (None, self.result.outcome)

    def as_json(self) -> dict[str, Any]:
        missed = {} if self.as_expected else {"expected": self.expected}
        return self.result.as_json() | missed

    def transcript(self) -> str:
        what = " ".join(shown(value) for value in self.command.values())
        lines = [f"{self.line:4} {clock_text(self.at)} {self.result.outcome:9} {what}"]
        answer = self.result.as_json()
        lines += [f"✗ {r['text']} [{r['rule']}]" for r in answer.get("reasons", ())]
        lines += [f"! {warning['text']}" for warning in answer.get("warnings", ())]
        lines += [
            f"{k}: {json.dumps(v, ensure_ascii=False)}"
            for k, v in self.result.answer.items()
            if k != "trains"
        ]
        if self.result.words:
            lines.append(f"„{self.result.words}”")
        if not self.as_expected:
            lines.append(f"*** EXPECTED {shown(self.expected)} ***")
        return f"\n{'':21}".join(lines)


class Drill:
    """One file's run. The clock stays where the last `at` put it."""

    def __init__(self) -> None:
        self.journal: Journal | None = None
        self.now = timezone.now()

    def run(self, line: int, text: str) -> Step:
        try:
            raw = json.loads(text)
        except (ValueError, RecursionError) as error:
            reason = because("not_json", line=line, value=shown(error))
            return Step(line, self.now, {}, Result("invalid", (reason,)), unreadable=True)
        if not isinstance(raw, dict):
            return Step(line, self.now, {}, Result("invalid", (because("not_an_object"),)))
        expected, at = raw.pop("expect", None), raw.pop("at", None)
        try:
            if expected not in (None, *get_args(Outcome)):
                raise _not_a_choice("expect", expected, *get_args(Outcome))
            result = self.send(raw, at)
        except InvalidError as error:
            result = Result("invalid", error.reasons)
        return Step(line, self.now, raw, result, expected)

    def send(self, raw: dict[str, Any], at: object = None) -> Result:
        """Raises InvalidError for what is wrong with the drill's own fields."""
        starts = raw.get("do") == "start"
        if at is not None:
            moment = self._moment(at, starts)
            # A late entry is written after the fact, so it never turns the clock back.
            self.now = max(moment, self.now) if raw.get("late") is True else moment
            raw = raw | {"at": moment.isoformat()} if _takes_a_time(raw) else raw
        if starts:
            return self._start(raw)
        if self.journal is None:
            raise InvalidError(because("no_line_started"))
        return service.execute(journal_id=self.journal.pk, raw=raw, by=_AUTHOR, now=self.now)

    def _moment(self, at: object, starts: bool) -> datetime:
        """In October's repeated hour, the first reading that does not turn the clock back."""
        try:
            moments = readings(parse_moment(at))
        except ValueError:
            raise InvalidError(because("not_a_moment", field="at", value=shown(at))) from None
        if not moments:
            raise InvalidError(because("no_such_time", field="at", value=shown(at)))
        return next((moment for moment in moments if starts or moment >= self.now), moments[-1])

    def _start(self, raw: dict[str, Any]) -> Result:
        code, timetable = raw.get("line"), raw.get("timetable")
        for field in sorted(raw.keys() - _START_FIELDS):
            raise InvalidError(because("field_unknown", field=shown(field)))
        if "definition" in raw and code is None and timetable is None:
            self.journal = _own_line(raw["definition"])
            return Result("accepted")
        if "definition" in raw:
            raise InvalidError(because("field_unknown", field="line" if code else "timetable"))
        if code is None:
            raise InvalidError(because("field_missing", field="line"))
        if str(code) not in shipped.CODES:
            raise InvalidError(not_known("unknown_line", "line", shown(code), shipped.CODES))
        if timetable not in (None, "shipped"):
            raise _not_a_choice("timetable", timetable, "shipped")
        journal = shipped.install(str(code)).journals.create(uses_timetable=bool(timetable))
        self.journal = service.catch_up(journal=journal, now=self.now)
        return Result("accepted")


def _takes_a_time(raw: dict[str, Any]) -> bool:
    """Whether the command itself must know that its line named a time."""
    command = BY_NAME.get(str(raw.get("do")))
    return command is not None and (issubclass(command, Report) or "late" in raw)


def _own_line(definition: object) -> Journal:
    """Under a code of its own, so that it takes no shipped line's place."""
    if not isinstance(definition, str):
        raise InvalidError(because("not_text", field="definition", value=shown(definition)))
    try:
        file = linefile.read(definition.encode(errors="replace"))
        file = replace(file, layout=replace(file.layout, code=f"own-{Line.objects.count()}"))
        line, _ = import_line(file=file, by=_AUTHOR, replace=False, in_service=True)
    except linefile.LineError as error:
        reasons = (because("bad_line", field="definition", cause=x) for x in error.messages)
        raise InvalidError(*reasons) from None
    return line.journals.create(uses_timetable=False)


def _not_a_choice(field: str, value: object, *choices: str) -> InvalidError:
    reason = because("not_a_choice", field=field, value=shown(value), bound=", ".join(choices))
    return InvalidError(reason)

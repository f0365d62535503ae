"""Run a drill's commands through the service, on a clock that the drill sets."""

import json
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, get_args

from django.utils import timezone

from dispatch.core import service
from dispatch.core.line_changes.saving import import_line
from dispatch.core.parsing import shown
from dispatch.core.results import Result
from dispatch.core.texts.reasons import TEXTS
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
    warns: object = None
    """True asks for any warning, False for none, and a reason code for that warning."""

    @property
    def as_expected(self) -> bool:
        return not self.missed

    @property
    def missed(self) -> dict[str, object]:
        """Return each expectation that did not hold, under its name in the JSON result."""
        missed = {}
        if self.expected not in (None, self.result.outcome):
            missed["expected"] = self.expected
        if not self._warned_as_expected():
            missed["expected_warning"] = self.warns
        return missed

    def _warned_as_expected(self) -> bool:
        codes = [warning.code for warning in self.result.warnings]
        if isinstance(self.warns, bool):
            return self.warns == bool(codes)
        if self.warns is None or self.warns in codes:
            return True
        # A bad value makes the line invalid, which passes only if that is what the line expects.
        return not _is_a_code(self.warns) and self.expected == "invalid"

    def as_json(self) -> dict[str, Any]:
        return self.result.as_json() | self.missed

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
        if "expected" in self.missed:
            lines.append(f"*** EXPECTED {shown(self.expected)} ***")
        if "expected_warning" in self.missed:
            lines.append(f"*** EXPECTED {_warning_in_words(self.warns)} ***")
        return f"\n{'':21}".join(lines)


class Drill:
    """This runs one drill file. The clock stays where the last `at` put it."""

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
        expected, warns, at = (raw.pop(field, None) for field in ("expect", "warns", "at"))
        try:
            if expected not in (None, *get_args(Outcome)):
                raise _not_a_choice("expect", expected, *get_args(Outcome))
            _check_warns(warns)
            result = self.send(raw, at)
        except InvalidError as error:
            result = Result("invalid", error.reasons)
        return Step(line, self.now, raw, result, expected, warns=warns)

    def send(self, raw: dict[str, Any], at: object = None) -> Result:
        """Execute one command at its time. Raise InvalidError if a drill's own field is wrong."""
        starts = raw.get("do") == "start"
        if at is not None:
            moments = _readings(at)
            if raw.get("late") is True:
                # A late entry is written after the fact, so it never turns the clock back.
                self.now = max(moments[0], self.now)
                moment = max(each for each in moments if each <= self.now)
            else:
                # In October's repeated hour, take the first reading that keeps the clock going on.
                ahead = (each for each in moments if starts or each >= self.now)
                self.now = moment = next(ahead, moments[-1])
            raw = raw | {"at": moment.isoformat()} if _takes_a_time(raw) else raw
        if starts:
            return self._start(raw)
        if self.journal is None:
            raise InvalidError(because("no_line_started"))
        return service.execute(journal_id=self.journal.pk, raw=raw, by=_AUTHOR, now=self.now)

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


def _readings(at: object) -> list[datetime]:
    """Return the moments that a time can mean, earliest first. October's repeated hour has two."""
    try:
        moments = readings(parse_moment(at))
    except ValueError:
        raise InvalidError(because("not_a_moment", field="at", value=shown(at))) from None
    if not moments:
        raise InvalidError(because("no_such_time", field="at", value=shown(at)))
    return moments


def _is_a_code(warns: object) -> bool:
    return isinstance(warns, str) and warns in TEXTS


def _check_warns(warns: object) -> None:
    if warns is None or isinstance(warns, bool) or _is_a_code(warns):
        return
    if isinstance(warns, str) and warns.strip().lower() not in ("", "true", "false"):
        raise InvalidError(not_known("unknown_choice", "warns", shown(warns), TEXTS))
    raise InvalidError(because("not_true_or_false", field="warns"))


def _warning_in_words(warns: object) -> str:
    if isinstance(warns, bool):
        return "a warning" if warns else "no warning"
    return f"the warning {shown(warns)}"


def _takes_a_time(raw: dict[str, Any]) -> bool:
    """Return whether the drill's `at` must also be passed on as a field of the command."""
    command = BY_NAME.get(str(raw.get("do")))
    return command is not None and (issubclass(command, Report) or "late" in raw)


def _own_line(definition: object) -> Journal:
    """Import a line that the drill defines, under a new code so that it replaces no other."""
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

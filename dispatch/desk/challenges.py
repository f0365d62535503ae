"""Steps that habit must not record. These rules are the product's own.

Enter records what is due and plausible. Any other step is challenged: the dialog says what is
surprising about it, and records it only once the train's whole number has been typed.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils.translation import gettext as _

from dispatch.core.access import Post
from dispatch.core.results import Result
from dispatch.core.texts.reasons import text_of
from dispatch.desk.forms import CommandForm
from interlocking import commands as c
from interlocking import events as e
from interlocking.desks import responsible_desk
from interlocking.ground.timing import expected_departure
from interlocking.reports.plausibility import LEEWAY, SHORTEST_MOVE
from interlocking.state import Train
from interlocking.times import clock_text
from interlocking.verdict import Scene, because
from interlocking.wording import fill

DOUBTS = (
    *("too_soon", "leaves_early", "last_heard_standing", "taken_as_inside", "taken_as_repaired"),
    *("left_before_leave", "dated_before", "overtaken", "out_of_order"),
)
"""The warnings of the rules that are put as a challenge."""

_EARLIEST_PREPARATION = timedelta(hours=1)
_EARLIEST_LEAVE = timedelta(minutes=15)
_YES = ("igen", "yes")


@dataclass(frozen=True)
class Challenge:
    surprises: list[str]
    train: str
    """The number to type. If the step concerns no train, the word "yes" is typed instead."""

    def is_met_by(self, typed: str) -> bool:
        return typed.strip().lower() in ([self.train] if self.train else _YES)


def challenge(form: CommandForm, result: Result, post: Post, *, goes_on: bool) -> Challenge | None:
    """`result` is what the form would bring about now.

    `goes_on` says that the step is the read-back of an authority that this user has recorded.
    """
    if not result.events:
        return None
    surprises = [text_of(warning) for warning in result.warnings if warning.code in DOUBTS]
    if result.outcome == "irregular":
        surprises.append(_("This contradicts what was allowed, and will raise an alarm."))
    # A time that must be typed for every step is already more than habit supplies.
    if not form.late:
        surprises += _never_due(form, result)
        surprises += _work_not_due(form, result)
        surprises += _train_not_due(form, result, form.train) if form.train else ()
        surprises += _for_another_desk(form, post) if form.other_desk and not goes_on else ()
    train = str(form["train"].value() or "").strip() if "train" in form.fields else ""
    return Challenge(surprises, train) if surprises else None


def _never_due(form: CommandForm, result: Result) -> Iterator[str]:
    """No clock says when these will be reported, so the desk cannot expect them."""
    if form.command is c.ReportCoupled:
        yield _("Record a coupling only when the crew has reported it.")
    elif issubclass(form.command, c.StandingReport) and not form.is_changed(*form.either):
        yield _("The place was filled in for you. Check it with the crew.")
    for event in result.events:
        if isinstance(event, e.TrainRepaired | e.ReadyAfterAlarm):
            yield _("Record this only when the train has been reported fit to run.")
        elif isinstance(event, e.FaultCleared):
            yield _("Record this only when the repair has been reported.")
        elif isinstance(event, e.DutyDone) and event.duty.kind == "ask_securing":
            yield _("Record this only when somebody has confirmed that the vehicles are secured.")


def _work_not_due(form: CommandForm, result: Result) -> Iterator[str]:
    """Work that has overrun is the likeliest to be still on the track, so it is not due either."""
    scene = form.scene
    for event in result.events:
        if isinstance(event, e.WorkEnded | e.WorkReportedClear):
            facts = {"holder": event.work.holder, "time": _time(scene, event.work.until)}
            if scene.now < event.work.until - LEEWAY:
                yield fill(_("{holder} is not due to finish until {time}."), facts)
            elif event.work.overran:
                yield fill(
                    _("{holder} was due to finish by {time}, and may still be at work."), facts
                )
        elif isinstance(event, e.KeyReturned) and form.command is c.ReturnKey:
            away = scene.state.key(event.away.key)
            if away and away.until and scene.now < away.until - LEEWAY:
                text = _("The key is not due back until {time}.")
                yield fill(text, {"time": _time(scene, away.until)})


def _train_not_due(form: CommandForm, result: Result, train: Train) -> Iterator[str]:
    command = form.command
    just_in = train.arrived_at is not None and form.scene.now < train.arrived_at + SHORTEST_MOVE
    if command is c.ReportAlightingDone and just_in:
        yield _("The train has only just arrived.")
    if train.leg and train.leg.overdue and any(isinstance(x, e.Arrived) for x in result.events):
        yield _("The train is overdue, and may still be on the line.")
    if command is c.ConfirmKeys or (
        command is c.CheckIn and not form.is_changed("driver", "phone")
    ):
        yield from _long_before_it_leaves(form, _EARLIEST_PREPARATION)
    unasked = command is c.GivePermission and not train.requested
    if unasked or command is c.RequestPermission or (command is c.GiveAuthority and not train.legs):
        yield from _long_before_it_leaves(form, _EARLIEST_LEAVE)


def _for_another_desk(form: CommandForm, post: Post) -> Iterator[str]:
    """A train's reports are judged by the clock, and an answer to a request has been asked for."""
    train = form.train
    is_answer = issubclass(form.command, c.GivePermission | c.DeclinePermission)
    if issubclass(form.command, c.Report) or (is_answer and train and train.requested):
        return
    if responsible_desk(form.scene, form.action, post.desk) != post.desk:
        text = _("This is the job of {desk}. Record it only if they have just told you of it.")
        yield fill(text, {"desk": form.other_desk})


def _long_before_it_leaves(form: CommandForm, most: timedelta) -> Iterator[str]:
    scene, train = form.scene, form.train
    departs = expected_departure(train, train.at) if train else None
    if train and departs and scene.now < departs - most:
        yield text_of(because("leaves_early", train=train.number, time=_time(scene, departs)))


def _time(scene: Scene, moment: datetime) -> str:
    return clock_text(moment, scene.today)

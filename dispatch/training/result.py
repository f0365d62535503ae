"""Work out an exercise's result, and build the sheet on which it is printed."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from dispatch.core import service
from dispatch.models import Simulation
from dispatch.training.crews import script_of
from dispatch.training.delays import Lateness, lateness
from dispatch.training.exercise import Exercise
from dispatch.training.marking import PATIENCE, Kind, Mistake, mistakes
from interlocking.state import State
from interlocking.times import clock_text, dated
from interlocking.verdict import Scene
from interlocking.wording import fill
from journal import chain
from journal.books.document import Column, Document, Ref, Row, Table, cell, row


@dataclass(frozen=True)
class Marks:
    simulation: Simulation
    exercise: Exercise
    end: Scene
    mistakes: list[Mistake]
    trains: list[Lateness]
    completed: bool
    """The exercise's trains are in, and all its cues have been dealt with."""

    @property
    def lost_min(self) -> int:
        """Return the minutes that the arrived trains lost beyond those of the best plan."""
        return max(sum(x.minutes - x.best_min for x in self.trains if x.arrived), 0)

    @property
    def clean(self) -> bool:
        in_time = self.lost_min <= self.exercise.allowance_min
        return self.completed and in_time and not self.mistakes

    def of_kind(self, kind: Kind) -> list[Mistake]:
        return [mistake for mistake in self.mistakes if mistake.kind == kind]


def marks_of(simulation: Simulation) -> Marks:
    """Mark an exercise that has ended. This writes nothing and locks nothing."""
    journal, script = chain.numbered(simulation.pk), script_of(simulation)
    assert script is not None
    exercise = script.exercise
    entries = list(journal.entries.filter(number__lte=simulation.heard_up_to))
    end = service.scene_of(journal, simulation.ended_at)
    trains = list(lateness(exercise, entries, Scene(end.layout, State(), exercise.start)))
    completed = all(x.arrived for x in trains) and not any(script.to_come(end))
    found = mistakes(simulation, script, entries, end)
    return Marks(simulation, exercise, end, found, trains, completed)


def sheet(marks: Marks) -> Document:
    layout, simulation = marks.end.layout, marks.simulation
    captions: dict[Kind, str] = {
        "refusal": _("Refusals"),
        "record": _("Wrong records"),
        "duty": _("Missed duties"),
    }
    tables = [_summary(marks, captions)]
    tables += [
        _listed(found, text) for kind, text in captions.items() if (found := marks.of_kind(kind))
    ]
    if marks.trains:
        tables.append(_trains(marks))
    signing = [Column(_("Trainee's signature")), Column(_("Instructor's signature"))]
    tables.append(Table(signing, [], style="signatures", blank_rows=1))
    note = _(
        "The best plan is the crossing advice with every delay and possession known from the "
        "start. A call or a duty may wait {minutes} minutes. These measures are the product's own, "
        "and no rulebook's."
    )
    return Document(
        f"{layout.wording['book.training']} – {marks.exercise.title}",
        f"{simulation.trainee_name} · {dated(simulation.created_at)}",
        tables,
        notes=[fill(note, {"minutes": PATIENCE.seconds // 60})],
    )


def verdict_of(marks: Marks) -> str:
    if not marks.completed:
        return _("Not completed")
    if marks.mistakes:
        return _("Completed, with mistakes")
    return _("Completed without a mistake") if marks.clean else _("Completed, with too much delay")


def _summary(marks: Marks, captions: dict[Kind, str]) -> Table:
    layout, exercise = marks.end.layout, marks.exercise
    desk = f"{layout.desk(marks.simulation.desk).name}, {layout.code} {layout.name}"
    lost = _("{minutes} min, with {allowed} allowed")
    rows = [
        row(_("Desk"), desk),
        row(
            _("Time worked"), f"{dated(exercise.start)} – {clock_text(marks.end.now, exercise.day)}"
        ),
        *(_count(text, len(marks.of_kind(kind))) for kind, text in captions.items()),
        row(
            _("Delay beyond the best plan"),
            fill(lost, {"minutes": marks.lost_min, "allowed": exercise.allowance_min}),
            style="refused" if marks.lost_min > exercise.allowance_min else "",
        ),
    ]
    return Table([Column(_("Result"), 1), Column(verdict_of(marks), 2.4)], rows, style="summary")


def _count(caption: str, count: int) -> Row:
    return row(caption, count, style="refused" if count else "")


def _listed(found: list[Mistake], caption: str) -> Table:
    columns = [
        Column(_("Time"), 0.6),
        Column(_("Journal entry"), 1.15),
        Column(_("What happened"), 7),
    ]
    rows = [
        row(
            clock_text(x.at),
            cell(x.entry, ref=Ref.to("replay", entry=x.entry) if x.entry else None),
            cell(x.what, x.detail),
        )
        for x in found
    ]
    return Table(columns, rows, caption, style="mistakes")


def _trains(marks: Marks) -> Table:
    headings = (
        _("Train"),
        _("To"),
        _("Due in"),
        _("Came in"),
        _("Minutes late"),
        _("By the best plan"),
    )
    rows = [
        row(
            x.train,
            x.destination,
            clock_text(x.booked) if x.booked else _("extra train"),
            clock_text(x.arrived) if x.arrived else _("did not arrive"),
            x.minutes if x.booked and x.arrived else "–",
            x.best_min if x.booked else "–",
            style="" if x.arrived else "refused",
        )
        for x in marks.trains
    ]
    return Table([Column(heading) for heading in headings], rows, _("Trains"))

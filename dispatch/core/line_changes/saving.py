"""Save a change to a line's layout. The admin pages and the importer both use `change_line`."""

import uuid
from collections.abc import Callable
from dataclasses import asdict

from django.conf import settings
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext

from dispatch.core.line_changes import objections
from dispatch.core.line_changes.differences import Difference, describe, differences
from dispatch.core.push import announce
from interlocking.events import Event, LineChanged, LineOpened
from interlocking.verdict import Scene
from interlocking.wording import fill
from journal import chain
from journal.models import Entry, Journal, Revision
from journal.writing import Author, Draft, compose
from lines.layouts import file_of, freeze, layout_of
from lines.linefile import LineError, LineFile
from lines.models import Line
from lines.storing import store

_MOST_IN_AN_ENTRY = 20
"""A journal entry names at most this many differences. The line's history lists them all."""


@transaction.atomic
def change_line(*, line: Line, by: Author, edit: Callable[[], object]) -> Revision | None:
    """Lock the line, let `edit` write its rows, check them, journal it and tell every screen.

    Raises LineError, with everything undone. `line` may be new, if `edit` saves it. A draft may be
    unfinished and has no journal. Returns None if nothing came out different.
    """
    was = Line.objects.select_for_update().filter(pk=line.pk).first()
    journal = _locked_journal(was) if was and was.in_service else None
    before = file_of(was) if was else None
    edit()
    Line.objects.filter(pk=line.pk).update(revision=uuid.uuid4())
    line.refresh_from_db()
    after = file_of(line)
    _refuse(objections.to_the_file(after, finished=line.in_service))
    if before:
        _refuse(objections.to_the_change(line, journal, before.layout, after.layout))
    found = differences(before, after)
    opened = line.in_service and journal is None
    if opened:
        found.append(Difference("line", line.code, "in_service", False, True))
    if not found:
        return None
    entry = None
    if before and before.layout != after.layout:
        _detach_trainings(line)
    if line.in_service:
        entry = _write(journal or _locked_journal(line), line, by, None if opened else found)
    return line.revisions.create(
        revision=line.revision,
        made_at=entry.written_at if entry else timezone.now(),
        person=by.name,
        differences=[asdict(difference) for difference in found],
        entry=entry,
        layout_before=freeze(before.layout) if journal and before else "",
    )


@transaction.atomic
def import_line(
    *, file: LineFile, by: Author, replace: bool = False, in_service: bool = False
) -> tuple[Line, Revision | None]:
    """Store a line from a file. A new line is a draft, unless `in_service` is set."""
    code = file.layout.code
    line = Line.objects.select_for_update().filter(code=code).first() or Line()
    if line.pk and not replace:
        message = gettext("There is a line {code} already. Ask to replace it, or change the code.")
        raise LineError(fill(message, {"code": code}))
    line.in_service |= in_service
    _refuse(objections.to_the_file(file, finished=line.in_service))
    if line.pk:
        gone = line.places.exclude(name__in=file.layout.by_name)
        _refuse([text for place in gone for text in objections.to_deleting(place)])
    return line, change_line(line=line, by=by, edit=lambda: store(line, file))


def _refuse(messages: list[str]) -> None:
    if messages:
        raise LineError(*messages)


def _detach_trainings(line: Line) -> None:
    """Cut running trainings off from the timetable, which may no longer fit their old layout."""
    trainings = Journal.with_training.filter(line=line, training=True, uses_timetable=True)
    trainings.update(uses_timetable=False)


def _locked_journal(line: Line) -> Journal:
    return chain.lock((line.journals.order_by("id").last() or line.journals.create()).pk)


def _write(journal: Journal, line: Line, by: Author, found: list[Difference] | None) -> Entry:
    event: Event = LineOpened(person=by.name, revision=str(line.revision))
    if found:
        with translation.override(settings.LANGUAGE_CODE):
            told = [describe(difference) for difference in found[:_MOST_IN_AN_ENTRY]]
            if more := len(found) - len(told):
                told.append(fill(gettext("and {count} more"), {"count": more}))
        changes = "; ".join(told) + "."
        event = LineChanged(person=by.name, revision=str(line.revision), changes=changes)
    scene = Scene(layout_of(line), journal.state, journal.now())
    entry = compose(scene, Draft({"do": "change_line"}, "accepted", (event,)), by, scene.now)
    chain.append(journal, entry, scene.after([event]).state)
    announce(journal)
    return entry

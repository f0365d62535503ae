import hashlib
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any

from django.db import models
from django.db.models.lookups import Contains
from django.utils import timezone

from interlocking.events import Event
from interlocking.layout import Layout
from interlocking.memo import memoize
from interlocking.state import State
from journal import codec
from lines.layouts import layout_of, thaw
from lines.models import Line

NO_HASH = "0" * 64
TRAINING = ".training-"
"""This separates a line's code from a training journal's id. No code contains a full stop."""
HASHED = (
    *("number", "format", "kind", "outcome", "command_id", "train", "day", "happened_at"),
    *("written_at", "username", "person", "desk", "text", "words", "stored_payload", "trains"),
    *("late", "corrects", "remarkable", "folded_people", "folded_text"),
)
"""An entry's hash covers these columns, in this order."""

OF_A_FAULT, OF_AN_ALARM = '"event":"fault_', '"alarm":{'
"""Every payload about a fault or an alarm contains its text. Each text has a partial index."""


class _RealJournalManager(models.Manager["Journal"]):
    def get_queryset(self) -> models.QuerySet["Journal"]:
        return super().get_queryset().filter(training=False)


class Journal(models.Model):
    """A journal is a line's chain of entries, together with the state that they add up to.

    A line has one in real use. A drill and the demo begin afresh by starting another.
    `objects` and `line.journals` leave out training journals, so none is found by accident.
    """

    line = models.ForeignKey(Line, models.PROTECT, related_name="journals")
    uses_timetable = models.BooleanField(default=True)
    training = models.BooleanField(default=False)
    kept_layout = models.TextField(blank=True, help_text="A training's, from when it began.")
    simulated = models.BooleanField(default=False, help_text="It has simulated crews.")
    turn = models.PositiveBigIntegerField(default=0, help_text="Counts a simulation's changes.")
    clock_offset = models.DurationField(default=timedelta(0))
    clock_speed = models.PositiveSmallIntegerField(default=1)
    clock_set_at = models.DateTimeField(default=timezone.now)
    clock_stops_at = models.DateTimeField(null=True, blank=True)
    last_number = models.PositiveBigIntegerField(default=0)
    last_hash = models.CharField(max_length=64, default=NO_HASH)
    stored_state = models.TextField(default="{}")

    objects = _RealJournalManager()
    with_training = models.Manager["Journal"]()

    def __str__(self) -> str:
        return f"{self.line} #{self.pk}"

    @property
    def address(self) -> str:
        """Return the journal's name in a URL: the line's code, or a name like `75.training-12`."""
        return f"{self.line.code}{TRAINING}{self.pk}" if self.training else self.line.code

    @property
    def layout(self) -> Layout:
        return thaw(self.kept_layout) if self.kept_layout else layout_of(self.line)

    @property
    def state(self) -> State:
        return _state_reader(self.pk)(self.stored_state)

    def now(self) -> datetime:
        run = (timezone.now() - self.clock_set_at) * self.clock_speed
        reading = self.clock_set_at + self.clock_offset + run
        return min(reading, self.clock_stops_at or reading)

    def set_clock(self, to: datetime, speed: int = 1, stops_at: datetime | None = None) -> None:
        """Set the clock of a demo or a training. A real line keeps the server's time."""
        self.clock_set_at = timezone.now()
        self.clock_offset = to - self.clock_set_at
        self.clock_speed, self.clock_stops_at = speed, stops_at
        self.save(update_fields=["clock_set_at", "clock_offset", "clock_speed", "clock_stops_at"])


class Entry(models.Model):
    """An entry records one command and its outcome. It keeps names as text, so it never changes."""

    journal = models.ForeignKey(Journal, models.PROTECT, related_name="entries", db_index=False)
    number = models.PositiveBigIntegerField()
    format = models.PositiveSmallIntegerField(default=codec.FORMAT)
    kind = models.CharField(max_length=40, help_text="The command's `do`.")
    outcome = models.CharField(max_length=10)
    command_id = models.CharField(max_length=100, blank=True)
    train = models.CharField(max_length=6, blank=True)
    trains = models.TextField(blank=True, help_text="All that it concerns, each between spaces.")
    late = models.BooleanField(default=False)
    corrects = models.PositiveBigIntegerField(null=True, blank=True)
    remarkable = models.CharField(max_length=20, blank=True, help_text="Why it deserves a look.")
    day = models.DateField(help_text="The page: a train's entries stay on its operating day.")
    happened_at = models.DateTimeField()
    written_at = models.DateTimeField()
    username = models.CharField(max_length=150, blank=True)
    person = models.TextField(blank=True)
    desk = models.CharField(max_length=100, blank=True)
    text = models.TextField(blank=True)
    words = models.TextField(blank=True)
    folded_people = models.TextField(blank=True, help_text="For search: no accents, lower case.")
    folded_text = models.TextField(blank=True)
    stored_payload = models.TextField()
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["journal", "number"], name="one_entry_a_number"),
            models.UniqueConstraint(
                fields=["journal", "command_id"],
                condition=~models.Q(command_id=""),
                name="one_entry_a_command",
            ),
        ]
        indexes = [
            models.Index(fields=["journal", "day", "number"]),
            models.Index(fields=["journal", "kind", "day"], name="kinds"),
            models.Index(
                fields=["journal", "corrects"],
                condition=models.Q(corrects__isnull=False),
                name="corrections",
            ),
            # The fault book and the alarm book read their whole history, by just these conditions.
            models.Index(
                fields=["journal", "number"],
                condition=models.Q(stored_payload__contains=OF_A_FAULT),
                name="faults",
            ),
            models.Index(
                fields=["journal", "number"],
                condition=models.Q(stored_payload__contains=OF_AN_ALARM),
                name="alarms",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.number}. {self.text}"

    @cached_property
    def payload(self) -> codec.Payload:
        return codec.load_payload(self.stored_payload)

    @cached_property
    def events(self) -> tuple[Event, ...]:
        return codec.events_in(self.stored_payload)

    def hash_after(self, previous: str) -> str:
        return link(previous, self)


class _PayloadContains(Contains):
    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        """Inline the pattern, because SQLite uses a partial index only for a literal one."""
        sql, parameters = self.as_sql(compiler, connection)
        if self.rhs not in (OF_A_FAULT, OF_AN_ALARM):
            return sql, parameters
        return sql % f"'{parameters[0]}'".replace("%", "%%"), ()


Entry._meta.get_field("stored_payload").register_lookup(_PayloadContains)


class Snapshot(models.Model):
    """A snapshot keeps the state after an entry, so that a replay can start from there."""

    journal = models.ForeignKey(Journal, models.PROTECT, related_name="snapshots", db_index=False)
    number = models.PositiveBigIntegerField()
    stored_state = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["journal", "number"], name="one_snapshot")]

    def __str__(self) -> str:
        return f"{self.journal} after {self.number}"


class Revision(models.Model):
    """A revision is one change to a line. In service, it keeps its entry and the old layout."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="revisions")
    revision = models.UUIDField()
    made_at = models.DateTimeField()
    person = models.TextField()
    differences = models.JSONField()
    entry = models.OneToOneField(Entry, models.PROTECT, null=True, related_name="+")
    layout_before = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.line} {self.revision}"


def link(previous: str, row: Any) -> str:
    """Return the SHA-256 of the previous entry's hash and this row's `HASHED` columns."""
    columns = {name: getattr(row, name) for name in HASHED}
    columns["day"] = row.day.isoformat()
    columns["happened_at"], columns["written_at"] = _utc(row.happened_at), _utc(row.written_at)
    return hashlib.sha256(codec.canonical((previous, *columns.values()))).hexdigest()


@memoize(256)
def _state_reader(journal_id: int) -> Callable[[str], State]:
    """Return a parser for one journal that remembers only its two latest states."""
    return memoize(2)(codec.load_state)


def _utc(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")

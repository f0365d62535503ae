"""Every dialog is filled in from the line's state, and turned into a command when it is sent."""

import uuid
from collections.abc import Iterator
from datetime import timedelta
from typing import TYPE_CHECKING, Any, ClassVar

from django import forms
from django.core.exceptions import ImproperlyConfigured
from django.http import QueryDict
from django.utils.translation import gettext

from dispatch.core.access import Actor, Viewer
from dispatch.core.results import Result
from dispatch.core.texts import labels
from dispatch.core.texts.reasons import text_of
from dispatch.desk import contacts
from dispatch.desk.dialogs.background import Background
from dispatch.desk.dialogs.inputs import AT, BY, NOTE, Choice, Hidden, Input, Tick, Time
from dispatch.desk.dialogs.placement import LineMenu, Subject, TrainMenu
from interlocking.commands import Command
from interlocking.desks import responsible_desk
from interlocking.ground.timing import expected_departure
from interlocking.state import Train
from interlocking.times import clock_text
from interlocking.verdict import Action, InvalidError, Reason, Scene, because, step
from interlocking.wording import fill
from journal.models import Journal

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

DIALOGS: dict[str, type["Dialog"]] = {}
"""This maps each command's `do` to its dialog. The menus list the dialogs in this order."""


class Dialog(forms.Form):
    """A subclass that names a `command` is that command's dialog, and is checked as it is defined.

    `action` holds what the link to the dialog knew. What can only be that value is not asked again.
    """

    command: ClassVar[type[Command]]
    title: ClassVar["StrOrPromise"]
    inputs: ClassVar[tuple[Input, ...]]
    not_asked: ClassVar[tuple[str, ...]] = ()
    """These fields of the command have no input in the dialog."""
    either: ClassVar[tuple[str, ...]] = ()
    """One of these inputs must be filled in."""
    fixed: ClassVar[tuple[str, ...]] = ("train",)
    """These inputs are hidden if the link gives them. A fixed place is shown in the heading."""

    train_menu: ClassVar[TrainMenu | None] = None
    line_menu: ClassVar[LineMenu | None] = None
    opened_from: ClassVar[str] = ""
    """If the dialog is in neither menu, this says where the desk offers it."""
    is_usual: ClassVar[bool] = False
    """The dialog is listed at the top of a train's menu, and not under its heading."""
    is_usual_on_line: ClassVar[bool] = False
    """The dialog is listed at the top of the line's menu."""

    can_be_late: ClassVar[bool] = True
    """The step can be entered afterwards, from a paper record."""
    shows_phones: ClassVar[bool] = False
    prints_orders: ClassVar[bool] = False
    """The dialog's words are written orders, which are read out first and can be printed."""
    is_read_back: ClassVar[bool] = False
    """The crew must repeat the words, so the read-back dialog opens next."""
    answers_a_request: ClassVar[bool] = False

    use_required_attribute = False

    def __init_subclass__(cls) -> None:
        if "command" not in vars(cls):
            return
        if missing := list(cls._missing_pieces()):
            raise ImproperlyConfigured(f"{cls.__name__} lacks {', '.join(missing)}")
        do = cls.command.model_fields["do"].default
        DIALOGS[do], labels.COMMANDS[do] = cls, cls.title

    @classmethod
    def _missing_pieces(cls) -> Iterator[str]:
        if "title" not in vars(cls):
            yield "a title"
        if not (cls.train_menu or cls.line_menu or cls.opened_from):
            yield "a place in a menu"
        known = {*cls.not_asked, *(each.name for each in getattr(cls, "inputs", ()))}
        for name, field in cls.command.model_fields.items():
            is_own = name not in Command.model_fields or field.is_required()
            if is_own and (field.alias or name) not in known:
                yield f"an input for {field.alias or name}"

    # These methods put the dialog in the menus.

    @classmethod
    def for_train(cls, subject: Subject) -> Iterator[Action]:
        """Yield the entries that this dialog adds to a train's menu."""
        if subject.train and cls.suits(subject.scene, subject.train):
            yield step(cls.command, train=subject.number)

    @classmethod
    def suits(cls, scene: Scene, train: Train) -> bool:
        return True

    @classmethod
    def is_pressing(cls, subject: Subject) -> bool:
        """Return whether the train's state puts a rare step among the usual ones."""
        return False

    @classmethod
    def for_line(cls, scene: Scene, viewer: Viewer) -> Iterator[Action]:
        """Yield the entries that this dialog adds to the line's menu."""
        if cls.suits_line(scene):
            yield step(cls.command)

    @classmethod
    def suits_line(cls, scene: Scene) -> bool:
        return True

    @classmethod
    def link_title(cls, scene: Scene, action: Action) -> str:
        """Return the text of a link to the dialog, which may depend on the state."""
        return str(cls.title)

    # These methods open the dialog and fit it to the state.

    @classmethod
    def completed(cls, journal: Journal, scene: Scene, action: Action) -> Action:
        """Return the link's action, with any field that must be fixed as the dialog opens."""
        return action

    @classmethod
    def speaking_desk(cls, scene: Scene, action: Action, own_desk: str) -> str:
        """Return the desk whose statement the dialog records."""
        return responsible_desk(scene, action, own_desk)

    def __init__(
        self,
        scene: Scene,
        action: Action,
        data: QueryDict | None = None,
        *,
        other_desk: str = "",
        late: bool = False,
        sees_phones: bool = False,
    ) -> None:
        super().__init__(data, initial=dict(action.fields), label_suffix="")
        self.scene, self.action, self.sees_phones = scene, action, sees_phones
        self.number = action.fields.get("train", "")
        self.train = scene.state.train(self.number)
        self.other_desk, self.late = other_desk, late and self.can_be_late
        inputs = (AT, *self.inputs) if self.late else self.inputs
        self.asked = tuple(dict.fromkeys(each.name for each in inputs))
        schema = self.command.model_fields.items()
        required = {field.alias or name for name, field in schema if field.is_required()}
        self.needed = required.intersection(self.asked) | ({"at"} if self.late else set())
        self._inputs: dict[str, Input] = {}
        self.ask(Hidden("id"), *inputs, *(x for x in (BY, NOTE) if x.name not in self.asked))
        self.initial["id"] = str(uuid.uuid4())
        if other_desk:
            self._by_telephone(other_desk)
        self.hide(*(name for name in self.fixed if action.fields.get(name)))
        self.prepare()

    def prepare(self) -> None:
        """Fit the inputs to the train and the line."""

    def ask(self, *inputs: Input) -> None:
        """Add inputs. One takes the place of an earlier one of the same name."""
        for each in inputs:
            self._inputs[each.name], self.fields[each.name] = each, each.field(self.scene.layout)

    def hide(self, *names: str) -> None:
        """Keep the fields' values, but do not ask for them."""
        for name in self.fields.keys() & names:
            self.fields[name].widget = forms.HiddenInput()

    def drop(self, *names: str) -> None:
        """Take out fields that do not apply, so that nothing is sent for them."""
        for name in names:
            del self.fields[name]

    def demand(self, choice: Choice) -> None:
        """Ask a question that must be answered, with no answer chosen beforehand."""
        self.ask(choice)
        self.initial.pop(choice.name, None)
        self.needed.add(choice.name)

    def demand_name(self, label: str) -> None:
        """Ask who is at the other end of the telephone, and take no command without it."""
        self.fields["by"].label = label
        self.asked, self.needed = (*self.asked, "by"), {*self.needed, "by"}

    def _by_telephone(self, desk: str) -> None:
        """The record of another desk's word names who gave it. A report is taken without a name."""
        self.demand_name(fill(gettext("Name of the signaller at {desk}"), {"desk": desk}))
        if self.command.is_report:
            self.needed.discard("by")

    # These methods supply what the template shows.

    @property
    def heading(self) -> str:
        return self.link_title(self.scene, self.action)

    @property
    def fixed_place(self) -> str:
        return labels.place_of(self.action) if "place" in self.fixed else ""

    def background(self, journal: Journal, actor: Actor) -> Background:
        return Background()

    def callees(self, viewer: Viewer) -> list[contacts.Callee]:
        """Return whom to ring about this step."""
        return contacts.for_action(self.scene, viewer, self.action)

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name in self.asked]

    def more_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in self.asked]

    def show(self, reasons: tuple[Reason, ...]) -> None:
        """Put each reason at its field, and take a new id for the next attempt."""
        self.data = self.data.copy() if isinstance(self.data, QueryDict) else dict(self.data)
        self.data["id"] = self.initial["id"]
        self.full_clean()
        for reason in reasons:
            name = reason.facts.get("field")
            if name is not None:
                visible = name in self.fields and not self[name].is_hidden
                self.add_error(name if visible else None, text_of(reason))

    # These methods decide whether the step is challenged.

    def surprises(self, result: Result) -> Iterator[str]:
        """Yield the reasons to challenge this step. `result` is what the step would do."""
        yield from ()

    def goes_on_from_own_step(self, journal: Journal, actor: Actor) -> bool:
        """Return whether this only completes a step that the user recorded for another desk."""
        return False

    def is_changed(self, *names: str) -> bool:
        """Return whether the user has changed any of these fields from what was offered."""
        given = ((self[name].value(), self.initial.get(name)) for name in names)
        return any((value or "") != (offered or "") for value, offered in given)

    def long_before_it_leaves(self, most: timedelta) -> Iterator[str]:
        """Yield a surprise if the step comes more than `most` before its train is due out."""
        scene, train = self.scene, self.train
        departs = expected_departure(train, train.at) if train else None
        if departs and scene.now < departs - most:
            time = clock_text(departs, scene.today)
            yield text_of(because("leaves_early", train=self.number, time=time))

    # These methods turn the form into a command.

    def as_command(self, *, complete: bool = True) -> dict[str, Any]:
        """Return the command. If `complete`, raise InvalidError for a missing or bad input."""
        raw: dict[str, Any] = {"do": self.action.do}
        for name in self.fields:
            each, value = self._inputs[name], self[name].value()
            if isinstance(each, Tick):
                if value or name in self.needed:
                    raw[name] = bool(value)
            elif value not in (None, []) and str(value).strip():
                raw[name] = each.read(value)
        problems = [because("field_missing", field=name) for name in self.needed - raw.keys()]
        problems += self._read_times(raw)
        if problems and complete:
            raise InvalidError(*problems)
        # Until its time is typed, a late entry shows its conditions as they stand now.
        return raw | ({"late": True} if self.late and "at" in raw else {})

    def _read_times(self, raw: dict[str, Any]) -> Iterator[Reason]:
        """Replace the typed times in `raw` by moments, and yield what is wrong with any."""
        now = self.scene.now
        for time in (x for x in self._inputs.values() if isinstance(x, Time) and x.name in raw):
            try:
                moment = time.moment(raw.pop(time.name), now)
            except InvalidError as error:
                yield from error.reasons
                continue
            if moment:
                raw[time.name] = moment.isoformat()
                now = moment if time.starts_the_clock else now

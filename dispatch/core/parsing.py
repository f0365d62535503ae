"""Turn a JSON object into a command, or into the reasons why it is not one."""

from collections.abc import Mapping
from typing import Literal

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from interlocking.commands import BY_NAME, QUESTIONS, Command, Question
from interlocking.verdict import InvalidError, Reason, because, not_known


class ShowState(Question):
    """Asks for the line's state, as `GET lines/{line}/state` gives it."""

    do: Literal["show_state"] = "show_state"


VOCABULARY = BY_NAME | QUESTIONS

_MOST_CAUSES = 20
_CODES = {
    "missing": "field_missing",
    "extra_forbidden": "field_unknown",
    "literal_error": "not_a_choice",
    "string_too_long": "text_too_long",
    "string_type": "not_text",
    "bool_type": "not_true_or_false",
    "greater_than_equal": "too_small",
    "less_than_equal": "too_large",
    "float_type": "not_a_number",
    "float_parsing": "not_a_number",
    "finite_number": "not_a_number",
    "tuple_type": "not_a_list",
    "too_short": "field_missing",
    "too_long": "list_too_long",
    "axles": "too_many_axles",
    "model_type": "not_a_table",
    "train_number": "not_a_train_number",
    "phone": "not_a_phone",
    "chainage": "not_a_chainage",
    "moment": "not_a_moment",
    "day": "not_a_day",
    "control_character": "bad_character",
    "string_unicode": "bad_character",
}


def parse(raw: object) -> Command:
    if not isinstance(raw, Mapping):
        raise InvalidError(because("not_an_object"))
    name = raw.get("do")
    if name is None:
        raise InvalidError(because("field_missing", field="do"))
    if not isinstance(name, str) or name not in VOCABULARY:
        raise InvalidError(not_known("unknown_command", "do", shown(name), VOCABULARY))
    try:
        return VOCABULARY[name].model_validate(raw)
    except ValidationError as error:
        raise InvalidError(*causes(error)) from None


def causes(error: ValidationError) -> list[Reason]:
    return [reason_for(cause) for cause in _causes(error.errors())]


def shown(value: object) -> str:
    """Return a value in a short, printable form that is safe to quote in an error message."""
    return "".join(c if c.isprintable() else "?" for c in str(value)[:60])


def _causes(errors: list[ErrorDetails]) -> list[ErrorDetails]:
    """Keep only the innermost errors, so that a list with bad items is not also called empty."""
    inner = {error["loc"][:depth] for error in errors for depth in range(1, len(error["loc"]))}
    return [error for error in errors if error["loc"] not in inner][:_MOST_CAUSES]


def reason_for(error: ErrorDetails) -> Reason:
    kind = error["type"]
    code = _CODES.get(kind, "not_a_whole_number" if kind.startswith("int_") else "bad_value")
    if error["input"] is None and code != "field_unknown":
        code = "field_missing"
    context = error.get("ctx", {})
    bound = context.get("max_length", next(iter(context.values()), ""))
    return because(
        code,
        field=shown(".".join(map(str, error["loc"]))),
        value=shown(error["input"]),
        bound=str(bound).replace(" or ", ", "),
    )

"""These types validate the values that commands carry."""

import re
import unicodedata
from datetime import date, datetime
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, StringConstraints
from pydantic_core import PydanticCustomError

from interlocking.chainage import parse_chainage
from interlocking.spelling import plain

_YEARS = range(2000, 2200)


def _plain_text(text: str) -> str:
    text = plain(text)
    if any(unicodedata.category(character) in ("Cc", "Cs") for character in text):
        raise PydanticCustomError("control_character", "holds a control character")
    if not text:
        raise PydanticCustomError("missing", "is empty")
    return text


def is_train_number(text: str) -> bool:
    return re.fullmatch(r"[1-9][0-9]{0,5}", text) is not None


def _train_number(value: object) -> str:
    text = str(value).strip() if type(value) in (str, int) else ""
    if not is_train_number(text):
        raise PydanticCustomError("train_number", "is not a train number")
    return text


def _phone(text: str) -> str:
    if not re.fullmatch(r"\+?[0-9 ()/-]+", text) or len(re.findall("[0-9]", text)) < 3:
        raise PydanticCustomError("phone", "is not a telephone number")
    return text


def _chainage(value: object) -> int:
    if type(value) is int and value >= 0:
        return value
    try:
        return parse_chainage(str(value))
    except ValueError:
        raise PydanticCustomError("chainage", "is not a chainage") from None


def parse_moment(value: object) -> datetime:
    """Parse an ISO date and time. A bare number or date is rejected as a likely mistake."""
    moment = value if isinstance(value, datetime) else None
    if isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d", value):
        try:
            moment = datetime.fromisoformat(value)
        except ValueError:
            moment = None
    if moment is None or moment.year not in _YEARS:
        raise PydanticCustomError("moment", "is not a date and time")
    return moment


def parse_day(value: object) -> date:
    try:
        return parse_moment(f"{value}T00:00").date()
    except ValueError:
        raise PydanticCustomError("day", "is not a date") from None


def _not_a_flag(value: object) -> object:
    if isinstance(value, bool | date):
        raise PydanticCustomError("int_type", "is not a whole number")
    return value


def _number(value: object) -> object:
    if isinstance(value, bool):
        raise PydanticCustomError("float_type", "is not a number")
    return value.replace(",", ".") if isinstance(value, str) else value


def _named_consent(value: object) -> object:
    """Read a person's name as consent, and an empty text or a word that means no as a refusal."""
    if isinstance(value, str):
        return value.strip().casefold() not in ("", "false", "no", "nem", "0")
    return False if value is None else value


def _as_text(value: Any) -> Any:
    return str(value) if type(value) is int else value


class NamesAPlace:
    """This marker says that a field's value must be one of the line's places."""


Name = Annotated[str, StringConstraints(max_length=100), AfterValidator(_plain_text)]
Text = Annotated[str, StringConstraints(max_length=1000), AfterValidator(_plain_text)]
Label = Annotated[Name, BeforeValidator(_as_text)]
PlaceName = Annotated[Name, NamesAPlace]
OptionalPlace = Annotated[Name | None, NamesAPlace]
TrainNumber = Annotated[str, BeforeValidator(_train_number)]
Phone = Annotated[Name, AfterValidator(_phone)]
Chainage = Annotated[int, BeforeValidator(_chainage, json_schema_input_type=str | int)]
Moment = Annotated[datetime, BeforeValidator(parse_moment)]
Length = Annotated[int, Field(ge=1, le=2000), BeforeValidator(_not_a_flag)]
Minutes = Annotated[int, Field(ge=-60, le=1440), BeforeValidator(_not_a_flag)]
Serial = Annotated[int, Field(ge=0, lt=2**63), BeforeValidator(_not_a_flag)]
Speed = Annotated[int, Field(ge=1, le=160), BeforeValidator(_not_a_flag)]
Count = Annotated[int, Field(ge=0, le=20), BeforeValidator(_not_a_flag)]
Position = Annotated[int, Field(ge=1, le=2000), BeforeValidator(_not_a_flag)]
_Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_number)]
Celsius = Annotated[_Number, Field(ge=-100, le=2000)]
Tonnes = Annotated[_Number, Field(ge=0, le=1000)]
Ratio = Annotated[_Number, Field(ge=-100_000, le=100_000)]
Consent = Annotated[StrictBool, BeforeValidator(_named_consent, json_schema_input_type=bool | str)]
Day = Annotated[date, BeforeValidator(parse_day)]

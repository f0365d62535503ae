"""Record the readings that a detector sends by itself."""

import hashlib
import json
from collections.abc import Mapping
from typing import NamedTuple

from django.conf import settings
from django.utils import translation

from dispatch.core import service
from dispatch.core.results import Result
from interlocking.equipment.devices import detector_fault
from interlocking.verdict import InvalidError, because
from journal import chain
from journal.writing import Author
from lines.layouts import layout_of
from lines.models import Line

_NOTE_LENGTH = 900


class Device(NamedTuple):
    line: Line
    detector: str


def take_reading(device: Device, raw: object) -> Result:
    """Record a reading. Raise InvalidError if it is anything but this device's own reading."""
    if not isinstance(raw, Mapping):
        raise InvalidError(because("not_an_object"))
    for field, own in (("do", "detector_reading"), ("detector", device.detector)):
        if raw.get(field, own) != own:
            raise InvalidError(because("other_detector", field=field, value=device.detector))
    fields = {**raw, "do": "detector_reading", "detector": device.detector, "from_device": True}
    if fields.get("train") == "":
        del fields["train"]
    if isinstance(raw.get("id"), str | int):
        fields["id"] = _command_id(fields)
    result = _execute(device, fields)
    if [reason.code for reason in result.reasons] == ["in_the_future"]:
        # The device's clock is fast, but it has seen the train, so record the reading as of now.
        return _execute(device, fields | {"at": None})
    return result


def report_malformed(device: Device, result: Result) -> None:
    """Report a fault of the device to the desk, since an unreadable reading may hide an alarm."""
    layout = layout_of(device.line)
    for detector in (each for each in layout.detectors if each.kind == device.detector):
        fault = detector_fault(layout, detector)
        with translation.override(settings.LANGUAGE_CODE):
            causes = " ".join(reason["text"] for reason in result.as_json()["reasons"])
        note = f"{layout.wording['alarm.malformed']} {causes}"[:_NOTE_LENGTH]
        where = {"place": fault.place, "device": fault.device}
        _execute(device, {"do": "report_fault", **where, "note": note})


def _command_id(fields: Mapping[str, object]) -> str:
    """Make a command id from the whole reading, since a device reuses its ids after a restart."""
    sent = json.dumps({**fields, "at": None}, sort_keys=True)
    return f"{fields['detector']}:{hashlib.sha256(sent.encode()).hexdigest()}"


def _execute(device: Device, raw: object) -> Result:
    author = Author(layout_of(device.line).wording[f"device.{device.detector}"].capitalize())
    return service.execute(journal_id=chain.current(device.line.code).pk, raw=raw, by=author)

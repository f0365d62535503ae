"""List the exercises on offer: those shipped, those in the data folder, and free practice."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext, gettext_noop

from dispatch.training.exercise import Exercise, ExerciseError, Told, read
from interlocking.times import local
from journal import chain
from lines.models import Line
from lines.timetable import runs_on

SHIPPED = Path(__file__).parent / "exercises"
FREE = "free"

_FREE_TITLE = gettext_noop("Free practice")
_FREE_BRIEFING = gettext_noop(
    "Today's timetable from this minute on, with nothing planned to go wrong. Open extra trains, "
    "grant possessions, try what the rules allow."
)
_FREE_MIN = 180
_FREE_MARKED = timedelta(hours=1)
"""The trains that leave within this time are marked for delay."""


@dataclass(frozen=True)
class Catalogue:
    exercises: dict[str, Exercise]
    unreadable: dict[str, tuple[str, ...]]
    """This maps the name of each unreadable file to what is wrong with it."""

    def of(self, line: Line) -> dict[str, Exercise]:
        own = {name: each for name, each in self.exercises.items() if each.line == line.code}
        return own | {FREE: _free_practice(line)}


def catalogue() -> Catalogue:
    """Read all the files afresh. One in the data folder replaces a shipped one of its name."""
    found = Catalogue({}, {})
    for name, path in dict(_files()).items():
        try:
            found.exercises[name] = read(path.read_bytes())
        except ExerciseError as error:
            found.unreadable[name] = error.args
        except OSError as error:
            found.unreadable[name] = (str(error.strerror),)
    return found


def _files() -> Iterator[tuple[str, Path]]:
    for folder in (SHIPPED, settings.DATA_FOLDER / "exercises"):
        for path in sorted(folder.glob("[!.]*")):
            if path.suffix.lower() == ".toml":
                yield path.name.encode(errors="replace").decode(), path


def _free_practice(line: Line) -> Exercise:
    now = local(chain.current(line.code).now()).replace(second=0, microsecond=0)
    runs = runs_on(line, now.date())
    return Exercise(
        title=_bilingual(_FREE_TITLE),
        briefing=_bilingual(_FREE_BRIEFING),
        line=line.code,
        day=now.date(),
        starts=f"{now:%H:%M}",
        lasts_min=_FREE_MIN,
        ends_early=False,
        trains=tuple(run.number for run in runs if now <= run.departure < now + _FREE_MARKED),
    )


def _bilingual(text: str) -> Told:
    with translation.override("hu"):
        return Told(hu=gettext(text), en=text)

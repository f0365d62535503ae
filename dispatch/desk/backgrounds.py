"""What a dialog shows above its fields: words to say, things to read, names to choose from."""

from collections import Counter
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from dispatch import privacy
from dispatch.access import Post
from dispatch.desk.flat_crossing import gap_text
from dispatch.texts import labels
from interlocking import commands as c
from interlocking.detectors.procedure import stops
from interlocking.detectors.telling import findings_text
from interlocking.detectors.working import alarm_named
from interlocking.drivers import earlier_run
from interlocking.rules.devices import known_devices
from interlocking.situation import situation_lines
from interlocking.times import clock_text
from interlocking.verdict import Remedy, Scene
from interlocking.wording import fill
from journal import queries
from journal.models import Journal


@dataclass(frozen=True)
class Suggestion:
    """A value for a field, which fills in another field too."""

    value: str
    other_field: str = ""
    other_value: str = ""


@dataclass(frozen=True)
class Background:
    words: list[tuple[str, str]] = field(default_factory=list)
    """Each with its caption."""
    prompt: str = ""
    lines: tuple[str, ...] = ()
    suggestions: dict[str, list[Suggestion]] = field(default_factory=dict)


def background(journal: Journal, scene: Scene, post: Post, action: Remedy) -> Background:
    command, state = c.BY_NAME[action.do], scene.state
    if issubclass(command, c.AlarmCommand):
        return _about_an_alarm(scene, action)
    if issubclass(command, c.TrainCommand):
        return _about_a_train(journal, scene, command, action.fields.get("train", ""))
    if issubclass(command, c.ShiftCommand):
        lines = privacy.lines_for(post, situation_lines(scene), state)
        prompt = _("The line as it stands:") if lines else _("Nothing is in progress on the line.")
        return Background(prompt=prompt, lines=lines)
    if duty := state.duty(_serial(action, "duty")):
        return Background([(f"{labels.duty(duty.kind)}: {duty.place}", duty.words)])
    if work := state.work(_serial(action, "work")):
        until = clock_text(work.until, scene.today)
        return Background(
            prompt=f"{labels.work(work.kind)}: {work.where} · {work.holder} · {until}"
        )
    if entry := journal.entries.filter(number=_serial(action, "entry")).first():
        old = f"{entry.number}. {clock_text(entry.happened_at)} {privacy.words_for(post, entry)[0]}"
        return Background(
            prompt=_("This entry will be struck through, and stay legible:"), lines=(old,)
        )
    if command is c.GiveNarrowGaugeConsent and scene.layout.flat_crossings:
        return Background(prompt=gap_text(scene, scene.layout.flat_crossings[0]))
    return _about_the_line(scene, command)


def _about_an_alarm(scene: Scene, action: Remedy) -> Background:
    layout, command = scene.layout, c.BY_NAME[action.do]
    alarm = alarm_named(scene.state, action.fields.get("train"), _serial(action, "alarm") or None)
    if alarm is None:
        return Background()
    if command is c.GiveR1Order:
        prompt = _("The inspection point, and the speed that this year's line permit gives.")
        here = (x for x in layout.alarm_stops if x.station == alarm.stop)
        names = [name for stop in here for name in stop.inspection_points]
    else:
        prompt = findings_text(layout, alarm.findings)
        names = [stop.station for stop in stops(layout, alarm, fallback=True)]
    return Background(prompt=prompt, suggestions={"stations": list(map(Suggestion, names))})


def _about_the_line(scene: Scene, command: type[c.Command]) -> Background:
    state = scene.state
    if command is c.ReportLockRestored:
        return Background(
            prompt=_("The running track is clear, the lock restored, and the master key in hand.")
        )
    if command is c.ReportFault:
        devices = [Suggestion(x.device, "place", x.place) for x in known_devices(scene.layout)]
        return Background(suggestions={"devices": devices})
    return Background(suggestions={"foremen": [Suggestion(x.name) for x in state.foremen]})


def _about_a_train(
    journal: Journal, scene: Scene, command: type[c.Command], number: str
) -> Background:
    train = scene.state.train(number)
    if command is c.ConfirmReadBack:
        given = queries.last_authority(journal, number) if train and train.legs else None
        words = [(_("Say, and have it repeated"), given.words)] if given and given.words else []
        return Background(
            words,
            _("What did the crew repeat? Enter confirms each item; the arrows choose another."),
        )
    if command is c.DeliverOrder:
        caption = _("Written order {number}: hand it over, or dictate it and have it read back")
        orders = scene.state.orders_for(number)
        moving = train and train.leg and train.leg.progress == "running"
        stop = _("The train is moving: have it stop before you dictate.")
        prompt = stop if moving and scene.layout.switches.stop_before_orders else ""
        return Background([(fill(caption, {"number": x.number}), x.text) for x in orders], prompt)
    if command is c.ConfirmKeys:
        needed = Counter(scene.layout.switches.standard_set).items()
        lines = (f"{count} × {scene.layout.wording[f'key.{kind}']}" for kind, count in needed)
        return Background(prompt=_("The train must have:"), lines=tuple(lines))
    if command is c.CheckIn:
        drivers = queries.recent_drivers(journal).items()
        run = earlier_run(scene, train) if train and not train.driver else None
        guessed = _("Filled in from train {train}. If another driver calls, type over the name.")
        return Background(
            prompt=fill(guessed, {"train": run.number}) if run else "",
            suggestions={"drivers": [Suggestion(x, "phone", phone) for x, phone in drivers]},
        )
    return Background()


def _serial(action: Remedy, name: str) -> int:
    text = action.fields.get(name, "")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 18 else 0

"""What a dialog shows above its fields: words to say, things to read, names to choose from."""

from collections import Counter
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from dispatch.core import privacy
from dispatch.core.access import Post, Seat
from dispatch.core.texts import labels
from dispatch.desk.contacts import work_meant
from dispatch.desk.diagram.flat_crossing import gap_text
from dispatch.desk.forms.bad_day import obstruction_named
from dispatch.desk.forms.routine import orders_in_view
from dispatch.desk.links import Link, links
from dispatch.desk.train_card import position
from interlocking import commands as c
from interlocking import events as e
from interlocking.detectors.procedure import stops
from interlocking.detectors.sentences import findings_text
from interlocking.detectors.working import alarm_named
from interlocking.equipment.devices import known_devices
from interlocking.ground.closures import ending
from interlocking.office.situation import situation
from interlocking.reports.coupling import wagons_in_reach, within_reach
from interlocking.reports.retraction import last_report
from interlocking.state import Train, Work
from interlocking.times import clock_text, dated
from interlocking.trains.drivers import earlier_run
from interlocking.verdict import Remedy, Scene, step
from interlocking.wording import fill
from journal import narration, queries
from journal.models import Entry, Journal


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
    groups: list[tuple[str, tuple[str, ...]]] = field(default_factory=list)
    """The lines of a hand-over, under their headings."""
    other_steps: list[Link] = field(default_factory=list)


def background(journal: Journal, scene: Scene, seat: Seat, action: Remedy) -> Background:
    command, state, post = c.BY_NAME[action.do], scene.state, seat.post
    if on_a_bad_day := _on_a_bad_day(journal, scene, seat, action):
        return on_a_bad_day
    if work := work_meant(scene, action):
        return _about_work(scene, post, work, action)
    if issubclass(command, c.AlarmCommand):
        return _about_an_alarm(scene, action)
    if issubclass(command, c.TrainCommand):
        return _about_a_train(journal, scene, command, action.fields.get("train", ""))
    if issubclass(command, c.ShiftCommand):
        return _for_a_hand_over(scene, post)
    if duty := state.duty(_serial(action, "duty")):
        return Background([(f"{labels.duty(duty.kind)}: {duty.place}", duty.words)])
    if entry := journal.entries.filter(number=_serial(action, "entry")).first():
        prompt = _("This entry will be struck through, and stay legible:")
        return Background(prompt=prompt, lines=(_quoted(post, entry),))
    if command is c.GiveNarrowGaugeConsent and scene.layout.flat_crossings:
        return Background(prompt=gap_text(scene, scene.layout.flat_crossings[0]))
    return _about_the_line(scene, command)


def report_to_retract(journal: Journal, scene: Scene, action: Remedy) -> Entry | None:
    """The entry that the action names, or else the train's last report that still stands."""
    reports = queries.reports_of(journal, action.fields.get("train", ""), scene.now)
    if "entry" in action.fields:
        report = next((each for each in reports if each.entry == _serial(action, "entry")), None)
    else:
        report = last_report(reports)
    return journal.entries.get(number=report.entry) if report else None


def _on_a_bad_day(journal: Journal, scene: Scene, seat: Seat, action: Remedy) -> Background | None:
    command, number = c.BY_NAME[action.do], action.fields.get("train", "")
    if command is c.ConfirmLine:
        return _after_a_restore(scene, seat.post)
    if obstruction := obstruction_named(scene, action):
        since = clock_text(obstruction.since, scene.today)
        prompt = fill(_("The obstruction that has stood since {time}:"), {"time": since})
        lines = [f"{obstruction.where}: {obstruction.note}"]
        return Background(prompt=prompt, lines=privacy.lines_for(seat.post, lines, scene.state))
    if not number:
        return None
    if command is c.OrderStop:
        words = narration.words(scene, [e.StopOrdered(train=number)], seat.author.name)
        caption = _("Say this first, and record it afterwards")
        return Background([(caption, words)])
    if command is c.RetractReport:
        return _before_a_retraction(seat, report_to_retract(journal, scene, action))
    if command is c.ResolveIrregularity and (stray := scene.state.stray(number)):
        prompt = _("Last on record: {report}. Ask the crew where the train stands now.")
        return Background(prompt=fill(prompt, {"report": labels.report(*stray.reports[-1])}))
    train = scene.state.train(number)
    prompt = _out_of_course(scene, command, train) if train else ""
    return Background(prompt=prompt) if prompt else None


def _for_a_hand_over(scene: Scene, post: Post) -> Background:
    groups = [
        (labels.situation_group(group), privacy.lines_for(post, lines, scene.state))
        for group, lines in situation(scene, post.desk).items()
        if lines
    ]
    return Background(
        groups=groups, prompt="" if groups else _("Nothing is in progress on the line.")
    )


def _about_work(scene: Scene, post: Post, work: Work, action: Remedy) -> Background:
    until = clock_text(work.until, scene.today)
    prompt = f"{labels.work(work.kind)}: {work.where} · {work.holder} · {until}"
    if c.BY_NAME[action.do] is c.ReportLockRestored:
        clear = _("The running track is clear, the lock restored, and the master key in hand.")
        prompt = f"{prompt}. {clear}"
    changes = (step(command, work=work.number) for command in (c.ExtendWork, c.HandOverWork))
    others = (each for each in (*changes, ending(work)) if each.do != action.do)
    return Background(prompt=prompt, other_steps=links(post, scene, others))


def _before_a_retraction(seat: Seat, entry: Entry | None) -> Background:
    if entry is None:
        return Background()
    prompt = _(
        "This report will be struck through. Unless a later one has said where the train is, "
        "the train will hold again what it freed:"
    )
    if not seat.desk.dispatcher and entry.desk != seat.desk.name:
        prompt = _("Another desk recorded this report. Ask the dispatcher to take it back:")
    return Background(prompt=prompt, lines=(_quoted(seat.post, entry),))


def _after_a_restore(scene: Scene, post: Post) -> Background:
    restore = scene.state.restored
    if restore is None:
        return Background(prompt=_("No restore is waiting to be confirmed."))
    prompt = _("The backup is from {time}. Record whatever has happened since, then confirm.")
    sentences = [fill(prompt, {"time": dated(restore.backup_at)})]
    if restore.lost:
        sentences.append(_("The journal that it replaced showed this:"))
    lost = privacy.lines_for(post, restore.lost, scene.state)
    return Background(prompt=" ".join(sentences), lines=lost)


def _out_of_course(scene: Scene, command: type[c.Command], train: Train) -> str:
    """What a step means for a train that has failed, is to stop, or has come up to another."""
    if command is c.ReportStop and train.stop_ordered_at:
        return _("It was ordered to stop. Once it reports standing, all its leave is over.")
    if command is c.ReportReady and train.failed:
        return _("The crew reports that the train can move again. It will still need leave.")
    if command is not c.ReportCoupled or train.coupled:
        return ""
    if reach := within_reach(scene, train):
        others = (f"{x.number} ({position(scene.layout, x)})" for x in reach)
        named = next(others) if train.legs else ", ".join(others)
        return fill(_("Within its reach: {what}"), {"what": named})
    wagons = wagons_in_reach(scene, train)
    return fill(_("Within its reach: {what}"), {"what": wagons.where}) if wagons else ""


def _quoted(post: Post, entry: Entry) -> str:
    return f"{entry.number}. {clock_text(entry.happened_at)} {privacy.words_for(post, entry)[0]}"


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
    if command is c.ReportFault:
        devices = [Suggestion(x.device, "place", x.place) for x in known_devices(scene.layout)]
        return Background(suggestions={"devices": devices})
    # Work is booked by telephone only from the listed number, so there it is never filled in.
    fills = "phone" if command is c.GrantPossession else ""
    foremen = [Suggestion(x.name, fills, x.phone if fills else "") for x in state.foremen]
    return Background(suggestions={"foremen": foremen})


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
        pending = scene.state.orders_for(number)
        orders = orders_in_view(pending)
        moving = train and train.leg and train.leg.progress == "running"
        stop = _("The train is moving: have it stop before you dictate.")
        prompt = stop if moving and scene.layout.switches.stop_before_orders else ""
        if more := len(pending) - len(orders):
            follow = _("Further orders that follow once this is recorded: {count}.")
            prompt = f"{prompt} {fill(follow, {'count': more})}".strip()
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

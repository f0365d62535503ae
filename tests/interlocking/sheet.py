"""Line 75 with no database: give commands, and look at what the rules decide."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from interlocking.commands import BY_NAME
from interlocking.decide import decide, keep_time
from interlocking.events import ReportRetracted
from interlocking.reports.old_news import minute
from interlocking.state import State
from interlocking.verdict import LaterEvent, PastReport, Scene
from lines import shipped

VAC, DCM, DDC, SZOKOLYA = "Vác", "Vác-DCM", "DDC", "Szokolya"
DIOSJENO, NAGYOROSZI, DREGELYPALANK = "Diósjenő", "Nagyoroszi", "Drégelypalánk"


class Sheet:
    def __init__(self, layout=None):
        self.layout = layout or shipped.layout("75")
        self.state = State()
        self.now = datetime(2025, 3, 4, 6, 0, tzinfo=UTC)
        self.events = []
        self.entry, self.reports, self.timed = 0, {}, []

    @property
    def scene(self):
        return Scene(self.layout, self.state, self.now)

    def send(self, do, train=None, /, **fields):
        if "origin" in fields:
            fields["from"] = fields.pop("origin")
        command = BY_NAME[do].model_validate(fields | ({"train": train} if train else {}))
        decision = decide(self.scene_for(train, dated=command.at is not None), command)
        self.record(command, decision)
        return decision

    def scene_for(self, train, dated):
        """The scene with all that the service would read from the journal."""
        later = (each for _, each in self.timed if dated and minute(each.at) > self.now)
        return replace(self.scene, reports=tuple(self.reports.get(train, ())), later=tuple(later))

    def record(self, command, decision):
        self.entry += 1
        state, reports = self.state, self.reports.setdefault(getattr(command, "train", None), [])
        if command.can_be_retracted and decision.outcome in ("accepted", "irregular"):
            reports.append(
                PastReport(self.entry, command, self.now, decision.events, lambda: state)
            )
        self.timed += [(self.entry, LaterEvent(self.now, event)) for event in decision.events]
        for gone in (x.entry for x in decision.events if isinstance(x, ReportRetracted)):
            reports[:] = [
                replace(x, retracted_in=self.entry) if x.entry == gone else x for x in reports
            ]
            self.timed = [each for each in self.timed if each[0] != gone]
        self.apply(decision.events)

    def ok(self, do, train=None, /, **fields):
        decision = self.send(do, train, **fields)
        assert decision.outcome == "accepted", decision.reasons
        return decision

    def refused(self, do, train=None, /, **fields):
        """The reason codes of a command that must be refused and change nothing."""
        return self._codes("refused", do, train, fields)

    def irregular(self, do, train=None, /, **fields):
        return self._codes("irregular", do, train, fields)

    def repeats(self, do, train=None, /, **fields):
        return self.ok(do, train, **fields).events == ()

    def wait(self, minutes, runs=None):
        self.now += timedelta(minutes=minutes)
        self.apply(keep_time(self.scene, runs))

    def earlier(self, minutes, do, train=None, /, **fields):
        """A report that is dated so many minutes ago."""
        now = self.now
        self.now -= timedelta(minutes=minutes)
        try:
            return self.send(do, train, at=self.now, **fields)
        finally:
            self.now = now

    def from_paper(self, minutes, do, train=None, /, **fields):
        """A late entry for something that was said so many minutes ago."""
        return self.earlier(minutes, do, train, late=True, **fields)

    def ready(self, train, origin, to, **fields):
        self.ok("open_train", train, origin=origin, to=to, **fields)
        self.prepare(train)

    def prepare(self, train):
        self.ok("check_in", train, driver="Mozdonyvezető", phone="+36 30 000 0000")
        self.ok("confirm_keys", train)

    def authorise(self, train, to, limit="station"):
        """Everything up to an authority in force."""
        self.ok("deliver_order", train)
        if self.layout.needs_permission(self.state[train].at, to):
            self.ok("give_permission", train, to=to, limit=limit)
        self.ok("give_authority", train, to=to, limit=limit)
        self.ok("confirm_read_back", train)

    def send_off(self, train, to, limit="station"):
        self.authorise(train, to, limit)
        self.ok("report_departure", train, place=self.state[train].at)

    def run(self, train, *stations):
        for station in stations:
            self.send_off(train, station)
            self.ok("report_arrival", train, place=station)

    def plan(self, place, first, second):
        return self.ok("plan_crossing", place=place, first=first, second=second)

    def orders(self, train):
        return [order.text for order in self.state.orders_for(train)]

    def _codes(self, outcome, do, train, fields):
        decision = self.send(do, train, **fields)
        assert decision.outcome == outcome, (decision.outcome, decision.reasons)
        assert outcome != "refused" or decision.events == ()
        return {reason.code for reason in decision.reasons}

    def apply(self, events):
        self.events += events
        self.state = self.scene.after(events).state

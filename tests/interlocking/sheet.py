"""Line 75 with no database: give commands, and look at what the rules decide."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from interlocking.commands import BY_NAME
from interlocking.decide import decide, keep_time
from interlocking.events import ReportRetracted
from interlocking.state import State
from interlocking.verdict import PastReport, Scene
from lines import shipped

VAC, DCM, DDC, SZOKOLYA = "Vác", "Vác-DCM", "DDC", "Szokolya"
DIOSJENO, NAGYOROSZI, DREGELYPALANK = "Diósjenő", "Nagyoroszi", "Drégelypalánk"


class Sheet:
    def __init__(self, layout=None):
        self.layout = layout or shipped.layout("75")
        self.state = State()
        self.now = datetime(2025, 3, 4, 6, 0, tzinfo=UTC)
        self.events = []
        self.entry, self.reports = 0, {}

    @property
    def scene(self):
        return Scene(self.layout, self.state, self.now)

    def send(self, do, train=None, /, **fields):
        if "origin" in fields:
            fields["from"] = fields.pop("origin")
        command = BY_NAME[do].model_validate(fields | ({"train": train} if train else {}))
        reports = self.reports.setdefault(train, [])
        decision = decide(replace(self.scene, reports=tuple(reports)), command)
        self.entry += 1
        if command.can_be_retracted and decision.outcome in ("accepted", "irregular"):
            state = self.state
            reports.append(
                PastReport(self.entry, command, self.now, decision.events, lambda: state)
            )
        gone = [event.entry for event in decision.events if isinstance(event, ReportRetracted)]
        reports[:] = [replace(x, retracted=True) if x.entry in gone else x for x in reports]
        self._apply(decision.events)
        return decision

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
        self._apply(keep_time(self.scene, runs))

    def earlier(self, minutes, do, train, /, **fields):
        """A report that is dated so many minutes ago."""
        now = self.now
        self.now -= timedelta(minutes=minutes)
        try:
            return self.send(do, train, at=self.now, **fields)
        finally:
            self.now = now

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

    def _apply(self, events):
        self.events += events
        self.state = self.scene.after(events).state

"""What happens to work, restrictions and faults. Each event holds the thing as it now is."""

from interlocking.events.base import Event
from interlocking.state import Fault, Foreman, Obstruction, Restriction, Work


class WorkEvent(Event):
    work: Work


class WorkBegun(WorkEvent, name="work_begun"):
    pass


class WorkExtended(WorkEvent, name="work_extended"):
    pass


class WorkHandedOver(WorkEvent, name="work_handed_over"):
    previous: str


class WorkOverran(WorkEvent, name="work_overran"):
    pass


class WorkDisputed(WorkEvent, name="work_disputed"):
    pass


class WorkEnded(WorkEvent, name="work_ended"):
    unsecured: bool = False
    walked: bool = False


class ObstructionEvent(Event):
    obstruction: Obstruction


class ObstructionReported(ObstructionEvent, name="obstruction_reported"):
    pass


class ObstructionCleared(ObstructionEvent, name="obstruction_cleared"):
    person: str


class SpeedRestricted(Event, name="speed_restricted"):
    restriction: Restriction


class RestrictionLifted(Event, name="restriction_lifted"):
    restriction: Restriction


class FaultReported(Event, name="fault_reported"):
    fault: Fault


class FaultCleared(Event, name="fault_cleared"):
    fault: Fault


class ForemanListed(Event, name="foreman_listed"):
    foreman: Foreman


class ForemanUnlisted(Event, name="foreman_unlisted"):
    foreman: Foreman

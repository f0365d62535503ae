from operator import attrgetter

from interlocking.events.base import Event, TrainEvent, apply
from interlocking.state import KeyAway, State
from interlocking.state.editing import change, changed, dropping, holding


class KeysConfirmed(TrainEvent, name="keys_confirmed"):
    place: str


class KeyEvent(Event):
    away: KeyAway


class KeyLent(KeyEvent, name="key_lent"):
    @property
    def implied(self) -> bool:
        return self.away.implied


class KeyPassed(KeyEvent, name="key_passed"):
    previous: str


class KeyOverdue(KeyEvent, name="key_overdue"):
    pass


class KeyReturned(KeyEvent, name="key_returned"):
    previous: str
    home: bool


class CountedBack(Event, name="counted_back", changes_state=False):
    train: str
    wagons: str


@apply.register
def _keys_confirmed(event: KeysConfirmed, state: State) -> State:
    return change(state, event.train, has_keys=True)


@apply.register
def _key(event: KeyEvent, state: State) -> State:
    change = dropping if isinstance(event, KeyReturned) and event.home else holding
    return changed(state, keys=change(state.keys, event.away, attrgetter("key")))

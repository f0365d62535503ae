"""These rules keep the key register (2.3, 4.3, 7.1, 11.3). A key has one place or one holder."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.layout import Key, KeyKind
from interlocking.moments import future
from interlocking.registry import rule, train_rule
from interlocking.state import KeyAway, Train, same_person
from interlocking.times import clock_text
from interlocking.verdict import (
    Decision,
    InvalidError,
    Reason,
    Scene,
    accept,
    because,
    not_known,
    refuse,
    step,
    unchanged,
)


def lies_at(scene: Scene, key: Key) -> str | None:
    """Return the station where a key can be had, or None while someone holds it."""
    away = scene.state.key(key.name)
    return key.place if away is None else None if away.holder else away.place


def in_stock(scene: Scene, place: str, kind: KeyKind) -> list[Key]:
    return [key for key in scene.layout.keys if key.kind == kind and lies_at(scene, key) == place]


@train_rule(c.ConfirmKeys)
def confirm_keys(scene: Scene, command: c.ConfirmKeys, train: Train) -> Decision:
    """2.3: a train carries its own keys or is lent a set, as it always is on line 112 (8.3)."""
    if train.has_keys:
        return unchanged()
    switches, wanted = scene.layout.switches, Counter[KeyKind]()
    if command.handed or (
        switches.lends_keys and scene.layout.is_regulated(train.at, train.route[-1])
    ):
        wanted.update(switches.standard_set)
    found = [key for kind, n in wanted.items() for key in in_stock(scene, train.at, kind)[:n]]
    short = [because("no_keys_in_stock", place=train.at)] if len(found) < wanted.total() else []
    if short and command.handed:
        return refuse(*short)
    holder = train.shunting_leader or train.driver or command.by or train.number
    lent = (KeyAway(key.name, train.at, scene.now, holder, train.number) for key in found)
    confirmed = e.KeysConfirmed(train=train.number, place=train.at)
    return accept(confirmed, *(e.KeyLent(away=away) for away in lent), warnings=short)


@rule(c.LendKey)
def lend_key(scene: Scene, command: c.LendKey) -> Decision:
    """Lend a key. A loan that another command implied may be entered again for the same person."""
    key = key_named(scene, command.key)
    until = command.until and future(scene, "until", command.until)
    away, place = scene.state.key(key.name), lies_at(scene, key)
    confirms = away and away.implied and same_person(away.holder or "", command.holder)
    if away and place is None and not confirms:
        facts = {
            "key": key.name,
            "holder": away.holder,
            "since": clock_text(away.since, scene.today),
        }
        return refuse(because("key_out", step(c.ReturnKey, key=key.name), **facts))
    if obstacles := list(_locked_in(scene, key)):
        return refuse(*obstacles)
    place = away.place if away else key.place
    return accept(
        e.KeyLent(away=KeyAway(key.name, place, scene.now, command.holder, command.train, until))
    )


def _locked_in(scene: Scene, key: Key) -> Iterator[Reason]:
    """Lenti, 3.3: the consent frees the first key of a chain, and each key the next."""
    consents = (w for w in scene.state.works if w.kind == "crossing" and not w.reported_clear)
    if key.needs_consent and next(consents, None) is None:
        yield because("key_needs_consent", step(c.GiveNarrowGaugeConsent), key=key.name)
    before = scene.state.key(key.freed_by or "")
    if key.freed_by and (before is None or before.implied):
        remedy = step(c.LendKey, key=key.freed_by)
        yield because("key_locked_in", remedy, key=key.name, other=key.freed_by)


@rule(c.PassKey)
def pass_key(scene: Scene, command: c.PassKey) -> Decision:
    key = key_named(scene, command.key)
    away = scene.state.key(key.name)
    if away is None or away.holder is None:
        remedy = step(c.LendKey, key=key.name, holder=command.holder)
        return refuse(because("key_not_out", remedy, key=key.name))
    if same_person(away.holder, command.holder):
        return unchanged()
    return accept(_passed(scene, away, command.holder))


@rule(c.ReturnKey)
def return_key(scene: Scene, command: c.ReturnKey) -> Decision:
    """A key may be handed in at another station, and lies there until it is sent home."""
    key = key_named(scene, command.key)
    place = command.place or key.place
    if lies_at(scene, key) == place:
        return unchanged()
    for freed in scene.layout.keys:
        if freed.freed_by == key.name and scene.state.key(freed.name):
            remedy = step(c.ReturnKey, key=freed.name)
            return refuse(because("key_goes_back_first", remedy, key=key.name, other=freed.name))
    return accept(returned(scene, key, place))


def returned(scene: Scene, key: Key, place: str) -> e.Event:
    away = scene.state.key(key.name)
    previous = (away.holder or away.place) if away else key.place
    lying = KeyAway(key.name, place, scene.now)
    return e.KeyReturned(away=lying, previous=previous, home=place == key.place)


def lending_master_key(scene: Scene, place: str, holder: str) -> Iterator[e.Event]:
    """4.3: whoever releases a lock is lent a master key, unless they hold one already."""
    source = scene.layout[place].keys_from
    if source and not _master_keys_of(scene, holder):
        yield from implied_loans(scene, in_stock(scene, source, "master")[:1], source, holder)


def passing_master_key(scene: Scene, holder: str, successor: str) -> Iterator[e.Event]:
    return (_passed(scene, away, successor) for away in _master_keys_of(scene, holder)[:1])


def lending_scotches(scene: Scene, place: str, leader: str, count: int) -> Iterator[e.Event]:
    """7.1: scotches that are left under vehicles count as lent to the shunting leader."""
    return implied_loans(scene, in_stock(scene, place, "scotch")[:count], place, leader)


def implied_loans(scene: Scene, keys: list[Key], place: str, holder: str) -> Iterator[e.Event]:
    return (e.KeyLent(away=KeyAway(k.name, place, scene.now, holder, implied=True)) for k in keys)


def _master_keys_of(scene: Scene, person: str) -> list[KeyAway]:
    masters = {key.name for key in scene.layout.keys if key.kind == "master"}
    held = (away for away in scene.state.keys if same_person(away.holder or "", person))
    return [away for away in held if away.key in masters]


def _passed(scene: Scene, away: KeyAway, holder: str) -> e.Event:
    passed = replace(away, holder=holder, since=scene.now, train=None)
    return e.KeyPassed(away=passed, previous=away.holder or "")


def key_named(scene: Scene, name: str, field: str = "key") -> Key:
    keys = {key.name: key for key in scene.layout.keys}
    if name not in keys:
        raise InvalidError(not_known("unknown_key", field, name, keys))
    return keys[name]

"""The key register (2.3, 4.3, 7.1, 11.3). A key is in one place, or in one pair of hands."""

from collections.abc import Iterator
from dataclasses import replace

from interlocking import commands as c
from interlocking import events as e
from interlocking.layout import Key, KeyKind
from interlocking.state import KeyAway, Train, same_person
from interlocking.times import clock_text
from interlocking.verdict import (
    Decision,
    InvalidError,
    Scene,
    accept,
    because,
    future,
    not_known,
    refuse,
    step,
    unchanged,
)

STANDARD_SET: tuple[KeyKind, ...] = ("door", "master", "padlock")


def lies_at(scene: Scene, key: Key) -> str | None:
    """The station where a key can be had, or None while someone holds it."""
    away = scene.state.key(key.name)
    return key.place if away is None else None if away.holder else away.place


def in_stock(scene: Scene, place: str, kind: KeyKind) -> list[Key]:
    return [key for key in scene.layout.keys if key.kind == kind and lies_at(scene, key) == place]


def confirm_keys(scene: Scene, command: c.ConfirmKeys, train: Train) -> Decision:
    """2.3: the train carries its own set, or is lent one now."""
    if train.has_keys:
        return unchanged()
    lent = []
    for kind in STANDARD_SET if command.handed else ():
        stock = in_stock(scene, train.at, kind)
        if not stock:
            return refuse(because("no_keys_in_stock", place=train.at))
        holder = train.driver or command.by or train.number
        lent.append(
            e.KeyLent(away=KeyAway(stock[0].name, train.at, scene.now, holder, train.number))
        )
    return accept(e.KeysConfirmed(train=train.number, place=train.at), *lent)


def lend_key(scene: Scene, command: c.LendKey) -> Decision:
    key = _key(scene, command.key)
    until = command.until and future(scene, "until", command.until)
    away, place = scene.state.key(key.name), lies_at(scene, key)
    if away and place is None:
        facts = {"key": key.name, "holder": away.holder, "since": clock_text(away.since)}
        return refuse(because("key_out", step(c.ReturnKey, key=key.name), **facts))
    lent = KeyAway(key.name, place or key.place, scene.now, command.holder, command.train, until)
    return accept(e.KeyLent(away=lent))


def pass_key(scene: Scene, command: c.PassKey) -> Decision:
    key = _key(scene, command.key)
    away = scene.state.key(key.name)
    if away is None or away.holder is None:
        remedy = step(c.LendKey, key=key.name, holder=command.holder)
        return refuse(because("key_not_out", remedy, key=key.name))
    if same_person(away.holder, command.holder):
        return unchanged()
    return accept(_passed(scene, away, command.holder))


def return_key(scene: Scene, command: c.ReturnKey) -> Decision:
    """A key may be handed in at another station, and lies there until it is sent home."""
    key = _key(scene, command.key)
    away, place = scene.state.key(key.name), command.place or key.place
    if lies_at(scene, key) == place:
        return unchanged()
    previous = (away.holder or away.place) if away else key.place
    lying = KeyAway(key.name, place, scene.now)
    return accept(e.KeyReturned(away=lying, previous=previous, home=place == key.place))


def lending_master_key(scene: Scene, place: str, holder: str) -> Iterator[e.Event]:
    """4.3: whoever releases a lock has a master key, unless its loan was entered singly."""
    source = scene.layout[place].keys_from
    if source and not _master_keys_of(scene, holder):
        yield from _implied(scene, in_stock(scene, source, "master")[:1], source, holder)


def passing_master_key(scene: Scene, holder: str, successor: str) -> Iterator[e.Event]:
    return (_passed(scene, away, successor) for away in _master_keys_of(scene, holder)[:1])


def lending_scotches(scene: Scene, place: str, leader: str, count: int) -> Iterator[e.Event]:
    """7.1: scotches that are left under vehicles are out, in the leader's name."""
    return _implied(scene, in_stock(scene, place, "scotch")[:count], place, leader)


def _implied(scene: Scene, keys: list[Key], place: str, holder: str) -> Iterator[e.Event]:
    return (e.KeyLent(away=KeyAway(k.name, place, scene.now, holder), implied=True) for k in keys)


def _master_keys_of(scene: Scene, person: str) -> list[KeyAway]:
    masters = {key.name for key in scene.layout.keys if key.kind == "master"}
    held = (away for away in scene.state.keys if same_person(away.holder or "", person))
    return [away for away in held if away.key in masters]


def _passed(scene: Scene, away: KeyAway, holder: str) -> e.Event:
    passed = replace(away, holder=holder, since=scene.now, train=None)
    return e.KeyPassed(away=passed, previous=away.holder or "")


def _key(scene: Scene, name: str) -> Key:
    keys = {key.name: key for key in scene.layout.keys}
    if name not in keys:
        raise InvalidError(not_known("unknown_key", "key", name, keys))
    return keys[name]

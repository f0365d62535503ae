"""Switching one condition off, everywhere that it is used."""

import inspect
import pkgutil
from contextlib import contextmanager
from importlib import import_module

import interlocking
from dispatch.core.texts.labels import CONDITIONS


def _conditions():
    """Each function that `check` can be given, by `module.name`."""
    for found in pkgutil.walk_packages(interlocking.__path__, "interlocking."):
        module = import_module(found.name)
        for name, function in vars(module).items():
            own = inspect.isfunction(function) and function.__module__ == found.name
            if own and (name in CONDITIONS or name == "jam_after"):
                yield f"{found.name.rpartition('.')[2]}.{name}", function


RULES = dict(_conditions())


def _nothing_in_the_way(*arguments):
    yield from ()


@contextmanager
def switched_off(*names):
    codes = {name: RULES[name].__code__ for name in names}
    for name in names:
        RULES[name].__code__ = _nothing_in_the_way.__code__
    try:
        yield
    finally:
        for name, code in codes.items():
            RULES[name].__code__ = code

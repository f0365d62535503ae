"""Import the dialog modules, which registers their dialogs. Menus list them in this order."""

from importlib import import_module

from django.core.exceptions import ImproperlyConfigured

from dispatch.desk.dialogs.base import DIALOGS
from interlocking.commands import BY_NAME, ReplanCrossings

_MODULES = (
    *("leave", "reports", "orders", "trouble", "trains", "equipment"),
    *("works", "stations", "keys", "detectors", "reading", "office"),
)
_WITHOUT_A_DIALOG = (ReplanCrossings,)
"""The advice's own panel gives this command."""


def load_dialogs() -> None:
    """Register every dialog, and raise ImproperlyConfigured if a command has none."""
    for name in _MODULES:
        import_module(f"dispatch.desk.dialogs.{name}")
    for do, command in BY_NAME.items():
        if do not in DIALOGS and command not in _WITHOUT_A_DIALOG:
            raise ImproperlyConfigured(f"the command {do} has no dialog")

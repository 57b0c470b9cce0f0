"""A shipyard's compliance logbook.

The names exported here are the stable interface. Every submodule is private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fieldlog.errors import InputError

if TYPE_CHECKING:
    from fieldlog.logbook import Logbook
    from fieldlog.records import Entry
    from fieldlog.rules import Blocker, Finding, Requirement, State, Status, Verdict

__version__ = "0.2.0"
__all__ = ["Blocker", "Entry", "Finding", "InputError", "Logbook", "Requirement", "State", "Status", "Verdict"]

_HOMES = {"Logbook": "logbook", "Entry": "records"}


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `fieldlog --help` pays for none of it.
    if name not in __all__:
        raise AttributeError(f"module 'fieldlog' has no attribute {name!r}")
    return getattr(import_module(f"fieldlog.{_HOMES.get(name, 'rules')}"), name)

"""What the user may say about a file, where it does not speak for itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from fieldlog.errors import InputError
from fieldlog.records import Record


@dataclass(frozen=True)
class Options:
    kind: type[Record]
    given: Mapping[str, str] = field(default_factory=dict)  # fields that the file lacks
    columns: Mapping[str, str] = field(default_factory=dict)  # by field: titles or numbers joined by +, or "" for none
    units: Mapping[str, str] = field(default_factory=dict)
    date_order: str | None = None
    timezone: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    skip_bad: bool = False


class UndecidedError(InputError):
    """The file can be read in several ways. `option` names the one of `Options`, or the field, that would settle it."""

    def __init__(self, message: str, option: str, choices: list[str]) -> None:
        super().__init__(message)
        self.option, self.choices = option, choices

"""What the user may say about a file, where it does not speak for itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fieldlog.errors import InputError
from fieldlog.i18n import _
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


class CellError(ValueError):
    def __init__(self, column: int | None, cause: object) -> None:
        super().__init__(str(cause))
        self.column = column


class UndecidedError(InputError):
    """The user must decide. One of `choices` for the `option` of `Options` (and its `field`) would settle it."""

    def __init__(self, cause: str, option: str, choices: Sequence[str] = (), field: str = "") -> None:
        flag = "--" + option.replace("_", "-").removesuffix("s")
        if choices:
            how = _("Say which with {option}.", option=f"{flag} {f'{field}=' * bool(field)}{'|'.join(choices)}")
        else:
            how = _("Nothing was imported. Mend the file, or leave such rows out with {option}.", option=flag)
        super().__init__(f"{cause}\n{how}")
        self.cause, self.option, self.choices, self.field = cause, option, choices, field


class NoColumnError(InputError):
    def __init__(self, cause: str, field: str) -> None:
        how = _("Name it with --column {field}=NUMBER, or give one value for all rows as {field}=VALUE.", field=field)
        super().__init__(f"{cause}\n{how}", {field: _("is required")})
        self.cause = cause

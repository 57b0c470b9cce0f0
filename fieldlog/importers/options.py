"""What the user may say about a file, where it does not speak for itself."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.records import Record
from fieldlog.records.names import key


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
    header_row: tuple[int, int] | None = None  # its first and last line, from 1
    rows: tuple[int, int] | None = None


def read_span(option: str, text: str | None) -> tuple[int, int] | None:
    """Lines as "4", "4-9" or "4-"."""
    if not text:
        return None
    match = re.fullmatch(r"(\d{1,9})(?:([-:~])(\d{0,9}))?", key(text))
    span = match and (int(match[1]), int(match[3] or (10**9 if match[2] else match[1])))
    if not span or not 1 <= span[0] <= span[1]:
        raise InputError(fields={option: _("expected lines such as 4 or 4-20, not “{text}”", text=text[:60])})
    return span


class CellError(ValueError):
    def __init__(self, column: int | None, cause: object) -> None:
        super().__init__(str(cause))
        self.column = column


class UndecidedError(InputError):
    """The user must decide. One of `choices` for the `option` of `Options` (and its `field`) would settle it."""

    def __init__(self, cause: str, option: str, choices: Sequence[str] = (), field: str = "") -> None:
        flag = "--" + option.replace("_", "-").removesuffix("s" * (option != "rows"))
        if choices:
            how = _("Say which with {option}.", option=f"{flag} {f'{field}=' * bool(field)}{'|'.join(choices)}")
        else:
            how = _("Nothing was imported. Mend the file, or leave such rows out with {option}.", option=flag)
        super().__init__(f"{cause}\n{how}")
        self.cause, self.option, self.choices, self.field = cause, option, choices, field


class NoColumnError(InputError):
    """`column` is the likeliest to be the one."""

    def __init__(self, cause: str, field: str, column: int | None = None, *, is_measured: bool = False) -> None:
        how = _(
            "Name it with --column {field}={number}.", field=field, number="NUMBER" if column is None else column + 1
        )
        if not is_measured:
            how += " " + _("Or give one value for all rows, as {field}=VALUE.", field=field)
        super().__init__(f"{cause}\n{how}", {field: _("is required")})
        self.cause = cause

"""One table of a file: where it is, and which column holds what."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers.cells import is_timed, sort_of
from fieldlog.importers.options import Options, UndecidedError
from fieldlog.importers.sources import Rows
from fieldlog.records.names import key

OURS = ["id", "verdict", "findings"]  # the last columns of fieldlog's own workbook
_NAMED = 30  # columns, in a message


@dataclass
class Layout:
    rows: Rows  # from its heading to its end
    top: int  # the first header row
    start: int  # the first row after the header
    titles: list[str]  # a line for each header row
    columns: dict[str, list[int]] = field(default_factory=dict)  # several for `readings`, and for a split `at`
    rivals: dict[str, list[int]] = field(default_factory=dict)  # columns that name one field equally well
    unit_columns: dict[int, int] = field(default_factory=dict)  # by the column whose unit each states
    score: float = 0
    lines: Sequence[int] = ()  # of each row, in the file; for a table that ran `sideways`, the lines that it took
    sideways: bool = False
    preamble: list[str] = field(default_factory=list)  # the headings above it, the nearest first
    facts: dict[str, str] = field(default_factory=dict)  # by field, what those say of all its rows
    caption: str = ""  # what else its heading or its sheet calls it
    notices: list[tuple[int, str]] = field(default_factory=list)  # lines that were left out in making its rows
    sheet: str | None = None
    separator: str | None = None

    def name(self, column: int) -> str:
        title = " ".join(dict.fromkeys(self.titles[column].split("\n"))) if column < len(self.titles) else ""
        return f"{column + 1} “{title[:40]}”" if title.strip() else str(column + 1)

    @property
    def names(self) -> str:
        return ", ".join(map(self.name, range(len(self.titles))[:_NAMED])) + ", …" * (len(self.titles) > _NAMED)

    @property
    def body(self) -> Rows:
        return self.rows[self.start :]

    @property
    def span(self) -> str:
        return f"{min(self.lines)}-{max(self.lines)}" if self.lines else ""

    def line(self, number: int) -> int:
        """In the file, of the row that is counted from 1."""
        return self.lines[0 if self.sideways else min(number, len(self.lines)) - 1]

    def where(self, number: int) -> str:
        """Of that row, what its line leaves unsaid."""
        sheet = _("sheet {name}", name=self.sheet) if self.sheet else ""
        return ", ".join(filter(None, (sheet, _("across, at {number}", number=number) * self.sideways)))

    def strays(self) -> Iterator[int]:
        """The rows before the header that look like the table's own: a time where it has one, and figures."""
        for n in self.columns.get("at", [])[:1]:
            for number, row in enumerate(self.rows[: self.top], 1):
                if n < len(row) and sort_of(row[n].strip()) in ("moment", "date", "time") and is_timed(row):
                    yield number

    @cached_property
    def is_ours(self) -> bool:
        """Whether it is fieldlog's own workbook, whose blank cells mean nothing more."""
        return self.titles[-3:] == OURS


def choose_columns(layout: Layout, options: Options) -> None:
    """Apply the user's own mapping, and refuse to choose between equals."""
    kind = options.kind
    for name, wanted in options.columns.items():
        if not kind.takes(name):
            raise InputError(fields={name: kind.no_such_field(name)})
        whole = _numbered(layout, wanted, quietly=True)
        chosen = whole or [n for each in wanted.split("+") if each.strip() for n in _numbered(layout, each)]
        if len(chosen) > 1 and name not in ("at", "readings", "plies"):
            raise InputError(fields={name: _("takes one column; give its number")})
        for other in [each for each, ns in layout.columns.items() if set(ns) <= set(chosen)]:
            del layout.columns[other]
        layout.columns[name] = chosen
    layout.columns = {name: ns for name in kind.specs() if (ns := layout.columns.get(name))}
    for name, ns in layout.rivals.items():
        if name not in options.columns and name in layout.columns:
            said = _("Columns {columns} could each be {field}.", columns=", ".join(map(layout.name, ns)), field=name)
            raise UndecidedError(said, "columns", [str(n + 1) for n in ns], name)


def _numbered(layout: Layout, wanted: str, *, quietly: bool = False) -> list[int]:
    if wanted.strip().isdecimal() and 1 <= int(wanted) <= len(layout.titles):
        return [int(wanted) - 1]
    found = [n for n, title in enumerate(layout.titles) if key(wanted) in map(key, (title, *title.split("\n")))]
    if wanted.strip() and (found or quietly):
        return found
    if quietly:
        return []
    raise InputError(_("There is no column “{name}”. The columns are {known}.", name=wanted, known=layout.names))

"""Reads a table's rows into typed values: with their units and full times, and the reason for each one skipped."""

import re
import sys
import unicodedata
from collections.abc import Container, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers import dates
from fieldlog.importers.cells import FIGURE, counts_rows
from fieldlog.importers.columns import coat_in, field_of, member_in, only_summarises, unit_in
from fieldlog.importers.figures import GAP, Figures, another_table
from fieldlog.importers.layout import Layout
from fieldlog.importers.options import CellError, Options, UndecidedError
from fieldlog.importers.schedules import plies_in
from fieldlog.importers.timeline import DITTO, Timeline
from fieldlog.importers.vocabulary import says_more, words
from fieldlog.records.laminating import Schedule
from fieldlog.records.names import key
from fieldlog.records.specs import Clock, Day, Number, Time

_LETTER = re.compile(r"[^\d\s.,:/+-]")  # or anything else that no figure or time holds
SUMMARY = words("summary.word")
_CARRIED = ("space", "block", "place", "coat", "member")
_HUMIDITY = ("rh", "wet_bulb", "dew_point")  # the surest first


def _is_label(cell: str) -> bool:
    return words("title.wet", "title.limit", "title.not_film").search(cell.lower()) is not None


class Skipped(NamedTuple):
    line: int
    reason: str


class Reader:
    """Its `line`s count the layout's rows; only what is said to the user has those of the file."""

    def __init__(self, layout: Layout, options: Options, clock: Clock, varying: Container[str] = ()) -> None:
        """`varying` are the fields of which the file, in all its tables, has more than one value."""
        self.layout, self.options, self.kind = layout, options, options.kind
        self.notes: list[str] = []
        self.skipped = [Skipped(*each) for each in layout.notices]
        for line in layout.strays():
            self._skip(line, _("above the table's header"))
        self._specs = self.kind.specs()
        self.body, self.first_line = layout.body, layout.start + 1
        self._when = layout.columns.get("at", [])
        self._fields = {name: ns for name, ns in layout.columns.items() if name != "at"}
        self.facts = {name: value for name, value in layout.facts.items() if name in self._specs and name != "at"}
        self._defer_to_given(varying)
        self._numeric = {name: spec for name in self._fields if isinstance(spec := self._specs[name], Number)}
        self._first = min((self._fields[name][0] for name in self._numeric), default=sys.maxsize)  # column of figures
        titled = [n + 1 for n, title in enumerate(layout.titles) if title]
        titled += (n + 1 for n in self._fields.get("readings", ()) if n < len(layout.rows[layout.start - 1]))
        self._titled = max(titled, default=0) if layout.separator == "," and any(layout.titles) else 0
        self.figures = Figures(layout, options, self._numeric)
        self.notes += self.figures.notes
        dated = (name for name in self._fields if isinstance(self._specs[name], Day | Time))
        self.timeline = Timeline(
            layout, options, clock, (dates.parts(cell)[0] for name in dated for cell in self._cells(name))
        )
        self.notes += self.timeline.notes
        self.retitled = 0  # the line of a header that gave the columns another meaning
        self.text_fields = {name: ns[0] for name, ns in self._fields.items() if name not in self._numeric}
        unused = all(0 not in ns for ns in layout.columns.values())
        self._numbered = (
            "readings" in self._fields and unused and counts_rows([row[0].strip() for row in self.body[:2] if row])
        )
        self._written: dict[str, str] = {}  # what a ditto mark stands for
        self._above: dict[str, Any] = {}
        self._wet_in: int | None = None  # the column that said "wet", for the rows below as well

    def _cells(self, name: str) -> Iterator[str]:
        ns = self._fields[name]
        return (cell for row in self.body for n in ns if n < len(row) and (cell := row[n].strip()))

    def _defer_to_given(self, varying: Container[str]) -> None:
        """A value that the user gives replaces a column that says one thing throughout, but never one that varies."""
        for name, value in list(self.facts.items()):
            said = {"field": self.kind.label(name), "value": value}
            if name not in self.options.given or name in varying:
                self.notes.append(_("{field}: {value}, as the heading says.", **said))
            elif key(self.facts.pop(name)) != key(self.options.given[name]):
                self.notes.append(_("{field} is as you gave it, though the heading says {value}.", **said))
        for name in [each for each in self._fields if each in self.options.given]:
            column = self.layout.name(self._fields[name][0])
            if name in varying or name in ("unit", "readings") or isinstance(self._specs[name], Number):
                self.notes.append(
                    _("{field} comes from column {column}, where it has a value.", field=name, column=column)
                )
            else:
                self.notes.append(
                    _("{field} is as you gave it; column {column} is not used.", field=name, column=column)
                )
                del self._fields[name]

    def rows(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each line that holds an entry, with its values."""
        return ((self.first_line + index, values) for index in range(len(self.body)) if (values := self.row(index)))

    def row(self, index: int) -> dict[str, Any] | None:
        """None for one that is skipped. Rows are read in order, as each may draw on those above it."""
        row, line = self.body[index], self.first_line + index
        if why := self._not_dry_film(row):
            self._carry_past(index)
            self._skip(line, why)
            return None
        if (n := self._summary_or_place(row)) is not None:
            text = _("“{text}” could be a summary or a place. If it is a place, give --column note={column}")
            self.refuse(line, n, text.format(text=row[n].strip(), column=n + 1))
            return None
        try:
            found = _("the header again") if self._is_header(row) else self._values(row, *self.timeline.moments[index])
        except CellError as error:
            if self._retitles(row):
                found = _("the header again")
            elif any(SUMMARY.match(label) for label in self._labels(row).values()):
                found = _("a summary")
            else:
                self.refuse(line, error.column, error)
                return None
        if isinstance(found, dict):
            if self.retitled:
                raise another_table(self.layout.line(self.retitled))
            return found
        if any(map(str.strip, row)):
            self._skip(line, found)
            if row not in self.layout.rows[self.layout.top : self.layout.start] and self._retitles(row):
                self.retitled = line
        return None

    def _is_header(self, row: list[str]) -> bool:
        """Where titles are numbers, it would otherwise pass for readings."""
        header = self.layout.rows[self.layout.top : self.layout.start]
        named = (n for ns in (*map(self._fields.get, ("space", "block")), [0]) for n in ns or () if n < len(row))
        return row in header or (
            "readings" in self._fields
            and any(row[n].strip() and row[n].strip() in self.layout.titles[n].split("\n") for n in named)
        )

    def _retitles(self, row: list[str]) -> bool:
        """Whether it is a header that gives the columns of figures another meaning."""
        same = []
        for name, spec in self._numeric.items():
            cell = row[n] if (n := self._fields[name][0]) < len(row) else ""
            if not cell or re.match(r"\W*\d", cell) or not (found := field_of(self.kind, cell)):
                return False
            units = (unit_in(cell, spec.unit), unit_in(self.figures.units.get(n, ""), spec.unit))
            same.append(found[0] == name and (None in units or units[0] == units[1]))
        return not all(same)

    def _skip(self, line: int, why: str) -> None:
        where = self.layout.where(line)
        self.skipped.append(Skipped(self.layout.line(line), f"{why} ({where})" if where else why))

    def refuse(self, line: int, column: int | None, cause: object) -> None:
        said = ("" if column is None else _("column {column}: ", column=self.layout.name(column))) + str(cause)
        place = ", ".join(filter(None, (_("Line {line}", line=self.layout.line(line)), self.layout.where(line), said)))
        if self.kind is Schedule:  # with a row left out, it would lack a ply
            raise InputError(place)
        if not self.options.skip_bad:
            raise UndecidedError(place, "skip_bad")
        self._skip(line, said)

    def _not_dry_film(self, row: list[str]) -> str | None:
        """What else a row holds, by its label."""
        if "readings" not in self._fields or self.layout.is_ours or not any(map(str.strip, row[self._first :])):
            return None
        if self._wet_in is not None and not "".join(row[self._wet_in : self._wet_in + 1]).strip():
            return _("wet film")
        self._wet_in = None
        sorts = {
            "title.wet": _("wet film"),
            "title.limit": _("a limit or a target"),
            "title.not_film": _("another quantity"),
        }
        for n, label in self._labels(row).items() if _LETTER.search("".join(row)) else ():
            for sort, why in sorts.items():
                rest = (sort, "summary.filler", "summary.word", "title.dry", "coat.word", "coat.final")
                if (
                    words(sort).search(label)
                    and not says_more(label, *rest)
                    and (n < self._first or sort == "title.wet")
                ):
                    is_column = all(n not in ns for ns in self._fields.values())
                    self._wet_in = n if sort == "title.wet" and is_column else None
                    return why
        return None

    def _carry_past(self, index: int) -> None:
        """A row that is skipped may still give the date and the zone of those below it."""
        row, (day, clock) = self.body[index], self.timeline.moments[index]
        named = {name: row[n].strip() for name, n in self.text_fields.items() if name in _CARRIED and n < len(row)}
        self._carry_down({name: self._other(name, 0, e) for name, e in named.items() if e and not _is_label(e)})
        if day or clock:
            with suppress(CellError):
                self.timeline.at(day, clock)

    def _labels(self, row: list[str]) -> dict[int, str]:
        """By column. A name or a remark is none, but for a remark before the figures that only says "Mean"."""
        names, notes = [*self._fields.get("by", ()), *self._fields.get("instrument", ())], self._fields.get("note", ())
        cells = ((n, unicodedata.normalize("NFKC", cell).strip().lower()) for n, cell in enumerate(row))
        return {
            n: cell
            for n, cell in cells
            if 0 < len(cell) < 40 and n not in names and (n not in notes or (n < self._first and only_summarises(cell)))
        }

    def _summary_or_place(self, row: list[str]) -> int | None:
        """The column of a label such as "Mean waterline", on a row of film readings that has its zone or number."""
        if "readings" not in self._fields or self.layout.is_ours or not _LETTER.search("".join(row)):
            return None
        before = [(n, label) for n, label in self._labels(row).items() if n < self._first]
        if not before or SUMMARY.match(before[0][1]) or self._is_header(row):
            return None
        doubtful = (n for n, label in before if SUMMARY.match(label) and not only_summarises(label))
        return next(doubtful, None) if any(map(FIGURE.fullmatch, map(str.strip, row[self._first :]))) else None

    def is_summary(self, row: list[str]) -> bool:
        """Its label stands before its figures. One after them may be a remark, or belong to a box beside the table."""
        if not self._numbered and not _LETTER.search("".join(row)):
            return False
        labels = self._labels(row)
        if self._numbered and 0 in labels and not re.search(r"\d", labels[0]):
            return True  # a word in place of the row's number
        if before := [label for n, label in labels.items() if n < self._first]:
            return any(SUMMARY.match(label) or words("summary.ending").search(label) for label in before)
        return bool(labels and SUMMARY.fullmatch(labels[max(labels)]))

    def _values(self, row: list[str], day: str, clock: str) -> dict[str, Any] | str:
        """Its values, or why it is skipped."""
        values: dict[str, Any] = {}
        if (
            not (day and clock and self.kind.weather)
            and not self.kind.set_up
            and not self.layout.is_ours
            and self.is_summary(row)
        ):
            return _("a summary")
        self.timeline.turn_to(day)
        cells = {name: row[ns[0]].strip() for name, ns in self._fields.items() if ns[0] < len(row)}
        if len(ns := self._fields.get("plies", [])) > 1:
            try:
                cells["plies"] = plies_in([row[n] for n in ns if n < len(row)])
            except ValueError as error:
                raise CellError(ns[0], error) from None
        undated = self._when and self.kind.weather and not clock and not dates.meanings(day)
        if undated and not any(map(FIGURE.fullmatch, cells.values())):
            return _("no reading")
        for name, cell in cells.items():
            read = self.figures.read if name in self._numeric else self._other
            if (
                value := self.figures.readings(row)
                if name == "readings"
                else cell and read(name, self._fields[name][0], cell)
            ):
                values[name] = value
        if values:
            self._carry_down(values)
        if why := self._emptiness(values):
            return why
        values = self.facts | values
        if self.overflows(row):
            raise CellError(None, _("it has more cells than the header; decimal commas need another separator"))
        if day or clock:
            values["at"] = self.timeline.at(day, clock)
        elif self.kind.weather and (self._when or not (self.timeline.of_heading or "at" in self.options.given)):
            raise CellError(self._when[0] if self._when else None, _("the reading has no date and time"))
        elif (moment := self.timeline.last or self.timeline.of_heading) and not self.kind.set_up:
            values["at"] = moment
        self._finish_times(values)
        return values

    def overflows(self, row: list[str]) -> bool:
        """Cells past the last title, in a file separated by commas, may be the halves of decimal numbers."""
        if not 0 < self._titled < len(row) or not any(map(str.isdecimal, row[self._titled :])):
            return False
        if all(len(cell.strip()) > 2 for cell in row[self._titled :] if cell) and "readings" in self._fields:
            return len(row) > max(self._fields["readings"]) + 1
        return not any("." in row[n] for name in self._numeric if (n := self._fields[name][0]) < len(row))

    def text_of(self, row: list[str]) -> dict[str, Any]:
        """What a row of readings says beside its time and figures."""
        cells = ((name, n, row[n].strip()) for name, n in self.text_fields.items() if n < len(row))
        values = {name: value for name, n, cell in cells if cell and (value := self._other(name, n, cell))}
        self._carry_down(values)
        return self.facts | values

    def _emptiness(self, values: dict[str, Any]) -> str | None:
        if self.kind.weather:
            humid = [name for name in _HUMIDITY if name in values]
            for name in () if self.layout.is_ours else humid[1:]:
                del values[name]  # a logger's own derived figures are less sure than ours
            if "air_temp" in values and (humid or "dew_point" not in self._specs):
                return None
            if values.keys().isdisjoint(self._numeric):
                return _("no reading")
            lacking = self.kind.label("rh" if "air_temp" in values else "air_temp")
            return _("part of a reading, with no {field}", field=lacking.lower())
        if "readings" in self._specs:
            return None if "readings" in values else _("no reading")
        if self.kind.named_by and SUMMARY.fullmatch(str(values.get(self.kind.named_by, "")).lower()):
            return _("a summary")
        own = values.keys() - {"space", "block", "place"} if not self.kind.set_up else values
        return None if own else _("no reading")

    def _carry_down(self, values: dict[str, Any]) -> None:
        """People write a tank or a block once, above the rows that belong to it."""
        if self.layout.is_ours:
            return
        if "space" in values and values["space"] != self._above.get("space"):
            self._above.pop("block", None)
        for name in _CARRIED:
            if name in values:
                self._above[name] = values[name]
            elif name in self._above and name != self.kind.named_by and (self.kind.needs(name) or "readings" in values):
                values[name] = self._above[name]

    def _other(self, name: str, column: int, cell: str) -> object:
        if cell in DITTO and not self.layout.is_ours:
            cell = self._written.get(name, cell)
        self._written[name] = cell
        if "readings" in self._fields and name in ("coat", "member") and not self.layout.is_ours:
            cell = (coat_in(cell) or coat_in(f"{cell} coat") if name == "coat" else member_in(cell)) or cell
        if not isinstance(self._specs[name], Day | Time):
            return None if cell in ("-", "—", "―") and not self.layout.is_ours else cell
        if GAP.fullmatch(cell):
            return None
        day, clock = dates.serial(cell) or dates.parts(cell)
        if isinstance(self._specs[name], Time):
            return column, day, clock
        try:
            return dates.read_day(day, self.timeline.order)
        except ValueError as error:
            raise CellError(column, error) from None

    def _finish_times(self, values: dict[str, Any]) -> None:
        for name in ("until", "used_at"):
            if name in values:
                column, day, clock = values[name]
                values[name] = self.timeline.moment(day, clock, column)

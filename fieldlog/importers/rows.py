"""Reads a table's rows into typed values: with their units and full times, and the reason for each one skipped."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from statistics import median
from typing import Any, NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers import dates
from fieldlog.importers.cells import FIGURE
from fieldlog.importers.columns import SUMMARY, SUMMARY_ENDING, UNIT_TITLE, field_of, unit_in
from fieldlog.importers.layout import GAUGE_LINE, Layout, counts_rows
from fieldlog.importers.options import Options, UndecidedError
from fieldlog.importers.routine import Routine
from fieldlog.importers.timeline import DITTO, CellError, Timeline
from fieldlog.records.numbers import read_number
from fieldlog.records.specs import Clock, Day, Number, Numbers, Time

# What loggers write for no reading, and for a failed sensor.
_GAP = re.compile(r"[-‐–—―−ー_*.\s]*|#?n/?a|nan|null|nc|e\d{1,2}|err(or)?|欠測|-{2,}.*", re.IGNORECASE)
_FAULT = re.compile(r"-?(6553[.,][56]|3276[.,][78]|888[.,]88?|999+([.,][09]+)?)0*")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"-?(?:\d+([.,])(?:\d{1,2}|\d{4,})|0([.,])\d+)\D*")
_HUMIDITY = ("rh", "wet_bulb", "dew_point")  # the surest first
_HOTTEST = 45  # °C; a column with no unit that runs above it is in °F


class Skipped(NamedTuple):
    line: int
    reason: str


def _another_table(line: int) -> InputError:
    return InputError(
        _("The columns or their units change at line {line}. Import each part as a file of its own.", line=line)
    )


class Reader:
    def __init__(self, layout: Layout, options: Options, clock: Clock) -> None:
        self.layout, self.options, self.kind = layout, options, options.kind
        self.notes: list[str] = []
        self.skipped: list[Skipped] = []
        self.units: dict[int, str] = {}
        self._specs = self.kind.specs()
        self._body = layout.rows[layout.start :]
        self._when = layout.columns.get("at", [])
        self._fields = {name: ns for name, ns in layout.columns.items() if name != "at"}
        self._defer_to_given()
        self._numeric = {name: spec for name in self._fields if isinstance(spec := self._specs[name], Number)}
        # Cells past the last title, in a file separated by commas, may be the halves of decimal numbers.
        titled = [n + 1 for n, title in enumerate(layout.titles) if title]
        titled += (n + 1 for n in self._fields.get("readings", ()) if n < len(layout.rows[layout.start - 1]))
        self._titled = max(titled, default=0) if layout.separator == "," and any(layout.titles) else 0
        self._percent_as_fraction = False
        sampled = (cell for name in self._numeric for cell in self._cells(name, 2000))
        marks = {match[1] or match[2] for cell in sampled if (match := _DECIMAL.fullmatch(cell))}
        self._decimal_comma, self._decimal_point = "," in marks, "." in marks
        for name in self._numeric:
            self._find_units(name)
        for name in self._numeric:
            self._check_scale(name)
        self._figures: defaultdict[int, dict[str, str | None]] = defaultdict(dict)  # by column and cell
        dated = (name for name in self._fields if isinstance(self._specs[name], Day | Time))
        self._times = Timeline(
            layout, options, clock, (dates.parts(cell)[0] for name in dated for cell in self._cells(name))
        )
        self.notes += self._times.notes
        unused = all(0 not in ns for ns in layout.columns.values())
        self._numbered = (
            "readings" in self._fields and unused and counts_rows([row[0].strip() for row in self._body[:2] if row])
        )
        self._written: dict[str, str] = {}  # what a ditto mark stands for
        self._above: dict[str, Any] = {}

    def _cells(self, name: str, most: int | None = None) -> Iterator[str]:
        ns = self._fields[name]
        return (cell for row in self._body[:most] for n in ns if n < len(row) and (cell := row[n].strip()))

    def _defer_to_given(self) -> None:
        """A value that the user gives replaces a column that says one thing throughout, but never one that varies."""
        for name in [each for each in self._fields if each in self.options.given]:
            column = self.layout.name(self._fields[name][0])
            if len(set(self._cells(name))) > 1 or name in ("unit", "readings") or isinstance(self._specs[name], Number):
                self.notes.append(
                    _("{field} comes from column {column}, where it has a value.", field=name, column=column)
                )
            else:
                self.notes.append(
                    _("{field} is as you gave it; column {column} is not used.", field=name, column=column)
                )
                del self._fields[name]

    def _find_units(self, name: str) -> None:
        layout, wanted = self.layout, self._numeric[name].unit
        about = (
            "unit|単位|temperatures? (are|in)|degree"
            if wanted == "°C"
            else "unit|単位|thickness|dft|膜厚|(readings|values) (are|in)"
        )
        stated = (line for line in layout.preamble if re.search(about, line, re.IGNORECASE) and wanted in ("°C", "µm"))
        general = next((unit for line in stated if (unit := unit_in(f"- {line}", wanted))), None)
        for n in self._fields[name]:
            own = (unit for line in reversed(layout.titles[n].split("\n")) if (unit := unit_in(line, wanted)))
            if unit := self.options.units.get(name) or next(own, None) or self._unit_column(n, wanted) or general:
                self.units[n] = unit
        if len(stated_units := {self.units[n] for n in self._fields[name] if n in self.units}) == 1:
            self.units |= dict.fromkeys(self._fields[name], stated_units.pop())  # one title speaks for a whole grid

    def _unit_column(self, n: int, wanted: str) -> str | None:
        """The temperatures' unit, where a column after this one states it."""
        titles = self.layout.titles
        for column in (
            each for each in range(n + 1, len(titles)) if wanted == "°C" and UNIT_TITLE.search(titles[each].lower())
        ):
            lines: dict[str, int] = {}  # where each spelling is first seen
            for line, row in enumerate(self._body, self.layout.start + 1):
                lines.setdefault(row[column] if column < len(row) else "", line)
            units = {unit: line for cell, line in reversed(lines.items()) if (unit := unit_in(cell, wanted))}
            if len(units) > 1:
                raise _another_table(max(units.values()))
            if units:
                return next(iter(units))
        return None

    def _check_scale(self, name: str) -> None:
        layout, wanted, n = self.layout, self._numeric[name].unit, self._fields[name][0]
        bare = [
            Decimal(cell.replace(",", ".")) for cell in self._cells(name, 2000) if re.fullmatch(r"\d+([.,]\d+)?", cell)
        ]
        if not bare or name in self.options.units or layout.is_ours:
            return
        if wanted == "°C" and n not in self.units and self.kind.weather:
            if median(bare) > _HOTTEST or "°F" in self.units.values():
                said = _("Column {column} states no unit, and looks like °F.", column=layout.name(n))
                raise UndecidedError(said, "units", ["F", "C"], name)
            self.notes.append(
                _("Column {column} states no unit, and is taken as {unit}.", column=layout.name(n), unit=wanted)
            )
        if name == "rh" and 0 < max(bare) <= Decimal("1.05"):
            if not layout.sheet:
                text = _("The humidity in column {column} is a fraction. Save it as a percentage.")
                raise InputError(text.format(column=layout.name(n)))
            self._percent_as_fraction = True  # a cell formatted as a percentage
            self.notes.append(_("The humidity is a fraction, and is taken as a percentage."))

    def rows(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each line that holds an entry, with its values."""
        header = self.layout.rows[self.layout.top : self.layout.start]
        times, routine, changed = self._times, None, 0
        for index, row in enumerate(self._body):
            line = self.layout.start + index + 1
            moment = times.moments[index] if self._when else ("", "")
            if routine and (values := routine.read(row, *moment)):
                times.last = values["at"]
                yield line, values
                continue
            try:
                found = _("the header again") if self._is_header(row) else self._row(row, moment)
            except CellError as error:
                if self._retitles(row):
                    found = _("the header again")
                elif any(SUMMARY.match(label) for label in self._labels(row).values()):
                    found = _("a summary")
                else:
                    self.refuse(line, error.column, error)
                    continue
            if isinstance(found, dict):
                if changed:
                    raise _another_table(changed)
                routine = self._routine_after(found, moment[0])
                yield line, found
            elif any(map(str.strip, row)):
                self.skipped.append(Skipped(line, found))
                if row not in header and self._retitles(row):
                    routine, changed = None, line

    def _is_header(self, row: list[str]) -> bool:
        """Where titles are numbers, it would otherwise pass for readings."""
        header = self.layout.rows[self.layout.top : self.layout.start]
        named = (n for name in ("space", "block") for n in self._fields.get(name, ()) if n < len(row))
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
            units = (unit_in(cell, spec.unit), unit_in(self.units.get(n, ""), spec.unit))
            same.append(found[0] == name and (None in units or units[0] == units[1]))
        return not all(same)

    def _routine_after(self, values: dict[str, Any], day: str) -> Routine | None:
        """Only where each column that counts is a figure, and had one."""
        counted = [name for name in self._fields if name in values or name not in _HUMIDITY[1:] or "rh" not in values]
        if not (self.kind.weather and day) or self.layout.is_ours or values.keys() - {"at"} != set(counted):
            return None
        if not self._numeric.keys() >= set(counted):
            return None
        midnight = datetime.combine(values["at"].date(), time(), self._times.zone)
        if not midnight.utcoffset() == (midnight + timedelta(hours=25)).utcoffset() == values["at"].utcoffset():
            return None
        columns = [(name, self._fields[name][0], self._figures[self._fields[name][0]]) for name in counted]
        return Routine(day, dates.read_day(day, self._times.order), values["at"].tzinfo, columns, self._titled)

    def refuse(self, line: int, column: int | None, cause: object) -> None:
        where = "" if column is None else _("column {column}: ", column=self.layout.name(column))
        if not self.options.skip_bad:
            raise UndecidedError(f"{_('Line {line}', line=line)}, {where}{cause}", "skip_bad")
        self.skipped.append(Skipped(line, f"{where}{cause}"))

    def _labels(self, row: list[str]) -> dict[int, str]:
        prose = [n for name in ("note", "by", "instrument") for n in self._fields.get(name, ())]
        cells = {n: cell.strip() for n, cell in enumerate(row) if n not in prose and len(cell) < 40}
        return {n: unicodedata.normalize("NFKC", cell).lower() for n, cell in cells.items() if cell}

    def _is_summary(self, row: list[str]) -> bool:
        """Its label stands before its figures. One after them may be a remark, or belong to a box beside the table."""
        labels = self._labels(row)
        if self._numbered and 0 in labels and not re.search(r"\d", labels[0]):
            return True  # a word in place of the row's number
        first = min((self._fields[name][0] for name in self._numeric), default=len(row))
        if before := [label for n, label in labels.items() if n < first]:
            return any(SUMMARY.match(label) or SUMMARY_ENDING.search(label) for label in before)
        return bool(labels and SUMMARY.fullmatch(labels[max(labels)]))

    def _row(self, row: list[str], moment: tuple[str, str]) -> dict[str, Any] | str:
        """Its values, or why it is skipped."""
        values: dict[str, Any] = {}
        day, clock = moment
        if (
            not (day and clock and self.kind.weather)
            and not self.kind.set_up
            and not self.layout.is_ours
            and self._is_summary(row)
        ):
            return _("a summary")
        if day and (found := dates.meanings(day).get(self._times.order)):
            self._times.day = found  # even on a row that is skipped: it dates those below it
        cells = {name: row[ns[0]].strip() for name, ns in self._fields.items() if ns[0] < len(row)}
        undated = self._when and self.kind.weather and not clock and not dates.meanings(day)
        if undated and not any(map(FIGURE.fullmatch, cells.values())):
            return _("no reading")
        for name, cell in cells.items():
            read = self._figure if name in self._numeric else self._other
            if value := self._readings(row) if name == "readings" else cell and read(name, self._fields[name][0], cell):
                values[name] = value
        self._carry_down(values)
        if why := self._emptiness(values):
            return why
        if (
            self._titled
            and any(map(str.isdecimal, row[self._titled :]))
            and "." not in "".join(map(cells.__getitem__, cells.keys() & self._numeric))
        ):
            raise CellError(None, _("it has more cells than the header; decimal commas need another separator"))
        if day or clock:
            values["at"] = self._times.at(day, clock)
        elif self.kind.weather and (self._when or "at" not in self.options.given):
            raise CellError(self._when[0] if self._when else None, _("the reading has no date and time"))
        elif self._times.last and not self.kind.set_up:
            values["at"] = self._times.last
        self._finish_times(values)
        return values

    def _emptiness(self, values: dict[str, Any]) -> str | None:
        if self.kind.weather:
            humid = [name for name in _HUMIDITY if name in values]
            for name in () if self.layout.is_ours else humid[1:]:
                del values[name]  # a logger's own derived figures are less sure than ours
            lacking = "air_temp" not in values or (not humid and "dew_point" in self._specs)
            return _("no reading") if lacking else None
        if "readings" in self._specs:
            return None if "readings" in values else _("no reading")
        if self.kind.named_by and SUMMARY.fullmatch(str(values.get(self.kind.named_by, "")).lower()):
            return _("a summary")
        own = values.keys() - {"space", "block", "place"} if not self.kind.set_up else values
        return None if own else _("no reading")

    def _carry_down(self, values: dict[str, Any]) -> None:
        """People write a tank or a block once, above the rows that belong to it."""
        if self.layout.is_ours or not values:
            return
        if "space" in values and values["space"] != self._above.get("space"):
            self._above.pop("block", None)
        for name in ("space", "block", "place"):
            if name in values:
                self._above[name] = values[name]
            elif name in self._above and name != self.kind.named_by and (self.kind.needs(name) or "readings" in values):
                values[name] = self._above[name]

    def _readings(self, row: list[str]) -> list[str]:
        figures: list[str] = []
        for n in self._fields["readings"]:
            if n < len(row) and (cell := unicodedata.normalize("NFKC", row[n]).strip()):
                if match := GAUGE_LINE.fullmatch(cell):
                    if len(self.layout.titles) == 1 or not re.search(r"\d\s+\d", cell):
                        cell = f"{match[1]} {match[2] or ''}".strip()
                elif len(self.layout.titles) == 1 and not re.search(r"\d", cell):
                    continue  # a gauge's chatter
                if re.fullmatch(r"\d\d? \d{3}([.,]\d+)?", cell) and not self.layout.is_ours:
                    raise CellError(n, _("“{text}” could be one reading or two", text=cell))
                several = cell.split() if re.fullmatch(r"[\d.]+( +[\d.]+)+", cell) else [cell]
                figures += (figure for each in several if (figure := self._figure("readings", n, each)))
        return figures

    def _figure(self, name: str, column: int, cell: str) -> str | None:
        """As the one parser reads it: with a decimal point, and with its unit."""
        try:
            return self._figures[column][cell]
        except KeyError:
            pass
        spec, text = self._numeric[name], unicodedata.normalize("NFKC", cell) if "³" not in cell else cell
        if _GAP.fullmatch(text) or (self.kind.weather and _FAULT.fullmatch(text)):
            return self._figures[column].setdefault(cell, None)
        if match := _THOUSANDS.match(text):
            if (spec.high or 1000) < 1000 or (match[1] == "," and self._decimal_comma):
                text = text.replace(",", ".")
            elif self._decimal_comma and _THOUSANDS.fullmatch(text):
                raise CellError(column, _("“{text}” has a point, in a file with decimal commas", text=cell))
            elif match[1] == "," and self._decimal_point:
                text = text.replace(",", "")
            elif self.layout.separator == ";" and not self._decimal_point and _THOUSANDS.fullmatch(text):
                ways = {"a": re.sub("[.,]", "", text), "b": text.replace(",", ".") + "0"}
                raise CellError(column, _("“{text}” could be {a} or {b}; type one of those", text=cell, **ways))
        if (unit := self.units.get(column)) and (text[-1].isdigit() or text[-1] == "."):
            text = f"{text} {unit}"
        if name == "readings" or not (isinstance(spec, Numbers) or spec.unit_from):
            try:
                number = read_number(text, spec.unit)
            except ValueError as error:
                raise CellError(column, error) from None
            if name == "rh" and self._percent_as_fraction and "%" not in cell:
                text = f"{number * 100:f}"
        return self._figures[column].setdefault(cell, text)

    def _other(self, name: str, column: int, cell: str) -> object:
        if cell in DITTO and not self.layout.is_ours:
            cell = self._written.get(name, cell)
        self._written[name] = cell
        if not isinstance(self._specs[name], Day | Time):
            return None if cell in ("-", "—", "―") and not self.layout.is_ours else cell
        if _GAP.fullmatch(cell):
            return None
        day, clock = dates.serial(cell) or dates.parts(cell)
        if isinstance(self._specs[name], Time):
            return column, day, clock
        try:
            return dates.read_day(day, self._times.order)
        except ValueError as error:
            raise CellError(column, error) from None

    def _finish_times(self, values: dict[str, Any]) -> None:
        for name in ("until", "used_at"):
            if name in values:
                column, day, clock = values[name]
                values[name] = self._times.moment(day, clock, column)

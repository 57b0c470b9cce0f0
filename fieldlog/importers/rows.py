"""Reads a table's rows into typed values: with their units and full times, and the reason for each one skipped."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from statistics import median
from typing import Any, NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers import dates
from fieldlog.importers.columns import SUMMARY, unit_in
from fieldlog.importers.layout import FIGURE, GAUGE_LINE, Layout
from fieldlog.importers.options import Options, UndecidedError
from fieldlog.importers.routine import Routine
from fieldlog.records.general import read_zone
from fieldlog.records.numbers import read_number
from fieldlog.records.specs import Clock, Day, Number, Numbers, Time
from fieldlog.records.times import fixed, read_time

# What loggers write for no reading, and for a failed sensor.
_GAP = re.compile(r"[-‐–—―−ー_*.\s]*|#?n/?a|nan|null|nc|e\d{1,2}|err(or)?|欠測|-{2,}.*", re.IGNORECASE)
_FAULT = re.compile(r"-?(6553[.,][56]|3276[.,][78]|888[.,]88?|999+([.,][09]+)?)0*")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")
_HUMIDITY = ("rh", "wet_bulb", "dew_point")  # the surest first
_LEAP = timedelta(days=366)
_HOTTEST = 45  # °C; a column with no unit that runs above it is in °F


class CellError(ValueError):
    def __init__(self, column: int | None, cause: object) -> None:
        super().__init__(str(cause))
        self.column = column


class Skipped(NamedTuple):
    line: int
    reason: str


class Reader:
    def __init__(self, layout: Layout, options: Options, clock: Clock) -> None:
        self.layout, self.options, self.kind, self.clock = layout, options, options.kind, clock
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
        self._titled = max(
            (n for n, title in enumerate(layout.titles, 1) if title and layout.separator == ","), default=0
        )
        self._percent_as_fraction = False
        self._decimal_comma = any(
            re.fullmatch(r"-?\d+,(\d{1,2}|\d{4,})\D*", cell)
            for name in self._numeric
            for cell in self._cells(name, 2000)
        )
        for name in self._numeric:
            self._find_units(name)
        self._figures: defaultdict[int, dict[str, str | None]] = defaultdict(dict)  # by column and cell
        self._moments = [self._date_and_time(row) for row in self._body] if self._when else []
        self._order = options.date_order or self._find_order()
        self.zone = self._find_zone()
        self._day = self._given_day()
        self._last: datetime | None = None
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
        about = "unit|単位|temperatures? (are|in)|degree" if wanted == "°C" else "unit|単位|thickness|dft|膜厚"
        stated = (line for line in layout.preamble if re.search(about, line, re.IGNORECASE) and wanted in ("°C", "µm"))
        general = next((unit for line in stated if (unit := unit_in(f"- {line}", wanted))), None)
        for n in self._fields[name]:
            own = (unit for line in reversed(layout.titles[n].split("\n")) if (unit := unit_in(line, wanted)))
            if unit := self.options.units.get(name) or next(own, None) or general:
                self.units[n] = unit
        n = self._fields[name][0]
        bare = [
            Decimal(cell.replace(",", ".")) for cell in self._cells(name, 2000) if re.fullmatch(r"\d+([.,]\d+)?", cell)
        ]
        if not bare or name in self.options.units or layout.is_ours:
            return
        if wanted == "°C" and n not in self.units and self.kind.weather:
            if median(bare) > _HOTTEST:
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

    def _date_and_time(self, row: list[str]) -> tuple[str, str]:
        day = clock = ""
        for n in self._when:
            if n < len(row) and (cell := row[n].strip()):
                one, other = (cell[0] in "0234567" and "/" not in cell and dates.serial(cell)) or dates.parts(cell)
                if day and one and not other and dates.HALF_DAY.fullmatch(one):
                    clock += f" {one}"
                else:
                    day, clock = day or one, other or clock
        return day, clock

    def _find_order(self) -> str:
        days = {day for day, _clock in self._moments}
        for name in (each for each in self._fields if isinstance(self._specs[each], Day | Time)):
            days.update(dates.parts(cell)[0] for cell in self._cells(name))
        return dates.order_of(sorted(days), None if self.kind.set_up else self.clock.now.year + 1)

    def _find_zone(self) -> tzinfo:
        layout, given = self.layout, self.options.timezone
        if given:
            try:
                return dates.zone_in(f"UTC{given}" if given[0] in "+-" else "") or read_zone(given)
            except ValueError as error:
                raise InputError(fields={"--timezone": str(error)}) from None
        titles = [layout.titles[n] for n in self._when]
        labelled = [
            line for line in layout.preamble if re.search("time ?(zone|base)|タイムゾーン|時差", line, re.IGNORECASE)
        ]
        stated = (*map(dates.zone_in, (*titles, *labelled)), *(dates.zone_in(e, names=False) for e in layout.preamble))
        zone = next(filter(None, stated), None)
        clock = next((dates.read_clock(clock) for _day, clock in self._moments if clock), None)
        if clock and clock.tzinfo:
            self.notes.append(_("Every time in the file has its own offset."))
        elif self._when:
            text = (
                _("Times are in {zone}, as the file says.")
                if zone
                else _("The file states no zone, so times are in the ship's: {zone}.")
            )
            self.notes.append(text.format(zone=zone or self.clock.zone))
        return zone or self.clock.zone

    def _given_day(self) -> date | None:
        """For a file that has times and no dates."""
        try:
            given = self.options.given.get("at")
            return read_time(given, self.clock.zone, self.clock.now).date() if given else None
        except ValueError as error:
            raise InputError(fields={"at": str(error)}) from None

    def rows(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each line that holds an entry, with its values."""
        header = self.layout.rows[self.layout.top : self.layout.start]
        routine = None
        for index, row in enumerate(self._body):
            line = self.layout.start + index + 1
            moment = self._moments[index] if self._when else ("", "")
            if routine and (values := routine.read(row, *moment)):
                self._last = values["at"]
                yield line, values
                continue
            try:
                found = self._row(row, moment)
            except CellError as error:
                if row in header:
                    found = _("the header again")
                elif self._is_summary(row):
                    found = _("a summary")
                else:
                    self.refuse(line, error.column, error)
                    continue
            if isinstance(found, dict):
                routine = self._routine_after(found, moment[0])
                yield line, found
            elif any(map(str.strip, row)):
                self.skipped.append(Skipped(line, found))

    def _routine_after(self, values: dict[str, Any], day: str) -> Routine | None:
        """Only where each column that counts is a figure, and had one."""
        counted = [name for name in self._fields if name in values or name not in _HUMIDITY[1:] or "rh" not in values]
        if not (self.kind.weather and day) or self.layout.is_ours or values.keys() - {"at"} != set(counted):
            return None
        if not self._numeric.keys() >= set(counted):
            return None
        midnight = datetime.combine(values["at"].date(), time(), self.zone)
        if not midnight.utcoffset() == (midnight + timedelta(hours=25)).utcoffset() == values["at"].utcoffset():
            return None
        columns = [(name, self._fields[name][0], self._figures[self._fields[name][0]]) for name in counted]
        return Routine(day, dates.read_day(day, self._order), values["at"].tzinfo, columns, self._titled)

    def refuse(self, line: int, column: int | None, cause: object) -> None:
        where = "" if column is None else _("column {column}: ", column=self.layout.name(column))
        if not self.options.skip_bad:
            raise UndecidedError(f"{_('Line {line}', line=line)}, {where}{cause}", "skip_bad")
        self.skipped.append(Skipped(line, f"{where}{cause}"))

    def _is_summary(self, row: list[str]) -> bool:
        notes = self._fields.get("note", ())
        labels = (cell.strip().lower() for n, cell in enumerate(row) if n not in notes and len(cell) < 40)
        return any(SUMMARY.match(unicodedata.normalize("NFKC", cell)) for cell in labels)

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
        if day and (found := dates.meanings(day).get(self._order)):
            self._day = found  # even on a row that is skipped: it dates those below it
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
            values["at"] = self._at(day, clock)
        elif self.kind.weather and (self._when or "at" not in self.options.given):
            raise CellError(self._when[0] if self._when else None, _("the reading has no date and time"))
        elif self._last and not self.kind.set_up:
            values["at"] = self._last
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
        if not isinstance(self._specs[name], Day | Time):
            return None if cell in ("-", "—", "―") and not self.layout.is_ours else cell
        if _GAP.fullmatch(cell):
            return None
        day, clock = dates.serial(cell) or dates.parts(cell)
        if isinstance(self._specs[name], Time):
            return column, day, clock
        try:
            return dates.read_day(day, self._order)
        except ValueError as error:
            raise CellError(column, error) from None

    def _finish_times(self, values: dict[str, Any]) -> None:
        for name in ("until", "used_at"):
            if name in values:
                column, day, clock = values[name]
                values[name] = self._moment(day, clock, column)

    def _moment(self, day: str, clock: str, column: int) -> datetime:
        try:
            when = dates.read_day(day, self._order) if day else self._day
        except ValueError as error:
            raise CellError(column, error) from None
        if not when:
            raise CellError(column, _("it has a time but no date; give the date with at="))
        if (found := dates.read_clock(clock) if clock else time()) is None:
            raise CellError(
                column, _("expected a time such as 2026-03-02 09:30 or 09:30, not “{text}”", text=clock[:60])
            )
        moment = datetime.combine(when, found, found.tzinfo or self.zone)
        if found.microsecond == 999_999:
            moment += timedelta(microseconds=1)
        if type(moment.tzinfo) is timezone:
            return moment
        first, second = moment.utcoffset(), moment.replace(fold=1).utcoffset()
        if first == second:
            return fixed(moment)
        if first and second and first < second:
            raise CellError(
                column, _("the clocks skipped {text}; give the logger's offset with --timezone", text=clock)
            )
        # The hour that comes twice: the second time round begins where the times stop rising.
        return fixed(moment.replace(fold=int(bool(self._last and fixed(moment) <= self._last))))

    def _at(self, day: str, clock: str) -> datetime:
        column = self._when[0]
        if self.kind.weather and not clock and not self.layout.sheet:
            raise CellError(self._when[-1], _("the reading has no date and time"))
        moment, last = self._moment(day, clock, column), self._last
        if last and not self.kind.set_up and not self.layout.is_ours:
            if abs(moment - last) > _LEAP and (self.kind.weather or "readings" in self._specs):
                text = _("the date jumps from {before} to {after}; a spreadsheet may have swapped its parts")
                raise CellError(column, text.format(before=last.date(), after=moment.date()))
            if not day and self.kind.weather and last - moment > timedelta(hours=1):
                raise CellError(column, _("the time runs backwards, and the row has no date of its own"))
        self._last = moment
        return moment

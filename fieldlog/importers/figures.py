"""A table's figures: the unit of each column, its decimal mark, and the cells that stand for no reading."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from statistics import median
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers.columns import unit_in
from fieldlog.importers.layout import Layout
from fieldlog.importers.options import CellError, Options, UndecidedError
from fieldlog.importers.sources import column_of
from fieldlog.importers.vocabulary import says
from fieldlog.instruments.lines import GAUGE_LINE
from fieldlog.records.numbers import read_number
from fieldlog.records.specs import Number, Numbers

# What loggers write for no reading, and for a failed sensor.
GAP = re.compile(r"[-‐–—―−ー_*.\s]*|#?n/?a|nan|null|nc|e\d{1,2}|err(or)?|欠測|-{2,}.*", re.IGNORECASE)
FAULT = re.compile(r"-?(6553[.,][56]|3276[.,][78]|888[.,]88?|999+([.,][09]+)?)0*")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"-?(?:\d+([.,])(?:\d{1,2}|\d{4,})|0([.,])\d+)\D*")
_HOTTEST = 45  # °C; a column with no unit that runs above it is in °F


class Column(NamedTuple):
    figures: list[str | None]  # on each row
    held: Iterator[bool | None]  # whether each row has one; None where its cell cannot be read


def another_table(line: int) -> InputError:
    return InputError(_("The columns or their units change at line {line}. Import each part with --rows.", line=line))


class Figures:
    def __init__(self, layout: Layout, options: Options, fields: dict[str, Number]) -> None:
        self.layout, self.options, self.kind, self.fields = layout, options, options.kind, fields
        self.notes: list[str] = []
        self.units: dict[int, str] = {}  # by column
        self._body = layout.body
        self._read: defaultdict[int, dict[str, str | None]] = defaultdict(dict)  # by column and cell
        self._percent_as_fraction = False
        sampled = (cell for name in fields for cell in self._sample(name))
        marks = {match[1] or match[2] for cell in sampled if (match := _DECIMAL.fullmatch(cell))}
        self._decimal_comma, self._decimal_point = "," in marks, "." in marks
        for name in fields:
            self._find_units(name)
        for name in fields:
            self._check_scale(name)

    def _sample(self, name: str) -> Iterator[str]:
        ns = self.layout.columns[name]
        return (cell for row in self._body[:2000] for n in ns if n < len(row) and (cell := row[n].strip()))

    def _find_units(self, name: str) -> None:
        layout, wanted = self.layout, self.fields[name].unit
        about = (
            "unit|単位|temperatures? (are|in)|degree"
            if wanted == "°C"
            else "unit|単位|thickness|dft|膜厚|(readings|values) (are|in)"
        )
        stated = (line for line in layout.preamble if re.search(about, line, re.IGNORECASE) and wanted in ("°C", "µm"))
        general = next((unit for line in stated if (unit := unit_in(f"- {line}", wanted))), None)
        for n in self.layout.columns[name]:
            own = (unit for line in reversed(layout.titles[n].split("\n")) if (unit := unit_in(line, wanted)))
            if unit := self.options.units.get(name) or next(own, None) or self._unit_column(n, wanted) or general:
                self.units[n] = unit
        if len(stated_units := {self.units[n] for n in self.layout.columns[name] if n in self.units}) == 1:
            self.units |= dict.fromkeys(
                self.layout.columns[name], stated_units.pop()
            )  # one title speaks for a whole grid

    def _unit_column(self, n: int, wanted: str) -> str | None:
        """The temperatures' unit, where a column of units states it."""
        titles = self.layout.titles
        later = (each for each in range(n + 1, len(titles)) if says(titles[each], "title.unit"))
        for column in (*filter(None, [self.layout.unit_columns.get(n)]), *later) if wanted == "°C" else ():
            lines: dict[str, int] = {}  # where each spelling is first seen
            for line, row in enumerate(self._body, self.layout.start + 1):
                lines.setdefault(row[column] if column < len(row) else "", line)
            units = {unit: line for cell, line in reversed(lines.items()) if (unit := unit_in(cell, wanted))}
            if len(units) > 1:
                raise another_table(self.layout.line(max(units.values())))
            if units:
                return next(iter(units))
        return None

    def _check_scale(self, name: str) -> None:
        layout, wanted, n = self.layout, self.fields[name].unit, self.layout.columns[name][0]
        bare = [Decimal(cell.replace(",", ".")) for cell in self._sample(name) if re.fullmatch(r"\d+([.,]\d+)?", cell)]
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

    def readings(self, row: list[str]) -> list[str]:
        figures: list[str] = []
        for n in self.layout.columns["readings"]:
            if n < len(row) and (cell := unicodedata.normalize("NFKC", row[n]).strip()):
                cell = self._without_gaps(row[n].strip(), cell)
                if match := GAUGE_LINE.fullmatch(cell):
                    if len(self.layout.titles) == 1 or not re.search(r"\d\s+\d", cell):
                        cell = f"{match[1]} {match[2] or ''}".strip()
                elif len(self.layout.titles) == 1 and not re.search(r"\d", cell):
                    continue  # a gauge's chatter
                if re.fullmatch(r"\d\d? \d{3}([.,]\d+)?", cell) and not self.layout.is_ours:
                    raise CellError(n, _("“{text}” could be one reading or two", text=cell))
                several = cell.split() if re.fullmatch(r"[\d.]+( +[\d.]+)+", cell) else [cell]
                figures += (figure for each in several if (figure := self.read("readings", n, each)))
        return figures

    def _without_gaps(self, written: str, text: str) -> str:
        """A gap for thousands, where it can be nothing else."""
        is_sure = "," in text or self._decimal_comma or " " not in written
        return text.replace(" ", "", 1) if is_sure and re.fullmatch(r"\d\d? \d{3}(,\d+)?( ?\D+)?", text) else text

    def read(self, name: str, column: int, cell: str) -> str | None:
        """As the one parser reads it: with a decimal point, and with its unit."""
        try:
            return self._read[column][cell]
        except KeyError:
            pass
        spec, text = self.fields[name], unicodedata.normalize("NFKC", cell) if "³" not in cell else cell
        if GAP.fullmatch(text) or (self.kind.weather and FAULT.fullmatch(text)):
            return self._read[column].setdefault(cell, None)
        text = self._without_gaps(cell, text)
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
        return self._read[column].setdefault(cell, text)

    def column(self, name: str) -> Column:
        cells = column_of(self._body, n := self.layout.columns[name][0])
        figures: dict[str, str | None] = {}
        for cell in set(cells):
            with suppress(CellError):
                figures[cell] = self.read(name, n, cell.strip())
        held = {cell: bool(figure) for cell, figure in figures.items()}
        return Column(list(map(figures.get, cells)), map(held.get, cells))

"""Finds the table in a grid: its header rows, and which column holds what."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers import dates
from fieldlog.importers.columns import TIME_TITLE, Match, field_of
from fieldlog.importers.options import Options, UndecidedError
from fieldlog.importers.sources import SEPARATORS, Rows, encoding_of, is_spreadsheet, sheets, split, text_lines
from fieldlog.records import Record
from fieldlog.records.names import key, suggest
from fieldlog.records.specs import Number

FIGURE = re.compile(r"[-+−]?\s*[\d.,]*\d\s*([^\d\s.,:/-][^\d]{0,8})?")
# As a gauge sends it: perhaps a count, the reading, its unit, and the kind of substrate.
GAUGE_LINE = re.compile(
    r"(?:\d+[\s,;:]+(?=\S+\s*[uµμm]))?([-+]?\d[\d.,]*)\s*([uµμ]m|mils?|mm)?[\s,;]*(?:[FN]\d?|N?FE|NON-?FE)?",
    re.IGNORECASE,
)
_SEARCHED, _TALLEST, _SAMPLE, _WIDEST = 400, 7, 25, 300  # rows to look through, header rows, rows to sniff, columns


@dataclass
class Layout:
    rows: Rows
    top: int  # the first header row
    start: int  # the first row after the header
    titles: list[str]  # a line for each header row
    columns: dict[str, list[int]] = field(default_factory=dict)  # several for `readings`, and for a split `at`
    rivals: dict[str, list[int]] = field(default_factory=dict)  # columns that name one field equally well
    score: float = 0
    sheet: str | None = None
    separator: str | None = None
    code_page: str | None = None  # if it was only inferred

    def name(self, column: int) -> str:
        title = " ".join(dict.fromkeys(self.titles[column].split("\n"))) if column < len(self.titles) else ""
        return f"{column + 1} “{title[:40]}”" if title.strip() else str(column + 1)

    @property
    def preamble(self) -> list[str]:
        return [" ".join(row) for row in self.rows[: self.top]]

    @property
    def is_ours(self) -> bool:
        """Whether it is fieldlog's own workbook, whose blank cells mean nothing more."""
        return self.titles[-3:] == ["id", "verdict", "findings"]


@lru_cache(maxsize=8192)
def _sort(cell: str) -> str:
    day, clock = dates.parts(cell)
    if clock and dates.read_clock(clock):
        return "moment" if day and dates.meanings(day) else "" if day else "time"
    if dates.meanings(day) and not cell.isdigit():
        return "date"
    return "number" if FIGURE.fullmatch(day) else "half" if dates.HALF_DAY.fullmatch(cell) else ""


def _column(sample: Rows, n: int) -> list[str]:
    return [cell for row in sample if n < len(row) and (cell := row[n].strip())]


def _time_columns(titles: Sequence[str], sample: Rows, taken: set[int]) -> list[int]:
    """By their content: a date and time, or a date and a time apart. A title is only needed to trust a bare number."""
    found: dict[str, int] = {}
    named = [n for n, title in enumerate(titles) if TIME_TITLE.search(title.lower())]
    for n in (each for each in dict.fromkeys([*named, *range(len(titles))]) if each not in taken):
        cells = _column(sample, n)
        sorts = [_sort(cell) for cell in cells]
        if n in named:
            counted = [dates.serial(cell) or (cell if dates.meanings(cell) else "", "") for cell in cells]
            own = (("moment" if clock else "date") if day else "time" if clock else "" for day, clock in counted)
            sorts = [other or sort for sort, other in zip(sorts, own, strict=True)]
        if "moment" in sorts and all(re.search(r" 0?0:00(:00)?$", cell) for cell in cells):
            sorts = ["date"] * len(cells)  # a spreadsheet's way to write a day
        for sort in ("moment", "date", "time", "half"):
            if sort in sorts and (n in named or 2 * sum(each not in ("", "number") for each in sorts) >= len(sorts)):
                found.setdefault(sort, n)
                break
    chosen = ["moment"] if "moment" in found and not {"date", "time"} <= found.keys() else ["date", "time"]
    return [found[sort] for sort in (*chosen, "half") if sort in found and (sort != "half" or len(found) > 1)]


def _lay_out(kind: type[Record], rows: Rows, top: int, start: int) -> Layout | None:
    sample = list(islice((row for row in rows[start : start + 200] if any(map(str.strip, row))), _SAMPLE))
    width = min(_WIDEST, max(map(len, (*rows[top:start], *sample[:1])), default=0))
    titles = ["\n".join(" ".join(cell.split()) for cell in _column(rows[top:start], n)) for n in range(width)]
    layout, best = Layout(rows, top, start, titles), dict[str, Match]()
    for n, title in enumerate(titles):
        cells = _column(sample, n)
        figures = [each for cell in cells if (each := FIGURE.fullmatch(cell) or GAUGE_LINE.fullmatch(cell))]
        if not (found := field_of(kind, title, (figures and figures[0][figures[0].re.groups]) or "")):
            continue
        name, match = found
        if name == "at" or (isinstance(kind.specs()[name], Number) and cells and _sort(cells[0]) in ("moment", "date")):
            continue
        if name == "readings" and match < Match.LABEL and _counts_rows(cells):
            continue
        if match > best.get(name, 0):
            best[name], layout.columns[name] = match, [n]
        elif match == best[name]:
            layout.columns[name].append(n)
    layout.rivals = {name: ns for name, ns in layout.columns.items() if len(ns) > 1 and name != "readings"}
    if when := _time_columns(titles, sample, {n for ns in layout.columns.values() for n in ns}):
        layout.columns["at"] = when
    if not layout.columns:
        return None
    first = {_sort(cell.strip()) for cell in sample[0]} if sample else set()
    timed = bool(when) and not first.isdisjoint(("moment", "date", "time", "number"))
    vital = sum(kind.needs(name) for name in best)
    layout.score = 3 * vital + len(best) + sum(best.values()) / 10 + 2 * timed - len(layout.rivals) / 2
    layout.score += len(layout.columns.get("readings", ())) / 100 + (start > top) / 20
    return layout


def _counts_rows(cells: Sequence[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 9]
    return len(numbers) > 1 and numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def _is_data(row: Sequence[str]) -> bool:
    sorts = [_sort(cell.strip()) for cell in row[:_WIDEST]]
    return bool({"moment", "date", "time"} & set(sorts)) and "number" in sorts


def _holds_figures(row: Sequence[str]) -> bool:
    """Beyond the small whole numbers and serial numbers that a header may have."""
    cells = (cell.strip() for cell in row[:_WIDEST])
    return any(_sort(cell) == "number" and not re.fullmatch(r"\d\d?|\d{5,}", cell) for cell in cells)


def _headers(rows: Rows) -> Iterator[tuple[int, int]]:
    """Each run of rows that could be the header, the shortest first."""
    data = dated = 0
    for last, row in enumerate(rows[:_SEARCHED]):
        if not any(map(str.strip, row)):
            continue
        if (dated := dated + (_sort(row[0].strip()) in ("moment", "date"))) > 2 * _SAMPLE:
            return  # well inside the table, though this separator does not split it
        if _is_data(row):
            if (data := data + 1) == 1:
                yield last, last  # no header at all: the cells may carry their units
            if data > _SAMPLE:
                return
            continue
        yield last, last + 1
        for top in range(last - 1, max(-1, last - _TALLEST), -1):
            titled = {cell.strip() for cell in rows[top]} - {""}
            if _is_data(rows[top]) or _holds_figures(rows[top + 1]) or not titled:
                break
            if len(titled) == 1 and rows[top][0].strip() and len(row) > 1:  # the title of the whole table
                break
            yield top, last + 1


def _best(kind: type[Record], rows: Rows) -> Layout | None:
    layouts = (layout for top, start in _headers(rows) if (layout := _lay_out(kind, rows, top, start)))
    # Of equals the first, unless a later header is nearer to the first figures.
    best = None
    for layout in layouts:
        tied = best and layout.score == best.score and layout.start > best.start and kind.weather
        if (
            not best
            or layout.score > best.score
            or (tied and not any(map(_holds_figures, rows[best.start : layout.start])))
        ):
            best = layout
    return best


def _gauge_stream(lines: Sequence[str]) -> Layout | None:
    """Lines that are nothing but readings."""
    found = [GAUGE_LINE.fullmatch(line.strip()) for line in lines if re.search(r"\d", line)]
    if not found or 2 * sum(map(bool, found)) < len(found):
        return None
    start = next(n for n, line in enumerate(lines) if GAUGE_LINE.fullmatch(line.strip()))
    return Layout([[line] for line in lines], start, start, [""], {"readings": [0]})


def find_layout(content: bytes, options: Options) -> Layout:
    layout = _in_workbook(content, options) if is_spreadsheet(content) else _in_text(content, options)
    if not layout:
        raise InputError(_("No table of readings was found. Its columns need titles, such as those of a template."))
    return layout


def _in_text(content: bytes, options: Options) -> Layout | None:
    lines = text_lines(content, encoding := options.encoding or encoding_of(content))
    head, best = lines[: _SEARCHED + 200], None
    for separator in (each for each in SEPARATORS if each == "," or any(each in line for line in head)):
        if (layout := _best(options.kind, split(head, separator))) is None:
            continue
        if separator.isspace() and separator != "\t":  # a title of two words would shift every column after it
            first = next((row for row in layout.rows[layout.start :] if _holds_figures(row)), [])
            if len(first) != len(layout.rows[layout.start - 1]):
                continue
        if not best or layout.score > best.score:
            best, layout.separator = layout, separator
    no_table = not best or len(best.titles) == 1 or "readings" not in best.columns
    if no_table and "readings" in options.kind.specs() and (stream := _gauge_stream(lines)):
        return stream
    if best and best.separator:
        best.rows = split(lines, best.separator)
        best.code_page = None if options.encoding or encoding.startswith("utf") else encoding
    return best


def _in_workbook(content: bytes, options: Options) -> Layout | None:
    found, names = [], []
    for name, rows in sheets(content):
        names.append(name)
        if options.sheet is None or key(options.sheet) == key(name):
            layout = _best(options.kind, rows)
            if not layout and "readings" in options.kind.specs():
                layout = _gauge_stream(["\t".join(row) for row in rows])
            if layout:
                layout.sheet = name
                found.append(layout)
    if options.sheet is not None and key(options.sheet) not in map(key, names):
        raise InputError(fields={"--sheet": _("there is no such sheet.") + " " + suggest(options.sheet, names)})
    if options.sheet is None and any(each.is_ours for each in found):
        found = [each for each in found if (each.sheet or "").partition(" ")[0] == options.kind.kind]
    if not found:
        return None
    best = max(found, key=lambda each: each.score)
    if len(alike := [each.sheet or "" for each in found if each.columns.keys() >= best.columns.keys()]) > 1:
        said = _("Several sheets hold such a table: {names}.", names=", ".join(alike))
        raise UndecidedError(said, "sheet", alike)
    return best


def choose_columns(layout: Layout, options: Options) -> None:
    """Apply the user's own mapping, and refuse to choose between equals."""
    kind = options.kind
    for name, wanted in options.columns.items():
        if not kind.takes(name):
            raise InputError(fields={name: kind.no_such_field(name)})
        whole = _numbered(layout, wanted, quietly=True)
        chosen = whole or [n for each in wanted.split("+") if each.strip() for n in _numbered(layout, each)]
        if len(chosen) > 1 and name not in ("at", "readings"):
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
    known = ", ".join(map(layout.name, range(len(layout.titles))))
    raise InputError(_("There is no column “{name}”. The columns are {known}.", name=wanted, known=known))

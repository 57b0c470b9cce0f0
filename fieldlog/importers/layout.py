"""Finds the table in a grid: its header rows, and which column holds what."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, pairwise, takewhile

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers.cells import FIGURE, cells_of, sort_of, time_columns
from fieldlog.importers.columns import (
    COAT,
    UNIT_TITLE,
    Match,
    field_of,
    ordinal,
    unit_in,
)
from fieldlog.importers.options import Options, UndecidedError
from fieldlog.importers.schedules import ply_columns
from fieldlog.importers.sources import SEPARATORS, Rows, encoding_of, is_spreadsheet, split, text_lines
from fieldlog.importers.spreadsheets import sheets
from fieldlog.instruments.lines import GAUGE_LINE
from fieldlog.records import Record
from fieldlog.records.coating import Dft
from fieldlog.records.names import key, suggest
from fieldlog.records.specs import Number

_ENTERED = re.compile(r"^(at|date|日付)$|observed|received|deliver|入荷|納入|受入|日時", re.IGNORECASE)
_SEARCHED, _TALLEST, _SAMPLE, _WIDEST = 400, 7, 25, 300  # rows to look through, header rows, rows to sniff, columns
_OURS = ["id", "verdict", "findings"]  # the last columns of fieldlog's own workbook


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

    def strays(self) -> Iterator[int]:
        """The lines before the header that look like the table's own: a time where it has one, and figures."""
        for n in self.columns.get("at", [])[:1]:
            for line, row in enumerate(self.rows[: self.top], 1):
                if n < len(row) and sort_of(row[n].strip()) in ("moment", "date", "time") and _is_data(row):
                    yield line

    @cached_property
    def is_ours(self) -> bool:
        """Whether it is fieldlog's own workbook, whose blank cells mean nothing more."""
        return self.titles[-3:] == _OURS


def _titles(header: Rows, sample: Rows) -> list[str]:
    """A title that was merged over several columns may be saved above only the first."""
    width = min(_WIDEST, max(map(len, (*header, *sample[:1])), default=0))
    lines = [[" ".join(cell.split()) for cell in row[:width]] + [""] * (width - len(row)) for row in header]
    for upper, lower in pairwise(lines[-2:]):
        for n in range(1, width):
            if (over := upper[n - 1]) and not upper[n] and lower[n - 1] and lower[n]:
                counted = ordinal(lower[n - 1]) and ordinal(lower[n])
                if counted or (unit_in(over, "°C") and "%" not in lower[n]):
                    upper[n] = over
    return ["\n".join(line[n] for line in lines if line[n]) for n in range(width)]


def _cell_unit(titles: Sequence[str], sample: Rows, n: int) -> str:
    """What follows the column's first figure, in its cell or in a column of units beside it."""
    cells = cells_of(sample, n)
    if not (
        figure := next(filter(None, (FIGURE.fullmatch(cell) or GAUGE_LINE.fullmatch(cell) for cell in cells)), None)
    ):
        return ""
    beside = cells_of(sample, n + 1) if n + 1 < len(titles) and UNIT_TITLE.search(titles[n + 1].lower()) else []
    return figure[figure.re.groups] or next(iter(beside), "")


def _film_columns(ns: list[int], match: Match, titles: list[str], sample: Rows) -> list[int]:
    if match == Match.UNIT:  # titles that do not count up are themselves readings
        places = [ordinal(titles[n]) or 0 for n in ns]
        counts = len(ns) > 1 and all(after in (before + 1, 1) for before, after in pairwise(places))
        return ns if counts or places == [1] else []
    numbers = [int(found[1]) if (found := re.search(r"(\d{1,3})\D*$", title)) else None for title in titles]
    while ns[-1] + 1 < len(titles) and (last := numbers[ns[-1]]) and numbers[ns[-1] + 1] == last + 1:
        if not field_of(Dft, titles[ns[-1] + 1]):
            break
        ns = [*ns, ns[-1] + 1]  # only the first of a numbered run may be titled in full
    if len(ns) == 1 and sample:  # one title over a whole grid
        first, following = sample[0], range(ns[0] + 1, min(len(titles), len(sample[0])))
        untitled = list(takewhile(lambda n: not titles[n] and FIGURE.fullmatch(first[n].strip()), following))
        if len(untitled) > 1:
            return ns + [
                n
                for n in takewhile(lambda n: not titles[n], range(ns[0] + 1, len(titles)))
                if n in untitled or not cells_of([first], n)
            ]
    return ns


def _lay_out(kind: type[Record], rows: Rows, top: int, start: int) -> Layout | None:
    sample = list(islice((row for row in rows[start : start + 200] if any(map(str.strip, row))), _SAMPLE))
    titles = _titles(rows[top:start], sample)
    layout, best = Layout(rows, top, start, titles), dict[str, Match]()
    for n, title in enumerate(titles):
        cells = cells_of(sample, n)
        if not (found := field_of(kind, title, _cell_unit(titles, sample, n))) or (
            kind.weather and UNIT_TITLE.search(title.lower()) and not any(map(FIGURE.fullmatch, cells))
        ):
            continue
        name, match = found
        if name == "at" or (
            isinstance(kind.specs()[name], Number) and cells and sort_of(cells[0]) in ("moment", "date")
        ):
            continue
        if (
            (name == "readings" or (kind.weather and n == 0 and not unit_in(title, "°C")))
            and match < Match.LABEL
            and counts_rows(cells)
        ):
            continue
        if match > best.get(name, 0):
            best[name], layout.columns[name] = match, [n]
        elif match == best[name]:
            layout.columns[name].append(n)
    if "readings" in best:
        layout.columns["readings"] = _film_columns(layout.columns["readings"], best["readings"], titles, sample)
        across = [cell for n in layout.columns["readings"] for cell in cells_of(sample[:1], n)]
        if counts_rows(across):  # the header goes on, with the readings' numbers
            return None
        if not layout.columns["readings"]:
            del layout.columns["readings"], best["readings"]
    layout.rivals = {name: ns for name, ns in layout.columns.items() if len(ns) > 1 and name != "readings"}
    if plies := ply_columns(layout.columns.get("plies", ()), titles, sample):
        layout.columns["plies"] = plies
        layout.rivals.pop("plies", None)
    film = layout.columns.get("readings", [])
    if len({re.sub(r"[\W\d]*$", "", titles[n]) for n in film if COAT.search(titles[n].lower())}) > 1:
        layout.rivals["readings"] = film  # the readings of different coats are not one set
    taken = {n for ns in layout.columns.values() for n in ns}
    if kind.set_up:  # a date of birth or of manufacture is not when the entry was made
        taken |= {
            n
            for n, title in enumerate(titles)
            if not _ENTERED.search(title) and field_of(kind, title) != ("at", Match.LABEL)
        }
    if when := time_columns(titles, sample, taken):
        layout.columns["at"] = when
    if not layout.columns:
        return None
    first = {sort_of(cell.strip()) for cell in sample[0]} if sample else set()
    timed = bool(when) and not first.isdisjoint(("moment", "date", "time", "number"))
    vital = sum(kind.needs(name) for name in best)
    layout.score = 3 * vital + len(best) + sum(best.values()) / 10 + 2 * timed - len(layout.rivals) / 2
    layout.score += len(layout.columns.get("readings", ())) / 100 + (start > top) / 20
    return layout


def counts_rows(cells: Sequence[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 9]
    return len(numbers) > 1 and numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def _is_data(row: Sequence[str]) -> bool:
    sorts = [sort_of(cell.strip()) for cell in row[:_WIDEST]]
    return bool({"moment", "date", "time"} & set(sorts)) and "number" in sorts


def _is_day(row: Sequence[str]) -> bool:
    """A date on a row of its own, over that day's readings."""
    return [sort_of(cell.strip()) for cell in row[:_WIDEST] if cell.strip()] == ["date"]


def _holds_figures(row: Sequence[str]) -> bool:
    """Beyond the small whole numbers and serial numbers that a header may have."""
    cells = (cell.strip() for cell in row[:_WIDEST])
    return any(sort_of(cell) == "number" and not re.fullmatch(r"\d\d?|\d{5,}", cell) for cell in cells)


def _headers(rows: Rows) -> Iterator[tuple[int, int]]:
    """Each run of rows that could be the header, the shortest first."""
    data, looks = 0, Counter[str]()
    for last, row in enumerate(rows[:_SEARCHED]):
        if not any(map(str.strip, row)) or (_is_day(row) and len(row) > 1):
            continue
        if _is_data(row):
            if (data := data + 1) == 1:
                yield last, last  # no header at all: the cells may carry their units
            if data > _SAMPLE:
                return
            continue
        looks[look := re.sub(r"-?\d+", "0", "\t".join(row[:_WIDEST]))] += 1
        if looks[look] > 3:
            continue  # one of many rows that differ only in their digits, though this separator may not split them
        yield last, last + 1
        for top in range(last - 1, max(-1, last - _TALLEST), -1):
            titled = {cell.strip() for cell in rows[top]} - {""}
            if _is_data(rows[top]) or _holds_figures(rows[top + 1]) or not titled or _is_day(rows[top + 1]):
                break
            if len(titled) == 1 and rows[top][0].strip() and len(row) > 1:  # the title of the whole table
                break
            yield top, last + 1


def _best(kind: type[Record], rows: Rows) -> Layout | None:
    if rows and rows[0][-3:] == _OURS:
        return _lay_out(kind, rows, 0, 1)
    layouts = (layout for top, start in _headers(rows) if (layout := _lay_out(kind, rows, top, start)))
    best = None
    for layout in layouts:
        if not best or _is_better(layout, best, kind):
            best = layout
    return best


def _is_better(later: Layout, best: Layout, kind: type[Record]) -> bool:
    """Of equals the first, unless the later header is nearer to the first figures."""
    between = best.rows[best.start : later.top]
    if later.titles == best.titles and any(map(any, between)):
        return False  # repeated on a new page; the rows above it are readings too
    if later.score == best.score and later.start > best.start and kind.weather:
        return not any(_holds_figures(row) or _is_data(row) for row in best.rows[best.start : later.start])
    return later.score > best.score


def _gauge_stream(lines: Sequence[str]) -> Layout | None:
    """Lines that are nothing but readings, numbered or not."""
    numbered = [re.split(r"[\t;]", line.strip()) if line.strip() else [] for line in lines]
    if all(len(row) in (0, 2) for row in numbered) and counts_rows([row[0] for row in numbered if row]):
        return Layout(numbered, 0, 0, ["", ""], {"readings": [1]})
    found = [GAUGE_LINE.fullmatch(line.strip()) for line in lines if re.search(r"\d", line)]
    if not found or 2 * sum(map(bool, found)) < len(found) or any(each and each[1].count(",") > 1 for each in found):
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
        unsplit = best and not separator.isspace() and not any(best.titles[1:])
        if not best or layout.score > best.score or (unsplit and layout.score == best.score):
            best, layout.separator = layout, separator
    titled = best and "readings" in best.columns and not GAUGE_LINE.fullmatch(lines[best.start - 1].strip())
    no_table = not best or len(best.titles) == 1 or not titled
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
    known = ", ".join(map(layout.name, range(len(layout.titles))))
    raise InputError(_("There is no column “{name}”. The columns are {known}.", name=wanted, known=known))

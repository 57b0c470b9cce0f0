"""Tables of other shapes, turned into one with a row for each observation."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from fieldlog.importers.cells import cells_of, figures_in, filled, has_figures, sort_of
from fieldlog.importers.columns import field_of
from fieldlog.importers.headers import best_header, lay_out, sample_of
from fieldlog.importers.headings import Headings, is_title
from fieldlog.importers.layout import Layout
from fieldlog.importers.sources import Rows, column_of
from fieldlog.importers.vocabulary import says
from fieldlog.records import Record

_SECONDS = re.compile(r"(?<=\d:\d\d):\d\d([.,]\d+)?")
_TALLEST = 80  # rows of a table that runs sideways
_MOST_NAMES = 200  # of the quantities in a table that has one to a row


def sideways(headings: Headings, rows: Rows, lines: Sequence[int]) -> tuple[Rows, Layout] | None:
    """The heading and the table, if the titles run down the first column."""
    if len(rows) > _TALLEST or sum(is_title(cell) or cell == "1" for row in rows for cell in filled(row)[:1]) < 2:
        return None
    widest = max(len(filled(row)) for row in rows)

    def is_heading(row: list[str]) -> bool:
        values = [cell for cell in filled(row) if sort_of(cell)]
        return not values or bool(headings.facts(row)) or (len(filled(row)) < min(3, widest) and row[1:2] != values)

    first = next((n for n, row in enumerate(rows) if not is_heading(row)), len(rows))
    while first and len(filled(rows[first - 1])) > 2 and not headings.facts(rows[first - 1]):
        first -= 1  # names, such as those of the blocks
    turned = [list(column) for column in zip_longest(*rows[first:], fillvalue="")]
    if (
        not (layout := best_header(headings.kind, turned))
        or layout.start == layout.top
        or not any(map(has_figures, layout.body))
    ):
        return None
    if layout.columns.keys() == {"readings"} and not any(
        is_title(layout.titles[n]) for n in layout.columns["readings"]
    ):
        return None  # only a list with numbered rows
    return rows[:first], replace(layout, sideways=True, lines=lines[first:])


def _is_naming(kind: type[Record], cells: Sequence[str]) -> bool:
    """Whether a column says which quantity each row holds."""
    found = {cell: field_of(kind, cell) for cell in set(cells) if not sort_of(cell)}
    fields = {each and each[0] for each in found.values()}
    return len(fields) > 1 and not fields.isdisjoint(("air_temp", "rh")) and len(found) <= _MOST_NAMES


def pivoted(kind: type[Record], layout: Layout) -> Layout | None:
    """A table with one quantity to a row, with a column for each instead."""
    when, width, sample = layout.columns.get("at", []), len(layout.titles), sample_of(layout.rows, layout.start)
    others = [n for n in range(width) if n not in when]
    numeric = [n for n in others if figures_in(cells_of(sample, n))]
    values = [n for n in numeric if says(layout.titles[n], "title.value")] or numeric
    if not kind.weather or not when or len(values) != 1:
        return None
    body, texts = layout.body, [n for n in others if n not in numeric]
    held = [row for row in body if len(row) > values[0] and row[values[0]].strip()]
    if 2 * len(cells_of(held, when[-1])) <= len(held):
        return None
    if not (naming := [n for n in texts if _is_naming(kind, cells_of(held, n))]):
        return None
    placing = [n for n in texts if n not in naming and any(n in ns for ns in layout.columns.values())]
    # A sensor's name or a unit may tell two probes apart.
    naming = [
        n for n in texts if n in naming or (n not in placing and says(layout.titles[n], "title.unit", "title.source"))
    ]
    names, keys = _joined(body, naming), zip(*(column_of(body, n) for n in (*when, *placing)), strict=True)
    titles = {name: n for n, name in enumerate(dict.fromkeys(names), len(when) + len(placing))}
    rows, lines, open_rows = Rows(), list[int](), dict[tuple[str, ...], list[str]]()
    for line, name, same, value in zip(
        layout.lines[layout.start :], names, keys, column_of(body, values[0]), strict=True
    ):
        if not name or not value.strip():
            continue
        moment = tuple(_SECONDS.sub("", each) for each in same)  # they may be reported some seconds apart
        if not (row := open_rows.get(moment)) or row[titles[name]]:
            rows.append(row := [*same, *[""] * len(titles)])
            lines.append(line)
            open_rows[moment] = row
        row[titles[name]] = "-" if not figures_in([value.strip()]) and value.strip().isalpha() else value
    header = [*(layout.titles[n].replace("\n", " ") for n in (*when, *placing)), *titles]
    return replace(lay_out(kind, [header, *rows], 0, 1), lines=[layout.lines[layout.top], *lines])


def _joined(rows: Rows, ns: Sequence[int]) -> list[str]:
    return [" ".join(cells).strip() for cells in zip(*(column_of(rows, n) for n in ns), strict=True)]


def side_by_side(layout: Layout) -> Iterator[Rows]:
    """The rows of each of several like tables that stand in one row. Nothing, for a single one."""
    header = [cell.strip() for cell in layout.rows[layout.start - 1]] if layout.start > layout.top else []
    first = next((n for n, cell in enumerate(header) if cell), 0)
    keys = [n for name, ns in layout.columns.items() if name in ("at", "space", "block", "place") for n in ns]
    if not header or not (first in keys or says(header[first], "title.index")):
        return
    starts = [n for n, cell in enumerate(header) if cell == header[first]]
    spans = list(zip(starts, [*starts[1:], None], strict=True))
    titles = {tuple(filled(header[left:right])) for left, right in spans}
    if len(spans) > 1 and len(titles) == 1 and len(titles.pop()) > 1:
        yield from (
            [(row[:first] + [""] * first)[:first] + row[left:right] for row in layout.rows] for left, right in spans
        )

"""Finds a table's header, and takes each column on the evidence of its title, its unit and its figures."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise, takewhile
from statistics import median

from fieldlog.importers.cells import (
    FIGURE,
    cells_of,
    counts_rows,
    counts_up,
    figures_in,
    filled,
    has_figures,
    is_timed,
    sort_of,
    time_columns,
)
from fieldlog.importers.columns import CODE, Match, coat_in, field_of, member_in, ordinal, unit_in, without_brackets
from fieldlog.importers.figures import FAULT, GAP
from fieldlog.importers.layout import OURS, Layout
from fieldlog.importers.schedules import ply_columns
from fieldlog.importers.sources import Rows
from fieldlog.importers.vocabulary import plain, says
from fieldlog.instruments.lines import GAUGE_LINE
from fieldlog.records import Record
from fieldlog.records.coating import Dft
from fieldlog.records.specs import Number

SEARCHED, _TALLEST, _SAMPLE, _WIDEST = 400, 7, 25, 2000  # rows to look through, header rows, rows to sniff, columns
_RANGES = {"rh": (0, 110)}
_DEGREES = (-60, 180)  # in °C or °F


def _spreads(over: str, left: str, right: str) -> bool:
    """Whether a title that stands over the column on the `left` is also of the next."""
    if (ordinal(left) and ordinal(right)) or (unit_in(over, "°C") and "%" not in right):
        return True
    is_group = coat_in(over) or member_in(over) or says(over, "title.wet", "title.dry") or CODE.fullmatch(plain(over))
    return bool(is_group and (field_of(Dft, right) or ("",))[0] in ("", "readings"))


def _titles(header: Rows, sample: Rows) -> list[str]:
    """A title that was merged over several columns may be saved above only the first."""
    width = min(_WIDEST, max(map(len, (*header, *sample[:1])), default=0))
    lines = [[" ".join(cell.split()) for cell in row[:width]] + [""] * (width - len(row)) for row in header]
    for upper, lower in reversed(list(pairwise(lines[-3:]))):
        for n in range(1, width):
            if upper[n - 1] and not upper[n] and lower[n - 1] and lower[n]:
                upper[n] = upper[n - 1] if _spreads(upper[n - 1], lower[n - 1], lower[n]) else ""
    return ["\n".join(line[n] for line in lines if line[n]) for n in range(width)]


def _unit_columns(titles: Sequence[str], sample: Rows) -> dict[int, int]:
    """A column of units stands after its figures, unless the first such has none before it."""
    units = [n for n, title in enumerate(titles) if says(title, "title.unit") and not figures_in(cells_of(sample, n))]
    before = cells_of(sample, units[0] - 1) if units and units[0] else []
    last = cells_of(sample, units[-1] + 1) if units else []
    is_leading = figures_in(last) and (not figures_in(before) or counts_rows(before))
    return {n + 1 if is_leading else n - 1: n for n in units}


def _cell_unit(cells: Sequence[str], beside: Sequence[str]) -> str:
    """What follows the column's first figure, in its cell or in a column of units."""
    figure = next(filter(None, (FIGURE.fullmatch(cell) or GAUGE_LINE.fullmatch(cell) for cell in cells)), None)
    return (figure[figure.re.groups] or next(iter(beside), "")) if figure else ""


def _on_evidence(kind: type[Record], n: int, title: str, cells: Sequence[str], unit: str) -> tuple[str, Match] | None:
    """The field of a column, as far as its cells bear its title out."""
    if not (found := field_of(kind, title, unit)) or found[0] == "at":
        is_coat = kind is Dft and cells and all(map(coat_in, cells))
        return ("coat", Match.UNIT) if is_coat else None
    name, match = found
    if kind is Dft and name == "member" and not any(map(member_in, cells)) and not {*cells} <= {"extra"}:
        return "location", Match.WORD
    if not isinstance(kind.specs()[name], Number) or not (cells := [e for e in cells if not GAP.fullmatch(e)]):
        return found
    if sort_of(cells[0]) in ("moment", "date"):
        return None
    if not kind.weather and name != "readings":
        return found
    held = [bool(re.match(r"\W*\d|no\W*\d", cell, re.IGNORECASE)) and sort_of(cell) != "time" for cell in cells]
    if not any(held) or (name == "readings" and not held[0] and 2 * sum(held) <= len(held)):
        return None
    if (name == "readings" or (n == 0 and not unit_in(title, "°C"))) and match < Match.LABEL and counts_rows(cells):
        return None
    low, high = _RANGES.get(name, _DEGREES)
    figures = figures_in(each for each in cells if not FAULT.fullmatch(each))
    if kind.weather and figures and not low <= median(figures) <= high:
        return None if match <= Match.NAMED else (name, Match.UNIT)
    return found


def _film_columns(found: dict[int, Match], titles: list[str], sample: Rows) -> list[int]:
    best = max(found.values())
    ns = [n for n, match in found.items() if match == best or (match > Match.UNIT and _is_like(titles, n, found, best))]
    if best == Match.UNIT:  # titles that do not count up are themselves readings
        places = [ordinal(titles[n]) or 0 for n in ns]
        counts = len(ns) > 1 and all(after in (before + 1, 1) for before, after in pairwise(places))
        return ns if counts or places == [1] else []
    if best == Match.NAMED:
        return ns if len(ns) > 1 else []
    numbers = [int(last[1]) if (last := re.search(r"(\d{1,3})\D*$", title)) else None for title in titles]
    while ns[-1] + 1 in found and (number := numbers[ns[-1]]) and numbers[ns[-1] + 1] == number + 1:
        ns = [*ns, ns[-1] + 1]  # only the first of a numbered run may be titled in full
    if len(ns) == 1 and sample:  # one title over a whole grid
        first, following = sample[0], list(takewhile(lambda n: not titles[n], range(ns[0] + 1, len(titles))))
        held = list(takewhile(lambda n: n < len(first) and FIGURE.fullmatch(first[n].strip()), following))
        if len(held) > 1:
            return ns + [n for n in following if n in held or not cells_of([first], n)]
    return ns


def _is_like(titles: Sequence[str], n: int, found: dict[int, Match], best: Match) -> bool:
    """Whether it has the title of one of the best, or names a coat, a member or a block as that does."""

    def sorts(title: str) -> set[int]:
        said = (coat_in(title), member_in(title), CODE.fullmatch(plain(without_brackets(title))))
        return {sort for sort, each in enumerate(said) if each}

    others = [titles[other] for other, match in found.items() if match == best]
    return titles[n] in others or any(sorts(titles[n]) & sorts(each) for each in others)


def _one_probe(ns: list[int], titles: Sequence[str], sample: Rows) -> list[int]:
    """Of rivals, without those that are empty, and those that say what another does, if in °F."""
    figures = {n: figures_in(cells_of(sample, n)) for n in ns}
    held = sorted((n for n in ns if figures[n]), key=lambda n: unit_in(titles[n], "°C") == "°F") or ns

    def repeats(n: int) -> bool:
        if unit_in(titles[n], "°C") != "°F" or unit_in(titles[held[0]], "°C") != "°C":
            return False
        pairs = zip(figures[held[0]], figures[n], strict=False)
        return all(abs(celsius - (fahrenheit - 32) / 1.8) <= 0.35 for celsius, fahrenheit in pairs)

    return sorted(n for n in held if not repeats(n))


def sample_of(rows: Rows, start: int) -> Rows:
    """Rows with figures, where there are any: a footer of remarks says nothing of the columns."""
    first = list(islice((row for row in rows[start : start + 200] if any(map(str.strip, row))), _SAMPLE))
    last = next((n for n in reversed(range(len(first))) if sum(map(bool, map(str.strip, first[n]))) > 1), len(first))
    return first[: last + 1]


def lay_out(kind: type[Record], rows: Rows, top: int, start: int) -> Layout:
    """It has no `columns` if these rows are no header."""
    sample = sample_of(rows, start)
    titles = _titles(rows[top:start], sample)
    layout, matches = Layout(rows, top, start, titles), dict[str, dict[int, Match]]()
    layout.unit_columns = _unit_columns(titles, sample) if kind.weather or kind is Dft else {}
    for n, title in enumerate(titles):
        cells, beside = cells_of(sample, n), cells_of(sample, layout.unit_columns.get(n, _WIDEST))
        if found := _on_evidence(kind, n, title, cells, _cell_unit(cells, beside)):
            matches.setdefault(found[0], {})[n] = found[1]
    best = {name: max(each.values()) for name, each in matches.items()}
    for name, each in matches.items():
        ns = [n for n, match in each.items() if match == best[name]]
        layout.columns[name] = _one_probe(ns, titles, sample) if kind.weather and ns[1:] else ns
    if (
        "readings" in best
        and sum(
            row[0].lstrip().startswith(("<", ">", "≤", "≥")) for row in (*rows[max(0, top - 2) : start], *sample) if row
        )
        > 1
    ):
        return Layout(rows, top, start, titles)  # it counts the readings in each range
    if "readings" in best:
        layout.columns["readings"] = ns = _film_columns(matches["readings"], titles, sample)
        if counts_up([cell for n in ns for cell in cells_of(sample[:1], n)]):  # the header goes on
            return Layout(rows, top, start, titles)
        if not ns:
            del layout.columns["readings"], best["readings"]
    layout.rivals = {name: ns for name, ns in layout.columns.items() if len(ns) > 1 and name != "readings"}
    if plies := ply_columns(layout.columns.get("plies", ()), titles, sample):
        layout.columns["plies"] = plies
        layout.rivals.pop("plies", None)
    taken = {n for ns in layout.columns.values() for n in ns}
    if kind.set_up:  # a date of birth or of manufacture is not when the entry was made
        other = (n for n, title in enumerate(titles) if field_of(kind, title) != ("at", Match.LABEL))
        taken.update(n for n in other if not says(titles[n], "time.entered"))
    if kind is Dft:
        taken.update(n for n, title in enumerate(titles) if says(title, "time.painting"))
    if when := time_columns(titles, sample, taken):
        layout.columns["at"] = when
    first = {sort_of(cell.strip()) for cell in sample[0]} if sample else set()
    timed = bool(when) and not first.isdisjoint(("moment", "date", "time", "number"))
    vital = sum(kind.needs(name) for name in best)
    layout.score = 7 * vital + len(best) + sum(best.values()) / 12 + 2 * timed - len(layout.rivals) / 2
    layout.score += min(40, len(layout.columns.get("readings", ()))) / 100 + (start > top) / 20
    layout.score += _levels(layout) / 2
    return layout


def _levels(layout: Layout) -> int:
    """How many rows above its last tell the columns apart, and so belong to the header."""
    ns, others = layout.columns.get("readings", ()), ("title.wet", "title.limit", "title.not_film", "summary.word")
    if not ns or not all("\n" in layout.titles[n] for n in ns):
        return 0
    uppers = (filled(row) for row in layout.rows[layout.top : layout.start - 1] if not holds_readings(row))
    return sum(
        any(coat_in(e) or member_in(e) or CODE.fullmatch(plain(e)) or says(e, *others) for e in row) for row in uppers
    )


def _is_day(row: Sequence[str]) -> bool:
    """A date on a row of its own, over that day's readings."""
    return [sort_of(cell.strip()) for cell in row if cell.strip()] == ["date"]


def holds_readings(row: Sequence[str]) -> bool:
    """Figures beyond the small whole numbers and serial numbers that a header may have."""
    return any(sort_of(cell) == "number" and not re.fullmatch(r"\d\d?|\d{5,}", cell) for cell in map(str.strip, row))


def _headers(rows: Rows, is_heading: Callable[[Sequence[str]], object]) -> Iterator[tuple[int, int]]:
    """Each run of rows that could be the header, the shortest first."""
    data, looks = 0, Counter[str]()
    for last, row in enumerate(rows[:SEARCHED]):
        if not any(map(str.strip, row)) or (_is_day(row) and len(row) > 1):
            continue
        if is_timed(row):
            if (data := data + 1) == 1:
                yield last, last  # no header at all: the cells may carry their units
            if data > _SAMPLE:
                return
            continue
        if any(sort_of(cell.strip()) in ("moment", "time") for cell in row):
            continue  # an event, or a gap
        below = next(filter(None, map(filled, rows[last + 1 : last + 3])), [])
        if below[1:] and not any(map(sort_of, below)) and (len(filled(row)) == 1 or is_heading(row)):
            continue  # the header is still to come
        if holds_readings(row) and says(filled(row)[0], "title.film") and not says(filled(row)[0], "title.index"):
            continue  # a row of readings, with its label
        if has_figures(row) and list(map(sort_of, filled(row))) == list(map(sort_of, below)):
            continue  # the next row is just like it
        looks[look := re.sub(r"-?\d+", "0", "\t".join(row))] += 1
        if looks[look] > 3:
            continue  # one of many rows that differ only in their digits, though this separator may not split them
        yield last, last + 1
        for top in range(last - 1, max(-1, last - _TALLEST), -1):
            titled = {cell.strip() for cell in rows[top]} - {""}
            if is_timed(rows[top]) or holds_readings(rows[top + 1]) or not titled or _is_day(rows[top + 1]):
                break
            if rows[top][0].strip() and is_heading(rows[top]):
                break
            if len(titled) == 1 and rows[top][0].strip() and len(row) > 1:  # the title of the whole table
                break
            yield top, last + 1


def best_header(
    kind: type[Record], rows: Rows, is_heading: Callable[[Sequence[str]], object] = lambda _row: False
) -> Layout | None:
    if rows and rows[0][-3:] == OURS:
        return lay_out(kind, rows, 0, 1)
    best = None
    for layout in (lay_out(kind, rows, top, start) for top, start in _headers(rows, is_heading)):
        if layout.columns and (not best or _is_better(layout, best, kind)):
            best = layout
    return best


def _is_better(later: Layout, best: Layout, kind: type[Record]) -> bool:
    """Of equals the first, unless the later header is nearer to the first figures."""
    if later.titles == best.titles and any(map(any, best.rows[best.start : later.top])):
        return False  # repeated on a new page; the rows above it are readings too
    if later.score == best.score and later.start > best.start and kind.weather:
        return not any(has_figures(row) or is_timed(row) for row in best.rows[best.start : later.start])
    return later.score > best.score

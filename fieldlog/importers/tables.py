"""Splits a grid into its tables, each with its own heading, header rows and end."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import compress, count, pairwise

from fieldlog.i18n import _
from fieldlog.importers.cells import counts_up, filled, has_figures, sort_of
from fieldlog.importers.columns import ordinal, unit_in
from fieldlog.importers.headers import best_header, lay_out
from fieldlog.importers.headings import FILM, Facts, Headings, is_title
from fieldlog.importers.layout import OURS, Layout
from fieldlog.importers.options import Options
from fieldlog.importers.reshaping import pivoted, side_by_side, sideways
from fieldlog.importers.sources import Rows
from fieldlog.importers.vocabulary import says
from fieldlog.records import Record
from fieldlog.records.coating import Dft

_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)
_READING = re.compile(r"(?:^|\t) *-?(?:0+[.,]0+|0{3,4}) *(?:\t|$)|0:00.*\t *-?0+ *(?:\t|$)")
_LONGEST_HEADING = 10  # rows, where some of them hold a figure


@dataclass
class Tables:
    """Those of one grid."""

    headings: Headings
    sheet: str | None = None
    layouts: list[Layout] = field(default_factory=list)
    left_out: list[tuple[str, str]] = field(default_factory=list)  # lines, and why
    _facts: Facts = field(default_factory=dict)
    _preamble: list[str] = field(default_factory=list)
    _caption: str = ""

    @property
    def _kind(self) -> type[Record]:
        return self.headings.kind

    def read(self, rows: Rows, options: Options) -> None:
        if self.sheet and not self._kind.set_up:
            self._facts, self._caption = self.headings.read([[self.sheet]])
        lines = range(1, len(rows) + 1)
        if options.header_row or options.rows:
            self._as_told(rows, options)
        elif not (self._kind.weather or self._kind is Dft) or (rows and rows[0][-3:] == OURS):
            if layout := best_header(self._kind, rows):
                self._add(replace(layout, lines=lines), rows[: layout.top])
        else:
            texts = self._text_rows(rows)
            for start, end in pairwise([*self._cuts(rows, texts), len(rows)]):
                own = texts[bisect_left(texts, start) : bisect_left(texts, end)]
                self._part(rows[start:end], lines[start:end], [n - start for n in own])

    def _as_told(self, rows: Rows, options: Options) -> None:
        first, last = options.rows or (1, len(rows))
        if options.header_row:
            top, start = options.header_row[0] - 1, min(options.header_row[1], len(rows))
        else:  # the header among those rows, or else the last one above them
            above = max((n for n in self._cuts(rows, self._text_rows(rows)) if n < first), default=0)
            found = (
                (each.top + n, each.start + n)
                for n in (first - 1, above)
                if (each := best_header(self._kind, rows[n:last])) and is_whole(self._kind, each)
            )
            top, start = next(found, (first - 1, first - 1))
        body = range(max(start, first - 1), min(last, len(rows)))
        kept = [*range(min(start, len(rows))), *body]
        if body:
            layout = lay_out(self._kind, [rows[n] for n in kept], top, start)
            layout.lines = [n + 1 for n in kept]
            self._add(pivoted(self._kind, layout) or layout, rows[:top])
            self.layouts[-1].facts.pop(FILM, None)  # the user has chosen
            self.left_out.append((f"≠ {body[0] + 1}-{body[-1] + 1}", _("outside the rows that were chosen")))

    def _text_rows(self, rows: Rows) -> list[int]:
        """Those that may be a heading or a header. A logger's rows are very many, and mostly look alike."""

        @lru_cache(maxsize=4096)
        def may_be(zeroed: bytes) -> bool:
            look = zeroed.decode()
            label = look.strip().partition("\t")[0]
            return bool(label) and (not _READING.search(look) or bool(self.headings.label(label.partition(":")[0])))

        lines = (line.encode(errors="replace").translate(_ZEROS) for line in map("\t".join, rows))
        return list(compress(count(), map(may_be, lines)))

    def _is_header(self, rows: Rows, n: int) -> bool:
        cells = filled(row := rows[n])
        numbers = list(filter(ordinal, cells))
        if len(cells) < 2 or has_figures(cells) or self.headings.facts(row):
            return False
        if n and not has_figures(rows[n - 1]) and any(map(is_title, cells)) and not any(map(sort_of, cells)):
            return True
        return sum(is_title(cell) or bool(self.headings.block_in(cell)) for cell in cells) > 1 - counts_up(numbers)

    def _is_heading(self, row: Sequence[str]) -> bool:
        label = next(iter(filled(row)), "")
        if sort_of(label) in ("moment", "time") or (sort_of(label) == "date" and len(filled(row)) > 1):
            return False
        is_labelled = label.endswith((":", "：")) or (says(label, "title.not_film") and len(filled(row)) == 2)
        return not has_figures(row) or bool(is_labelled or self.headings.facts(row))

    def _after_gap(self, rows: Rows, upwards: range) -> int | None:
        """Lines that begin with a fact, and go on with labels, are one heading, whatever figures they give."""
        for n in upwards:
            if not (cells := filled(rows[n])):
                return n if self.headings.facts(rows[n + 1]) else None
            if not self._is_heading(rows[n]) and (len(cells) > 2 or sort_of(cells[0])):
                break
        return None

    def _cuts(self, rows: Rows, texts: list[int]) -> list[int]:
        """Where each table's heading begins."""
        cuts, header = [0], -1
        for n in (each for each in texts if self._is_header(rows, each)):
            top = n
            while top > max(cuts[-1], header + 1) and self._is_heading(rows[top - 1]):
                top -= 1
            if top == n or filled(rows[top]):
                top = self._after_gap(rows, range(top - 1, max(header + 1, n - _LONGEST_HEADING), -1)) or top
            if top > max(cuts[-1], header + 1):
                cuts.append(top)
            header = n
        while cuts[1:] and not any(map(has_figures, rows[cuts[-1] :])):  # a footer
            cuts.pop()
        return cuts

    def _part(self, rows: Rows, lines: Sequence[int], texts: list[int]) -> None:
        upright, turned = best_header(self._kind, rows, self.headings.facts), sideways(self.headings, rows, lines)
        above = best_header(self._kind, rows[: upright.top], self.headings.facts) if upright else None
        if upright and above and is_whole(self._kind, above) and any(map(has_figures, above.body)):
            end = max(n for n, row in enumerate(rows[: upright.top], 1) if has_figures(row))
            for part in (slice(end), slice(end, None)):  # two tables, though nothing seemed to part them
                self._part(rows[part], lines[part], self._text_rows(rows[part]))
            return
        if upright and (beside := list(side_by_side(upright))):
            for each in beside:
                self._part(each, lines, self._text_rows(each))
            return
        if upright:
            upright.lines = lines
        heading = rows[: upright.top] if upright else rows
        if long := upright and pivoted(self._kind, upright):
            self._add(long, heading)
        elif turned and is_whole(self._kind, turned[1]) and not self._reads_upright(upright, turned[1]):
            self._add(turned[1], turned[0])
        elif upright and is_whole(self._kind, upright):
            self._sections(upright, heading, texts)
        else:
            self._note(rows, lines)
            self._take(rows)
            if upright:  # the user may yet say which column is which
                self._add(upright, [])

    def _reads_upright(self, upright: Layout | None, turned: Layout) -> bool:
        if not upright or not is_whole(self._kind, upright):
            return False
        if self._kind.weather:
            return upright.score + 1 > turned.score
        if any(
            self.headings.label(cell)
            for row in upright.rows[upright.top + 1 : upright.start + 6]
            for cell in row[:1]
            if row[:1] != upright.rows[upright.top][:1]
        ):
            return False
        labels = [cell for row in upright.body for cell in filled(row)[:1] if has_figures(row)]
        return not labels or not all(says(each, "title.film") and re.search(r"\d", each) for each in labels[:2])

    def _sections(self, layout: Layout, heading: Rows, texts: list[int]) -> None:
        """A line such as "Block B2" among the rows begins another table, under the same header."""
        rows, start, lines = layout.rows, layout.start, layout.lines

        def is_divider(row: list[str]) -> bool:
            """A date or a block that stands alone in its own column is carried down as any other."""
            facts = {} if row in rows[layout.top : start] else self.headings.facts(row)
            held = {(name, row[n].strip()) for name in facts for n in layout.columns.get(name, ()) if n < len(row)}
            return bool(facts) and not (held.issuperset(facts.items()) and len(filled(row)) == len(facts))

        dividers = [n for n in texts if n >= start and is_divider(rows[n])]
        self._note(heading, lines)
        if not dividers:
            self._add(layout, heading)
            return
        last, footer = None, Facts()
        for first, end in pairwise([start - 1, *dividers, len(rows)]):
            kept, own = [*range(start), *range(first + 1, end)], heading if first < start else [rows[first]]
            if any(map(has_figures, rows[first + 1 : end])):
                self._add(replace(layout, rows=[rows[n] for n in kept], lines=[lines[n] for n in kept]), own)
                last, footer = self.layouts[-1], {}
            else:
                self._take(own)
                footer |= self.headings.facts(rows[first]) if first >= start else {}
        if last:  # what stands under the last readings is theirs too
            last.facts = footer | last.facts

    def _note(self, rows: Rows, lines: Sequence[int]) -> None:
        if held := [line for line, row in zip(lines, rows, strict=False) if has_figures(row)]:
            span = "-".join(map(str, dict.fromkeys((held[0], held[-1]))))
            self.left_out.append((span, _("a heading, or a table of something else")))

    def _take(self, heading: Rows) -> None:
        self._preamble = [*(" ".join(row) for row in heading[-400:] if any(row)), *self._preamble][:400]
        if not self._kind.set_up:
            facts, caption = self.headings.read(heading[:400])
            kept = {
                name: e
                for name, e in self._facts.items()
                if name != "block" or facts.get("space", "") in ("", self._facts.get("space"))
            }
            self._facts, self._caption = kept | facts, caption or self._caption

    def _add(self, layout: Layout, heading: Rows) -> None:
        self._take(heading)
        facts = {name: value for name, value in self._facts.items() if value}
        layout = replace(layout, facts=facts, caption=self._caption, preamble=self._preamble, sheet=self.sheet)
        layout.columns = dict(layout.columns)
        last = self.layouts[-1] if self.layouts else None
        if last and _continues(last, layout):  # on a new page
            last.rows, last.lines = [*last.rows, *layout.rows[layout.top :]], [*last.lines, *layout.lines[layout.top :]]
        else:
            self.layouts.append(layout)


def _continues(last: Layout, layout: Layout) -> bool:
    def described(each: Layout) -> object:
        units = next(
            filter(None, (unit_in(f"- {line}", unit) for line in each.preamble for unit in ("µm", "°C"))), None
        )
        return each.titles, each.facts, each.caption, units, each.sideways

    return described(last) == described(layout) and not layout.sideways and layout.lines[layout.top] > last.lines[-1]


def is_whole(kind: type[Record], layout: Layout) -> bool:
    """Whether it has the columns that make it a table of this kind."""
    vital = "readings" if kind is Dft else "air_temp" if kind.weather else kind.named_by
    return vital in layout.columns if vital else bool(layout.columns.keys() - {"at"})

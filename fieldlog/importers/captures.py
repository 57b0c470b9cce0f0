"""A file of the lines that an instrument sent, read as they would be from its port."""

import re
from collections.abc import Sequence

from fieldlog.i18n import _
from fieldlog.importers.cells import counts_rows
from fieldlog.importers.headings import FIELDS, FILM, Facts, Headings
from fieldlog.importers.layout import Layout
from fieldlog.importers.vocabulary import plain, words
from fieldlog.instruments.lines import LineReader, Message, Notice, Reading, Sort
from fieldlog.records import Record
from fieldlog.records.coating import Dft

_CLIMATE = {"air_temp": "Ta (°C)", "rh": "RH (%)", "steel_temp": "Ts (°C)"}
_SNIFFED = 400  # lines


def _messages(lines: Sequence[str]) -> list[tuple[int, Message]]:
    # A framed line has its unit, and one that lacks it was cut short.
    reader = LineReader(bare=not any("\x02" in line for line in lines[:_SNIFFED]))
    found = [(n, each) for n, line in enumerate(lines, 1) for each in reader.feed(f"{line}\n".encode(errors="replace"))]
    return [*found, *((len(lines), each) for each in reader.pause())]


def _numbered(lines: Sequence[str]) -> Layout | None:
    rows = [re.split(r"[\t;]", line.strip()) if line.strip() else [] for line in lines]
    if all(len(row) in (0, 2) for row in rows) and counts_rows([row[0] for row in rows if row]):
        return Layout(rows, 0, 0, ["", ""], {"readings": [1]}, lines=range(1, len(rows) + 1))
    return None


def _is_capture(kind: type[Record], sort: Sort, lines: Sequence[str]) -> bool:
    head = _messages(lines[:_SNIFFED])
    good = [line for line, each in head if isinstance(each, Reading) and each.sort == sort]
    bad = [line for line, each in head if isinstance(each, Notice) and re.search(r"\d", each.line)]
    if not good or not (kind is Dft or kind.weather) or len(good) < sum(line >= good[0] for line in bad):
        return False
    return len(bad) <= 3 * len(good) + 10 and all(lines[line - 1].count(",") < 2 for line in good)


def capture(headings: Headings, lines: Sequence[str]) -> Layout | None:
    """None unless most of its lines with figures are readings. A time or a block on a line holds for those below."""
    kind, sort = headings.kind, Sort.FILM if headings.kind is Dft else Sort.CLIMATE
    if kind is Dft and (numbered := _numbered(lines)):
        return numbered
    if not _is_capture(kind, sort, lines):
        return None
    rows, facts, notices, is_summary = list[tuple[int, Facts]](), Facts(), [], False
    for line, each in _messages(lines):
        if isinstance(each, Reading) and each.sort == sort and not is_summary:
            rows.append((line, {**facts, **each.texts}))
        elif isinstance(each, Notice) and (said := headings.facts([each.line])):
            facts |= said
        elif kind is Dft and rows and isinstance(each, Notice) and each.is_text:
            rows.append((line, {**facts, "value": each.line}))  # a summary, or a spoiled reading: the reader tells
        else:
            notices.append((line, _("a summary") if is_summary else str(each)))
        is_summary = isinstance(each, Notice) and bool(words("summary.word").fullmatch(plain(each.line).strip(":.")))
    if not rows:
        return None
    own = {"value": ""} if kind is Dft else {name: title for name, title in _CLIMATE.items() if name in kind.specs()}
    varying = [name for name in FIELDS if len({row.get(name) for _line, row in rows}) > 1]
    titles = own | {name: kind.label(name) for name in varying}
    columns = {"readings" if name == "value" else name: [n] for n, name in enumerate(titles)}
    layout = Layout([[row.get(name, "") for name in titles] for _line, row in rows], 0, 0, [*titles.values()], columns)
    layout.lines, layout.notices, layout.preamble = [line for line, _row in rows], notices, [*lines[: rows[0][0] - 1]]
    layout.facts = {
        name: value for name, value in rows[0][1].items() if name in (*FIELDS, FILM) and name not in varying
    }
    return layout

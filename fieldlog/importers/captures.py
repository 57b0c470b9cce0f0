"""A file of the lines that an instrument sent, read as they would be from its port."""

import re
from collections.abc import Sequence

from fieldlog.importers.cells import counts_rows
from fieldlog.importers.layout import Layout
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


def capture(kind: type[Record], lines: Sequence[str]) -> Layout | None:
    """None unless most of its lines with figures are readings for this kind."""
    if kind is Dft and (numbered := _numbered(lines)):
        return numbered
    sort, head = Sort.FILM if kind is Dft else Sort.CLIMATE, _messages(lines[:_SNIFFED])
    good = [line for line, each in head if isinstance(each, Reading) and each.sort == sort]
    bad = [line for line, each in head if isinstance(each, Notice) and re.search(r"\d", each.line)]
    if not good or not (kind is Dft or kind.weather) or len(good) < sum(line >= good[0] for line in bad):
        return None
    if len(bad) > 3 * len(good) + 10 or any(lines[line - 1].count(",") > 1 for line in good):
        return None
    fields = {"readings": ""} if kind is Dft else {name: e for name, e in _CLIMATE.items() if name in kind.specs()}
    layout = Layout([], 0, 0, list(fields.values()), {name: [n] for n, name in enumerate(fields)})
    layout.preamble, numbers = list(lines[: good[0] - 1]), []
    for line, each in _messages(lines):
        if isinstance(each, Reading) and each.sort == sort:
            row = [each.texts.get("value" if kind is Dft else name, "") for name in fields]
        elif kind is Dft and line >= good[0] and isinstance(each, Notice) and each.is_text:
            row = [each.line]  # a summary, or a reading that is spoiled: the rows' reader tells which
        else:
            layout.notices.append((line, str(each)))
            continue
        layout.rows.append(row)
        numbers.append(line)
    layout.lines = numbers
    return layout

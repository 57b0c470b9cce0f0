"""Laminate schedules as drawing offices set them out: a row for each part, or a row or a column for each ply."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers.columns import is_numbered_ply
from fieldlog.importers.layout import Layout
from fieldlog.records.names import key
from fieldlog.records.plies import read_plies

_COUNT = re.compile(r"count|qty|quantity|times|(no\.?|number)of(plies|layers)|枚数|層数|積層数|プライ数|ply数")
_REVISION = re.compile(r"(?<![a-z])rev(ision)?(?![a-z])|改訂|改正")
_SMALL = re.compile("[0-9]{1,2}")


def ply_columns(named: Sequence[int], titles: Sequence[str], sample: Sequence[Sequence[str]]) -> list[int] | None:
    """Those that hold the plies, and then any that says how often; None if several could be the one."""

    def only_numbers(n: int) -> bool:
        cells = [cell for row in sample if n < len(row) and (cell := row[n].strip())]
        return bool(cells) and all(map(str.isdecimal, cells))

    numbers = [n for n in named if only_numbers(n)]
    held = [n for n in named if n not in numbers]
    if not held or (len(held) > 1 and not all(is_numbered_ply(titles[n]) for n in held)):
        return None
    counts = [n for n, title in enumerate(titles) if _COUNT.fullmatch(key(title.rpartition("\n")[2]))]
    counts += (n for n in numbers if key(titles[n]) in ("plies", "layers"))
    return held + counts[: len(held) == 1]


def plies_in(cells: Sequence[str]) -> str:
    """A count repeats a single ply. Beside several it may as well be their total, so it must be just that."""
    *plies, last = [each for each in map(str.strip, cells) if each and each not in "-—―"] or [""]
    if not plies or not last.isdecimal() or len(last) > 2:
        return " ".join([*plies, last])
    count = len(read_plies(text := " ".join(plies)))
    if count > 1 and count != int(last):
        raise ValueError(_("{plies} are {count} plies, not {stated}", plies=text, count=count, stated=last))
    return text if count > 1 else " ".join([text] * int(last))


def _unused_fault(layout: Layout, above: int, line: int) -> str | None:
    """A column that is not read may say that two rows are not simply one ply after another."""
    used = {n for ns in layout.columns.values() for n in ns}
    for n, (before, cell) in enumerate(zip(layout.rows[above - 1], layout.rows[line - 1], strict=False)):
        before, cell, title = key(before), key(cell), key(layout.name(n))
        if n in used or not before or not cell:
            continue
        if _REVISION.search(title) and before != cell:
            return _("the part has two revisions; keep only the approved one")
        if _SMALL.fullmatch(before) and _SMALL.fullmatch(cell) and int(cell) <= int(before):
            text = _("“{title}” does not count the plies up. If it says how many, give --column plies=PLY+{number}")
            return text.format(title=layout.titles[n], number=n + 1)
    return None


def by_part(
    rows: Iterable[tuple[int, dict[str, Any]]], layout: Layout, refuse: Callable[[int, InputError], None]
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Rows that follow each other with the same part, or with none, are one schedule."""
    parts: list[tuple[int, dict[str, Any]]] = []
    above = 0
    for line, values in rows:
        if not parts or key(values.get("part")) not in ("", key(parts[-1][1].get("part"))):
            parts.append((line, values))
        elif why := _unused_fault(layout, above, line):
            refuse(line, InputError(fields={"plies": why}))
        else:
            held = parts[-1][1]
            for name, value in values.items():
                if name in ("plies", "note"):
                    held[name] = f"{held.get(name, '')} {value}".strip()
                elif key(str(held.setdefault(name, value))) != key(str(value)):
                    refuse(line, InputError(fields={name: _("differs from the row above, of the same part")}))
        above = line
    return iter(parts)

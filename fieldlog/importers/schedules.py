"""Laminate schedules as drawing offices set them out: a row for each part, or a row or a column for each ply."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.records.names import key
from fieldlog.records.plies import read_plies

_NUMBERED = re.compile(r"(ply|layer|第)#?\d+層?目?|\d+(層目?|プライ|(st|nd|rd|th)(ply|layer))")
_COUNT = re.compile(r"count|qty|quantity|times|(no\.?|number)of(plies|layers)|枚数|層数|積層数|プライ数")


def is_numbered_ply(title: str) -> bool:
    return bool(_NUMBERED.fullmatch(key(title.rpartition("\n")[2])))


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


def by_part(
    rows: Iterable[tuple[int, dict[str, Any]]], refuse: Callable[[int, InputError], None]
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Rows that follow each other with the same part, or with none, are one schedule."""
    parts: list[tuple[int, dict[str, Any]]] = []
    for line, values in rows:
        if not parts or key(values.get("part")) not in ("", key(parts[-1][1].get("part"))):
            parts.append((line, values))
            continue
        held = parts[-1][1]
        for name, value in values.items():
            if name in ("plies", "note"):
                held[name] = f"{held.get(name, '')} {value}".strip()
            elif key(str(held.setdefault(name, value))) != key(str(value)):
                refuse(line, InputError(fields={name: _("differs from the row above, of the same part")}))
    return iter(parts)

"""Plies as people write them: "M450 R580 M450", "M450x2", "2xM450", "(R580 M450)x3"."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple
from unicodedata import normalize

from fieldlog.i18n import _
from fieldlog.records.specs import Clock, Text, Values, clean_text

MAT, ROVING = "M", "R"
_SPELLINGS = {"CSM": MAT, "WR": ROVING}
_PLY = re.compile(r"(?:([1-9]\d?)X)?([A-Z]{1,4})([1-9]\d{1,3})(?:X([1-9]\d?))?")
_TIMES = re.compile(r"(?<=\d)\s*X\s*(?=\d\d?(?!\d))|(?:(?<=\b\d)|(?<=\b\d\d))\s*X\s*(?=[A-Z])")
_GROUP = re.compile(r"\(([^()/]+)\)\s*X\s*([1-9]\d?)(?!\d)")


class Ply(NamedTuple):
    fabric: str  # MAT, ROVING, or the letters of another
    weight: Decimal  # g/m²

    def __str__(self) -> str:
        return f"{self.fabric}{self.weight}"

    @property
    def is_special(self) -> bool:
        return self.fabric not in (MAT, ROVING)


@lru_cache(maxsize=1024)
def read_plies(text: str) -> tuple[Ply, ...]:
    plain = re.sub(r"([MR])\s+(?=\d)", r"\1", re.sub("[×*]", "X", normalize("NFKC", text).upper()))
    plain = _GROUP.sub(lambda group: f" {group[1]} " * int(group[2]), plain)
    words, plies = filter(None, re.split(r"[\s,;/+、-]+", _TIMES.sub("X", plain))), list[Ply]()
    for word in list(words) or [text]:
        if not (match := _PLY.fullmatch(word)):
            raise ValueError(_("expected plies such as M450 R580 M450, not “{text}”", text=word[:60]))
        plies += [Ply(_SPELLINGS.get(match[2], match[2]), Decimal(match[3]))] * int(match[1] or 1) * int(match[4] or 1)
    return tuple(plies)


def stage_ends(text: str) -> list[int]:
    """How many plies lie before each slash of a schedule, and before its end."""
    stages = (each for each in normalize("NFKC", text).split("/") if re.search(r"\d", each))
    return list(accumulate(len(read_plies(each)) for each in stages))


@dataclass(frozen=True, eq=False)
class Plies(Text):
    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        text = clean_text(" ".join(map(str, value)) if isinstance(value, list | tuple) else value)
        read_plies(text)
        return text


PLIES = Plies("Plies", recurs=True, help="M for mat, R for roving cloth, with g/m²: M450 R580 M450.")

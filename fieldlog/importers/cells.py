"""What cells hold, told by their look, and so which columns give a row's time."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

from fieldlog.importers import dates
from fieldlog.importers.columns import ordinal, time_part
from fieldlog.importers.sources import Rows
from fieldlog.importers.vocabulary import says

FIGURE = re.compile(r"[-+−]?\s*[\d.,]*\d\s*([^\d\s.,:/-][^\d]{0,8})?")
_BARE = re.compile(r"-?\d*([.,]\d+)?")
_ORDINAL = re.compile(r"\d{1,2} ?((st|nd|rd|th)( ?coat.*)?$|coat|[層回点道회次차遍度])", re.IGNORECASE)
_YEARLESS = re.compile(r"(\d\d?月\d\d?日|\d\d?/\d\d?)( ?[(（].[)）])?")


@lru_cache(maxsize=8192)
def sort_of(cell: str) -> str:
    if _BARE.fullmatch(cell):
        return "number" if cell.strip("-") else ""
    if _ORDINAL.match(cell):
        return ""
    day, clock = dates.parts(cell)
    if clock and dates.read_clock(clock):
        return "moment" if day and dates.meanings(day) else "" if day else "time"
    if dates.meanings(day) and not cell.isdigit():
        return "date"
    return "number" if FIGURE.fullmatch(day) else "half" if dates.HALF_DAY.fullmatch(cell) else ""


def cells_of(sample: Rows, n: int) -> list[str]:
    return [cell for row in sample if n < len(row) and (cell := row[n].strip())]


def figures_in(cells: Iterable[str]) -> list[float]:
    """Roughly, as evidence of what a column holds."""
    found = (re.match(r"[-+]?\d+([.,]\d+)?", cell) for cell in cells if sort_of(cell) == "number")
    return [float(each[0].replace(",", ".")) for each in found if each]


def counts_rows(cells: Sequence[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 9]
    return len(numbers) > 1 and numbers[0] <= 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))


def counts_up(cells: Sequence[str]) -> bool:
    """Whether they number a grid's columns, from 1, and perhaps from 1 again."""
    places = [ordinal(cell) or 0 for cell in cells]
    return places[:2] == [1, 2] and all(after in (before + 1, 1) for before, after in pairwise(places))


def filled(row: Sequence[str]) -> list[str]:
    """A cell that was merged over several columns counts once."""
    cells = [each for cell in row if (each := cell.strip())]
    return [cell for n, cell in enumerate(cells) if not n or cell != cells[n - 1] or sort_of(cell) == "number"]


def has_figures(row: Sequence[str]) -> bool:
    """Beyond a serial number, and the numbers of a grid's columns."""
    numbers = [cell for cell in filled(row) if sort_of(cell) == "number" and not re.fullmatch(r"\d{5,}", cell)]
    return bool(numbers) and not counts_up(numbers)


def is_timed(row: Sequence[str]) -> bool:
    """Whether it has a date or a time, and a figure."""
    sorts = {sort_of(cell.strip()) for cell in row}
    return "number" in sorts and not sorts.isdisjoint(("moment", "date", "time"))


def time_columns(titles: Sequence[str], sample: Rows, taken: set[int]) -> list[int]:
    """By their content: a date and time, or a date and a time apart. A title is only needed to trust a bare number."""
    found: dict[str, int] = {}
    taken = taken | {n for n, title in enumerate(titles) if says(title, "time.elapsed")}
    named = [n for n, title in enumerate(titles) if says(title, "time.title")]
    # The time at which a logger was started or read out is the same on every row, and is the last resort.
    fixed = [
        n for n in named if says(titles[n], "time.not_observed") and len(set(cells_of(sample, n))) == 1 < len(sample)
    ]
    for n in sorted(dict.fromkeys(n for n in (*named, *range(len(titles))) if n not in taken), key=fixed.__contains__):
        cells = cells_of(sample, n)
        if n not in named and all(map(_BARE.fullmatch, cells)):
            continue
        sorts = [sort_of(cell) for cell in cells]
        if n in named:
            counted = [
                dates.serial(cell) or (cell if dates.meanings(cell) or _YEARLESS.fullmatch(cell) else "", "")
                for cell in cells
            ]
            own = (("moment" if clock else "date") if day else "time" if clock else "" for day, clock in counted)
            sorts = [other or sort for sort, other in zip(sorts, own, strict=True)]
        if "moment" in sorts and all(re.search(r" 0?0:00(:00)?$", cell) for cell in cells):
            sorts = ["date"] * len(cells)  # a spreadsheet's way to write a day
        for sort in ("moment", "date", "time", "half"):
            if sort in sorts and (n in named or 2 * sum(each not in ("", "number") for each in sorts) >= len(sorts)):
                found.setdefault(sort, n)
                break
    chosen = ["moment"] if "moment" in found and not {"date", "time"} <= found.keys() else ["date", "time"]
    when = [found[sort] for sort in (*chosen, "half") if sort in found and (sort != "half" or len(found) > 1)]
    return _with_time_parts(when, set(found), titles, sample, taken)


def _with_time_parts(
    when: list[int], found: set[str], titles: Sequence[str], sample: Rows, taken: set[int]
) -> list[int]:
    """Add the columns that only their titles mark out: a year, a day, an hour or a zone on its own."""
    parts: dict[str, int] = {}
    for n, title in enumerate(titles):
        if (
            n not in taken
            and (part := time_part(title))
            and any(re.search(r"\d|^[A-Z]{3}|/", each) for each in cells_of(sample, n))
        ):
            parts.setdefault(part, n)
    wanted = ["zone"] if when else []
    hours_alone = not found and "clock" in parts and all(map(str.isdecimal, cells_of(sample[:3], parts["clock"])))
    if "moment" not in found and ("date" in found or "day" in parts or hours_alone):
        wanted = (
            ["year", "month", "day"] * ("date" not in found)
            + ["clock", "minute", "second"] * ("time" not in found)
            + ["zone"]
        )
    more = [parts[part] for part in wanted if part in parts and parts[part] not in when]
    return sorted(when + more) if more else when

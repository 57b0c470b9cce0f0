"""A short cut for nearly all of a logger's rows: those of the same day as the last, with figures seen before."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, tzinfo
from typing import Any, NamedTuple

from fieldlog.importers.dates import read_clock


class Routine(NamedTuple):
    day_text: str
    day: date
    offset: tzinfo  # the same all day
    columns: Sequence[tuple[str, int, Mapping[str, str | None]]]  # a field, its column, and its cells read so far
    width: int  # past which a cell would be suspect; 0 for none

    def read(self, row: list[str], day: str, clock: str) -> dict[str, Any] | None:
        """None for a row that must be read in full."""
        day_text, known_day, offset, columns, width = self
        if day != day_text or not (time := read_clock(clock)) or time.tzinfo or time.microsecond:
            return None
        if width and any(row[width:]):
            return None
        values: dict[str, Any] = {}
        for name, column, seen in columns:
            if column >= len(row) or not (figure := seen.get(row[column].strip())):
                return None
            values[name] = figure
        values["at"] = datetime.combine(known_day, time, offset)
        return values

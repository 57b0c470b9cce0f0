"""When each row of a table was observed: its date, its time and its zone, from wherever the file keeps them."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers import dates
from fieldlog.importers.columns import time_part
from fieldlog.importers.layout import Layout
from fieldlog.importers.options import CellError, NoColumnError, Options
from fieldlog.importers.sources import Rows, column_of
from fieldlog.records.general import read_zone
from fieldlog.records.specs import Clock
from fieldlog.records.times import fixed, read_time

DITTO = ("〃", "同上", "同", "々", "″", '"', "''")
_LEAP = timedelta(days=366)
_ZONE_LABEL = re.compile(r"time ?(zone|base)|times? (are|in)\b|utc offset|タイムゾーン|時差", re.IGNORECASE)
_MONTH_TITLE = re.compile(r"((?:\d{4}|令和 ?\d\d?)年) ?(\d\d?月)(?! ?\d)")


class Timeline:
    def __init__(self, layout: Layout, options: Options, clock: Clock, other_days: Iterable[str]) -> None:
        """`other_days` are the dates of other columns, which are in the same order."""
        self.layout, self.options, self.kind, self.clock = layout, options, options.kind, clock
        self.notes: list[str] = []
        self._when = layout.columns.get("at", [])
        body = layout.body
        self.moments = self._dates_and_times(body) if self._when else [("", "")] * len(body)
        days = {day for day, _clock in self.moments}
        first_day = next((day for day, clock in self.moments if day or clock), "")
        heading, clock_there = dates.parts(layout.facts.get("at", "")) if not first_day else ("", "")
        self._given = self._given_time()
        if yearless := dates.YEARLESS.fullmatch(heading):
            if not self._given:
                raise NoColumnError(_("The date “{text}” has no year. Give any day of that year.", text=heading), "at")
            heading = f"{self._given.year}-{yearless[1]}-{yearless[2]}"
        self.order = options.date_order or self._find_order(days.union(other_days, [heading]))
        self.zone = self._find_zone()
        self.day = self._given.date() if self._given else None  # of the rows that state none
        self.turn_to(heading)
        if heading and self.day:
            self.notes.append(_("The rows have no date, so it is that of the heading: {date}.", date=self.day))
        self.last: datetime | None = None
        self.has_clocks = bool(clock_there) or any(clock for _day, clock in self.moments)
        self.of_heading = self.moment(heading, clock_there, None) if heading else None
        self._steady: tuple[str, date | None, tzinfo | None] = ("", None, None)  # see `_settle`

    def _dates_and_times(self, body: Rows) -> list[tuple[str, str]]:
        parts = {n: part for n in self._when if (part := time_part(self.layout.titles[n])) and _is_apart(part, body, n)}
        columns = [_split_column(column_of(body, n)) for n in self._when if n not in parts]
        moments = (
            columns[0] if len(columns) == 1 else list(map(_joined, *columns)) if columns else [("", "")] * len(body)
        )
        if parts:
            moments = [_with_parts(*moment, row, parts) for moment, row in zip(moments, body, strict=True)]
        month = _MONTH_TITLE.search(unicodedata.normalize("NFKC", " ".join(self.layout.preamble)))
        return _within_month(moments, month[1], month[2]) if month else moments

    def _find_order(self, days: set[str]) -> str:
        stated = next(filter(None, (dates.order_in(self.layout.titles[n]) for n in self._when)), None)
        if stated and all(stated in found for day in days if (found := dates.meanings(day))):
            return stated
        return dates.order_of(sorted(days), None if self.kind.set_up else self.clock.now.year + 1)

    def _find_zone(self) -> tzinfo:
        layout, given = self.layout, self.options.timezone
        if given:
            try:
                return dates.zone_in(f"UTC{given}" if given[0] in "+-" else "") or read_zone(given)
            except ValueError as error:
                raise InputError(fields={"--timezone": str(error)}) from None
        titles = [
            re.sub(r"(?<![a-z])(utc|gmt|jst)", lambda word: word[0].upper(), layout.titles[n])
            for n in self._when
            if time_part(layout.titles[n]) != "zone"
        ]
        labelled = [
            re.sub(r"(?<=[ :])(?=[+-]\d\d?:?\d\d\b)", "UTC", line)
            for line in layout.preamble
            if _ZONE_LABEL.search(line)
        ]
        stated = (*map(dates.zone_in, (*titles, *labelled)), *(dates.zone_in(e, names=False) for e in layout.preamble))
        zone = next(filter(None, stated), None)
        clock = next((dates.read_clock(clock) for _day, clock in self.moments if clock), None)
        if clock and clock.tzinfo:
            self.notes.append(_("Every time in the file has its own offset."))
        elif self._when:
            text = (
                _("Times are in {zone}, as the file says.")
                if zone
                else _("The file states no zone, so times are in the ship's: {zone}.")
            )
            self.notes.append(text.format(zone=zone or self.clock.zone))
        return zone or self.clock.zone

    def _given_time(self) -> datetime | None:
        """For a file that has times and no dates."""
        try:
            given = self.options.given.get("at")
            return read_time(given, self.clock.zone, self.clock.now) if given else None
        except ValueError as error:
            raise InputError(fields={"at": str(error)}) from None

    def moment(self, day: str, clock: str, column: int | None) -> datetime:
        try:
            when = dates.read_day(day, self.order) if day else self.day
        except ValueError as error:
            raise CellError(column, error) from None
        if not when:
            raise CellError(column, _("it has a time but no date; give the date with at="))
        if not clock and self._given and self._given.date() == when:
            return self._given  # it only adds the time of day
        if (found := dates.read_clock(clock) if clock else time()) is None:
            raise CellError(
                column, _("expected a time such as 2026-03-02 09:30 or 09:30, not “{text}”", text=clock[:60])
            )
        moment = datetime.combine(when, found, found.tzinfo or self.zone)
        if found.microsecond == 999_999:
            moment += timedelta(microseconds=1)
        if type(moment.tzinfo) is timezone:
            return moment
        first, second = moment.utcoffset(), moment.replace(fold=1).utcoffset()
        if first == second:
            return fixed(moment)
        if first and second and first < second:
            raise CellError(
                column, _("the clocks skipped {text}; give the logger's offset with --timezone", text=clock)
            )
        # The hour that comes twice: the second time round begins where the times stop rising.
        return fixed(moment.replace(fold=int(bool(self.last and fixed(moment) <= self.last))))

    def at(self, day: str, clock: str) -> datetime:
        """Of the next row."""
        written, when, offset = self._steady
        same_day = when == self.day and (day == written or not day)
        if when and same_day and (found := dates.read_clock(clock)) and not found.microsecond:
            moment = datetime.combine(when, found, found.tzinfo or offset)
            if type(moment.tzinfo) is timezone and (day or (self.last and moment >= self.last)):
                self.last = moment
                return moment
        self.turn_to(day)
        self.last = self._following(day, clock)
        if day != written or self.day != when:
            self._settle(day)
        return self.last

    def turn_to(self, day: str) -> None:
        """A date stands for the rows below it, even if its own row is skipped."""
        if day and (found := dates.meanings(day).get(self.order)):
            self.day = found

    def _settle(self, day: str) -> None:
        """On a day when the clocks do not change, the other rows need only their time of day read."""
        assert self.day
        midnight = datetime.combine(self.day, time(), self.zone)
        offsets = {(midnight + timedelta(hours=hours)).utcoffset() for hours in (-1, 25)}
        self._steady = day, self.day, fixed(midnight).tzinfo if len(offsets) == 1 else None

    def _following(self, day: str, clock: str) -> datetime:
        column, clock = self._when[0], "" if dates.HALF_DAY.fullmatch(clock.strip()) else clock
        if self.kind.weather and not clock and (not self.layout.sheet or len(self._when) > 1):
            raise CellError(self._when[-1], _("the reading has no date and time"))
        moment, last = self.moment(day, clock, column), self.last
        if last and not self.kind.set_up and not self.layout.is_ours:
            if abs(moment - last) > _LEAP and (self.kind.weather or "readings" in self.kind.specs()):
                text = _("the date jumps from {before} to {after}; a spreadsheet may have swapped its parts")
                raise CellError(column, text.format(before=last.date(), after=moment.date()))
            if not day and self.kind.weather and last - moment > timedelta(hours=1):
                raise CellError(column, _("the time runs backwards, and the row has no date of its own"))
        return moment


def _split_column(cells: list[str]) -> list[tuple[str, str]]:
    """The date and the time in each cell. Most begin as the one above does, and end with a time met before."""
    moments, clocks = [], dict[str, str]()
    day, start, size = "", "\n", 1
    for cell in cells:
        if not (cell[:size] == start and (clock := clocks.get(cell[size:]))):
            day, clock = _split(cell)
            start = cell.removesuffix(clocks.setdefault(clock, clock)) if clock and cell.endswith(clock) else "\n"
            size = len(start)
        moments.append((day, clock))
    return moments


@lru_cache(maxsize=64)
def _split(cell: str) -> tuple[str, str]:
    if (cell := cell.strip()) in DITTO:
        return "", ""
    return (":" not in cell and "/" not in cell and dates.serial(cell)) or dates.parts(cell)


def _joined(*cells: tuple[str, str]) -> tuple[str, str]:
    day = clock = half = ""
    for one, other in cells:
        if day and one and not other and dates.HALF_DAY.fullmatch(one):
            half = f" {one}"
        else:
            day, clock = day or one, other or clock
    return day, clock + half


def _is_apart(part: str, body: Rows, n: int) -> bool:
    """Whether the column's cells can only be read by its title."""
    cells = [cell for row in body[:200] if n < len(row) and re.search(r"\d", cell := row[n].strip())]
    if part == "zone":
        return True
    if part == "clock":
        bare = [cell for cell in cells if re.fullmatch(r"\d{1,6}([.,]\d+){0,2}", cell)]
        return 2 * len(bare) > len(cells) and not all(map(dates.serial, bare))
    return any(re.fullmatch(r"\d{1,4}", cell) for cell in cells)


def _with_parts(day: str, clock: str, row: list[str], parts: dict[int, str]) -> tuple[str, str]:
    cells = {part: cell for n, part in parts.items() if n < len(row) and (cell := row[n].strip()) and cell not in DITTO}
    marks = {"year": "年", "month": "月", "day": "日"}
    day = day or "".join(cells[part].removesuffix(mark) + mark for part, mark in marks.items() if part in cells)
    if "clock" in cells:
        figures = [cells["clock"], *(cells[part].zfill(2) for part in ("minute", "second") if part in cells)]
        clock = (":".join(figures) if len(figures) > 1 else dates.bare_clock(figures[0])) + clock  # AM or PM
    if clock and "zone" in cells:
        clock += f" {cells['zone']}"
    return unicodedata.normalize("NFKC", day), clock


def _within_month(moments: list[tuple[str, str]], year: str, month: str) -> list[tuple[str, str]]:
    """A monthly sheet names its month once, in its title. Days that run on into another month are left unread."""
    short, dated, latest = re.compile(rf"(?:0?{int(month[:-1])}[月/])?(\d\d?)日?(?: ?\(.\))?"), [], 0
    for day, clock in moments:
        if (match := short.fullmatch(day)) and int(match[1]) >= latest:
            latest = int(match[1])
            dated.append((f"{year}{month}{latest}日", clock))
        else:
            dated.append((day, clock))
    return dated

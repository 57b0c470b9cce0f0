"""Dates and times as people type them. Only the year-first order is taken: any other can be read two ways."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from functools import cache, lru_cache
from itertools import groupby
from operator import attrgetter

from fieldlog.i18n import LANGUAGES, N_, _, translate
from fieldlog.records.names import DASHES

_DATE = r"(\d{4})\s*[-/.年]\s*(\d{1,2})\s*[-/.月]\s*(\d{1,2})日?"
_CLOCK = r"(\d{1,2})[:時](\d{2})分?(?::(\d{2})(?:\.(\d{1,9}))?)?\s*(Z|[+-]\d{2}(?::?\d{2})?)?"
NOW = N_("now")
_YEARS = range(1900, 2200)


def _plain(value: object) -> str:
    return unicodedata.normalize("NFKC", str(value)).translate(DASHES).strip().upper()


def _with_dashes(text: str) -> str:
    """A number pad is quickest with 20301231."""
    return re.sub(r"^(\d{4})(\d\d)(\d\d)(?!\d)", r"\1-\2-\3", text)


def read_date(value: object) -> date:
    if isinstance(value, date):
        value = f"{value.year}-{value.month}-{value.day}"
    try:
        if (match := re.fullmatch(_DATE, _with_dashes(_plain(value)))) and int(match[1]) in _YEARS:
            return date(*map(int, match.groups()))
    except ValueError:
        pass
    raise ValueError(_("expected a date such as 2026-03-02, not “{text}”", text=str(value)[:60]))


def read_time(value: object, zone: tzinfo, day: datetime) -> datetime:
    """A time with a fixed offset. Without an offset it is in `zone`; without a date, on the same day as `day`."""
    try:
        moment = (
            value if isinstance(value, datetime) else _parse(_with_dashes(_plain(value)), day.astimezone(zone).date())
        )
        if moment.year not in _YEARS:
            raise ValueError
    except ValueError:
        text = str(value)[:60]
        raise ValueError(_("expected a time such as 2026-03-02 09:30 or 09:30, not “{text}”", text=text)) from None
    if type(moment) is not datetime:
        moment = datetime.combine(moment.date(), moment.timetz())
    if type(moment.tzinfo) is timezone:
        return moment
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone)
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            raise ValueError(_("the clocks changed at {text}; add the offset, such as +01:00", text=value))
    return fixed(moment)


def _parse(text: str, today: date) -> datetime:
    if text in (translate(NOW, code).upper() for code in LANGUAGES):
        return datetime.now(UTC)
    if not text or not (match := re.fullmatch(rf"(?:{_DATE})?[T\s]*(?:{_CLOCK})?", text)):
        raise ValueError
    year, month, day, hour, minute, second, fraction, offset = match.groups("")
    if not year and not hour:
        raise ValueError
    clock = time.fromisoformat(f"{hour:0>2}:{minute:0>2}:{second:0>2}.{fraction:0<6}{offset}")
    return datetime.combine(date(int(year), int(month), int(day)) if year else today, clock)


offset_zone = lru_cache(timezone)  # one object for each offset: times that share it are compared far faster


def fixed(moment: datetime) -> datetime:
    """With a plain offset for its zone, so that differences are elapsed time even when the clocks change."""
    return moment.replace(tzinfo=offset_zone(moment.utcoffset()))


def iso_times(moments: Iterable[datetime]) -> Iterator[str]:
    """The `isoformat` of each. A logger's days and times of day recur, so each is spelt out once."""
    day, clock = cache(date.isoformat), cache(time.isoformat)
    offset = cache(lambda zone: time(tzinfo=zone).isoformat().removeprefix("00:00:00"))
    for zone, run in groupby(moments, attrgetter("tzinfo")):
        if type(zone) is timezone:
            end = offset(zone)
            yield from (f"{day(moment.date())}T{clock(moment.time())}{end}" for moment in run)
        else:
            yield from map(datetime.isoformat, run)


def hours_between(start: datetime, end: datetime) -> Decimal:
    return Decimal((end - start) // timedelta(microseconds=1)) / 3_600_000_000


_OFFSETS: dict[tzinfo | None, tzinfo | None] = {}


def stored_time(text: str) -> datetime:
    """Times that share one object for their offset compare ten times as fast."""
    moment = datetime.fromisoformat(text)
    return datetime.combine(moment, moment.time(), _OFFSETS.setdefault(moment.tzinfo, moment.tzinfo))


def show_time(moment: datetime, zone: tzinfo) -> str:
    return moment.astimezone(zone).isoformat(" ")[:16]

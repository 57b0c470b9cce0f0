"""Dates and times as files spell them. The order of day and month is worked out for a whole file, or asked."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, time, timedelta, tzinfo
from functools import cache, lru_cache
from zoneinfo import ZoneInfo

from fieldlog.i18n import N_, _
from fieldlog.importers.options import UndecidedError
from fieldlog.records.general import read_zone
from fieldlog.records.names import DASHES
from fieldlog.records.times import offset_zone

ORDERS = {"dmy": N_("day, month, year"), "mdy": N_("month, day, year"), "ymd": N_("year, month, day")}

_AM, _PM = r"a\.? ?m\.?|午前|上午|오전|vorm\.?|dop\.?|f\.?m\.?", r"p\.? ?m\.?|午後|下午|오후|nachm\.?|odp\.?|e\.?m\.?"
YEARLESS = re.compile(r"(1[0-2]|0?[1-9])[-/月월] ?([12]\d|3[01]|0?[1-9])[日일]?(?: ?\(.\))?")  # the month first
HALF_DAY = re.compile(f"{_AM}|{_PM}", re.IGNORECASE)
_TIME_BEGINS = re.compile(
    rf"(?:(?:{_AM}|{_PM}) ?)?(?<!\d)\d{{1,2}}(?:[:h]\d\d|[時时시]| ?(?:{_AM}|{_PM})$)", re.IGNORECASE
)
_TIME = re.compile(
    rf"({_AM}|{_PM})? ?(\d{{1,2}})(?:[:h時时시] ?(\d{{1,2}})?[分분]?(?:[:' ]?(\d\d)(?:[.,](\d+))?[秒초\"]?)?)?"
    rf" ?({_AM}|{_PM})? ?(.*)",
    re.IGNORECASE,
)
_ERAS = {"令和": 2018, "r": 2018, "平成": 1988, "h": 1988, "昭和": 1925, "s": 1925}
_MONTHS = "jan feb|fév|fev mar|mär|mrz apr|avr may|mai jun|juin jul|juil aug|aoû|aou sep oct|okt nov dec|dez|déc"
_WEEKDAY = re.compile(
    r"\([^\d)]{1,9}\)|[月火水木金土日]曜日?|\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?"
    r"|^[^\W\d]{2,10}[., ]+(?=\d+[./]\d+[./]\d{4})"
)
_DATE_LAST = re.compile(
    r"(.+?),? (\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|(?:19|20)\d\d"
    r"|\d\d?[-/. ]+[^\W\d]{3,9}[-/., ]+\d{2,4}|[^\W\d]{3,9}\.? \d\d?,? \d{4})"
)
_DOTTED_TIME = re.compile(r"(.*\d[-/.]\d+),? (\d\d?\.\d\d(?:\.\d\d)?)")
_BARE_HOUR = re.compile(r"(\d{1,4}[-/.]\d\d?[-/.]\d{2,4}|\d{4}[-/.]\d\d?[-/.]\d)[ T:_]([01]?\d|2[0-4])")
_NO_DAY = re.compile(r"1899[-/]12[-/]3[01]|1900[-/]0?1[-/]0?[01]|3[01][./]12[./]1899|12/3[01]/1899")
_OFFSET = re.compile(r"(?:GMT|UTC?) ?([+-]) ?(\d{1,2})(?::?(\d\d))?(?![\d.])", re.IGNORECASE)
_NAMED_HOURS = {"UTC": 0, "GMT": 0, "Z": 0, "JST": 9, "KST": 9, "SGT": 8, "CET": 1, "CEST": 2}
_NAMED_HOURS |= {"PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "CDT": -5, "EST": -5, "EDT": -4}
# As Windows names them, which keeps "Standard" all summer.
_NAMED_ZONES = {
    "Pacific": "America/Los_Angeles",
    "Mountain": "America/Denver",
    "Central": "America/Chicago",
    "Eastern": "America/New_York",
    "Tokyo": "Asia/Tokyo",
    "Japan": "Asia/Tokyo",
    "Korea": "Asia/Seoul",
    "China": "Asia/Shanghai",
}
_SERIAL, _SERIAL_EPOCH = re.compile(r"([2-7]\d{4}|0)([.,]\d+)?"), date(1899, 12, 30)
_UNIX_TIME, _UNIX_EPOCH = re.compile(r"1[4-9]\d{8}(\d{3}|\.\d+)?"), date(1970, 1, 1)
_RUN_TOGETHER = re.compile(r"(20\d{6})[ T_]?(\d\d|\d{4}|\d{6})")
_ISO_CLOCK = re.compile(r"([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](Z|\+0[0-9]:00)?")


def parts(cell: str) -> tuple[str, str]:
    """The date and the time in a cell; either may be empty."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(DASHES)
    if cell[10:11] in (" ", "T") and cell[13:14] == ":" and cell[9].isdigit() and cell[0] < "A" and cell[:4] != "1899":
        return cell[:10], cell[11:]  # the common case, without a search
    return _searched_parts(cell)


@lru_cache(maxsize=4096)
def _searched_parts(cell: str) -> tuple[str, str]:
    cell = (
        cell.lstrip("='\"#$*@>[").removesuffix("]").removesuffix('"')
    )  # put there to stop a spreadsheet from reading it
    if not (found := _TIME_BEGINS.search(cell)):
        if hour := _BARE_HOUR.fullmatch(cell):
            return hour[1], f"{hour[2]}:00"
        dotted = _DOTTED_TIME.fullmatch(cell)
        return (dotted[1], dotted[2].replace(".", ":")) if dotted else (cell, "")
    day, clock = cell[: found.start()].rstrip(" T,_-@/;").removesuffix(" at"), cell[found.start() :]
    if " " in clock and (last := _DATE_LAST.fullmatch(clock)):
        day, clock = f"{day} {last[2]}".strip(), last[1]
    return "" if _NO_DAY.fullmatch(day) else day, clock  # a spreadsheet's day zero stands before a time alone


def bare_clock(cell: str) -> str:
    """A time of day without its colons, as in 9, 930, 093000 or 9.30, with them."""
    match = re.fullmatch(r"(\d\d??)(?:\.?(\d\d)(?:\.?(\d\d))?)?", unicodedata.normalize("NFKC", cell))
    return ":".join(filter(None, match.groups())) + "時" * (not match[2]) if match else cell


def serial(cell: str) -> tuple[str, str] | None:
    """A spreadsheet's count of days or fraction of one, a Unix time, or digits run together, as a date and a time."""
    if _UNIX_TIME.fullmatch(cell):
        day, clock = _counted(_UNIX_EPOCH, int(cell[:10]))
        return day, f"{clock}Z"
    if _SERIAL.fullmatch(cell):
        day, clock = _counted(_SERIAL_EPOCH, round(float(cell.replace(",", ".")) * 86400))
        return day * (cell[0] != "0"), clock * (cell[0] == "0" or len(cell) > 5)
    return (match[1], bare_clock(match[2])) if (match := _RUN_TOGETHER.fullmatch(cell)) else None


def _counted(epoch: date, seconds: int) -> tuple[str, str]:
    return _day_text(epoch, seconds // 86400), _clock_text(seconds % 86400)


@lru_cache
def _day_text(epoch: date, days: int) -> str:
    return str(epoch + timedelta(days))


@cache
def _clock_text(seconds: int) -> str:
    return str(time(*divmod(seconds // 60, 60), seconds % 60))


def _year(digits: str) -> int:
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 70 else 1900)


@lru_cache(maxsize=8192)
def meanings(text: str) -> dict[str, date]:
    """What a date would be in each order. One that can be read only one way means the same in all."""
    text = _WEEKDAY.sub("", text.lower()).replace("元年", "1年").strip(" ,.")
    plain: tuple[int, ...] | None = None
    if match := re.fullmatch(rf"({'|'.join(_ERAS)})\.? ?(\d{{1,2}})[年./-] ?(\d{{1,2}})[月./-] ?(\d{{1,2}})日?", text):
        plain = _ERAS[match[1]] + int(match[2]), int(match[3]), int(match[4])
    elif match := re.fullmatch(r"(\d{4})(?:[-/.年년] ?(\d{1,2})[-/.月월] ?(\d{1,2})[日일]?|(\d\d)(\d\d))", text):
        plain = tuple(int(each) for each in match.groups() if each)
    elif (month := _month_in(text)) and len(numbers := re.findall(r"\d+", text)) == 2:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        plain = _year(year), month, int(day)
    candidates: dict[str, tuple[int, ...] | None] = dict.fromkeys(ORDERS, plain)
    if not plain and (match := re.fullmatch(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d\d|\d{4})", text)):
        first, _gap, middle, last = match.groups()
        candidates = {"dmy": (_year(last), int(middle), int(first)), "mdy": (_year(last), int(first), int(middle))}
        if len(first) == len(last) == 2:
            candidates["ymd"] = _year(first), int(middle), int(last)
    return {order: found for order, each in candidates.items() if each and (found := _real(*each))}


def _month_in(text: str) -> int | None:
    if not re.fullmatch(r"[\d\W]*(?:(?:st|nd|rd|th) )?[^\W\d]{3,9}[\d\W]*(?:(?:st|nd|rd|th)[\d\W]*)?", text):
        return None
    return next((n for n, names in enumerate(_MONTHS.split(), 1) if re.search(rf"(?<![a-z])({names})", text)), None)


def _real(*numbers: int) -> date | None:
    try:
        return date(*numbers) if 1950 <= numbers[0] < 2200 else None
    except ValueError:
        return None


def order_of(texts: Iterable[str], latest_year: int | None) -> str:
    """The order that reads the most of these dates. A two-digit year is not taken to lie past `latest_year`."""
    read = {text: found for text in texts if (found := meanings(text))}

    def fits(day: date | None) -> bool:
        return bool(day and (latest_year is None or day.year <= latest_year))

    scores = {order: sum(fits(found.get(order)) for found in read.values()) for order in ORDERS}
    best = [order for order in ORDERS if scores[order] == max(scores.values())]
    for text, found in read.items():
        if len(days := {found[order]: order for order in best if order in found}) > 1:
            ways = ", ".join(f"{day} ({order})" for day, order in days.items())
            said = _("The date “{text}” could be {ways}.", text=text, ways=ways)
            raise UndecidedError(said, "date_order", best)
    return best[0]


def order_in(title: str) -> str | None:
    """The order that a title spells out, as in "Time (DD/MM/YYYY)"."""
    match = re.search(r"\b([dmy])\1*[-/.]([dmy])\2*[-/.]([dmy])\3*\b", title.lower())
    return order if match and (order := "".join(match.groups())) in ORDERS else None


def read_day(text: str, order: str) -> date:
    if day := meanings(text).get(order):
        return day
    if meanings(text):
        raise ValueError(_("“{text}” is no date in the order {order}", text=text[:60], order=order))
    raise ValueError(_("expected a date such as 2026-03-02, not “{text}”", text=text[:60]))


@lru_cache(maxsize=100_000)
def read_clock(text: str) -> time | None:
    """With its own zone, if it states one. 24:00 is given as `time.max`."""
    if match := _ISO_CLOCK.fullmatch(text):  # a logger that runs by the second has 86,400 of them
        found = time.fromisoformat(text)
        return found.replace(tzinfo=offset_zone(found.utcoffset())) if match[2] else found
    if not (match := _TIME.fullmatch(text.removesuffix(" Uhr"))):
        return None
    before, hours, minutes, seconds, fraction, after, rest = match.groups("")
    hour, half = int(hours), before or after
    zone = zone_in(f"UTC{rest}" if rest[:1] in ("+", "-") else rest) if rest else None
    if (rest and not zone) or (half and hour > 12 and re.fullmatch(_AM, half, re.IGNORECASE)):
        return None
    if half and hour <= 12:
        hour = hour % 12 + (12 if re.fullmatch(_PM, half, re.IGNORECASE) else 0)
    figures = int(minutes or 0), int(seconds or 0), int(fraction[:6].ljust(6, "0"))
    if hour == 24 and not any(figures):
        return time.max.replace(tzinfo=zone)
    try:
        return time(hour, *figures, tzinfo=zone)
    except ValueError:
        return None


def zone_in(text: str, *, names: bool = True) -> tzinfo | None:
    """The offset that `text` states, or else the zone that it names."""
    if (match := _OFFSET.search(text.translate(DASHES))) and int(match[2]) <= 14 and int(match[3] or 0) < 60:
        return offset_zone(int(f"{match[1]}1") * timedelta(hours=int(match[2]), minutes=int(match[3] or 0)))
    if not names:
        return None
    if match := re.search(rf"(?<!\w )\b({'|'.join(_NAMED_ZONES)}) (Standard|Daylight) Time", text):
        return ZoneInfo(_NAMED_ZONES[match[1]])
    if match := re.search(rf"(?<![A-Za-z])({'|'.join(_NAMED_HOURS)})(?![A-Za-z])", text):
        return offset_zone(timedelta(hours=_NAMED_HOURS[match[1]]))
    for name in re.findall(r"\b(?:Africa|America|Asia|Australia|Europe|Pacific)/[A-Za-z_/]+", text):
        try:
            return read_zone(name)
        except ValueError:
            continue
    return None

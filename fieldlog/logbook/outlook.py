"""The questions that depend on the clock: may we work now, and what is about to fall due?"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.logbook.shelf import Shelf
from fieldlog.records import AnyEntry, Record, shown
from fieldlog.records.coating import Climate, System, zone_name
from fieldlog.records.general import Instrument, Person
from fieldlog.records.laminating import Lot, Mix, Shop
from fieldlog.records.names import key
from fieldlog.rules.coating.board import Row
from fieldlog.rules.findings import Verdict, worst
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.survey import awaited
from fieldlog.rules.weather import shelf_life
from fieldlog.store import queries
from fieldlog.store.lines import microseconds

_RECENT, _NOTICE, _SOON = timedelta(hours=24), timedelta(days=30), timedelta(hours=48)
_LAPSING: dict[type[Record], str] = {
    Person: "expires",
    Instrument: "calibrated_until",
    System: "approval_expires",
    Lot: "expires",
}


class Weather(NamedTuple):
    """A zone's or a bay's latest reading, as an answer to "may we work now?"."""

    entry: AnyEntry
    place: str
    verdict: Verdict
    why: str
    trend: Sequence[Decimal]  # air temperatures of the last day, oldest first


class Reminder(NamedTuple):
    text: str
    entry: AnyEntry | None = None
    kind: str = ""  # with `fields`, the entry that is due
    fields: Mapping[str, str] = {}


def duration(span: timedelta) -> str:
    minutes = max(0, span // timedelta(minutes=1))
    if minutes < 120:
        return _("{count} min", count=minutes)
    return _("{count} h", count=minutes // 60) if minutes < 48 * 60 else _("{count} days", count=minutes // 1440)


def weather(shelf: Shelf, now: datetime) -> list[Weather]:
    ledger, recent = Ledger(shelf), queries.Filter([Climate.kind, Shop.kind], end=microseconds(now))
    start = microseconds(now - _RECENT)
    rows = queries.newest(shelf.store, shelf.mark, queries.Filter(recent.kinds, start=start, end=recent.end), 3000)
    places: dict[tuple[str, str], list[AnyEntry]] = {}
    for entry in shelf.decoded(rows or queries.newest(shelf.store, shelf.mark, recent, 1)):
        record = entry.record
        place = (key(record.space), key(record.block)) if isinstance(record, Climate) else (entry.topic, "")
        if place in places or (place[0], "") not in places:  # a later reading of the whole space speaks for its blocks
            places.setdefault(place, []).append(entry)
    return [_answer(ledger, readings, now) for readings in places.values()]


def _answer(ledger: Ledger, readings: list[AnyEntry], now: datetime) -> Weather:
    tied = [each for each in readings if each.at == readings[0].at]
    finding = worst(finding for each in tied for finding in judge(ledger, each))
    latest = next((each for each in tied if finding in judge(ledger, each)), tied[0])
    record, coating = latest.record, isinstance(latest.record, Climate)
    rule = ledger.pack.rules["pspc.work.climate" if coating else "frp.work.climate"]
    figures = " ".join(filter(None, (shown(record, name, ledger.zone) for name in ("air_temp", "rh"))))
    age = _("{age} ago", age=duration(now - latest.at))
    if now - latest.at > shelf_life(rule):
        verdict, why = Verdict.OPEN, _("Take a new reading: the last was {age}.", age=age)
    elif finding and finding.verdict != Verdict.PASS:
        answer = _("Do not start.") if finding.verdict.blocks else _("Work may go on.")
        verdict, why = finding.verdict, f"{answer} {finding.message} ({age})"
    else:
        verdict, why = Verdict.PASS, f"{_('Work may go on.')} {figures} ({age})"
    place = record.zone if isinstance(record, Climate) else latest.fields["place"]
    return Weather(latest, place, verdict, why, [each.fields["air_temp"] for each in reversed(readings)])


def windows(rows: Iterable[Row], now: datetime) -> Iterator[Reminder]:
    """Overcoating windows, the one that closes soonest first."""
    due = []
    for row in rows:
        if not row.window:
            continue
        number, opens, closes = row.window[0], *(each and datetime.fromisoformat(each) for each in row.window[1:])
        if closes and closes < now:
            text = _("{zone}: the window for coat {number} closed {time} ago.")
            moment = closes
        elif opens and now < opens <= now + _SOON:
            text, moment = _("{zone}: coat {number} may go on in {time}."), opens
        elif closes and closes <= now + _SOON:
            text, moment = _("{zone}: coat {number} must go on within {time}."), closes
        else:
            continue
        said = text.format(zone=zone_name(row.space, row.block), number=number, time=duration(abs(moment - now)))
        fields = {"space": row.space, "block": row.block or "", "type": "full", "number": str(number)}
        due.append((abs(moment - now), Reminder(said, None, "coat", fields)))
    return (reminder for _span, reminder in sorted(due, key=lambda pair: pair[0]))


def open_mixes(ledger: Ledger, now: datetime) -> Iterator[Reminder]:
    for entry in reversed(ledger.all(Mix)):
        mix, lot = entry.record, ledger.named(Lot, entry.record.resin)
        if mix.used_at or not lot or lot.pot_life_min is None:
            continue
        left = mix.at + timedelta(minutes=float(lot.pot_life_min)) - now
        if left >= timedelta(0):
            yield Reminder(_("Mix {code}: {time} of pot life left.", code=mix.code, time=duration(left)), entry)
        elif left > -timedelta(hours=2):
            yield Reminder(
                _("Mix {code}: its pot life ran out {time} ago.", code=mix.code, time=duration(-left)), entry
            )


def lapsing(ledger: Ledger, now: datetime) -> Iterator[Reminder]:
    """Certificates, calibrations and lots within a month of their date, unless they have been renewed."""
    today = ledger.day(now)
    for kind, field in _LAPSING.items():
        last: dict[str, tuple[date, AnyEntry]] = {}
        for entry in ledger.all(kind):
            name, day = key(entry.record.called), getattr(entry.record, field)
            if day and (name not in last or day > last[name][0]):
                last[name] = day, entry
        for day, entry in last.values():
            if abs(day - today) <= _NOTICE:
                text = _("{kind} {name}: lapsed on {day}.") if day < today else _("{kind} {name}: valid until {day}.")
                yield Reminder(text.format(kind=_(kind.heading), name=entry.record.called, day=day), entry)


def planned_visits(ledger: Ledger) -> Iterator[Reminder]:
    for entry in awaited(ledger):
        point = ledger.pack.tables["attendance"][entry.record.point].title
        yield Reminder(_("Surveyor planned for {time}: {point}.", time=ledger.time(entry.at), point=point), entry)

"""The questions that depend on the clock: may we work now, and what is about to fall due?"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.logbook.reading.repository import Repository
from fieldlog.records import KINDS, AnyEntry, Record, shown, summary
from fieldlog.records.coating import Climate, Coat, Surface
from fieldlog.records.general import Instrument, Person
from fieldlog.records.laminating import Lot, Mix, Shop
from fieldlog.records.names import key
from fieldlog.records.spaces import System
from fieldlog.rules.board import Row
from fieldlog.rules.coating.climate import MAKER
from fieldlog.rules.findings import Verdict, worst
from fieldlog.rules.headroom import crossing, cure_for
from fieldlog.rules.judge import blocking, judge
from fieldlog.rules.laminating.usage import buckets_of
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule
from fieldlog.rules.survey import awaited
from fieldlog.rules.weather import covers, in_force, shelf_life
from fieldlog.store import queries
from fieldlog.store.lines import microseconds

_RECENT, _NOTICE, _SOON = timedelta(hours=24), timedelta(days=30), timedelta(hours=48)
_UNFINISHED = timedelta(days=3)  # an older job with no end is a gap in the record, which the status lists
_UNFIT = ("pspc.climate.rh", "pspc.climate.dew-margin")
_LONGEST_JOB = timedelta(hours=12)
_LAPSING: list[tuple[type[Record], str]] = [
    (Person, "expires"),
    (Instrument, "calibrated_until"),
    (System, "approval_expires"),
    (Lot, "expires"),
    (Lot, "certificate_expires"),
]


class Weather(NamedTuple):
    """A zone's or a bay's latest reading, as an answer to "may we work now?"."""

    entry: AnyEntry
    place: str
    verdict: Verdict
    why: str
    trend: Sequence[Decimal]  # air temperatures of the last day, oldest first
    forecast: str = ""  # where the trend will cross a limit


class Reminder(NamedTuple):
    text: str
    entry: AnyEntry | None = None
    kind: str = ""  # with `fields`, the entry that is due
    fields: Mapping[str, str] = {}


class Job(NamedTuple):
    """Work that was logged at its start."""

    entry: AnyEntry
    text: str
    needs_form: bool  # its result is still to be given, or it can hardly be ending only now


def duration(span: timedelta, *, up: bool = False) -> str:
    """Rounded down, or `up`: whichever is safe."""

    def count(unit: timedelta) -> int:
        return max(0, -(-span // unit) if up else span // unit)

    if (minutes := count(timedelta(minutes=1))) < 120:
        return _("{count} min", count=minutes)
    if minutes < 6 * 60 and minutes % 60:
        return f"{_('{count} h', count=minutes // 60)} {_('{count} min', count=minutes % 60)}"
    if (hours := count(timedelta(hours=1))) <= 48:
        return _("{count} h", count=hours)
    return _("{count} days", count=count(timedelta(days=1)))


def weather(repository: Repository, now: datetime) -> list[Weather]:
    ledger, recent = Ledger(repository), queries.Filter([Climate.kind, Shop.kind], end=microseconds(now))
    start = microseconds(now - _RECENT)
    rows = queries.newest(
        repository.store, repository.mark, queries.Filter(recent.kinds, start=start, end=recent.end), 3000
    )
    places: dict[tuple[str, str], list[AnyEntry]] = {}
    for entry in repository.readable(rows or queries.newest(repository.store, repository.mark, recent, 1)):
        record, lapsed = entry.record, now - entry.at > shelf_life(_climate_rule(ledger, entry))
        place = (key(record.space), key(record.block)) if isinstance(record, Climate) else (entry.topic, "")
        if place in places or not (lapsed and (place[0], "") in places):  # the space's later reading speaks for it
            places.setdefault(place, []).append(entry)
    return [_answer(ledger, readings, now) for readings in places.values()]


def _climate_rule(ledger: Ledger, reading: AnyEntry) -> Rule:
    return ledger.pack.rules["pspc.work.climate" if isinstance(reading.record, Climate) else "frp.work.climate"]


def _answer(ledger: Ledger, readings: list[AnyEntry], now: datetime) -> Weather:
    """As work that began there now would be judged."""
    record = readings[0].record
    starting = record.holding(vars(record) | {"at": now})
    counted = in_force(ledger, type(record), starting, _climate_rule(ledger, readings[0]))[::-1]
    findings = [finding for each in counted for finding in judge(ledger, each) if finding.verdict != Verdict.PASS]
    finding = worst(findings)
    own = [each for each in counted if covers(each, record)]
    latest = next((each for each in counted if finding in judge(ledger, each)), own[0] if own else readings[0])
    age = _("{age} ago", age=duration(now - latest.at))
    if not own and not (finding and finding.verdict == Verdict.FAIL):
        verdict, why = Verdict.OPEN, _("Take a new reading: the last was {age}.", age=age)
    elif finding:
        stopped_by = {each.rule for each in findings if each.verdict.blocks}
        answer = _("Do not paint.") if stopped_by == {MAKER} else _("Do not start.")
        unfit = dict.fromkeys(each.message for each in findings if each.rule in _UNFIT)
        if unfit and not stopped_by:  # outside PSPC these only warn, but paint fails on damp steel there too
            said = [_("Painting is not advised."), *unfit]
        else:
            said = [answer if stopped_by else _("Work may go on."), finding.message]
        said.append(cure_for(ledger, latest.record))
        verdict, why = finding.verdict, f"{' '.join(filter(None, said))} ({age})"
        if stopped_by and latest.at < readings[0].at and not blocking(ledger, readings[0]):
            minutes = _climate_rule(ledger, latest)["round_minutes"]
            text = _("The later reading passes, but is of the same round. Read again after {time}.")
            why += " " + text.format(time=ledger.time(latest.at + timedelta(minutes=float(minutes) + 1))[-5:])
    else:
        figures = " ".join(filter(None, (shown(latest.record, name, ledger.zone) for name in ("air_temp", "rh"))))
        verdict, why = Verdict.PASS, f"{_('Work may go on.')} {figures} ({age})"
    place = record.zone if isinstance(record, Climate) else readings[0].fields["place"]
    trend, forecast = [each.fields["air_temp"] for each in reversed(readings)], ""
    # A job that starts now is covered by this reading for as long as the reading lasts.
    horizon = now + shelf_life(_climate_rule(ledger, readings[0]))
    if not verdict.blocks and (found := crossing(ledger, readings[::-1], horizon)):
        text = (
            _("At this rate {what} at about {time}.")
            if found[0] > now
            else _("At this rate {what} by now. Take a reading.")
        )
        forecast = text.format(what=found[1], time=ledger.time(found[0])[-5:])
    return Weather(latest, place, verdict, why, trend, forecast)


def jobs_under_way(repository: Repository, now: datetime) -> Iterator[Job]:
    kinds = [name for name, kind in KINDS.items() if "until" in kind.specs()]
    recent = queries.Filter(kinds, start=microseconds(now - _UNFINISHED), end=microseconds(now))
    ledger = Ledger(repository)
    for entry in repository.decoded(queries.newest(repository.store, repository.mark, recent, None)):
        if entry.record.is_under_way:
            what = f"{_(entry.record.heading)} {summary(entry.record, ledger.zone)}"
            text = _("{job}: begun {age} ago", job=what, age=duration(now - entry.at))
            yield Job(entry, text, isinstance(entry.record, Surface) or now - entry.at > _LONGEST_JOB)


def windows(rows: Iterable[Row], now: datetime) -> Iterator[Reminder]:
    """Overcoating windows, the one that closes soonest first."""
    due = []
    for row in rows:
        if not (window := row.window):
            continue
        opens, closes = (each and datetime.fromisoformat(each) for each in (window.opens, window.closes))
        if closes and closes < now:
            text, moment = _("{zone}: the window for coat {number} closed {time} ago."), closes
        elif opens and now < opens <= now + _SOON:
            text, moment = _("{zone}: coat {number} may go on in {time}."), opens
        elif closes and closes <= now + _SOON:
            text, moment = _("{zone}: coat {number} must go on within {time}."), closes
        else:
            continue
        span = abs(moment - now)
        said = text.format(zone=row.subject, number=window.number, time=duration(span, up=moment is opens))
        due.append((span, Reminder(said, None, Coat.kind, {**row.place, **window.fields})))
    return (reminder for _span, reminder in sorted(due, key=lambda pair: pair[0]))


def open_mixes(ledger: Ledger, now: datetime) -> Iterator[Reminder]:
    for entry in reversed(ledger.all(Mix)):
        mix, lot = entry.record, ledger.named(Lot, entry.record.resin)
        if mix.used_at or mix.metered or mix.discarded or not lot or lot.pot_life_min is None:
            continue
        layup = ledger.current(mix.layup)
        if layup and (not layup.record.is_under_way or buckets_of(ledger, layup)[-1:] != [entry]):
            continue  # the next bucket, or the end of the lay-up, says that it was used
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
    for kind, field in _LAPSING:
        last: dict[str, tuple[date, AnyEntry]] = {}
        for entry in ledger.all(kind):
            name, day = key(entry.record.called), getattr(entry.record, field)
            if day and not entry.record.is_discarded and (name not in last or day > last[name][0]):
                last[name] = day, entry
        for day, entry in last.values():
            if abs(day - today) <= _NOTICE:
                text = _("{kind} {name}: lapsed on {day}.") if day < today else _("{kind} {name}: valid until {day}.")
                what = kind.label("certificate") if field == "certificate_expires" else _(kind.heading)
                yield Reminder(text.format(kind=what, name=entry.record.called, day=day), entry)


def planned_visits(ledger: Ledger) -> Iterator[Reminder]:
    for entry in awaited(ledger):
        point = shown(entry.record, "point", ledger.zone)
        yield Reminder(_("Surveyor planned for {time}: {point}.", time=ledger.time(entry.at), point=point), entry)

"""Tells what a file brings from what the logbook holds already, as loggers export everything each time."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from functools import cache, partial
from operator import itemgetter

from fieldlog.logbook.writing.intake import Intake, Pending
from fieldlog.logbook.writing.series import Series
from fieldlog.records import AnyEntry, Record
from fieldlog.records.coating import Dft
from fieldlog.records.housekeeping import Import
from fieldlog.records.names import key
from fieldlog.store import queries

_ASIDE = ("at", "by", "instrument", "note")  # a repeat is one, whoever imports it
_SECOND = 10**6  # a spreadsheet keeps no finer time
_RUN = 3  # readings in a row that are no coincidence


def _standing(intake: Intake) -> set[str | None]:
    """The batches that count. Corrected and voided entries do, so that a repeat does not bring them back."""
    return {None, *(each.id for each in intake.ledger.all(Import))}


@cache
def _telling(kind: type[Record]) -> list[str]:
    return [name for name, spec in kind.specs().items() if not (name in _ASIDE or spec.auto)]


def _plain(value: Hashable) -> Hashable:
    """As a spreadsheet would give it back."""
    return (
        key(value) if isinstance(value, str) else value.replace(microsecond=0) if isinstance(value, datetime) else value
    )


def _content(record: Record, imported: datetime | None, but: Sequence[str] = ()) -> tuple[Hashable, ...]:
    """A row with no time of its own takes that at which it is `imported`, which says nothing about it."""
    values = record.__dict__
    said = (values[name] for name in _telling(type(record)) if name not in but)
    return tuple(map(_plain, (None if record.at == imported else record.at, *said)))


def _held(entry: AnyEntry) -> tuple[Hashable, ...]:
    return _content(entry.record, entry.recorded if entry.batch else None)


def only_new(intake: Intake, kind: type[Record], rows: list[Pending], *, timed: bool) -> list[Pending]:
    """`timed` says that each reading of a film set had a time of its own."""
    if not rows or kind.named_by:
        return rows
    repository, now, standing = intake.repository, intake.clock.now, _standing(intake)
    filed = queries.ever_filed(
        repository.store, repository.mark, kind.kind, {each.record.topic(each.links) for each in rows}
    )
    earlier = [each for each in repository.readable(filed) if each.batch in standing]
    held = Counter(content for _origin, content in {(e.origin, _held(e)) for e in earlier})
    new = []
    for row in rows:
        if not held[content := _content(row.record, now)]:
            new.append(row)
        else:
            held[content] -= 1
            if kind is Dft:
                earlier.remove(next(e for e in earlier if _held(e) == content))
    return _new_thicknesses(intake, earlier, new, timed=timed) if kind is Dft else new


def _new_thicknesses(intake: Intake, earlier: list[AnyEntry], rows: list[Pending], *, timed: bool) -> list[Pending]:
    """A gauge's batch grows: of a set that carries on an imported one, only the rest is new."""

    def batch(record: Record, now: datetime) -> Hashable:
        when, *rest = _content(record, now, ("readings",))
        return intake.ledger.day(record.at) if timed else when, *rest

    held: dict[Hashable, list[Decimal]] = {}
    for entry in sorted((each for each in earlier if each.batch and not each.amends), key=lambda each: each.recorded):
        held.setdefault(batch(entry.record, entry.recorded), []).extend(entry.fields["readings"])
    new = []
    for row in rows:
        readings = list(vars(row.record)["readings"])
        known = _overlap(held.pop(batch(row.record, intake.clock.now), []), readings)
        if known < len(readings):
            row.record = row.record.load(row.record.dump() | {"readings": row.record.dump()["readings"][known:]})
            new.append(row)
    return new


def _overlap(held: list[Decimal], readings: list[Decimal]) -> int:
    """How many of the first `readings` are among those `held`."""
    for start in (n for n, each in enumerate(held) if each == readings[0]):
        count = min(len(held) - start, len(readings))
        if held[start : start + count] == readings[:count] and (count >= _RUN or count == len(held)):
            return count
    return 0


def new_weather(intake: Intake, kind: type[Record], logged: Sequence[Series]) -> list[Series]:
    """No place has two like readings at one moment, so a file's own repeats are left out too."""
    by_topic = defaultdict[str, list[Series]](list)
    for series in logged:
        by_topic[series.topic].append(series)
    return [new for together in by_topic.values() for new in _new_at_one_place(intake, kind, together) if new]


def _new_at_one_place(intake: Intake, kind: type[Record], logged: list[Series]) -> Iterator[Series]:
    names = [name for name in _telling(kind) if name not in kind.links()]  # the topic stands for those
    times = [at for series in logged for at in series.times]
    held = _held_weather(intake, kind, logged[0].topic, (min(times) - _SECOND, max(times) + _SECOND), names)
    if not held and len(set(times)) == len(times):
        yield from logged
        return
    seen = set()
    for series in logged:
        kept = []
        said = zip(*(map(cache(_plain), series.column(name)) for name in names), strict=True)
        for at, values in zip(series.times, said, strict=True):
            kept.append(new := (at // _SECOND, *values) not in held and (at, values) not in seen)
            if new:
                seen.add((at, values))
        yield series.only(kept)


def _held_weather(
    intake: Intake, kind: type[Record], topic: str, span: tuple[int, int], names: list[str]
) -> set[tuple[Hashable, ...]]:
    """The second and the values of each reading. Whole entries would take several times as long to decode."""

    def loaded(name: str, stored: object) -> Hashable:
        try:
            return stored if stored is None else _plain(kind.specs()[name].load(stored))
        except (TypeError, ArithmeticError):
            return stored  # altered, which `verify` reports; it is like no reading

    repository, standing = intake.repository, _standing(intake)
    rows = [
        row
        for row in queries.ever_said(repository.store, repository.mark, kind.kind, topic, span, names)
        if row[2] in standing
    ]
    columns = (map(cache(partial(loaded, name)), map(itemgetter(n), rows)) for n, name in enumerate(names, 3))
    return set(zip((row[0] // _SECOND for row in rows), *columns, strict=True))

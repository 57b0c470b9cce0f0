"""Tells what a file brings from what the logbook holds already, as loggers export everything each time."""

from collections import Counter
from collections.abc import Hashable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from fieldlog.logbook.intake import Intake, Pending
from fieldlog.records import AnyEntry, Record
from fieldlog.records.coating import Dft
from fieldlog.records.housekeeping import Import
from fieldlog.records.names import key
from fieldlog.store import queries

_ASIDE = ("at", "by", "instrument", "note")  # a repeat is one, whoever imports it
_RUN = 3  # readings in a row that are no coincidence


def _earlier(intake: Intake, kind: type[Record], new: Sequence[Pending]) -> list[AnyEntry]:
    """Corrected and voided entries too, so that a repeat does not bring them back; but not those of a voided import."""
    shelf = intake.shelf
    topics = {each.record.topic(each.links) for each in new}
    times = [each.record.at for each in new]
    span = (min(times), max(times) + timedelta(seconds=1)) if kind.weather else None
    standing = {each.id for each in intake.ledger.all(Import)}
    rows = queries.ever_filed(shelf.store, shelf.mark, kind.kind, topics, span)
    return [each for each in shelf.decoded(rows) if not each.batch or each.batch in standing]


def _plain(value: Hashable) -> Hashable:
    """As a spreadsheet would give it back."""
    return (
        key(value) if isinstance(value, str) else value.replace(microsecond=0) if isinstance(value, datetime) else value
    )


def _content(record: Record, imported: datetime | None, but: Sequence[str] = ()) -> tuple[Hashable, ...]:
    """A row with no time of its own takes that at which it is `imported`, which says nothing about it."""
    values = record.__dict__
    said = (values[name] for name, spec in record.specs().items() if not (name in _ASIDE or name in but or spec.auto))
    return tuple(map(_plain, (None if record.at == imported else record.at, *said)))


def _held(entry: AnyEntry) -> tuple[Hashable, ...]:
    return _content(entry.record, entry.recorded if entry.batch else None)


def only_new(intake: Intake, kind: type[Record], rows: list[Pending], *, timed: bool) -> list[Pending]:
    """`timed` says that each reading of a film set had a time of its own."""
    if not rows or kind.named_by:
        return rows
    earlier, now = _earlier(intake, kind, rows), intake.clock.now
    if kind.weather and not earlier and len({each.record.at for each in rows}) == len(rows):
        return rows
    held = Counter(content for _origin, content in {(e.origin, _held(e)) for e in earlier})
    new = []
    for row in rows:
        if not held[content := _content(row.record, now)]:
            new.append(row)
            held[content] = int(kind.weather)  # no place has two like readings at one moment
        elif not kind.weather:
            held[content] -= 1
            if kind is Dft:
                earlier.remove(next(e for e in earlier if _held(e) == content))
    return _new_readings(intake, earlier, new, timed=timed) if kind is Dft else new


def _new_readings(intake: Intake, earlier: list[AnyEntry], rows: list[Pending], *, timed: bool) -> list[Pending]:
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

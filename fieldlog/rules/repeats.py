"""Entries that look like one job typed twice, under different times or labels. Those that are just alike are twins."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry, Record
from fieldlog.rules.ledger import Ledger, R
from fieldlog.rules.requirements import Gap, lost_with

# Two typings of one job may differ in these.
_LABELS = ("at", "until", "coat", "extent", "instrument", "job", "outside_patch")


def at_once(one: Record, other: Record) -> bool:
    """Whether two jobs share most of the shorter one's time."""
    shared = min(one.finished, other.finished) - max(one.at, other.at)
    return shared * 2 > min(one.finished - one.at, other.finished - other.at)


def _said(entry: AnyEntry) -> Hashable:
    values: dict[str, Any] = vars(entry.record)
    timeless = tuple(each for each in entry.record.observation if each[0] not in _LABELS)
    return timeless, values.get("location"), values.get("pins")


def repeats(entries: Iterable[Entry[R]], said_by: Callable[[Entry[R]], Hashable] = _said) -> dict[Entry[R], Entry[R]]:
    """Each that says just what an earlier one does, with that one. Jobs that follow one another are two jobs."""
    last: dict[Hashable, Entry[R]] = {}
    found = {}
    for entry in entries:
        earlier = last.get(said := said_by(entry))
        if earlier and (entry.record.finished == entry.at or at_once(earlier.record, entry.record)):
            found[entry] = earlier
        last[said] = entry
    return found


def typed_twice(ledger: Ledger, entry: AnyEntry, earlier: AnyEntry) -> Gap:
    text = _("{entry} ({time}) repeats that of {earlier}. Void it, or tell the two apart with a note.")
    said = text.format(entry=_(entry.record.heading), time=ledger.time(entry.at), earlier=ledger.time(earlier.at))
    return Gap(said, about=entry, lost=lost_with(entry, "twice"))

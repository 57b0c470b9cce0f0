"""All that a rule may know of the logbook: its current entries, by kind, name, place and time."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import wraps
from operator import attrgetter
from typing import Any, Protocol, TypeVar, cast

from fieldlog.records import AnyEntry, Entry, Record
from fieldlog.records.coating import InZone, Space, zone_topic
from fieldlog.records.general import Ship
from fieldlog.records.names import key
from fieldlog.records.times import show_time
from fieldlog.rules.pack import Pack

R = TypeVar("R", bound=Record)
F = TypeVar("F", bound=Callable[..., Any])

Source = tuple[str, str | None]  # a kind, and the head of a topic or None for every topic
AMENDMENTS: Source = ("amendments", None)  # changed by any correction or voiding
in_order = attrgetter("order")


class Shelves(Protocol):
    """Entries that are neither corrected nor voided, in observation order."""

    @property
    def ship(self) -> Entry[Ship]: ...

    @property
    def pack(self) -> Pack: ...

    def entries(self, kind: str, topic: str, *, prefix: bool = False) -> Sequence[AnyEntry]: ...

    def during(self, kind: str, topic: str, start: datetime, end: datetime) -> Sequence[AnyEntry]: ...

    def current(self, origin: str) -> AnyEntry | None:
        """The current version of the entry that began as `origin`."""

    def origins(self, kind: str, name: str) -> Sequence[str]:
        """Every entry that goes by `name`, or did when it was voided. Tablets may each have defined it."""

    def names(self, kind: str) -> Sequence[str]:
        """The name of each entry of a named kind, voided ones too, in natural order."""

    def forks(self) -> Mapping[str, Sequence[AnyEntry]]:
        """The competing versions of entries that were amended in different ways, by origin."""


def topic_head(topic: str) -> str:
    return topic.partition("/")[0]


def remembered(function: F) -> F:
    """Compute `function(ledger, ...)` once for each ledger."""

    @wraps(function)
    def recall(ledger: "Ledger", *arguments: Hashable) -> object:
        try:
            return ledger.memo[function, arguments]
        except KeyError:
            result = ledger.memo[function, arguments] = function(ledger, *arguments)
            return result

    return cast(F, recall)


class Ledger:
    """A view of one moment of a logbook. It notes its `sources`, so that a cache can tell when it is stale."""

    def __init__(self, shelves: Shelves) -> None:
        self._shelves = shelves
        self.ship_entry = shelves.ship
        self.ship = self.ship_entry.record
        self.pack = shelves.pack
        self.zone = self.ship.zone
        self.sources: set[Source] = set()
        self.memo: dict[Hashable, Any] = {}

    def day(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def time(self, moment: datetime) -> str:
        return show_time(moment, self.zone)

    def all(self, kind: type[R]) -> Sequence[Entry[R]]:
        self.sources.add((kind.kind, None))
        return cast(Sequence[Entry[R]], self._shelves.entries(kind.kind, "", prefix=True))

    def filed(self, kind: type[R], name: str | None) -> Sequence[Entry[R]]:
        """The entries whose `filed_by` field is `name`."""
        return self._read(kind, [key(name)])

    def in_zone(self, kind: type[R], space: str, block: str | None) -> Sequence[Entry[R]]:
        return self._read(kind, self._zone_topics(space, block))

    def in_space(self, kind: type[R], space: str) -> Sequence[Entry[R]]:
        return self._read(kind, self._zone_topics(space, None), prefix=True)

    def beside(self, entry: Entry[R]) -> Sequence[Entry[R]]:
        """The entries of the same kind and place, itself included."""
        record = entry.record
        if isinstance(record, InZone):
            return self.in_zone(type(entry.record), record.space, record.block)
        return self._read(type(record), [entry.topic])

    def during(self, kind: type[R], work: Record, start: datetime, end: datetime) -> Sequence[Entry[R]]:
        """The readings that cover `work`: those of its zone and of its whole space, or those of its place."""
        if isinstance(work, InZone):
            topics = {*self._zone_topics(work.space, work.block), *self._zone_topics(work.space, None)}
        else:
            topics = {key(getattr(work, kind.filed_by))}
        self.sources.update((kind.kind, topic_head(topic)) for topic in topics)
        found = (entry for topic in topics for entry in self._shelves.during(kind.kind, topic, start, end))
        return cast(Sequence[Entry[R]], sorted(found, key=in_order))

    def _zone_topics(self, space: str, block: str | None) -> list[str]:
        self.sources.add((Space.kind, topic_head(key(space))))
        return [zone_topic(origin, block) for origin in self._shelves.origins(Space.kind, space)]

    def _read(self, kind: type[R], topics: Sequence[str], *, prefix: bool = False) -> Sequence[Entry[R]]:
        self.sources.update((kind.kind, topic_head(topic)) for topic in topics)
        shelves = [self._shelves.entries(kind.kind, topic, prefix=prefix) for topic in topics]
        found = shelves[0] if len(shelves) == 1 else sorted((e for shelf in shelves for e in shelf), key=in_order)
        return cast(Sequence[Entry[R]], found)

    def all_named(self, kind: type[R], name: str | None) -> Sequence[Entry[R]]:
        if kind.filed_by == kind.named_by:
            return self.filed(kind, name) if name else ()
        return self._by_name(kind).get(key(name), ())

    @remembered
    def _by_name(self, kind: type[R]) -> dict[str, list[Entry[R]]]:
        index: dict[str, list[Entry[R]]] = {}
        for entry in self.all(kind):
            index.setdefault(key(entry.record.called), []).append(entry)
        return index

    def named(self, kind: type[R], name: str | None) -> R | None:
        found = self.all_named(kind, name)
        return found[-1].record if found else None

    def space_names(self) -> Sequence[str]:
        """Voided spaces too, so that voiding one cannot hide what was found in it."""
        self.sources.add((Space.kind, None))
        return self._shelves.names(Space.kind)

    def current(self, origin: str | None) -> AnyEntry | None:
        entry = self._shelves.current(origin) if origin else None
        if entry:
            self.sources.add((entry.kind, topic_head(entry.topic)))
        elif origin:
            self.sources.add(AMENDMENTS)
        return entry

    def forks(self) -> Mapping[str, Sequence[AnyEntry]]:
        return self._shelves.forks()

    def retested(self, retest: Entry[R]) -> Entry[R] | None:
        """The entry that `retest` measures again, provided it is an earlier one of the same thing in the same place."""
        original = cast(Entry[R] | None, self.current(retest.record.retest_of))
        if not original or original.at > retest.at or not retest.record.measures_again(original.record):
            return None
        if original.kind != retest.kind or original not in self.beside(retest):
            return None
        seen = {retest.origin}
        link: AnyEntry | None = original
        while link:  # corrections can tie retests in a ring
            if link.origin in seen:
                return None
            seen.add(link.origin)
            link = self.current(link.record.retest_of)
        return original

    def chain(self, retest: Entry[R]) -> list[Entry[R]]:
        """The entry, the one that it retests, and so on back to the first."""
        return [retest, *self.chain(earlier)] if (earlier := self.retested(retest)) else [retest]

    def retests(self, entry: Entry[R]) -> list[Entry[R]]:
        cited = (each for each in self.beside(entry) if each.record.retest_of == entry.origin)
        return [each for each in cited if self.retested(each)]

    def standing(self, entries: Iterable[Entry[R]], moment: datetime | None = None) -> list[Entry[R]]:
        """Those of `entries` that had been made, and not retested, by `moment`."""
        made = [entry for entry in entries if moment is None or entry.at <= moment]
        gone = {each.record.retest_of for each in made if each.record.retest_of and self.retested(each)}
        return [entry for entry in made if entry.origin not in gone]

    def as_judged(self, entry: Entry[R], entries: Iterable[Entry[R]]) -> list[Entry[R]]:
        """Those of `entries` that bear on `entry`: once it is retested, its verdict stays as it was just before."""
        if retests := self.retests(entry):
            return [each for each in entries if each == entry or each.order < retests[0].order]
        return list(entries)

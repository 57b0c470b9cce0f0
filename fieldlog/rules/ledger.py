"""All that a rule may know of the logbook: its current entries, by kind, name, place and time."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from datetime import date, datetime
from functools import lru_cache, wraps
from operator import attrgetter
from typing import Any, Protocol, TypeVar, cast

from fieldlog.records import AnyEntry, Entry, Record, is_a
from fieldlog.records.general import Ship
from fieldlog.records.names import key
from fieldlog.records.spaces import SHARED, InZone, Space, topic_heads, zone_topic
from fieldlog.records.stored import Newer
from fieldlog.records.times import show_time
from fieldlog.rules.pack import Pack

R = TypeVar("R", bound=Record)
F = TypeVar("F", bound=Callable[..., Any])

Source = tuple[str, str | None]  # a kind, and the head of a topic or None for every topic
AMENDMENTS: Source = ("amendments", None)  # changed by any correction or voiding
ANYTHING: Source = ("anything", None)  # may have changed at any time
in_order, _at = attrgetter("order"), attrgetter("record.at")
_UNKNOWN = object()


class Entries(Protocol):
    """Entries that are neither corrected nor voided, in observation order."""

    @property
    def ship(self) -> Entry[Ship]: ...

    @property
    def pack(self) -> Pack: ...

    def entries(self, kind: str, topic: str, *, prefix: bool = False) -> Sequence[AnyEntry]: ...

    def during(self, kind: str, topic: str, start: datetime, end: datetime) -> Sequence[AnyEntry]: ...

    def topics(self, kind: str, prefix: str) -> Sequence[str]:
        """Those that begin with `prefix`, and under which anything was ever filed."""

    def current(self, origin: str) -> AnyEntry | None:
        """The current version of the entry that began as `origin`."""

    def lineage(self, origin: str) -> Sequence[AnyEntry]:
        """Every version of it, each after those that it amends."""

    def origins(self, kind: str, name: str) -> Sequence[str]:
        """Every entry that goes by `name`, or did when it was voided. Tablets may each have defined it."""

    def names(self, kind: str) -> Sequence[str]:
        """The name of each entry of a named kind, voided ones too, in natural order."""

    def follows(self, later: AnyEntry, earlier: AnyEntry) -> bool:
        """Whether the copy in which `later` was first written held `earlier`."""

    def missing(self, hashes: Sequence[str]) -> set[str]:
        """Those that name neither an entry nor an attachment here."""

    def forks(self) -> Mapping[str, Sequence[AnyEntry]]:
        """The competing versions of entries that were amended in different ways, by origin."""


def remembered(function: F) -> F:
    """Compute `function(ledger, ...)` once for each ledger."""

    @wraps(function)
    def recall(ledger: "Ledger", *arguments: Hashable) -> object:
        if (result := ledger.memo.get(call := (function, arguments), _UNKNOWN)) is _UNKNOWN:
            result = ledger.memo[call] = function(ledger, *arguments)
        return result

    return cast(F, recall)


@lru_cache(maxsize=4096)
def _sources(kind: str, topic: str) -> list[Source]:
    return [(kind, head) for head in topic_heads(topic)]


def _merged(lists: Sequence[Sequence[Entry[R]]]) -> Sequence[Entry[R]]:
    filled = [each for each in lists if each]
    return filled[0] if len(filled) == 1 else sorted({entry for each in filled for entry in each}, key=in_order)


def _location(entry: AnyEntry) -> str:
    return key(vars(entry.record).get("location"))


class Ledger:
    """A view of one moment of a logbook. It notes its `sources`, so that a cache can tell when it is stale."""

    def __init__(self, entries: Entries) -> None:
        self._entries = entries
        self.ship_entry = entries.ship
        self.ship = self.ship_entry.record
        self.pack = entries.pack
        self.zone = self.ship.zone
        self.sources: set[Source] = set()
        self.memo: dict[Hashable, Any] = {}

    def day(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def time(self, moment: datetime) -> str:
        return show_time(moment, self.zone)

    def all(self, kind: type[R]) -> Sequence[Entry[R]]:
        self.sources.add((kind.kind, None))
        return cast(Sequence[Entry[R]], self._entries.entries(kind.kind, "", prefix=True))

    @remembered
    def filed(self, kind: type[R], name: str | None) -> Sequence[Entry[R]]:
        """The entries whose `filed_by` field is `name`."""
        return self._read(kind, [key(name)])

    @remembered
    def in_zone(self, kind: type[R], space: str | None, block: str | None) -> Sequence[Entry[R]]:
        """Those that serve the zone, though they name another space first. A `space` of None is the primer line."""
        return self._read(kind, self.zone_topics(kind, space, block))

    def in_space(self, kind: type[R], space: str | None) -> Sequence[Entry[R]]:
        own, shared = self._space_topics(kind, space)
        return _merged([self._read(kind, own, prefix=True), self._read(kind, shared)])

    def blocks_named(self, kind: type[Record], space: str) -> set[str]:
        """The keys of the blocks that entries of a kind have named in a space, found without reading those."""
        own, shared = self._space_topics(kind, space)
        topics = (*shared, *(topic for prefix in own for topic in self._entries.topics(kind.kind, prefix)))
        return {topic.partition("/")[2] for topic in topics} - {""}

    def beside(self, entry: Entry[R]) -> Sequence[Entry[R]]:
        """The entries of the same kind and place, itself included."""
        record = entry.record
        if isinstance(record, InZone):
            return self.in_zone(type(entry.record), record.space, record.block)
        return self._read(type(record), [entry.topic])

    def during(self, kind: type[R], topics: Sequence[str], start: datetime, end: datetime) -> Sequence[Entry[R]]:
        self._note(kind, topics)
        found = _merged([self._entries.during(kind.kind, topic, start, end) for topic in topics])
        return cast(Sequence[Entry[R]], found)

    @remembered
    def zone_topics(self, kind: type[Record], space: str | None, block: str | None) -> list[str]:
        own, shared = self._space_topics(kind, space)
        return [*(each + key(block) for each in own), *(e for e in shared if e.partition("/")[2] == key(block))]

    @remembered
    def _space_topics(self, kind: type[Record], space: str | None) -> tuple[list[str], list[str]]:
        """The beginnings of the space's own topics, and the whole topics that it shares with other spaces."""
        self._note(Space, [key(space)])
        own = [zone_topic([each], None) for each in (self._entries.origins(Space.kind, space) if space else [""])]
        self._note(kind, own)
        if "also_spaces" not in kind.specs():
            return own, []
        heads = {head for each in own for head in topic_heads(each)}
        return own, [each for each in self._entries.topics(kind.kind, SHARED) if heads.intersection(topic_heads(each))]

    def _note(self, kind: type[Record], topics: Iterable[str]) -> None:
        for topic in topics:
            self.sources.update(_sources(kind.kind, topic))

    def _read(self, kind: type[R], topics: Sequence[str], *, prefix: bool = False) -> Sequence[Entry[R]]:
        self._note(kind, topics)
        found = _merged([self._entries.entries(kind.kind, topic, prefix=prefix) for topic in topics])
        return cast(Sequence[Entry[R]], found)

    @remembered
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
        return self._entries.names(Space.kind)

    def current(self, origin: str | None) -> AnyEntry | None:
        entry = self._entries.current(origin) if origin else None
        if entry and isinstance(entry.record, Newer):
            entry = None
        if entry:
            self._note(type(entry.record), [entry.topic])
        elif origin:
            self.sources.add(AMENDMENTS)
        return entry

    def current_of(self, kind: type[R], origin: str | None) -> Entry[R] | None:
        return entry if (entry := self.current(origin)) and is_a(entry, kind) else None

    def versions(self, entry: Entry[R]) -> Sequence[Entry[R]]:
        """From the first to `entry` itself."""
        earlier = self._entries.lineage(entry.origin) if entry.amends else ()
        return [*(each for each in earlier if each != entry and is_a(each, type(entry.record))), entry]

    def forks(self) -> Mapping[str, Sequence[AnyEntry]]:
        return self._entries.forks()

    def missing(self, hashes: Sequence[str]) -> set[str]:
        self.sources.add(ANYTHING)
        return self._entries.missing(hashes)

    def may_settle(self, settler: AnyEntry, entry: AnyEntry) -> bool:
        """What was on record already, under a time that had not come yet, is no answer to what was found then."""
        if settler.unread:
            return False
        return settler.at <= self.versions(entry)[0].recorded or not self._entries.follows(entry, settler)

    def alike(self, values: Iterable[tuple[str, Any]], depth: int = 4) -> Hashable:
        """Fields, with each entry that they cite given by what it says: two tablets each cite their own twin."""
        return tuple(
            (name, self.alike(cited.record.observation, depth - 1))
            if depth and name in ("retest_of", "layup") and (cited := self.current(value))
            else (name, value)
            for name, value in values
        )

    @remembered
    def twins(self, entry: Entry[R]) -> list[Entry[R]]:
        """The entries that differ from it only in who wrote them and when, itself included. They count once."""
        if entry.record.set_up or entry.record.weather:
            return [entry]
        beside = self.beside(entry)
        same = beside[bisect_left(beside, entry.at, key=_at) : bisect_right(beside, entry.at, key=_at)]
        if len(same) < 2:
            return [entry]
        if (alike := self.memo.get((same[0], len(same)))) is None:  # an import may give a thousand rows one time
            alike = self.memo[same[0], len(same)] = {}
            for each in same:
                alike.setdefault(self.alike(each.record.observation), []).append(each)
        found: list[Entry[R]] = alike.get(self.alike(entry.record.observation), [])
        if len(found) > 1 and len(places := dict.fromkeys(filter(None, map(_location, found)))) > 1:
            usual = next(iter(places))  # that of one which gives none
            found = [each for each in found if (_location(each) or usual) == (_location(entry) or usual)]
        return found if entry in found else [entry]

    def once(self, entries: Iterable[Entry[R]]) -> list[Entry[R]]:
        return [entry for entry in entries if self.twins(entry)[0] == entry]

    def retested(self, retest: Entry[R]) -> Entry[R] | None:
        """The entry that `retest` measures again, provided it is an earlier one of the same thing in the same place."""
        original = self.current_of(type(retest.record), retest.record.retest_of)
        if not original or original.at > retest.at or not retest.record.measures_again(original.record):
            return None
        if original not in self.beside(retest):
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
        origins = {each.origin for each in self.twins(entry)}
        return [each for each in self.beside(entry) if each.record.retest_of in origins and self.retested(each)]

    def standing(self, entries: Iterable[Entry[R]], moment: datetime | None = None) -> list[Entry[R]]:
        """Those of `entries` that had been made, and not retested, by `moment`; of twins, the first."""
        made = [entry for entry in entries if moment is None or entry.at <= moment]
        retested = (self.retested(each) for each in made if each.record.retest_of)
        gone = {twin for each in retested if each for twin in self.twins(each)}
        return self.once(entry for entry in made if entry not in gone)

    def as_judged(self, entry: Entry[R], entries: Iterable[Entry[R]]) -> list[Entry[R]]:
        """Those of `entries` that bear on `entry`: once it is retested, its verdict stays as it was just before."""
        if retests := self.retests(entry):
            return [each for each in entries if each == entry or each.order < retests[0].order]
        return list(entries)

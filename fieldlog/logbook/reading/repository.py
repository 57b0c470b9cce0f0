"""The current entries of a logbook as of one mark, read from the store and kept until something changes them."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from operator import attrgetter
from typing import Any

from pydantic_core import from_json

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.records import KINDS, AnyEntry, Attachment, Entry, Record, of_kind
from fieldlog.records.base import Links
from fieldlog.records.general import Limit, Ship
from fieldlog.records.housekeeping import PackEntry, Void
from fieldlog.records.names import key, natural
from fieldlog.records.stored import Newer, read_stored
from fieldlog.rules.ledger import R, in_order
from fieldlog.rules.newer import usable_pack
from fieldlog.rules.pack import Pack
from fieldlog.store import ancestry, queries
from fieldlog.store.file import Store
from fieldlog.store.lines import digest, microseconds

_by_recording, _at = attrgetter("recorded", "id"), attrgetter("record.at")
_ROOM = 20_000  # entries kept between one piece of work and the next


def unsettles_all(changes: queries.Changes) -> bool:
    """Whether anything may read differently now: the ship, the pack or a limit changed, or a name may have."""
    everywhere = (Ship.kind, PackEntry.kind, Limit.kind)
    return any(kind in everywhere for kind, _t in (*changes.added, *changes.struck)) or any(
        KINDS[kind].named_by for kind, _t in changes.struck if kind in KINDS
    )


class Repository:
    """Implements `rules.ledger.Entries`."""

    def __init__(self, store: Store, mark: int | None = None) -> None:
        self.store = store
        self.mark = store.mark() if mark is None else mark
        self.forget()

    def forget(self) -> None:
        self._filed: dict[tuple[str, str], list[AnyEntry]] = {}
        self._runs: dict[str, dict[str, list[AnyEntry]]] = {}  # by kind and prefix of the topic
        self._topics: dict[tuple[str, str], list[str]] = {}  # by kind and prefix
        self._lineages: dict[str, list[AnyEntry]] = {}
        self._names: dict[str, dict[str, str]] = {}  # by kind and origin
        self._origins: dict[str, dict[str, list[str]]] = {}  # by kind and key of the name
        self._forks: dict[str, list[AnyEntry]] | None = None
        self._held = 0
        for name in ("ship", "pack_entry", "base_pack", "pack"):
            self.__dict__.pop(name, None)

    def trim(self) -> None:
        if self._held > _ROOM:
            self.forget()

    def refresh(self) -> None:
        """Catch up with the file, whoever wrote to it."""
        self.trim()
        if (mark := self.store.mark()) == self.mark:
            return
        changes = queries.changes(self.store, self.mark, mark)
        if mark < self.mark or unsettles_all(changes):
            self.forget()
        self.mark = mark
        for kind, topic in (*changes.added, *changes.struck):
            self._filed.pop((kind, topic), None)
            for prefix in [each for each in self._runs.get(kind, ()) if topic.startswith(each)]:
                del self._runs[kind][prefix]
            for (own, prefix), topics in self._topics.items():
                if own == kind and topic.startswith(prefix) and topic not in (prefix, *topics):
                    topics.append(topic)
            self._names.pop(kind, None)
            self._origins.pop(kind, None)
        if changes.struck:
            self._lineages, self._forks = {}, None

    def decode(self, entry_id: str, body: str) -> AnyEntry:
        try:
            content, intact = from_json(body), digest(body.encode("utf-8")) == entry_id
            record, unread = read_stored(content)
            if unread and not intact:
                raise ValueError(entry_id)
            links, files = content.get("links"), content.get("files")
            if links and unread:
                links = {name: each for name, each in links.items() if name in record.links()}
            if links:
                self._follow(record, links)
            return Entry(
                entry_id,
                record,
                datetime.fromisoformat(content["recorded"]),
                content["writer"],
                content.get("origin", entry_id),
                content.get("topic", ""),
                tuple(content.get("amends", ())),
                content.get("reason"),
                tuple(Attachment(file["name"], file["sha256"], file["size"]) for file in files) if files else (),
                links or None,
                content.get("batch"),
                intact,
                unread,
            )
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError, ArithmeticError):
            raise InputError(_("Entry {id} cannot be read: it was altered. Verify the logbook.", id=entry_id)) from None

    def _follow(self, record: Record, links: Links) -> None:
        """A reference follows its entry through a change of name."""
        values = vars(record)
        for field, origins in links.items():
            names, typed = self._names_of(record.links()[field].to), values[field]
            if isinstance(typed, str):
                values[field] = names.get(origins[0] or "", typed)
            elif typed:
                values[field] = tuple(names.get(each or "", name) for each, name in zip(origins, typed, strict=True))

    def decoded(self, rows: queries.Rows) -> list[AnyEntry]:
        return [self.decode(entry_id, body) for entry_id, body in rows]

    def readable(self, rows: queries.Rows) -> list[AnyEntry]:
        """Those that are records of the kind they are filed as."""
        return [each for each in self.decoded(rows) if not (each.unread and isinstance(each.record, Newer))]

    def _names_of(self, kind: str) -> dict[str, str]:
        if (names := self._names.get(kind)) is None:
            versions = {each: from_json(body) for each, body in queries.every_version(self.store, self.mark, kind)}
            amended = {target for content in versions.values() for target in content.get("amends", ())}
            last = sorted((v["recorded"], each, v) for each, v in versions.items() if each not in amended)
            field = KINDS[kind].named_by
            names = self._names[kind] = {v.get("origin", each): v["fields"].get(field, "") for _r, each, v in last}
        return names

    def renamed(self, kind: str) -> dict[str, str]:
        """By origin, the present name of each entry of a named kind that has been corrected."""
        names = self._names_of(kind)
        return {each: names[each] for each in queries.corrected(self.store, self.mark, kind)}

    def origins(self, kind: str, name: str) -> Sequence[str]:
        if (index := self._origins.get(kind)) is None:
            index = self._origins[kind] = {}
            for origin, each in self._names_of(kind).items():
                index.setdefault(key(each), []).append(origin)
        return index.get(key(name), ())

    def names(self, kind: str) -> Sequence[str]:
        return sorted({key(name): name for name in self._names_of(kind).values()}.values(), key=natural)

    def entries(self, kind: str, topic: str, *, prefix: bool = False) -> Sequence[AnyEntry]:
        runs = self._runs.setdefault(kind, {})
        if (found := runs.get(topic) if prefix else self._on_hand(kind, topic)) is not None:
            return found
        by_topic: dict[str, list[AnyEntry]] = {} if prefix else {topic: []}
        for entry in self.readable(queries.filed(self.store, self.mark, kind, topic, prefix=prefix)):
            by_topic.setdefault(entry.topic, []).append(entry)
        for each, entries in by_topic.items():
            self._filed[kind, each] = distinct(entries)
            self._held += len(entries)
        if not prefix:
            return self._filed[kind, topic]
        runs[topic] = sorted((entry for each in by_topic for entry in self._filed[kind, each]), key=in_order)
        return runs[topic]

    def topics(self, kind: str, prefix: str) -> Sequence[str]:
        if (kind, prefix) not in self._topics:
            self._topics[kind, prefix] = queries.topics(self.store, kind, prefix)
        return self._topics[kind, prefix]

    def _on_hand(self, kind: str, topic: str) -> list[AnyEntry] | None:
        found = self._filed.get((kind, topic))
        return [] if found is None and any(map(topic.startswith, self._runs.get(kind, ()))) else found

    def during(self, kind: str, topic: str, start: datetime, end: datetime) -> Sequence[AnyEntry]:
        if (found := self._on_hand(kind, topic)) is not None:
            return found[bisect_left(found, start, key=_at) : bisect_right(found, end, key=_at)]
        rows = queries.during(self.store, self.mark, kind, topic, microseconds(start), microseconds(end))
        return distinct(self.readable(rows)) if rows else ()

    def lineage(self, origin: str) -> list[AnyEntry]:
        """An entry's first version, its corrections and its voidings, each after those that it amends."""
        if (found := self._lineages.get(origin)) is None:
            versions = self.decoded(queries.versions(self.store, self.mark, origin))
            later = (e for each in versions for e in self.decoded(queries.amenders(self.store, self.mark, each.id)))
            waiting, found = sorted({*versions, *later}, key=_by_recording), []
            while waiting:  # by link rather than by clock, as a tablet's may be wrong
                ids = {each.id for each in waiting}
                found.append(next((each for each in waiting if ids.isdisjoint(each.amends)), waiting[0]))
                waiting.remove(found[-1])
            if found:
                self._lineages[origin] = found
        return found

    def tips(self, origin: str) -> list[AnyEntry]:
        """The versions that nothing amends. There is one, unless tablets amended the entry apart."""
        lineage = self.lineage(origin)
        amended = {target for each in lineage for target in each.amends}
        return sorted((each for each in lineage if each.id not in amended), key=_by_recording)

    def stands(self, entry: AnyEntry) -> bool:
        """Whether nothing has corrected or voided it."""
        return not queries.amenders(self.store, self.mark, entry.id)

    def current(self, origin: str) -> AnyEntry | None:
        return next((each for each in reversed(self.tips(origin)) if each.kind != Void.kind), None)

    def follows(self, later: AnyEntry, earlier: AnyEntry) -> bool:
        return ancestry.follows(self.store, later.origin, earlier.id)

    def missing(self, hashes: Sequence[str]) -> set[str]:
        return queries.missing(self.store, hashes)

    def forks(self) -> Mapping[str, Sequence[AnyEntry]]:
        if self._forks is None:
            tips = {origin: self.tips(origin) for origin in sorted(queries.amended_twice(self.store, self.mark))}
            self._forks = {origin: group for origin, group in tips.items() if len(set(map(_content, group))) > 1}
        return self._forks

    def _vital(self, kind: type[R]) -> Sequence[Entry[R]]:
        """The current entries of a kind; or the earlier ones, where a newer release has put others in their place."""
        found = self.entries(kind.kind, "") or self.readable(queries.every_version(self.store, self.mark, kind.kind))
        return of_kind(kind, found)

    @cached_property
    def ship(self) -> Entry[Ship]:
        if not (versions := self._vital(Ship)):
            raise InputError(_("{path} is damaged: it holds no ship.", path=self.store.path))
        return max(versions, key=_by_recording)

    @cached_property
    def pack_entry(self) -> Entry[PackEntry]:
        if not (packs := self._vital(PackEntry)):
            raise InputError(_("{path} is damaged: it holds no rule pack.", path=self.store.path))
        return max(packs, key=lambda each: (each.record.version, each.recorded, each.id))

    @cached_property
    def base_pack(self) -> Pack:
        return usable_pack(tuple(map(self.attachment, self.pack_entry.attachments)), self.pack_entry.record.version)

    @cached_property
    def pack(self) -> Pack:
        return self.with_limits(self.base_pack)

    def with_limits(self, pack: Pack) -> Pack:
        limits = (each.record for each in of_kind(Limit, self.entries(Limit.kind, "")))
        return pack.with_limits(limits).for_ship(self.ship.record.material)

    def attachment(self, file: Attachment) -> bytes:
        content = self.store.attachment(file.sha256)
        if content is None or digest(content) != file.sha256:
            raise InputError(_("The attachment {name} was altered or removed. Verify the logbook.", name=file.name))
        return content


def _content(entry: AnyEntry) -> Any:
    return () if entry.kind == Void.kind else (tuple(entry.fields.items()), entry.attachments)


def distinct(entries: Iterable[AnyEntry]) -> list[AnyEntry]:
    """In order, and without the twins that tablets make when they do the same thing apart."""
    ordered = sorted(entries, key=in_order)
    if any(each.amends for each in ordered):  # the same correction; `Repository.current` too takes the last
        last = {(each.origin, _content(each)): each for each in ordered if each.amends}
        ordered = [each for each in ordered if not each.amends or last[each.origin, _content(each)] is each]
    if len({each.batch for each in ordered} - {None}) > 1:  # the same file, imported on each
        rows = Counter(_when(each) for each in ordered if each.batch)
        if len(rows) < rows.total():
            return list(_first_imports(ordered))
    return ordered


def _when(entry: AnyEntry) -> datetime | None:
    return None if entry.at == entry.recorded else entry.at  # a row with no time takes that of its import


def _first_imports(ordered: list[AnyEntry]) -> Iterable[AnyEntry]:
    kept: Counter[Any] = Counter()
    in_batch: Counter[Any] = Counter()
    for entry in ordered:
        if entry.batch and not entry.record.named_by:
            same = _when(entry), tuple(item for item in entry.fields.items() if item[0] not in ("at", "by"))
            in_batch[entry.batch, same] += 1
            if in_batch[entry.batch, same] <= kept[same]:
                continue
            kept[same] += 1
        yield entry

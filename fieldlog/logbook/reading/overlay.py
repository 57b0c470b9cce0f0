"""A logbook as it would be with one more entry, or another pack: for verdicts before anything is saved."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from fieldlog.logbook.reading.repository import Repository
from fieldlog.records import AnyEntry, of_kind
from fieldlog.records.general import Ship
from fieldlog.records.names import key
from fieldlog.rules.ledger import in_order
from fieldlog.rules.pack import Pack


class Overlay:
    """Implements `rules.ledger.Entries`."""

    def __init__(self, repository: Repository, added: Sequence[AnyEntry] = (), pack: Pack | None = None) -> None:
        self._repository = repository
        self._added = {entry.origin: entry for entry in added}
        self._merged: dict[tuple[str, str, bool], list[AnyEntry]] = {}
        self.ship = next(iter(of_kind(Ship, added)), repository.ship)
        self.pack = pack or repository.pack
        self.names, self.lineage, self.missing = repository.names, repository.lineage, repository.missing

    def _over(self, held: Sequence[AnyEntry], added: list[AnyEntry]) -> list[AnyEntry]:
        return sorted([*(each for each in held if each.origin not in self._added), *added], key=in_order)

    def entries(self, kind: str, topic: str, *, prefix: bool = False) -> Sequence[AnyEntry]:
        if (kind, topic, prefix) not in self._merged:
            here = (each for each in self._added.values() if each.kind == kind and each.topic.startswith(topic))
            added = [each for each in here if prefix or each.topic == topic]
            self._merged[kind, topic, prefix] = self._over(self._repository.entries(kind, topic, prefix=prefix), added)
        return self._merged[kind, topic, prefix]

    def during(self, kind: str, topic: str, start: datetime, end: datetime) -> Sequence[AnyEntry]:
        added = [e for e in self._added.values() if (e.kind, e.topic) == (kind, topic) and start <= e.at <= end]
        return self._over(self._repository.during(kind, topic, start, end), added)

    def topics(self, kind: str, prefix: str) -> Sequence[str]:
        added = (each.topic for each in self._added.values() if each.kind == kind and each.topic.startswith(prefix))
        return list(dict.fromkeys([*self._repository.topics(kind, prefix), *added]))

    def current(self, origin: str) -> AnyEntry | None:
        return self._added.get(origin) or self._repository.current(origin)

    def origins(self, kind: str, name: str) -> Sequence[str]:
        added = (each.origin for each in self.entries(kind, key(name)))
        return list(dict.fromkeys([*self._repository.origins(kind, name), *added]))

    def follows(self, later: AnyEntry, earlier: AnyEntry) -> bool:
        is_new = later.origin in self._added and not later.amends
        return earlier.origin not in self._added if is_new else self._repository.follows(later, earlier)

    def forks(self) -> Mapping[str, Sequence[AnyEntry]]:
        return {origin: tips for origin, tips in self._repository.forks().items() if origin not in self._added}

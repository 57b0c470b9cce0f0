"""Keeps the parts of the status, and judges again only those whose sources have changed."""

import hashlib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import fields
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import _, language
from fieldlog.logbook.exchange import copies
from fieldlog.logbook.reading.parallel import in_parallel
from fieldlog.logbook.reading.repository import Repository, unsettles_all
from fieldlog.logbook.reading.screening import Screening
from fieldlog.logbook.reading.words import with_texts
from fieldlog.logbook.writing import appending
from fieldlog.progress import Progress
from fieldlog.records.spaces import topic_heads
from fieldlog.resources import PACKAGE
from fieldlog.rules import Blocker, Requirement, State, Verdict
from fieldlog.rules.board import Row, Window
from fieldlog.rules.ledger import AMENDMENTS, ANYTHING, Ledger, Source
from fieldlog.rules.status import Part, PartName, PartSort, judge_part, part_names
from fieldlog.store import queries

WORTH_SAVING = 5000  # entries; a smaller logbook is judged afresh in a moment, and its file is left alone
_SCREENING, _SCREENED = "status screening", 500  # its note, and the entries after which that is renewed


@cache
def _code() -> str:
    """Changes with the code, so that what another release judged is never trusted."""
    files = sorted(
        path for folder in ("records", "rules", "logbook", "locale") for path in (PACKAGE / folder).rglob("*.p[yo]")
    )
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def record_part(repository: Repository, screening: Screening) -> Part:
    """What is wrong with the record itself. It depends on the hour, so it is never kept."""
    part = Part(list(screening.blockers(repository, appending.now())))
    if damage := copies.known_damage(repository.store.path):
        part.blockers.insert(0, Blocker(None, damage, _("Damage to the logbook"), verdict=Verdict.FAIL))
    return part


class _Kept(NamedTuple):
    mark: int
    sources: set[Source]
    part: Part


def _start(repository: Repository) -> Callable[[PartName], _Kept]:
    def work(name: PartName) -> _Kept:
        ledger = Ledger(repository)
        kept = _Kept(repository.mark, ledger.sources, judge_part(ledger, name))
        repository.trim()
        return kept

    return work


class StatusCache:
    def __init__(self, repository: Repository) -> None:
        self._repository = repository
        self._language = ""
        self._kept: dict[PartName, _Kept] = {}
        self._screening: Screening | None = None
        self._noted = 0  # the mark from which that has gone on

    def screening(self) -> Screening:
        repository = self._repository
        if not self._screening:
            code, *kept = repository.store.recall(_SCREENING).get("", [""])
            self._screening = Screening(*kept) if code == _code() else Screening()
            self._noted = self._screening.mark
        if (since := self._screening.mark) > repository.mark:
            since, self._noted, self._screening = 0, 0, Screening()
        (found := self._screening).catch_up(repository)
        if repository.mark >= WORTH_SAVING and repository.mark // _SCREENED > since // _SCREENED:
            words = with_texts(repository.store, self._noted, found.mark, found.texts)
            self._note({_SCREENING: [_code(), found.mark, found.unread, found.at_odds, found.foretold], **words})
        return self._screening

    def parts(self, progress: Progress | None = None) -> list[Part]:
        repository = self._repository
        if self._language != language():
            self._language = language()
            self._kept = self._load() if repository.mark >= WORTH_SAVING else {}
        changed = {mark: self._changed_since(mark) for mark in {kept.mark for kept in self._kept.values()}}
        names, kept = list(part_names(Ledger(repository))), {}
        for name, old in self._kept.items():
            if (sources := changed[old.mark]) is not None and old.sources.isdisjoint(sources):
                kept[name] = old._replace(mark=repository.mark)
        stale = [name for name in names if name not in kept]
        for done, (name, result) in enumerate(in_parallel(repository, _start, stale, meanwhile=self.screening), 1):
            kept[name] = result
            if progress:
                progress(done, len(stale))
        self._kept = kept = {name: kept[name] for name in names}
        if stale and repository.mark >= WORTH_SAVING:
            self._save(stale)
        return [record_part(repository, self.screening()), *(each.part for each in kept.values())]

    def _changed_since(self, mark: int) -> set[Source] | None:
        """None stands for everything."""
        changes = queries.changes(self._repository.store, mark, self._repository.mark)
        if mark > self._repository.mark or unsettles_all(changes):
            return None
        touched = (*changes.added, *changes.struck)
        sources: set[Source] = {(kind, head) for kind, topic in touched for head in (*topic_heads(topic), None)}
        return sources | {ANYTHING, AMENDMENTS} if changes.struck else sources | {ANYTHING}

    def _save(self, names: list[PartName]) -> None:
        self._note({f"status {self._language} {' '.join(name)}": [name, *_dump(self._kept[name])] for name in names})

    def _note(self, notes: Mapping[str, object]) -> None:
        with (
            suppress(InputError),
            self._repository.store.impatient(),
        ):  # a read-only or busy file is only slower next time
            self._repository.store.note(notes)

    def _load(self) -> dict[PartName, _Kept]:
        notes = self._repository.store.recall(f"status {self._language} ")
        try:
            own = ((name, rest) for name, code, *rest in notes.values() if code == _code())
            return {PartName(PartSort(sort), subject): _restore(*rest) for (sort, subject), rest in own}
        except (ValueError, TypeError):
            return {}


_of_blocker, _of_requirement = (attrgetter(*(each.name for each in fields(cls))) for cls in (Blocker, Requirement))


def _dump(kept: _Kept) -> list[Any]:
    part = kept.part
    blockers, advice = (list(map(_of_blocker, group)) for group in (part.blockers, part.advice))
    requirements = [
        (*head, list(map(_of_blocker, owed)), stage) for *head, owed, stage in map(_of_requirement, part.requirements)
    ]
    return [_code(), kept.mark, list(kept.sources), blockers, advice, requirements, part.rows]


def _blockers(dumped: list[Any]) -> list[Blocker]:
    return [Blocker(a, b, c, d, Verdict(verdict), *rest) for a, b, c, d, verdict, *rest in dumped]


def _restore(
    mark: int, sources: list[Any], blockers: list[Any], advice: list[Any], held: list[Any], rows: list[Any]
) -> _Kept:
    requirements = [
        Requirement(name, title, clause, subject, level, State(state), tuple(evidence), tuple(_blockers(owed)), stage)
        for name, title, clause, subject, level, state, evidence, owed, stage in held
    ]
    board = [Row(a, b, c, d, cells, window and Window(*window), tuple(e)) for a, b, c, d, cells, window, e in rows]
    return _Kept(
        mark,
        {(kind, head) for kind, head in sources},
        Part(_blockers(blockers), _blockers(advice), requirements, board),
    )

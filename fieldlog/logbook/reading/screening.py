"""Looks once at every entry that arrives, whatever its kind, for what a newer release or a wrong clock wrote."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime

from pydantic_core import from_json

from fieldlog.i18n import _
from fieldlog.logbook.reading import clocks
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.reading.words import texts_of
from fieldlog.records import KINDS, AnyEntry
from fieldlog.records.stored import read_stored
from fieldlog.rules import Blocker
from fieldlog.rules.delivery import blocker_for
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.newer import unread_finding
from fieldlog.store import queries

_WEATHER = {name for name, kind in KINDS.items() if kind.weather}
_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)


def _look_of(body: str) -> bytes:
    """Climate readings that differ only in their digits and their parents are alike to this release and to a search."""
    before, _name, rest = body.partition(',"parents":[')
    return (before + rest.partition("]")[2]).encode().translate(_ZEROS)


@dataclass
class Screening:
    """What was found up to `mark`, superseded entries too."""

    mark: int = 0
    unread: dict[str, list[str]] = field(default_factory=dict)  # by id; an import stands for its rows
    at_odds: dict[str, str] = field(default_factory=dict)
    foretold: list[str] = field(default_factory=list)
    texts: set[str] = field(default_factory=set)  # for the search, which keeps them in a note of its own

    def catch_up(self, repository: Repository) -> None:
        slack, lead, looks = clocks.slack(repository.pack), clocks.lead(repository.pack), set[bytes]()
        for page in queries.in_arrival_order(repository.store, repository.mark, self.mark):
            times: dict[str, datetime] = {}
            for _seq, entry_id, kind, _topic, _at, origin, batch, body in page:
                is_row = batch and not origin
                try:
                    look = _look_of(body) if kind in _WEATHER else None
                    if is_row and look in looks:
                        continue
                    content = from_json(body)
                    recorded = times[entry_id] = datetime.fromisoformat(content["recorded"])
                    is_foretold = not is_row and datetime.fromisoformat(content["fields"]["at"]) - recorded > lead
                    if is_foretold or look not in looks:
                        record, unread = read_stored(content)
                        self.texts.update(texts_of(content))
                        if unread:
                            self.unread.setdefault(batch if is_row else entry_id, list(unread))
                        if look and (is_row or not unread):
                            looks.add(look)
                        if is_foretold and clocks.is_observed(record):
                            self.foretold.append(entry_id)
                except (ValueError, KeyError, TypeError, AttributeError):
                    continue  # altered, which reading it and `verify` report
                if not is_row:
                    parents = [e for e in content.get("parents", ()) if e not in times or times[e] - recorded > slack]
                    self._compare(repository, entry_id, recorded, parents)
        self.mark = repository.mark

    def _compare(self, repository: Repository, entry_id: str, recorded: datetime, parents: list[str]) -> None:
        if parents:
            late, is_behind = clocks.recorded_after(repository, parents, recorded)
            self.at_odds.update(dict.fromkeys(late, entry_id))
            self.at_odds.update({entry_id: late[0]} if is_behind else {})

    def doubts(self, repository: Repository, now: datetime) -> list[clocks.Doubt]:
        self.catch_up(repository)
        return clocks.doubts(repository, self.at_odds, self.foretold, now)

    def newer(self, repository: Repository) -> list[AnyEntry]:
        self.catch_up(repository)
        return [
            each
            for each in repository.decoded(queries.by_ids(repository.store, list(self.unread)))
            if repository.stands(each)
        ]

    def blockers(self, repository: Repository, now: datetime) -> Iterator[Blocker]:
        ledger = Ledger(repository)
        for entry in self.newer(repository):
            yield blocker_for(ledger, entry, [unread_finding(ledger.pack, self.unread[entry.id])], _("Newer release"))
        for entry, text, _acceptable in self.doubts(repository, now):
            yield blocker_for(ledger, entry, [ledger.pack.rules[clocks.RULE].open(text)], _("Clocks"))

"""Which findings still stand in the way of delivery, and what settled the others."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any, Generic, NamedTuple, TypeVar

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry, Record, summary
from fieldlog.records.general import Ncr
from fieldlog.rules.findings import Blocker, Finding, Verdict, verdict_of
from fieldlog.rules.integrity import CONFLICT, INTACT
from fieldlog.rules.judge import blocking
from fieldlog.rules.ledger import Ledger, R, remembered
from fieldlog.rules.nonconformity import ncr_covering


class Settlement(Generic[R]):
    """How the faults of one entry are settled. A kind that differs registers a subclass with `settles`."""

    def __init__(self, ledger: Ledger, entry: Entry[R]) -> None:
        self.ledger, self.entry = ledger, entry

    def faults(self) -> list[Finding]:
        found = blocking(self.ledger, self.entry)
        return [each for each in found if is_lasting(self.ledger, each)] if self.counts_through_work else found

    @property
    def counts_through_work(self) -> bool:
        """A bad reading means "do not start", and a binned bucket is in no hull: only work can be at fault."""
        return self.entry.record.weather or self.entry.record.is_discarded

    def shared_by(self, finding: Finding) -> Sequence[AnyEntry]:
        """The entries that show this one fault. It blocks through the first, and a nonconformity may cite any."""
        return self.ledger.twins(self.entry)

    def by_later_work(self, finding: Finding) -> AnyEntry | None:
        return None

    def takes_retest(self, retest: Entry[R], finding: Finding) -> bool:
        return self.entry.record.retestable and is_sound(self.ledger, retest)

    def takes_nonconformity(self, finding: Finding) -> bool:
        return True

    def settler(self, finding: Finding) -> AnyEntry | None:
        ledger, entry = self.ledger, self.entry
        if is_lasting(ledger, finding):
            return None
        for twin in ledger.twins(entry):  # the same job, as logged by someone who is qualified
            if not twin.unread and all(each.rule != finding.rule for each in blocking(ledger, twin)):
                return twin
        retests = (each for each in ledger.retests(entry) if self.takes_retest(each, finding))
        if (settler := next(retests, None) or self.by_later_work(finding)) and ledger.may_settle(settler, entry):
            return settler
        if not self.takes_nonconformity(finding):
            return None
        return ncr_covering(ledger, entry, finding, dict.fromkeys([*ledger.twins(entry), *self.shared_by(finding)]))


S = TypeVar("S", bound=type[Settlement[Any]])
_SETTLEMENTS: dict[type[Record], type[Settlement[Any]]] = {Record: Settlement}


def settles(*kinds: type[Record]) -> Callable[[S], S]:
    def register(settlement: S) -> S:
        _SETTLEMENTS.update(dict.fromkeys(kinds, settlement))
        return settlement

    return register


@cache
def _settlement_of(kind: type[Record]) -> type[Settlement[Any]]:
    return next(_SETTLEMENTS[base] for base in kind.__mro__ if base in _SETTLEMENTS)


def is_lasting(ledger: Ledger, finding: Finding) -> bool:
    """Whether only putting the record right will mend it."""
    return finding.rule in (CONFLICT, INTACT) or bool(ledger.pack.rules[finding.rule].traits.get("lasting"))


class Standing(NamedTuple):
    unsettled: list[Finding]
    blocking: list[Finding]  # those of them that block through this entry, and not through another
    settlers: list[AnyEntry]

    @property
    def settled_by(self) -> AnyEntry | None:
        return self.settlers[-1] if self.settlers and not self.unsettled else None

    @property
    def nonconformities(self) -> list[AnyEntry]:
        return [each for each in self.settlers if isinstance(each.record, Ncr)]


@remembered
def standing(ledger: Ledger, entry: AnyEntry) -> Standing:
    settlement, found = _settlement_of(type(entry.record))(ledger, entry), Standing([], [], [])
    for finding in settlement.faults():
        if settler := settlement.settler(finding):
            found.settlers.append(settler)
            continue
        found.unsettled.append(finding)
        if is_lasting(ledger, finding) or settlement.shared_by(finding)[0] == entry:
            found.blocking.append(finding)
    return found


def is_sound(ledger: Ledger, entry: AnyEntry) -> bool:
    return not standing(ledger, entry).unsettled


def blocker_for(ledger: Ledger, entry: AnyEntry, findings: Sequence[Finding], group: str) -> Blocker:
    what = f"{_(entry.record.heading)} {summary(entry.record, ledger.zone)}"
    when = "" if entry.record.set_up else f" ({ledger.time(entry.at)})"
    message = f"{what}{when}: {' '.join(each.message for each in findings)}"
    clauses = "; ".join(dict.fromkeys(each.clause for each in findings))
    return Blocker(entry.id, message, group, clauses, verdict_of(findings) or Verdict.OPEN)


def blockers_among(ledger: Ledger, entries: Iterable[AnyEntry], group: str) -> Iterator[Blocker]:
    """What a newer release wrote is left out: the logbook lists all of that apart, whatever its kind."""
    for entry in entries:
        if not entry.unread and (findings := standing(ledger, entry).blocking):
            yield blocker_for(ledger, entry, findings, group)

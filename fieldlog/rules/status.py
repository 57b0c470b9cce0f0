"""Weighs the whole logbook, in parts that can be computed and cached one at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from fieldlog.i18n import _
from fieldlog.records import KINDS, AnyEntry
from fieldlog.records.coating import InZone, Space
from fieldlog.rules.checklist import missing
from fieldlog.rules.coating.board import Row, space_rows
from fieldlog.rules.delivery import blockers_among
from fieldlog.rules.findings import Blocker, Status
from fieldlog.rules.ledger import AMENDMENTS, Ledger


@dataclass
class Part:
    blockers: list[Blocker] = field(default_factory=list)
    advice: list[Blocker] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)  # of the tank board


_ZONE_KINDS = [kind for kind in KINDS.values() if issubclass(kind, InZone) and not kind.weather]


def part_names(ledger: Ledger) -> Iterator[str]:
    yield from (f"kind {name}" for name, kind in KINDS.items() if not (kind.weather or kind in _ZONE_KINDS))
    yield "readings"
    yield "checklist"
    yield from (f"space {name}" for name in ledger.space_names())


def entries_in(ledger: Ledger, name: str) -> list[AnyEntry]:
    """Those that a part judges one by one."""
    sort, _space, subject = name.partition(" ")
    if sort == "space":
        return [each for kind in _ZONE_KINDS for each in ledger.in_space(kind, subject)]
    return list(ledger.all(KINDS[subject])) if sort == "kind" and subject != "void" else []


def weigh(ledger: Ledger, name: str) -> Part:
    sort, _space, subject = name.partition(" ")
    if sort == "kind":
        return Part(list(blockers_among(ledger, entries_in(ledger, name), _(KINDS[subject].heading))))
    if sort == "readings":  # too many to judge one by one, and only a dispute makes one block
        ledger.sources.add(AMENDMENTS)
        disputed = [each for versions in ledger.forks().values() for each in versions if each.record.weather]
        return Part(list(blockers_among(ledger, disputed, _("Conflicts"))))
    part = Part()
    if sort == "checklist":
        for blocker, recommended in missing(ledger):
            (part.advice if recommended else part.blockers).append(blocker)
        return part
    part.blockers += blockers_among(ledger, entries_in(ledger, name), subject)
    if space := ledger.named(Space, subject):
        part.rows, due = space_rows(ledger, space)
        part.blockers += due
    return part


def status_of(parts: Iterable[Part]) -> Status:
    status = Status([])
    for part in parts:
        status.blockers.extend(part.blockers)
        status.advice.extend(part.advice)
    return status

"""What an action covers if it closes a nonconformity now: the faults and the lost records that are known."""

from collections.abc import Iterator

from fieldlog.records import AnyEntry
from fieldlog.records.general import Ncr
from fieldlog.records.names import key
from fieldlog.records.spaces import Space
from fieldlog.rules.checklist import asked_in
from fieldlog.rules.coating.board import asked_in_space
from fieldlog.rules.findings import Cause
from fieldlog.rules.laminating.owed.part import asked_of_part
from fieldlog.rules.laminating.parts import laminate_of
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.nonconformity import faults_known, marks_of
from fieldlog.rules.requirements import Gap
from fieldlog.rules.status import TABLES


def lost_records(ledger: Ledger, ncr: Ncr) -> list[Gap]:
    """Those of the requirement that it names, in the place that it names. If it cites an entry of theirs, just its."""
    if not ncr.requirement:
        return []
    cited = ledger.current(ncr.entry)
    place = {
        name: key(vars(ncr)[name] or (cited and vars(cited.record).get(name))) for name in ("space", "block", "part")
    }
    gaps = list(_lost_in(ledger, ncr.requirement, place))
    return [each for each in gaps if cited and _is_about(each, cited)] or gaps


def _lost_in(ledger: Ledger, requirement: str, place: dict[str, str]) -> Iterator[Gap]:
    asked = [each for table in TABLES for each in asked_in(ledger, table)]
    asked += asked_in_space(ledger, space) if (space := ledger.named(Space, place["space"])) else ()
    asked += asked_of_part(ledger, laminate_of(ledger, place["part"])) if place["part"] else ()
    for each in (each for each in asked if each.id == requirement):
        if all(key(value) == place[name] for name, value in each.subject.place.items()):
            yield from (gap for gap in each.proof.gaps if gap.lost)


def _is_about(gap: Gap, entry: AnyEntry) -> bool:
    return gap.lost.endswith(entry.origin[:16])


def covered_by(ledger: Ledger, ncr: Ncr) -> list[str]:
    """One that is about a lost record settles nothing else that is wrong with the entry it cites."""
    if lost := marks_of(Cause(each.lost) for each in lost_records(ledger, ncr)):
        return [f"{ncr.requirement} missing", *lost]
    return faults_known(ledger, cited) if (cited := ledger.current(ncr.entry)) else []

"""Judges the whole logbook, in parts that can be computed and cached one at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.records import KINDS, AnyEntry
from fieldlog.records.coating import Climate
from fieldlog.records.names import key
from fieldlog.records.spaces import InZone, Space
from fieldlog.rules.board import Row, cell_for, joined
from fieldlog.rules.checklist import asked_in
from fieldlog.rules.coating.board import asked_in_space, space_rows
from fieldlog.rules.coating.zones import planned_blocks
from fieldlog.rules.delivery import blockers_among
from fieldlog.rules.findings import Blocker, Requirement, Status
from fieldlog.rules.laminating.board import part_row
from fieldlog.rules.laminating.owed.part import asked_of_part
from fieldlog.rules.laminating.parts import laminates
from fieldlog.rules.ledger import AMENDMENTS, Ledger
from fieldlog.rules.pack import Pack, shipped_version
from fieldlog.rules.requirements import Asked, requirement_of, unaccepted


@dataclass
class Part:
    blockers: list[Blocker] = field(default_factory=list)
    advice: list[Blocker] = field(default_factory=list)
    requirements: list[Requirement] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)  # of the board

    def hold(self, ledger: Ledger, asked: Iterable[Asked]) -> None:
        for each in asked:
            requirement = requirement_of(ledger, each)
            if each.item.traits.get("recommended"):
                self.advice += requirement.owed
                continue
            self.requirements.append(requirement)
            gaps = zip(unaccepted(ledger, each.proof.gaps), requirement.owed, strict=True)
            self.blockers += (blocker for gap, blocker in gaps if gap.listed)


_ZONE_KINDS = [kind for kind in KINDS.values() if issubclass(kind, InZone) and not kind.weather]
TABLES = ("document", "confirmation", "attendance", "checklist")
_STRAYS = 20  # of a logger's readings in one block that is not planned, so many are listed


class PartSort(StrEnum):
    KIND = "kind"  # the entries of one
    READINGS = "readings"
    TABLE = "table"  # of the pack's requirements
    PARTS = "parts"  # of a boat
    SPACE = "space"  # or, with no subject, the primer line


class PartName(NamedTuple):
    sort: PartSort
    subject: str = ""


def part_names(ledger: Ledger) -> Iterator[PartName]:
    yield from (
        PartName(PartSort.KIND, name) for name, kind in KINDS.items() if not (kind.weather or kind in _ZONE_KINDS)
    )
    yield PartName(PartSort.READINGS)
    yield from (PartName(PartSort.TABLE, name) for name in TABLES)
    yield from [PartName(PartSort.PARTS)] if ledger.ship.material == "frp" else ()
    yield from (PartName(PartSort.SPACE, name) for name in ("", *ledger.space_names()))


def entries_in(ledger: Ledger, name: PartName) -> list[AnyEntry]:
    """Those that a part judges one by one."""
    sort, subject = name
    if sort == PartSort.SPACE:
        logged = (each for kind in _ZONE_KINDS for each in ledger.in_space(kind, subject))
        return [each for each in logged if key(each.record.space) == key(subject)]
    return list(ledger.all(KINDS[subject])) if sort == PartSort.KIND and subject != "void" else []


def _stray_readings(ledger: Ledger, space: str) -> Iterator[AnyEntry]:
    if planned := planned_blocks(ledger, space):
        for block in sorted(ledger.blocks_named(Climate, space) - planned.keys()):
            yield from ledger.in_zone(Climate, space, block)[:_STRAYS]


def judge_part(ledger: Ledger, name: PartName) -> Part:
    sort, subject = name
    if sort == PartSort.KIND:
        return Part(list(blockers_among(ledger, entries_in(ledger, name), _(KINDS[subject].heading))))
    if sort == PartSort.READINGS:  # too many to judge one by one, and only a dispute makes one block
        ledger.sources.add(AMENDMENTS)
        disputed = [each for versions in ledger.forks().values() for each in versions if each.record.weather]
        return Part(list(blockers_among(ledger, disputed, _("Conflicts"))))
    part = Part()
    if sort == PartSort.TABLE:
        part.hold(ledger, asked_in(ledger, subject))
        return part
    if sort == PartSort.PARTS:
        for laminate in laminates(ledger):
            part.hold(ledger, asked_of_part(ledger, laminate))
            part.rows.append(part_row(ledger, laminate))
        return part
    entries = (*entries_in(ledger, name), *_stray_readings(ledger, subject))
    part.blockers += blockers_among(ledger, entries, subject or _("Primary preparation"))
    if space := ledger.named(Space, subject):
        part.hold(ledger, asked_in_space(ledger, space))
        part.rows += space_rows(ledger, space, part.requirements)
    return part


def status_of(parts: Iterable[Part], pack: Pack) -> Status:
    notice = _(
        "This logbook is judged by rule pack {own}. Pack {newer} asks for more: fieldlog upgrade shows what.",
        own=pack.version,
        newer=shipped_version(),
    )
    status = Status([], notice=notice if pack.version < shipped_version() else "")
    for part in parts:
        status.blockers.extend(part.blockers)
        status.advice.extend(part.advice)
        status.requirements.extend(part.requirements)
    return status


def board_of(parts: list[Part]) -> list[list[Row]]:
    """The rows of each space. A requirement that only the whole ship can judge joins its zone's cell here."""
    further: dict[tuple[str, str], list[Requirement]] = {}
    for each in (each for part in parts if not part.rows for each in part.requirements if each.stage):
        further.setdefault((each.level, each.subject), []).append(each)

    def completed(row: Row) -> Row:
        cells = dict(row.cells)
        for each in further.get((row.level, row.subject), ()):
            cells[each.stage] = joined([cells.get(each.stage, ""), cell_for(each)])
        return row._replace(cells=cells)

    return [list(map(completed, part.rows)) for part in parts if part.rows]

"""The part board: each part of a boat against its schedule, its plies, its materials and its tests."""

from collections.abc import Iterator

from fieldlog.i18n import _
from fieldlog.records import AnyEntry
from fieldlog.records.laminating import Bond, Frp, Hardness, Layup, Mix, PostCure, Schedule
from fieldlog.records.numbers import figure
from fieldlog.records.testing import LaminateTest
from fieldlog.rules.board import Cell, Row, cell_of
from fieldlog.rules.laminating.glass import thickness_of
from fieldlog.rules.laminating.owed.part import (
    BONDS,
    CURE,
    MATERIALS,
    PLIES,
    SCHEDULE,
    STAGE_TITLES,
    asked_of_part,
    bonds_of,
    subject_of,
)
from fieldlog.rules.laminating.panels import STAGES
from fieldlog.rules.laminating.parts import laminate_of
from fieldlog.rules.laminating.replay import Laminate
from fieldlog.rules.laminating.usage import mixes_in
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.requirements import requirement_of

_KINDS = {SCHEDULE: Schedule.kind, PLIES: Layup.kind, MATERIALS: Mix.kind, CURE: Hardness.kind, BONDS: Bond.kind}


def part_cells(ledger: Ledger, laminate: Laminate) -> list[Cell]:
    name, tests = laminate.part, ledger.filed(LaminateTest, laminate.part)
    requirements = [requirement_of(ledger, each) for each in asked_of_part(ledger, laminate)]
    entries: dict[str, list[AnyEntry]] = {
        SCHEDULE: [*ledger.all_named(Schedule, name)],
        PLIES: [*laminate.layups],
        MATERIALS: [*dict.fromkeys(mix for each in laminate.layups for mix in mixes_in(ledger, each))],
        CURE: [*ledger.filed(Hardness, name), *ledger.filed(PostCure, name)],
        BONDS: [*bonds_of(ledger, laminate)],
        **{stage: [each for each in tests if each.record.stage == stage] for stage in STAGES},
    }
    return [
        Cell(
            subject_of(name),
            stage,
            _(title),
            entries[stage],
            [each for each in requirements if each.stage in (stage, "")],  # one that broke down has no stage
            (_KINDS[stage], {}) if stage in _KINDS else (LaminateTest.kind, {"stage": stage}),
        )
        for stage, title in STAGE_TITLES.items()
    ]


def part_row(ledger: Ledger, laminate: Laminate) -> Row:
    cells = {each.stage: cell_of(ledger, each.entries, each.requirements) for each in part_cells(ledger, laminate)}
    laid, due = (figure(thickness_of(each, ledger.pack)) for each in (laminate.thinnest, laminate.scheduled))
    count = len(laminate.scheduled)
    figures = (f"{laminate.done}/{count}", f"{laid}/{due}") if count else (str(len(laminate.thinnest)), laid)
    return Row(laminate.part, "part", laminate.part, {"part": laminate.part}, cells, figures=figures)


def cells_with(ledger: Ledger, entry: AnyEntry) -> Iterator[Cell]:
    """Those of the entry's part. What a lay-up still owes is spread over three of them."""
    if isinstance(entry.record, Frp) and (part := vars(entry.record).get("part")) and not entry.record.is_discarded:
        for cell in part_cells(ledger, laminate_of(ledger, part)):
            own = isinstance(entry.record, Layup) and cell.stage in (MATERIALS, CURE)
            yield cell._replace(entries=[*cell.entries, ledger.twins(entry)[0]]) if own else cell

"""The tank board: each zone of a space, and each of its joints and repairs, against the stages of its coat."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from functools import partial

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, is_a
from fieldlog.records.coating import Inspection, Work
from fieldlog.records.spaces import Space
from fieldlog.rules.board import Cell, Row, Window, cell_of
from fieldlog.rules.coating.owed.primer import primer_removal
from fieldlog.rules.coating.owed.space import asked_of_space
from fieldlog.rules.coating.owed.zone import asked_of, subject_of
from fieldlog.rules.coating.scope import is_held, system_of_coat
from fieldlog.rules.coating.stack import Coating, Sort, Stack
from fieldlog.rules.coating.stages import (
    FINAL,
    INSPECTION,
    SALT,
    SURFACE,
    full,
    stage_of,
    stage_order,
    stage_title,
    start_of,
)
from fieldlog.rules.coating.zones import limits_of, places_of, stack_of, stacks_in
from fieldlog.rules.findings import Requirement
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.requirements import Asked, ask, requirement_of


def asked_in_space(ledger: Ledger, space: Space) -> Iterator[Asked]:
    stacks = stacks_in(ledger, space)
    for stack in stacks:
        for coating in stack.coatings:
            yield from asked_of(ledger, stack, coating)
    yield from asked_of_space(ledger, space, stacks)


def entries_by_stage(stack: Stack, coating: Coating) -> dict[str, list[AnyEntry]]:
    stages: dict[str, list[AnyEntry]] = {}
    for entry in (*coating.entries, *(stack.inspections if coating.sort == Sort.ZONE else ())):
        stages.setdefault(stage_of(coating, entry), []).append(entry)
    return stages


def zone_cells(ledger: Ledger, stack: Stack, coating: Coating) -> list[Cell]:
    """The cells of one row, in the order of the work."""
    asked = list(asked_of(ledger, stack, coating))
    if coating.sort == Sort.ZONE and is_held(ledger, stack.zone.space.name):
        item, proofs = ledger.pack.tables["checklist"]["primary"], partial(primer_removal, ledger, stack.zone)
        asked += ask("checklist", item, subject_of(stack, coating), proofs)
    owed: dict[str, list[Requirement]] = {name: [] for name in _blank_stages(ledger, stack, coating)}
    for each in asked:
        owed.setdefault(each.proof.stage, []).append(requirement_of(ledger, each))
    subject, entries = subject_of(stack, coating), entries_by_stage(stack, coating)
    return [
        Cell(subject, name, stage_title(name), entries.get(name, ()), owed.get(name, ()), start_of(coating, name))
        for name in sorted({*owed, *entries}, key=stage_order)
    ]


def cells_with(ledger: Ledger, entry: AnyEntry) -> Iterator[Cell]:
    """Those of each row that a newbuilding entry is in. An inspection is in every row that it looked at."""
    if not is_a(entry, Work) or (work := entry.record).in_service:
        return
    if not isinstance(work, Inspection):
        for stack, coating in places_of(ledger, entry):
            yield from zone_cells(ledger, stack, coating) if not coating.removed_by else ()
    elif space := ledger.named(Space, work.space):
        for stack in [stack_of(ledger, space.name, work.block)] if work.block else stacks_in(ledger, space):
            for cell in (each for coating in stack.coatings for each in zone_cells(ledger, stack, coating)):
                yield cell._replace(entries=stack.inspections) if cell.stage == INSPECTION else cell


def space_rows(ledger: Ledger, space: Space, requirements: Sequence[Requirement]) -> Iterator[Row]:
    owed: dict[tuple[str, str], dict[str, list[Requirement]]] = {}
    for each in (each for each in requirements if each.stage or (each.owed and each.level != "space")):
        stage = each.stage or INSPECTION  # one that broke down has none, and must not leave its row all PASS
        owed.setdefault((each.level, each.subject), {}).setdefault(stage, []).append(each)

    def owes(stack: Stack, coating: Coating) -> bool:
        return ("zone", subject_of(stack, coating).name) in owed

    for stack in stacks_in(ledger, space):
        for coating in (
            each for each in stack.coatings if each.sort != Sort.OTHER or each.entries or owes(stack, each)
        ):
            subject, entries = subject_of(stack, coating), entries_by_stage(stack, coating)
            own = owed.get((subject.level, subject.name), {})
            blank = _blank_stages(ledger, stack, coating)
            cells = {
                name: cell_of(ledger, entries.get(name, ()), own.get(name, ())) for name in (*own, *entries, *blank)
            }
            label = subject.name.removeprefix(space.name).removeprefix(" / ") or _("(whole space)")
            yield Row(subject.name, subject.level, label, subject.place, cells, _window(ledger, coating))
    for stage, joints in owed.get(("space", space.name), {}).items():
        yield Row(space.name, "space", _("joints"), {"space": space.name}, {stage: cell_of(ledger, (), joints)})


def _blank_stages(ledger: Ledger, stack: Stack, coating: Coating) -> list[str]:
    """A space that owes nothing still has the usual columns, to log its work from."""
    if is_held(ledger, stack.zone.space.name) or coating.sort != Sort.ZONE:
        return []
    return [SURFACE, SALT, *(full(n + 1) for n in range(coating.full_coats)), FINAL, INSPECTION]


def _window(ledger: Ledger, coating: Coating) -> Window | None:
    """When the next coat may go on over all that it has yet to cover."""
    for layer in (each for each in coating.layers if each.number < coating.full_coats):
        above = coating.layer(layer.number + 1)
        if above and above.completed_by:
            continue
        done = above.area if above else 0
        waiting = [coat for coat, _start, end in layer.spans() if done < end * limits_of(ledger).covered]
        opens, closes = [], []
        for coat in waiting:
            system, end = system_of_coat(ledger, coat), coat.record.finished
            if system and system.recoat_min_h is not None:
                opens.append(end + timedelta(hours=float(system.recoat_min_h)))
            if system and system.recoat_limit is not None:
                closes.append(end + timedelta(hours=float(system.recoat_limit)))
        start = start_of(coating, full(layer.number + 1))[1]
        ended = all(each.record.until for each in waiting)  # a coat that is still going on has no earliest time
        first = max(opens).isoformat() if opens and ended else None
        return Window(layer.number + 1, first, min(closes).isoformat() if closes else None, start)
    return None

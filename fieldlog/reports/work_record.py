"""The work record of a space (PSPC 3.4.2.3): what is on the steel of each zone, joint and repair."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import shown
from fieldlog.records.numbers import figure
from fieldlog.records.spaces import PlannedBlock, Space
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.listing import Line, fields_of, findings_table
from fieldlog.reports.paper import Row
from fieldlog.rules import Requirement, State, Verdict
from fieldlog.rules.board import DUE, Cell, cell_of, worst_cell
from fieldlog.rules.coating.board import zone_cells
from fieldlog.rules.coating.owed.zone import patch_name
from fieldlog.rules.coating.stack import Coating, Sort, Stack
from fieldlog.rules.coating.zones import stacks_in
from fieldlog.rules.ledger import Ledger


def work_record(dossier: Dossier, name: str, requirements: Sequence[Requirement]) -> None:
    ledger, paper = dossier.ledger, dossier.paper
    paper.heading(2, name)
    if not (defined := ledger.all_named(Space, name)):
        paper.flag(_("This space has been voided. What was logged in it is still shown."))
        return
    for entry in defined:
        paper.facts(fields_of(ledger, entry, ("name",)))
        findings_table(dossier, entry)
    dossier.noted(ledger.in_space(PlannedBlock, name))
    rows = [
        _row(ledger, stack, coating)
        for stack in stacks_in(ledger, defined[-1].record)
        for coating in stack.coatings
        if coating.sort != Sort.OTHER or coating.entries
    ]
    for each in (each for each in requirements if each.level == "space" and each.state != State.MET):
        rows.append(Row((each.title, "—", "—", "—", "—", each.state.verdict)))
    columns = [(_("Block"), 2.2), (_("Area, m²"), 1.5), (_("Preparation"), 2.6), (_("Coats, and when"), 4.5)]
    paper.table([*columns, (_("Final DFT (mean), µm"), 3), (_("Verdict"), 1.6)], rows)
    paper.text(_("The ambient conditions of each job are in its zone's log (3.4.2.5)."))


def _row(ledger: Ledger, stack: Stack, coating: Coating) -> Row:
    cells, zone = zone_cells(ledger, stack, coating), ledger.zone
    name = [stack.zone.block or _("(whole space)"), patch_name(stack, coating) if coating.is_patch else ""]
    ways = (" ".join(shown(each.record, field, zone) for field in ("method", "grade")) for each in coating.preparations)
    coats = (
        f"{shown(each.record, 'type', zone)} {each.record.number or ''}".strip() + f": {ledger.time(each.at)}"
        for each in coating.coats
    )
    readings = coating.final_pool.microns if coating.final_pool else []
    film = readings and f"{min(readings)}–{max(readings)} ({figure(sum(readings, Decimal(0)) / len(readings))})"
    texts = (coating.area and figure(coating.area), "\n".join(dict.fromkeys(ways)), "\n".join(coats), film)
    return Row(
        ("\n".join(name).strip(), *(each or "—" for each in texts), _verdict(ledger, cells)),
        [*_remarks(ledger, stack, coating), *_accepted([each for cell in cells for each in cell.requirements])],
    )


def _verdict(ledger: Ledger, cells: Sequence[Cell]) -> Verdict | None:
    worst = worst_cell(cell_of(ledger, each.entries, each.requirements) for each in cells)
    return Verdict.OPEN if worst == DUE else Verdict(worst) if worst else None


def _remarks(ledger: Ledger, stack: Stack, coating: Coating) -> Iterator[Line]:
    if coating.system and coating.system is not stack.zone.system:
        yield None, f"{_('Coating system')}: {coating.system.name}"
    if any(each.record.butts_omitted for each in coating.coats):
        yield None, _("The second stripe coat was omitted on butt welds (table 1 1.4).")
    removals = (each.removed_by for each in stack.removed if each.removed_by and each.coats)
    for entry in dict.fromkeys(removals) if coating is stack.own else ():
        yield None, _("Earlier paint was removed on {time}. Its entries are in the log.", time=ledger.time(entry.at))


def _accepted(requirements: Sequence[Requirement]) -> Iterator[Line]:
    """What is missing is among the outstanding items; what was accepted instead is said only here."""
    for each in (each for each in requirements if each.state == State.ACCEPTED):
        yield Verdict.WARN, f"{_('Accepted through a nonconformity: {what}.', what=each.title)} [{each.clause}]"

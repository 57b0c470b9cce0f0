"""One space's part of the technical file: its climate, a sheet for each zone, and its rows of the work record."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.logbook.reading.pins import Place
from fieldlog.records import KINDS, AnyEntry, Entry
from fieldlog.records.coating import Climate, Coat, Inspection, Surface, Work
from fieldlog.records.names import key
from fieldlog.records.numbers import figure
from fieldlog.records.spaces import InZone, PlannedBlock, Space, zone_name
from fieldlog.reports.climate import climate_of, embed_readings
from fieldlog.reports.exceptions import Remark, remarks_on
from fieldlog.reports.listing import details, embed_entries, finding_lines, span
from fieldlog.reports.pdf_builder import Block, Line, Pages, Row, Signed, Signer
from fieldlog.reports.report import Report
from fieldlog.reports.signatures import signer
from fieldlog.reports.zone_sheet import by_block, zone_sheet
from fieldlog.rules import Verdict
from fieldlog.rules.board import DUE, worst_cell
from fieldlog.rules.coating.owed.record import acceptance_of, has_signed_sheet, signatures_on
from fieldlog.rules.coating.owed.zone import patch_name, subject_of
from fieldlog.rules.coating.stack import Coating, Sort, Stack
from fieldlog.rules.coating.zones import stacks_in
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.status import Part, PartName, PartSort, judge_part

LOGGED = [kind for kind in KINDS.values() if issubclass(kind, InZone) and not (kind.weather or kind.set_up)]


class SpaceFile(NamedTuple):
    part: Part
    blocks: list[Block]
    anchor: str
    anchors: dict[str, str]  # of its entries
    work_record: list[Row]
    in_service: list[Block]
    remarks: list[Remark]


def is_in_service(entry: AnyEntry) -> bool:
    return not isinstance(entry.record, Work) or entry.record.in_service


def _area(coating: Coating) -> str:
    """That which has all its coats so far; else what is planned, and said to be."""
    if coated := [each.area for each in coating.layers if each.area and each.number <= coating.full_coats]:
        planned = (
            "" if not coating.area or min(coated) >= coating.area else _("of {area} planned", area=figure(coating.area))
        )
        return f"{figure(min(coated))} {planned}".strip()
    return _("{area} planned", area=figure(coating.area)) if coating.area else "—"


def _remarks(ledger: Ledger, stack: Stack, coating: Coating) -> Iterator[Line]:
    if any(each.record.butts_omitted for each in coating.coats):
        yield None, _("The second stripe coat was omitted on butt welds (table 1 1.4).")
    removals = (each.removed_by for each in stack.removed if each.removed_by and each.coats)
    for entry in dict.fromkeys(removals) if coating is stack.own else ():
        yield None, _("Earlier paint was removed on {time}. Its entries are in the log.", time=ledger.time(entry.at))


def _work_rows(ledger: Ledger, stack: Stack, part: Part, anchor: str) -> Iterator[Row]:
    states = {row.subject: worst_cell(row.cells.values()) for row in part.rows if row.level != "space"}
    for coating in (each for each in stack.coatings if each.sort != Sort.OTHER or each.entries):
        name, coats = subject_of(stack, coating).name, coating.coats
        readings = coating.final_pool.microns if coating.final_pool else []
        film = readings and f"{span(readings)} ({figure(sum(readings, Decimal(0)) / len(readings), places=0)})"
        days = " – ".join(dict.fromkeys(str(ledger.day(each.at)) for each in (*coats[:1], *coats[-1:])))
        stripes = sum(each.record.type == "stripe" for each in coats)
        count = f"{sum(bool(each.completed_by) for each in coating.layers)} + {stripes}"
        state = states.get(name, "")
        sign = _("due") if state == DUE else state and Signed(Verdict(state))
        cells = (name, _area(coating), coating.system.name if coating.system else "—", count, days or "—", film or "—")
        yield Row((*cells, sign, Pages([anchor] if anchor else [])), list(_remarks(ledger, stack, coating)))


def _statement(report: Report, stack: Stack) -> None:
    """3.4.2.5 wants the inspector's word that the coating was applied as specified: the accepted final inspections."""
    ledger, pdf, covered = report.ledger, report.pdf, dict[Entry[Inspection] | None, list[str]]()
    signers: list[Signer] = []
    for coating in (each for each in stack.coatings if each.sort != Sort.OTHER or each.coats):
        name = patch_name(stack, coating) if coating.is_patch else stack.zone.block or stack.zone.name
        if (accepted := acceptance_of(ledger, stack, coating)) and accepted not in covered:
            signers += (signer(report, each) for each in signatures_on(ledger, accepted))
        covered.setdefault(accepted, []).append(name)
    said = _("The coating was applied to the inspector's satisfaction, in accordance with the specification.")
    for entry, names in covered.items():
        if entry:
            sheet = _("Signed sheet attached") if has_signed_sheet(ledger, entry) else ""
            signed = sheet or ("" if signatures_on(ledger, entry) else _("Not signed"))
            text = f"{said} ({', '.join(filter(None, (entry.by, ledger.time(entry.at), signed)))})"
        else:
            text = _("No accepted final inspection follows the work.")
        pdf.text(f"{', '.join(names)}: {text}", with_next=True)
    pdf.signature_lines(_("Coating inspector"), signers=signers)


def _sheets(report: Report, name: str, number: int, entries: Sequence[AnyEntry], part: Part) -> Iterator[Row]:
    """Yields the rows of the work record."""
    ledger, pdf, space = report.ledger, report.pdf, report.ledger.named(Space, name)
    stacks = {key(each.zone.block): each for each in stacks_in(ledger, space)} if space else {}
    zones, anchors = by_block(entries), {}
    for sheet, (block, own) in enumerate(zones.items(), 1):
        place, stack = Place(name or None, own[0].fields.get("block")), stacks.get(block)
        pdf.heading(3, zone_name(name, place.block) if name else _("Shop primer"), new_page=bool(name))
        anchors[block] = pdf.anchor
        zone_sheet(report, f"{number}-{sheet}", place, own, _area(stack.own) if stack and stack.own.area else "")
        if stack:
            _statement(report, stack)
        else:
            pdf.signature_lines(_("Coating inspector"))
    return (row for block, stack in stacks.items() for row in _work_rows(ledger, stack, part, anchors.get(block, "")))


def space_file(report: Report, name: str) -> SpaceFile:
    """The primer line has no space, and so no name."""
    report.anchors, ledger, pdf = {}, report.ledger, report.pdf
    entries, readings = [e for kind in LOGGED for e in ledger.in_space(kind, name)], ledger.in_space(Climate, name)
    part, number = judge_part(ledger, PartName(PartSort.SPACE, name)), ("", *ledger.space_names()).index(name)
    own = [each for each in entries if key(each.record.space) == key(name)]
    rows, anchor = [], ""
    with pdf.aside() as blocks:
        if name or entries or readings:
            pdf.heading(2, name or _("Primary preparation"), new_page=bool(name))
            anchor = pdf.anchor
            for each in (defined := ledger.all_named(Space, name)):
                pdf.text(details(ledger, each, ("name",)))
                pdf.table((("", 1), (_("Findings"), 8)), map(Row, finding_lines(ledger, each)), empty="")
            if name and not defined:
                pdf.flag(_("This space has been voided. What was logged in it is still shown."))
            report.noted([*defined, *ledger.in_space(PlannedBlock, name)])
            climate_of(report, readings, [each for each in entries if isinstance(each.record, Coat | Surface)])
            rows = list(_sheets(report, name, number, [each for each in entries if not is_in_service(each)], part))
            if filed := [
                each for each in (*defined, *entries) if each.attachments and isinstance(each.record, Work | Space)
            ]:
                pdf.heading(
                    3, f"{name or _('Primary preparation')}: {_('Photos and signed sheets')}", new_page=bool(name)
                )
                report.exhibits.show(filed)
            embed_readings(report, (each for each in readings if key(each.record.space) == key(name)))
            for kind in LOGGED:
                embed_entries(report, kind, (each for each in own if each.kind == kind.kind))
    with pdf.aside() as in_service:
        for sheet, later in enumerate(by_block(list(filter(is_in_service, own))).values(), 1):
            place = Place(name or None, later[0].fields.get("block"))
            pdf.heading(2, zone_name(*place[:2]))
            zone_sheet(report, f"S{number}-{sheet}", place, later)
            pdf.signature_lines(_("Coating inspector"))
    # Climate readings are evidence too, and stand with the charts.
    cited = {entry_id for each in part.requirements for entry_id in each.evidence}
    anchors = {each.id: anchor for each in readings if each.id in cited} | report.anchors
    remarks = list(remarks_on(ledger, own))
    report.move_on()
    return SpaceFile(part, blocks, anchor, anchors, rows, in_service, remarks)

"""The coating technical file, in the order of PSPC 3.4.2."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import N_, _
from fieldlog.logbook.reading.listing import zone_topics
from fieldlog.logbook.reading.parallel import in_parallel
from fieldlog.logbook.reading.pins import place_of
from fieldlog.logbook.reading.repository import Repository
from fieldlog.logbook.writing.intake import find
from fieldlog.records import AnyEntry
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.general import Ncr
from fieldlog.records.laminating import Frp
from fieldlog.records.names import key
from fieldlog.records.spaces import InZone, Space, System
from fieldlog.reports import TITLES, Request, front, sections, volumes
from fieldlog.reports.exceptions import exceptions, remarks_on
from fieldlog.reports.listing import entry_table
from fieldlog.reports.proof import proof
from fieldlog.reports.report import Report
from fieldlog.reports.space_file import SpaceFile, space_file
from fieldlog.rules import Status
from fieldlog.rules.coating.scope import held_spaces, is_held
from fieldlog.rules.coating.stages import stage_order, stage_title
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.status import Part, PartName, PartSort, board_of, entries_in, judge_part, part_names, status_of

_ITEMS = {
    "agreement": ("3.2, 3.3", N_("Inspection agreement and coating specification")),
    "3.4.2.1": ("3.4.2.1", N_("Statement of compliance or type approval")),
    "3.4.2.2": ("3.4.2.2", N_("Technical data sheets")),
    "3.4.2.3": ("3.4.2.3", N_("Work records")),
    "3.4.2.4": ("3.4.2.4", N_("Procedures for inspection and repair during construction")),
    "3.4.2.5": ("3.4.2.5", N_("Inspector's coating log and nonconformity reports")),
    "3.4.2.6": ("3.4.2.6", N_("Verified inspection records")),
    "3.4.2.7": ("3.4.2.7", N_("Procedures for maintenance and repair in service")),
    "service": ("3.4.3, 3.4.4", N_("Condition, maintenance and recoating in service")),
    "inspectors": ("6.1", N_("Inspectors and instruments")),
    "verification": ("7", N_("Verification")),
}


class _Shared(NamedTuple):
    """What belongs to no space."""

    parts: list[Part]
    newer: list[str]


def _shared_names(ledger: Ledger) -> list[PartName]:
    return [name for name in part_names(ledger) if name.sort != PartSort.SPACE]


def _shared(report: Report) -> _Shared:
    audit = front.audit(report.repository)
    parts = [audit.part, *(judge_part(report.ledger, name) for name in _shared_names(report.ledger))]
    report.move_on()
    return _Shared(parts, audit.newer)


def _start(folder: Path, repository: Repository) -> Callable[[str | None], SpaceFile | _Shared]:
    report = Report(repository, "", folder)
    report.pdf.prefix = "s"
    return lambda job: _shared(report) if job is None else space_file(report, job)


def _compile(report: Report) -> tuple[dict[str, SpaceFile], _Shared]:
    """Each space is judged only once. The job None is the rest of the ship."""
    names = ("", *report.ledger.space_names())
    jobs, found = [None, *names], {}
    for job, result in in_parallel(report.repository, partial(_start, report.pdf.folder), jobs):
        found[job] = result
        report.advance(0, 55, len(found), len(jobs))
    files = {name: each for name in names if isinstance(each := found[name], SpaceFile)}
    shared = found[None]
    assert isinstance(shared, _Shared)
    return files, shared


def _glance(report: Report, files: Mapping[str, SpaceFile], parts: list[Part]) -> None:
    rows = []
    for own in (each for each in board_of(parts) if each[0].place["space"] in files):
        name, stages = own[0].place["space"], {stage for row in own for stage in row.cells}
        label = name if is_held(report.ledger, name) else f"{name} ({_('Exempt')})"
        rows.append(front.Glance(label, files[name].anchor, {e: [row.cells.get(e, "") for row in own] for e in stages}))
    order = sorted({stage for each in rows for stage in each.cells}, key=stage_order)
    front.at_a_glance(report, _("Space"), {each: stage_title(each) for each in order}, rows)


def write(report: Report, wanted: Request, out: Path) -> list[Path]:
    if report.ledger.ship.material != "steel":
        raise InputError(_("An FRP ship has no coating technical file. Export the construction record."))
    if wanted.space:
        zone_topics(report.repository, wanted.space, None)  # refuses an unknown space
    pdf, (files, (shared, newer)) = report.pdf, _compile(report)
    ledger = report.ledger
    status = status_of([*shared, *(each.part for each in files.values())], ledger.pack)
    files = {name: each for name, each in files.items() if not wanted.space or key(name) in ("", key(wanted.space))}

    def concerns(entry: AnyEntry) -> bool:
        record = entry.record
        spaces = (
            record.spaces
            if isinstance(record, InZone)
            else [record.called if isinstance(record, Space) else place_of(ledger, entry).space]
        )
        return not wanted.space or not any(spaces) or key(wanted.space) in map(key, spaces)

    parts = [*shared, *(each.part for each in files.values())]
    own = status_of(parts, ledger.pack)
    if wanted.space:
        blockers = [e for e in own.blockers if not e.entry_id or concerns(find(report.repository, e.entry_id))]
        own = Status(
            blockers,
            own.advice,
            [e for e in own.requirements if e.level == "ship" or e.subject.partition(" / ")[0] in files],
        )
    for each in files.values():
        report.anchors |= each.anchors
    tanks = [each.blocks for each in files.values() if each.blocks]
    is_long = sum(map(volumes.length, tanks)) > volumes.VOLUME * 0.8
    with pdf.aside() as body:
        _body(report, files, concerns, with_sheets=not is_long)
        roles = (_("Coating inspector"), _("For the yard"), _("Surveyor"))
        rules = ("pspc.", *(f"film.{each.record.acceptance}" for each in ledger.all(System)))
        sections.closing(report, sections.kinds_but(Frp, Measurement), rules, roles, newer, concerns)
    title = " – ".join(filter(None, (_(TITLES["ctf"]), wanted.space and list(files)[-1])))
    front.title_page(report, title, "IMO PSPC, MSC.215(82); IACS UI SC223", status)
    if wanted.space:
        pdf.flag(
            _("This file shows one space, and what the ship owes as a whole. The verdict above is the whole ship's.")
        )
    if is_long:
        pdf.text(_("Pages of the further volumes are given as 2:57, for volume 2, page 57."))
    if ledger.space_names() and not held_spaces(report.ledger):
        pdf.flag(_("No space of this ship is held to PSPC, so this file does not show that she meets it."))
    _glance(report, files, parts)
    others = (each for name in _shared_names(ledger) for each in entries_in(report.ledger, name) if concerns(each))
    remarks = [*remarks_on(report.ledger, others), *(remark for each in files.values() for remark in each.remarks)]
    exceptions(report, own, remarks, concerns)
    front.contents(report)
    proof(report, own.requirements)
    pdf.blocks += body
    return report.write(title, out, draft=not status.ready, tanks=tanks if is_long else ())


def _body(
    report: Report, files: Mapping[str, SpaceFile], concerns: Callable[[AnyEntry], bool], *, with_sheets: bool
) -> None:
    pdf, ledger = report.pdf, report.ledger

    def begin(section: str, *, new_page: bool = True) -> None:
        clause, title = _ITEMS[section]
        pdf.heading(1, f"{_(title)} ({clause})", "work-records" * (section == "3.4.2.3"), new_page=new_page)
        sections.documents(report, lambda item: item.traits.get("section") == section)

    sections.particulars(report)
    begin("agreement")
    begin("3.4.2.1")
    begin("3.4.2.2")
    pdf.heading(2, _("Coating systems"))
    entry_table(report, ledger.all(System))
    begin("3.4.2.3")
    pdf.text(_("The times, preparation and ambient conditions of each job are on its zone's sheet (3.4.2.5)."))
    columns = [(_("Zone"), 3.8), (_("Area coated, m²"), 2.3), (_("Coating system"), 3), (_("Coats + stripes"), 1.4)]
    columns += [(_("Painted"), 3.6), (_("Final DFT (mean), µm"), 2.3), ("", 0.8), (_("Page"), 2)]
    pdf.table(columns, (row for each in files.values() for row in each.work_record), size=7)
    begin("3.4.2.4")
    begin("3.4.2.5")
    pdf.text(_("Each space has its climate, and then a sheet for each zone, with the inspector's statement."))
    if with_sheets:
        pdf.blocks += (block for each in files.values() for block in each.blocks)
    else:
        pdf.text(_("They are in the further volumes."))
    pdf.heading(2, _("Nonconformity reports"), new_page=True)
    sections.nonconformities(report, list(filter(concerns, ledger.all(Ncr))), _("Coating inspector"))
    begin("3.4.2.6")
    pdf.text(_("Each is on its zone's sheet, with who verified it. The signed sheets follow each space's last."))
    begin("3.4.2.7", new_page=False)
    begin("service", new_page=False)
    if not (in_service := [block for each in files.values() for block in each.in_service]):
        pdf.text(_("None is recorded."))
    pdf.blocks += in_service
    begin("inspectors")
    pdf.heading(2, _("People and instruments"))
    sections.people(report)
    begin("verification", new_page=False)
    sections.attendance(report)
    sections.documents(report, lambda item: item.traits.get("section") not in _ITEMS)

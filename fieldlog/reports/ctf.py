"""The coating technical file, in the order of PSPC 3.4.2."""

from pathlib import Path

from fieldlog.errors import InputError
from fieldlog.i18n import N_, _
from fieldlog.records import KINDS, AnyEntry, Entry, shown
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.coating import Climate, Coat, Dft, Inspection, Surface
from fieldlog.records.general import Ncr
from fieldlog.records.housekeeping import Signature
from fieldlog.records.laminating import Frp
from fieldlog.records.names import key
from fieldlog.records.spaces import InZone, Space, System, zone_name
from fieldlog.reports import TITLES, Request, sections
from fieldlog.reports.climate import climate_of, raw_readings
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.listing import entry_table, fields_of, finding_lines
from fieldlog.reports.paper import Block, Place, Row
from fieldlog.reports.work_record import work_record
from fieldlog.reports.zone_log import by_block, zone_log, zone_of
from fieldlog.rules import Verdict
from fieldlog.rules.coating.owed.record import acceptance_of, has_signed_sheet, signatures_on
from fieldlog.rules.coating.owed.zone import subject_of
from fieldlog.rules.coating.stack import Sort
from fieldlog.rules.coating.zones import stacks_in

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
_LOGGED = [kind for kind in KINDS.values() if issubclass(kind, InZone) and not (kind.weather or kind.set_up)]


def write(dossier: Dossier, wanted: Request, out: Path) -> list[Path]:
    if dossier.ledger.ship.material != "steel":
        raise InputError(_("An FRP ship has no coating technical file. Export the construction record."))
    paper, kinds = dossier.paper, sections.kinds_but(Frp, Measurement)

    def begin(anchor: str, *, new_page: bool = True) -> None:
        clause, title = _ITEMS[anchor]
        paper.heading(1, f"{_(title)} ({clause})", anchor, new_page=new_page)
        sections.documents(dossier, lambda item: item.traits.get("section") == anchor)

    work_records, statements, logs, in_service = _spaces(dossier)
    sections.verdicts(dossier, kinds)
    paper.heading(1, _("Where each item is"), new_page=True)
    rows = [Row((clause, _(title), Place(anchor))) for anchor, (clause, title) in _ITEMS.items()]
    rows.append(Row(("", _("Corrections and voidings"), Place("corrections"))))
    paper.table((("PSPC", 2), (_("Item"), 10), (_("Page"), 2)), rows)
    paper.text(_("Embedded in this file: the original documents, and every reading in dft.csv and climate.csv."))
    sections.particulars(dossier)

    begin("agreement")
    begin("3.4.2.1")
    begin("3.4.2.2")
    paper.heading(2, _("Coating systems"))
    entry_table(dossier, dossier.ledger.all(System))
    begin("3.4.2.3")
    sections.checklist(dossier, "checklist")
    paper.blocks += work_records
    begin("3.4.2.4")
    begin("3.4.2.5")
    paper.heading(2, _("Inspector's statement"))
    paper.blocks += statements
    paper.blocks += logs
    paper.heading(2, _("Nonconformity reports"), new_page=True)
    sections.nonconformities(dossier, dossier.ledger.all(Ncr), _("Coating inspector"))
    begin("3.4.2.6")
    _inspections(dossier)
    begin("3.4.2.7")
    begin("service", new_page=False)
    if not in_service:
        paper.text(_("None is recorded."))
    for number, entries in enumerate(in_service, 1):
        paper.heading(2, zone_of(entries))
        zone_log(dossier, f"S{number}", entries[0].fields.get("space"), entries)
    begin("inspectors")
    paper.heading(2, _("People and instruments"))
    sections.people(dossier)
    begin("verification")
    sections.attendance(dossier)
    sections.documents(dossier, lambda item: item.traits.get("section") not in _ITEMS)
    sections.closing(dossier, kinds, ("pspc.",), (_("Coating inspector"), _("For the yard"), _("Surveyor")))
    return dossier.write(_(TITLES["ctf"]), "IMO PSPC, MSC.215(82); IACS UI SC223", out)


def _in_service(entry: AnyEntry) -> bool:
    return getattr(entry.record, "phase", None) != "newbuilding"


def _spaces(dossier: Dossier) -> tuple[list[Block], list[Block], list[Block], list[list[AnyEntry]]]:
    """The work records, statements and logs, and each zone's entries in service. Each space is judged only once."""
    work_records: list[Block] = []
    statements: list[Block] = []
    logs: list[Block] = []
    in_service: list[list[AnyEntry]] = []
    paper, names = dossier.paper, dossier.ledger.space_names()
    header = ("id", "at", "space", "block", "phase", "coat", "member", "by", "retest_of", "replaces", "readings_um")
    films = dossier.raw_table("dft.csv", _("Every film reading"), header)
    with paper.aside(logs), raw_readings(dossier) as raw_climate, films as raw_film:
        for number, name in enumerate(("", *names)):  # the primer line has no space
            ledger, part = dossier.ledger, dossier.weigh(f"space {name}")
            entries = [each for kind in _LOGGED for each in ledger.in_space(kind, name)]
            readings = ledger.in_space(Climate, name)
            if name:
                with paper.aside(work_records):
                    work_record(dossier, name, part.requirements)
                with paper.aside(statements):
                    _statement(dossier, name)
            elif not entries and not readings:
                continue
            paper.heading(2, name or _("Primary preparation"), new_page=True)
            paper.heading(3, _("Climate"))
            works = [each for each in entries if isinstance(each.record, Coat | Surface)]
            climate_of(dossier, readings, works, raw_climate)
            for each in ledger.in_space(Dft, name):
                dft, at = each.record, each.at.astimezone(ledger.zone).isoformat()
                lists = (" ".join(map(str, one)) for one in (dft.replaces or (), dft.microns))
                raw_film(each.id, at, name, dft.block, dft.phase, dft.coat, dft.member, dft.by, dft.retest_of, *lists)
            own = [each for each in entries if not _in_service(each) and not isinstance(each.record, Inspection)]
            for sheet, zone in enumerate(by_block(own), 1):
                paper.heading(3, zone_name(name, zone[0].fields.get("block")))
                zone_log(dossier, f"{number}-{sheet}", name, zone)
            in_service += by_block([e for e in entries if _in_service(e) and key(e.fields.get("space")) == key(name)])
            dossier.move_on()
            dossier.report(0, 45, number, len(names))
    return work_records, statements, logs, in_service


def _statement(dossier: Dossier, name: str) -> None:
    """3.4.2.5 wants the inspector's word that the coating was applied as specified: the accepted final inspections."""
    ledger, rows = dossier.ledger, []
    if not (space := ledger.named(Space, name)):
        return
    zones: dict[Entry[Inspection] | None, list[str]] = {}
    for stack in stacks_in(ledger, space):
        for coating in (each for each in stack.coatings if each.sort != Sort.OTHER or each.coats):
            accepted = acceptance_of(ledger, stack, coating)
            zones.setdefault(accepted, []).append(subject_of(stack, coating).name)
    for entry, covered in zones.items():
        if not entry:
            rows.append(Row(("\n".join(covered), _("No accepted final inspection follows the work."), "—", "—")))
            continue
        said = _("The coating was applied to the inspector's satisfaction, in accordance with the specification.")
        remarks = entry.record.remarks and f"{entry.record.label('remarks')}: {entry.record.remarks}"
        signed = [f"{each.by}, {ledger.time(each.at)}" for each in signatures_on(ledger, entry)]
        signed += [_("Signed sheet attached")] if has_signed_sheet(ledger, entry) else []
        who = f"{entry.by}\n{ledger.time(entry.at)}, {entry.short}"
        cells = (" ".join(filter(None, (said, remarks))), who, "\n".join(signed) or _("Not signed"))
        rows.append(
            Row(("\n".join(covered), *cells), [e for e in finding_lines(ledger, entry) if e[0] != Verdict.PASS])
        )
    columns = ((_("Zone"), 4), (_("Statement"), 6.5), (_("Coating inspector"), 4), (_("Signature"), 3.5))
    dossier.paper.caption(name)
    dossier.paper.table(columns, rows)


def _inspections(dossier: Dossier) -> None:
    ledger, rows = dossier.ledger, []
    entries = [each for each in ledger.all(Inspection) if not _in_service(each)]
    for entry in entries:
        record = entry.record
        signed = [f"{each.by}, {ledger.time(each.at)}" for each in ledger.filed(Signature, entry.id)]
        signed += [_("Signed sheet attached")] if has_signed_sheet(ledger, entry) else []
        said = "; ".join(
            ": ".join(each) for each in fields_of(ledger, entry, ("space", "block", "result", "signed_sheet"))
        )
        cells = (
            f"{ledger.time(entry.at)}\n{entry.by}",
            f"{record.zone}\n{entry.short}",
            shown(record, "result", ledger.zone),
        )
        rows.append(Row((*cells, said, "\n".join(signed) or _("Not signed")), list(finding_lines(ledger, entry))))
    columns = ((_("When, and by whom"), 3), (_("Zone"), 3), (_("Result"), 2), (_("Remarks"), 7), (_("Signature"), 3.5))
    dossier.paper.table(columns, rows)
    dossier.noted(entries)
    dossier.paper.signature_lines(_("Coating inspector"), _("For the yard"))
    dossier.exhibits.show(entries)

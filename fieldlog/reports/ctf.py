"""The coating technical file, in the order of PSPC 3.4.2."""

from decimal import Decimal
from pathlib import Path

from fieldlog.errors import InputError
from fieldlog.i18n import N_, _
from fieldlog.records import KINDS, AnyEntry, shown
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.coating import Climate, Coat, Dft, Inspection, InZone, PlannedBlock, Space, Surface, System
from fieldlog.records.general import Ncr
from fieldlog.records.housekeeping import Signature
from fieldlog.records.laminating import Frp
from fieldlog.records.numbers import figure
from fieldlog.reports import TITLES, Request, sections
from fieldlog.reports.climate import climate_of, raw_readings
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.listing import entry_table, fields_of, finding_lines, findings_table
from fieldlog.reports.paper import Block, Place, Row
from fieldlog.reports.zone_log import by_block, zone_log, zone_of
from fieldlog.rules.coating.board import DUE, space_rows
from fieldlog.rules.coating.film import pool
from fieldlog.rules.coating.zones import zones_of
from fieldlog.rules.findings import Verdict
from fieldlog.rules.ledger import Ledger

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

    work_records, logs, in_service = _spaces(dossier)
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
    paper.blocks += work_records
    begin("3.4.2.4")
    begin("3.4.2.5")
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
        zone_log(dossier, f"S{number}", entries)
    begin("inspectors")
    paper.heading(2, _("People and instruments"))
    sections.people(dossier)
    begin("verification")
    sections.attendance(dossier)
    sections.documents(dossier, lambda item: item.traits.get("section") not in _ITEMS)
    sections.closing(dossier, kinds, ("pspc.",), (_("Coating inspector"), _("For the yard"), _("Surveyor")))
    return dossier.write(_(TITLES["ctf"]), "IMO PSPC, MSC.215(82); IACS UI SC223", out)


def _work_record(dossier: Dossier, name: str) -> None:
    """The area, system, preparation, coats, times and thickness of each zone."""
    ledger, paper = dossier.ledger, dossier.paper
    paper.heading(2, name)
    if not (defined := ledger.all_named(Space, name)):
        paper.flag(_("This space has been voided. What was logged in it is still shown."))
        return
    for entry in defined:
        paper.facts(fields_of(ledger, entry, ("name",)))
        findings_table(dossier, entry)
    dossier.noted(ledger.in_space(PlannedBlock, name))
    space, rows = defined[-1].record, []
    for zone, board in zip(zones_of(ledger, space), space_rows(ledger, space)[0], strict=True):
        surfaces, coats, sets = (_newbuilding(ledger, kind, name, zone.block) for kind in (Surface, Coat, Dft))
        ways = (" ".join(shown(e.record, field, ledger.zone) for field in ("method", "grade")) for e in surfaces)
        layers = (
            f"{shown(each.record, 'type', ledger.zone)} {each.fields.get('number', '')}: {ledger.time(each.at)}"
            for each in coats
        )
        readings = pool(ledger, [each for each in sets if each.fields["coat"] == "final"])  # type: ignore[misc]
        film = (
            f"{min(readings)}–{max(readings)} ({figure(sum(readings, Decimal(0)) / len(readings))})"
            if readings
            else "—"
        )
        states = {Verdict.OPEN if state == DUE else Verdict(state) for state in board.cells.values() if state}
        cells = (zone.area and figure(zone.area), "\n".join(dict.fromkeys(ways)), "\n".join(layers), film)
        omitted = any(each.fields.get("butts_omitted") for each in coats)
        rows.append(
            Row(
                (
                    zone.block or _("(whole space)"),
                    *(each or "—" for each in cells),
                    max(states, key=list(Verdict).index, default=None),
                ),
                [(None, _("The second stripe coat was omitted on butt welds (table 1 1.4)."))] if omitted else [],
            )
        )
    columns = [(_("Block"), 2.2), (_("Area, m²"), 1.5), (_("Preparation"), 2.6), (_("Coats, and when"), 4.5)]
    paper.table([*columns, (_("Final DFT (mean), µm"), 3), (_("Verdict"), 1.6)], rows)
    paper.text(_("The ambient conditions of each job are in its zone's log (3.4.2.5)."))


def _newbuilding(ledger: Ledger, kind: type[InZone], space: str, block: str | None) -> list[AnyEntry]:
    return [each for each in ledger.in_zone(kind, space, block) if not _in_service(each)]


def _in_service(entry: AnyEntry) -> bool:
    return getattr(entry.record, "phase", None) != "newbuilding"


def _spaces(dossier: Dossier) -> tuple[list[Block], list[Block], list[list[AnyEntry]]]:
    """The work records, the logs, and each zone's entries in service. Each space is read and judged only once."""
    work_records: list[Block] = []
    logs: list[Block] = []
    in_service: list[list[AnyEntry]] = []
    paper, names = dossier.paper, dossier.ledger.space_names()
    header = ("id", "at", "space", "block", "phase", "coat", "member", "by", "retest_of", "replaces", "readings_um")
    films = dossier.raw_table("dft.csv", _("Every film reading"), header)
    with paper.aside(logs), raw_readings(dossier) as raw_climate, films as raw_film:
        for number, name in enumerate(names, 1):
            ledger = dossier.ledger
            dossier.weigh(f"space {name}")
            with paper.aside(work_records):
                _work_record(dossier, name)
            entries = [each for kind in _LOGGED for each in ledger.in_space(kind, name)]
            paper.heading(2, name, new_page=number > 1)
            paper.heading(3, _("Climate"))
            works = [each for each in entries if isinstance(each.record, Coat | Surface)]
            climate_of(dossier, ledger.in_space(Climate, name), works, raw_climate)
            for each in ledger.in_space(Dft, name):
                dft, at = each.record, each.at.astimezone(ledger.zone).isoformat()
                lists = (" ".join(map(str, one)) for one in (dft.replaces or (), dft.microns))
                raw_film(each.id, at, name, dft.block, dft.phase, dft.coat, dft.member, dft.by, dft.retest_of, *lists)
            own = [each for each in entries if not _in_service(each) and not isinstance(each.record, Inspection)]
            for sheet, zone in enumerate(by_block(own), 1):
                paper.heading(3, zone_of(zone))
                zone_log(dossier, f"{number}-{sheet}", zone)
            in_service += by_block([each for each in entries if _in_service(each)])
            dossier.move_on()
            dossier.report(0, 45, number, len(names))
    return work_records, logs, in_service


def _inspections(dossier: Dossier) -> None:
    ledger, rows = dossier.ledger, []
    entries = [each for each in ledger.all(Inspection) if not _in_service(each)]
    for entry in entries:
        record = entry.record
        signed = [f"{each.by}, {ledger.time(each.at)}" for each in ledger.filed(Signature, entry.id)]
        signed += [_("Signed sheet attached")] if entry.attachments else []
        said = "; ".join(": ".join(each) for each in fields_of(ledger, entry, ("space", "block", "result")))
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

"""The construction record. An FRP ship's runs from the resin drum to the sea trial; a steel ship's is her as-built."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry, shown
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.drawings import Drawing
from fieldlog.records.general import Attendance, Confirmation, Document, Ncr
from fieldlog.records.laminating import Lot, Mix, Shop
from fieldlog.records.names import key, natural
from fieldlog.records.numbers import figure
from fieldlog.records.spaces import InZone, Space, System
from fieldlog.records.testing import LAMINATE_RAW, GlassContent, LaminateTest, MaterialTest
from fieldlog.reports import TITLES, Request, front, sections
from fieldlog.reports.climate import climate_of, embed_readings
from fieldlog.reports.exceptions import Remark, exceptions, remarks_on
from fieldlog.reports.listing import details, entry_table, fields_of, finding_lines, findings_table, span, tick
from fieldlog.reports.part_sheet import part_sheet
from fieldlog.reports.pdf_builder import Row
from fieldlog.reports.proof import proof
from fieldlog.reports.report import Report
from fieldlog.rules.asbuilt.tank_tests import is_tank_test
from fieldlog.rules.board import Row as BoardRow
from fieldlog.rules.judge import judge, rule_picked
from fieldlog.rules.laminating.laminate import results_of
from fieldlog.rules.laminating.owed.part import STAGE_TITLES
from fieldlog.rules.laminating.parts import laminates
from fieldlog.rules.laminating.usage import lots_in, mouldings, works_with
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Item
from fieldlog.rules.status import PartSort, board_of, entries_in, judge_part, part_names, status_of

_RULE_GROUPS = "scope shop work lot balance mix schedule layup hardness glass test bond"
_RESULTS = ("thickness", "barcol", "glass_content", "sandwich_thickness", *LAMINATE_RAW)
_REPORTED = ("lots", "filler", "additives", "moulding", "sampling", "moulded_on", "room", "machine", "specimens")


def write(report: Report, wanted: Request, out: Path) -> list[Path]:
    pdf, frp, audit = report.pdf, report.ledger.ship.material == "frp", front.audit(report.repository)
    parts, remarks = [audit.part], list[Remark]()
    for name in (names := list(part_names(report.ledger))):
        parts.append(judge_part(report.ledger, name))
        remarks += remarks_on(report.ledger, entries_in(report.ledger, name) if name.sort == PartSort.KIND else ())
        report.move_on()
        report.advance(0, 40, len(parts), len(names))
    status, title = status_of(parts, report.ledger.pack), _(TITLES["construction"])
    with pdf.aside() as body:
        anchors = _body(report, audit.newer)
    front.title_page(report, title, _("ClassNK Rules for FRP ships") if frp else "CSR-B; Part C", status)
    if frp:
        rows = (row for own in board_of(parts) for row in own if row.level == "part")
        glance = (
            front.Glance(_figures(e), anchors[key(e.subject)], {n: [v] for n, v in e.cells.items()}) for e in rows
        )
        front.at_a_glance(report, _("Part"), {stage: _(each) for stage, each in STAGE_TITLES.items()}, glance)
    else:
        pdf.text(_("The coating's documents and records are in the coating technical file."))
    exceptions(report, status, remarks)
    front.contents(report)
    if frp:
        proof(report, status.requirements)
    pdf.blocks += body
    return report.write(title, out, draft=not status.ready)


def _figures(row: BoardRow) -> str:
    return f"{row.subject}\n{_('{plies} plies, {mm} mm', plies=row.figures[0], mm=row.figures[1])}"


def _body(report: Report, newer: Sequence[str]) -> dict[str, str]:
    """Returns the anchor of each part's sheet."""
    pdf, frp = report.pdf, report.ledger.ship.material == "frp"
    sections.particulars(report)
    pdf.heading(1, _("Documents"), new_page=frp)
    sections.documents(report, lambda item: item.id != "shop-approval" and "section" not in item.traits)
    anchors = _laminating(report) if frp else {}
    _as_built(report)
    pdf.heading(1, _("Survey attendance"))
    sections.attendance(report, lambda item: frp or not _is_coating(item))
    pdf.heading(1, _("Nonconformities"))
    role = _("Laminating supervisor") if frp else _("For the yard")
    sections.nonconformities(report, report.ledger.all(Ncr), role)
    pdf.heading(1, _("People and instruments"))
    sections.people(report)
    picked = (*report.ledger.all(Measurement), *report.ledger.all(MaterialTest))
    own = (f"frp.{each}" for each in _RULE_GROUPS.split())
    prefixes = (*(own if frp else ("steel.",)), *(rule_picked(each.record) for each in picked))
    coating = (
        () if frp else (InZone, Space, System, Document, Drawing, Attendance, Confirmation)
    )  # in a file of their own
    sections.closing(report, sections.kinds_but(*coating), prefixes, (role, _("Surveyor")), newer)
    return anchors


def _is_coating(item: Item) -> bool:
    return "pspc" in item.words("when")


def _laminating(report: Report) -> dict[str, str]:
    ledger, pdf, works = report.ledger, report.pdf, mouldings(report.ledger)
    pdf.heading(1, _("The parts"), new_page=True)
    named = (
        *(each.part for each in laminates(ledger)),
        *(e.fields["part"] for e in (*works, *ledger.all(GlassContent))),
    )
    parts = {key(each): each for each in named}
    anchors = {name: part_sheet(report, part, new_page=n > 0) for n, (name, part) in enumerate(parts.items())}

    pdf.heading(1, _("Shop approval"), new_page=True)
    pdf.caption(_("Confirmations"))
    entry_table(report, ledger.all(Confirmation))
    sections.documents(report, lambda item: item.id == "shop-approval")

    pdf.heading(1, _("Materials"), new_page=True)
    _lots(report)
    pdf.heading(2, _("Raw material tests"))
    entry_table(report, ledger.all(MaterialTest))
    pdf.heading(2, _("Mixes"))
    _mixes(report)

    pdf.heading(1, _("Shop climate"), new_page=True)
    places = {key(each.fields["place"]): each.fields["place"] for each in (*works, *ledger.all(Shop))}
    for name in sorted(places, key=natural):
        pdf.heading(2, places[name])
        climate_of(report, ledger.filed(Shop, name), [e for e in works if key(e.record.place) == name])
        embed_readings(report, ledger.filed(Shop, name))
        report.noted(ledger.filed(Shop, name))

    pdf.heading(1, _("Test reports (4.4.4-4)"), new_page=True)
    if not ledger.all(LaminateTest):
        pdf.text(_("None is recorded."))
    for test in ledger.all(LaminateTest):
        _test_report(report, test)
    return anchors


def _lots(report: Report) -> None:
    ledger, used = report.ledger, dict[str, dict[str, None]]()
    for work in mouldings(ledger):
        for lot in lots_in(ledger, work):
            used.setdefault(lot.code, {})[work.record.part] = None

    def row(entry: Entry[Lot]) -> Row:
        cells = (
            entry.record.code,
            details(ledger, entry, ("code",)),
            ", ".join(used.get(entry.record.code, "")) or "—",
        )
        return Row((*cells, tick(ledger, entry)), list(finding_lines(ledger, entry)), report.anchor_for(entry))

    report.pdf.table(((_("Lot"), 2.5), (_("Details"), 11), (_("Went into"), 4), ("", 0.6)), map(row, ledger.all(Lot)))
    report.exhibits.show(ledger.all(Lot))


def _mixes(report: Report) -> None:
    ledger, mixes = report.ledger, report.ledger.all(Mix)
    fields = {"code": 2, "resin": 2, "resin_kg": 1.4, "hardener_g": 1.6, "lots": 2.6}

    def row(entry: Entry[Mix]) -> Row:
        mix, rest = entry.record, details(ledger, entry, (*fields, "used_at", "layup"))
        lot, share = ledger.named(Lot, mix.resin), mix.hardener_g and figure(mix.percent(mix.hardener_g), places=2)
        limits = f" ({span([lot.hardener_min, lot.hardener_max])})" if lot else ""
        parts = ", ".join(dict.fromkeys(each.record.part for each in works_with(ledger, entry)))
        cells = (*(shown(mix, name, ledger.zone) for name in fields), f"{share or '—'}{limits}", parts or "—")
        under = [*([(None, rest)] if rest else []), *finding_lines(ledger, entry)]
        return Row(
            (*cells, f"{ledger.time(entry.at)}, {entry.by}", tick(ledger, entry)), under, report.anchor_for(entry)
        )

    columns = [*((Mix.label(name), share) for name, share in fields.items()), (_("Hardener, % (maker's)"), 2.3)]
    report.pdf.table([*columns, (_("Went into"), 2.6), (_("When, and by whom"), 5), ("", 0.6)], map(row, mixes), size=7)
    report.exhibits.show(mixes)


def _test_report(report: Report, entry: Entry[LaminateTest]) -> None:
    ledger, pdf, test = report.ledger, report.pdf, entry.record
    stage = ledger.pack.tables["attendance"][f"{test.stage}-test"].title
    pdf.heading(2, f"{test.part}: {stage}", f"test-{entry.id}", new_page=entry != ledger.all(LaminateTest)[0])
    names = (" ".join(filter(None, (lot.code, lot.maker, lot.product))) for lot in lots_in(ledger, entry))
    facts = [(_("Tested"), f"{ledger.time(entry.at)}, {entry.by}"), (_("Entry"), entry.short)]
    facts += [(test.label("lots"), "\n".join(names) or "—"), *fields_of(ledger, entry, (*_RESULTS, "part", "lots"))]
    pdf.facts([*facts, *((label, "—") for label in test.absent(*_REPORTED[1:]))])
    pdf.table(((_("Property"), 4), (_("Each specimen"), 9), (_("Result"), 2.5)), _specimens(ledger, entry), empty="")
    findings_table(report, entry, passes=True)
    pdf.signature_lines(_("Tested by"), _("Surveyor"))


def _specimens(ledger: Ledger, entry: Entry[LaminateTest]) -> Iterator[Row]:
    test, findings = entry.record, {each.rule: each for each in judge(ledger, entry)}
    for field in _RESULTS:
        if results := results_of(test, field):
            found, unit = findings.get(f"frp.test.{field.replace('_', '-')}"), test.specs()[field].unit_in({})
            result = (
                f"{figure(found.values['result'], places=2 if field.endswith('thickness') else 1)} {unit}"
                if found and "result" in found.values
                else "—"
            )
            yield Row((test.label(field), "   ".join(figure(each, places=3) for each in results), result))


def _as_built(report: Report) -> None:
    ledger, pdf = report.ledger, report.pdf
    entries = ledger.all(Measurement)
    tests = [each for each in entries if is_tank_test(each.record, ledger)]
    if tests or ledger.ship.material == "steel":
        pdf.heading(1, _("Tank tests"))
        _measurements(report, tests)
    pdf.heading(1, _("As built"))
    _measurements(report, [each for each in entries if each not in tests])


def _measurements(report: Report, entries: list[Entry[Measurement]]) -> None:
    ledger = report.ledger

    def row(entry: AnyEntry) -> Row:
        what = (
            shown(entry.record, "item", ledger.zone),
            entry.fields.get("part", "—"),
            details(ledger, entry, ("item", "part")),
        )
        cells = (*what, f"{ledger.time(entry.at)}\n{entry.by}", tick(ledger, entry))
        return Row(cells, list(finding_lines(ledger, entry, passes=True)), report.anchor_for(entry))

    columns = ((_("Item"), 4), (_("Part"), 3.2), (_("Details"), 7), (_("When, and by whom"), 3), ("", 0.6))
    report.pdf.table(columns, map(row, entries))
    report.exhibits.show(entries)

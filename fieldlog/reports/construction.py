"""The construction record. An FRP ship's runs from the resin drum to the sea trial; a steel ship's is her as-built."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry, shown
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.general import Attendance, Confirmation, Document, Ncr
from fieldlog.records.laminating import Hardness, Lot, Mix, Moulding, PostCure, Schedule, Shop
from fieldlog.records.names import key, natural
from fieldlog.records.numbers import figure
from fieldlog.records.spaces import InZone, Space, System
from fieldlog.records.testing import LAMINATE_RAW, GlassContent, LaminateTest, MaterialTest
from fieldlog.reports import TITLES, Request, sections
from fieldlog.reports.climate import climate_of, raw_readings
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.listing import entry_row, entry_table, fields_of, finding_lines, findings_table
from fieldlog.reports.paper import Row
from fieldlog.rules.asbuilt.steel import is_tank_test
from fieldlog.rules.judge import judge, rule_picked
from fieldlog.rules.laminating import trace
from fieldlog.rules.laminating.board import part_row
from fieldlog.rules.laminating.laminate import results_of
from fieldlog.rules.laminating.owed.part import asked_of_part
from fieldlog.rules.laminating.parts import laminate_of, laminates
from fieldlog.rules.laminating.usage import lots_in, mouldings
from fieldlog.rules.ledger import Ledger, in_order
from fieldlog.rules.pack import Item
from fieldlog.rules.requirements import requirement_of

_RULE_GROUPS = "scope shop work lot balance mix schedule layup hardness glass test bond"
_RESULTS = ("thickness", "barcol", "glass_content", "sandwich_thickness", *LAMINATE_RAW)
_REPORTED = ("lots", "filler", "additives", "moulding", "sampling", "moulded_on", "room", "machine", "specimens")


def write(dossier: Dossier, wanted: Request, out: Path) -> list[Path]:
    paper, frp = dossier.paper, dossier.ledger.ship.material == "frp"
    # A steel ship's coating has a file of its own.
    kinds = (
        sections.kinds_but() if frp else sections.kinds_but(InZone, Space, System, Document, Attendance, Confirmation)
    )
    sections.verdicts(dossier, kinds)
    sections.particulars(dossier)
    paper.heading(1, _("Documents"), new_page=frp)
    sections.documents(dossier, lambda item: item.id != "shop-approval" and "section" not in item.traits)
    if frp:
        _laminating(dossier)
    else:
        paper.text(_("The coating's documents and records are in the coating technical file."))
    dossier.report(30, 60, 1, 2)
    _as_built(dossier)
    paper.heading(1, _("Survey attendance"))
    sections.attendance(dossier, lambda item: frp or not _is_coating(item))
    paper.heading(1, _("Nonconformities"))
    signer = _("Laminating supervisor") if frp else _("For the yard")
    sections.nonconformities(dossier, dossier.ledger.all(Ncr), signer)
    paper.heading(1, _("People and instruments"))
    sections.people(dossier)
    picked = (*dossier.ledger.all(Measurement), *dossier.ledger.all(MaterialTest))
    own = (f"frp.{each}" for each in _RULE_GROUPS.split())
    prefixes = (*(own if frp else ("steel.",)), *(rule_picked(each.record) for each in picked))
    sections.closing(dossier, kinds, prefixes, (signer, _("Surveyor")))
    return dossier.write(_(TITLES["construction"]), _("ClassNK Rules for FRP ships") if frp else "CSR-B; Part C", out)


def _is_coating(item: Item) -> bool:
    return "pspc" in item.words("when")


def _laminating(dossier: Dossier) -> None:
    ledger, paper, works = dossier.ledger, dossier.paper, mouldings(dossier.ledger)
    paper.heading(1, _("Shop approval"), new_page=True)
    sections.checklist(dossier, "confirmation")
    paper.caption(_("Confirmations"))
    entry_table(dossier, ledger.all(Confirmation))
    sections.documents(dossier, lambda item: item.id == "shop-approval")

    paper.heading(1, _("Materials"), new_page=True)
    _lots(dossier)
    paper.heading(2, _("Raw material tests"))
    entry_table(dossier, ledger.all(MaterialTest))
    paper.heading(2, _("Mixes"))
    _mixes(dossier)

    paper.heading(1, _("Shop climate"), new_page=True)
    paper.text(_("Every reading is in climate.csv, which is embedded in this file."))
    places = {key(each.fields["place"]): each.fields["place"] for each in (*works, *ledger.all(Shop))}
    with raw_readings(dossier) as raw:
        for name in sorted(places, key=natural):
            paper.heading(2, places[name])
            climate_of(dossier, ledger.filed(Shop, name), [e for e in works if key(e.record.place) == name], raw)

    paper.heading(1, _("History of each part"), new_page=True)
    sections.checklist(dossier, "checklist")
    parts = [
        *(each.part for each in laminates(ledger)),
        *(e.fields["part"] for e in (*works, *ledger.all(GlassContent))),
    ]
    for part in {key(each): each for each in parts}.values():
        _part(dossier, part, [each for each in works if key(each.record.part) == key(part)])

    paper.heading(1, _("Test reports (4.4.4-4)"), new_page=True)
    if not ledger.all(LaminateTest):
        paper.text(_("None is recorded."))
    for test in ledger.all(LaminateTest):
        _test_report(dossier, test)


def _part(dossier: Dossier, part: str, works: Sequence[Entry[Moulding]]) -> None:
    ledger, paper, laminate = dossier.ledger, dossier.paper, laminate_of(dossier.ledger, part)
    paper.heading(2, part)
    if laminate.layups or laminate.schedule:
        plies, mm = part_row(ledger, laminate).figures
        paper.text(_("{plies} plies, {mm} mm", plies=plies, mm=mm))
    sections.requirements(dossier, (requirement_of(ledger, each) for each in asked_of_part(ledger, laminate)))
    rows = (Row(trace.cells(ledger, trace.use_of(ledger, each))[1:]) for each in works)
    paper.table(list(zip(map(_, trace.COLUMNS[1:]), (3, 2.5, 4, 4.5, 4.5), strict=True)), rows, empty="")
    later = sorted((e for kind in (GlassContent, Hardness, PostCure) for e in ledger.filed(kind, part)), key=in_order)
    entry_table(dossier, (*ledger.all_named(Schedule, part), *works, *later), ("part", "mixes", "lots"))


def _lots(dossier: Dossier) -> None:
    ledger, used = dossier.ledger, dict[str, dict[str, None]]()
    for work in mouldings(ledger):
        for lot in lots_in(ledger, work):
            used.setdefault(lot.code, {})[work.record.part] = None
    lots = ledger.all(Lot)
    rows = (
        Row((each.record.code, *row.cells[2:], ", ".join(used.get(each.record.code, "")) or "—"), row.under)
        for each in lots
        for row in [entry_row(ledger, each, ("code",))]
    )
    dossier.paper.table(((_("Lot"), 3), (_("Details"), 11), (_("Went into"), 4)), rows)
    dossier.noted(lots)
    dossier.exhibits.show(lots)


def _mixes(dossier: Dossier) -> None:
    ledger, mixes = dossier.ledger, dossier.ledger.all(Mix)
    fields = {"code": 2.5, "resin": 2.5, "resin_kg": 1.6, "hardener_g": 1.6, "lots": 3}

    def row(entry: Entry[Mix]) -> Row:
        rest = "; ".join(": ".join(each) for each in fields_of(ledger, entry, (*fields, "used_at", "layup")))
        lines = [*([(None, rest)] if rest else []), *finding_lines(ledger, entry)]
        return Row(
            (*(shown(entry.record, name, ledger.zone) for name in fields), f"{ledger.time(entry.at)}, {entry.by}"),
            lines,
        )

    columns = [(Mix.label(name), share) for name, share in fields.items()]
    dossier.paper.table([*columns, (_("When, and by whom"), 5)], map(row, mixes))
    dossier.noted(mixes)
    dossier.exhibits.show(mixes)


def _test_report(dossier: Dossier, entry: Entry[LaminateTest]) -> None:
    ledger, paper, test = dossier.ledger, dossier.paper, entry.record
    stage = ledger.pack.tables["attendance"][f"{test.stage}-test"].title
    paper.heading(2, f"{test.part}: {stage}", new_page=entry != ledger.all(LaminateTest)[0])
    names = (" ".join(filter(None, (lot.code, lot.maker, lot.product))) for lot in lots_in(ledger, entry))
    facts = [(_("Tested"), f"{ledger.time(entry.at)}, {entry.by}"), (_("Entry"), entry.short)]
    facts += [(test.label("lots"), "\n".join(names) or "—"), *fields_of(ledger, entry, (*_RESULTS, "part", "lots"))]
    paper.facts([*facts, *((label, "—") for label in test.absent(*_REPORTED[1:]))])
    paper.table(((_("Property"), 4), (_("Each specimen"), 9), (_("Result"), 2.5)), _specimens(ledger, entry), empty="")
    findings_table(dossier, entry)
    paper.signature_lines(_("Tested by"), _("Surveyor"))


def _specimens(ledger: Ledger, entry: Entry[LaminateTest]) -> Iterator[Row]:
    test, findings = entry.record, {each.rule: each for each in judge(ledger, entry)}
    for field in _RESULTS:
        if results := results_of(test, field):
            found, unit = findings.get(f"frp.test.{field.replace('_', '-')}"), test.specs()[field].unit_in({})
            result = f"{figure(found.values['result'], places=3)} {unit}" if found and "result" in found.values else "—"
            yield Row((test.label(field), "   ".join(figure(each, places=3) for each in results), result))


def _as_built(dossier: Dossier) -> None:
    ledger, paper = dossier.ledger, dossier.paper
    entries = ledger.all(Measurement)
    tests = [each for each in entries if is_tank_test(each.record, ledger)]
    if tests or ledger.ship.material == "steel":
        paper.heading(1, _("Tank tests"))
        _measurements(dossier, tests)
    paper.heading(1, _("As built"))
    _measurements(dossier, [each for each in entries if each not in tests])


def _measurements(dossier: Dossier, entries: list[Entry[Measurement]]) -> None:
    ledger = dossier.ledger

    def row(entry: AnyEntry) -> Row:
        when, _what, said = (plain := entry_row(ledger, entry, ("item", "part"))).cells
        rule = ledger.pack.rules.get(rule_picked(entry.record))
        return Row(
            (
                rule.title if rule else entry.fields["item"],
                entry.fields.get("part", "—"),
                said,
                f"{when}, {entry.short}",
            ),
            plain.under,
        )

    columns = ((_("Item"), 4), (_("Part"), 3.2), (_("Details"), 7), (_("When, and by whom"), 4.2))
    dossier.paper.table(columns, map(row, entries))
    dossier.noted(entries)
    dossier.exhibits.show(entries)

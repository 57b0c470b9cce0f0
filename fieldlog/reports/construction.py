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
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.exceptions import Remark, exceptions, remarks_on
from fieldlog.reports.listing import details, entry_table, fields_of, finding_lines, findings_table, span, tick
from fieldlog.reports.paper import Row
from fieldlog.reports.part_sheet import part_sheet
from fieldlog.reports.proof import proof
from fieldlog.rules.asbuilt.tank_tests import is_tank_test
from fieldlog.rules.board import Row as BoardRow
from fieldlog.rules.judge import judge, rule_picked
from fieldlog.rules.laminating.laminate import results_of
from fieldlog.rules.laminating.owed.part import STAGE_TITLES
from fieldlog.rules.laminating.parts import laminates
from fieldlog.rules.laminating.usage import lots_in, mouldings, works_with
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Item
from fieldlog.rules.status import board_of, entries_in, judge_part, part_names, status_of

_RULE_GROUPS = "scope shop work lot balance mix schedule layup hardness glass test bond"
_RESULTS = ("thickness", "barcol", "glass_content", "sandwich_thickness", *LAMINATE_RAW)
_REPORTED = ("lots", "filler", "additives", "moulding", "sampling", "moulded_on", "room", "machine", "specimens")


def write(dossier: Dossier, wanted: Request, out: Path) -> list[Path]:
    paper, frp, audit = dossier.paper, dossier.ledger.ship.material == "frp", front.audit(dossier.repository)
    parts, remarks = [audit.part], list[Remark]()
    for name in (names := list(part_names(dossier.ledger))):
        parts.append(judge_part(dossier.ledger, name))
        remarks += remarks_on(dossier.ledger, entries_in(dossier.ledger, name) if name.startswith("kind ") else ())
        dossier.move_on()
        dossier.report(0, 40, len(parts), len(names))
    status, title = status_of(parts, dossier.ledger.pack), _(TITLES["construction"])
    with paper.aside() as body:
        anchors = _body(dossier, audit.newer)
    front.title_page(dossier, title, _("ClassNK Rules for FRP ships") if frp else "CSR-B; Part C", status)
    if frp:
        rows = (row for own in board_of(parts) for row in own if row.level == "part")
        glance = (
            front.Glance(_figures(e), anchors[key(e.subject)], {n: [v] for n, v in e.cells.items()}) for e in rows
        )
        front.at_a_glance(dossier, _("Part"), {stage: _(each) for stage, each in STAGE_TITLES.items()}, glance)
    else:
        paper.text(_("The coating's documents and records are in the coating technical file."))
    exceptions(dossier, status, remarks)
    front.contents(dossier)
    if frp:
        proof(dossier, status.requirements)
    paper.blocks += body
    return dossier.write(title, out, draft=not status.ready)


def _figures(row: BoardRow) -> str:
    return f"{row.subject}\n{_('{plies} plies, {mm} mm', plies=row.figures[0], mm=row.figures[1])}"


def _body(dossier: Dossier, newer: Sequence[str]) -> dict[str, str]:
    """Returns the anchor of each part's sheet."""
    paper, frp = dossier.paper, dossier.ledger.ship.material == "frp"
    sections.particulars(dossier)
    paper.heading(1, _("Documents"), new_page=frp)
    sections.documents(dossier, lambda item: item.id != "shop-approval" and "section" not in item.traits)
    anchors = _laminating(dossier) if frp else {}
    _as_built(dossier)
    paper.heading(1, _("Survey attendance"))
    sections.attendance(dossier, lambda item: frp or not _is_coating(item))
    paper.heading(1, _("Nonconformities"))
    role = _("Laminating supervisor") if frp else _("For the yard")
    sections.nonconformities(dossier, dossier.ledger.all(Ncr), role)
    paper.heading(1, _("People and instruments"))
    sections.people(dossier)
    picked = (*dossier.ledger.all(Measurement), *dossier.ledger.all(MaterialTest))
    own = (f"frp.{each}" for each in _RULE_GROUPS.split())
    prefixes = (*(own if frp else ("steel.",)), *(rule_picked(each.record) for each in picked))
    coating = (
        () if frp else (InZone, Space, System, Document, Drawing, Attendance, Confirmation)
    )  # in a file of their own
    sections.closing(dossier, sections.kinds_but(*coating), prefixes, (role, _("Surveyor")), newer)
    return anchors


def _is_coating(item: Item) -> bool:
    return "pspc" in item.words("when")


def _laminating(dossier: Dossier) -> dict[str, str]:
    ledger, paper, works = dossier.ledger, dossier.paper, mouldings(dossier.ledger)
    paper.heading(1, _("The parts"), new_page=True)
    named = (
        *(each.part for each in laminates(ledger)),
        *(e.fields["part"] for e in (*works, *ledger.all(GlassContent))),
    )
    parts = {key(each): each for each in named}
    anchors = {name: part_sheet(dossier, part, new_page=n > 0) for n, (name, part) in enumerate(parts.items())}

    paper.heading(1, _("Shop approval"), new_page=True)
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
    places = {key(each.fields["place"]): each.fields["place"] for each in (*works, *ledger.all(Shop))}
    for name in sorted(places, key=natural):
        paper.heading(2, places[name])
        climate_of(dossier, ledger.filed(Shop, name), [e for e in works if key(e.record.place) == name])
        embed_readings(dossier, ledger.filed(Shop, name))
        dossier.noted(ledger.filed(Shop, name))

    paper.heading(1, _("Test reports (4.4.4-4)"), new_page=True)
    if not ledger.all(LaminateTest):
        paper.text(_("None is recorded."))
    for test in ledger.all(LaminateTest):
        _test_report(dossier, test)
    return anchors


def _lots(dossier: Dossier) -> None:
    ledger, used = dossier.ledger, dict[str, dict[str, None]]()
    for work in mouldings(ledger):
        for lot in lots_in(ledger, work):
            used.setdefault(lot.code, {})[work.record.part] = None

    def row(entry: Entry[Lot]) -> Row:
        cells = (
            entry.record.code,
            details(ledger, entry, ("code",)),
            ", ".join(used.get(entry.record.code, "")) or "—",
        )
        return Row((*cells, tick(ledger, entry)), list(finding_lines(ledger, entry)), dossier.anchor_for(entry))

    dossier.paper.table(
        ((_("Lot"), 2.5), (_("Details"), 11), (_("Went into"), 4), ("", 0.6)), map(row, ledger.all(Lot))
    )
    dossier.exhibits.show(ledger.all(Lot))


def _mixes(dossier: Dossier) -> None:
    ledger, mixes = dossier.ledger, dossier.ledger.all(Mix)
    fields = {"code": 2, "resin": 2, "resin_kg": 1.4, "hardener_g": 1.6, "lots": 2.6}

    def row(entry: Entry[Mix]) -> Row:
        mix, rest = entry.record, details(ledger, entry, (*fields, "used_at", "layup"))
        lot, share = ledger.named(Lot, mix.resin), mix.hardener_g and figure(mix.percent(mix.hardener_g), places=2)
        limits = f" ({span([lot.hardener_min, lot.hardener_max])})" if lot else ""
        parts = ", ".join(dict.fromkeys(each.record.part for each in works_with(ledger, entry)))
        cells = (*(shown(mix, name, ledger.zone) for name in fields), f"{share or '—'}{limits}", parts or "—")
        under = [*([(None, rest)] if rest else []), *finding_lines(ledger, entry)]
        return Row(
            (*cells, f"{ledger.time(entry.at)}, {entry.by}", tick(ledger, entry)), under, dossier.anchor_for(entry)
        )

    columns = [*((Mix.label(name), share) for name, share in fields.items()), (_("Hardener, % (maker's)"), 2.3)]
    dossier.paper.table(
        [*columns, (_("Went into"), 2.6), (_("When, and by whom"), 5), ("", 0.6)], map(row, mixes), size=7
    )
    dossier.exhibits.show(mixes)


def _test_report(dossier: Dossier, entry: Entry[LaminateTest]) -> None:
    ledger, paper, test = dossier.ledger, dossier.paper, entry.record
    stage = ledger.pack.tables["attendance"][f"{test.stage}-test"].title
    paper.heading(2, f"{test.part}: {stage}", f"test-{entry.id}", new_page=entry != ledger.all(LaminateTest)[0])
    names = (" ".join(filter(None, (lot.code, lot.maker, lot.product))) for lot in lots_in(ledger, entry))
    facts = [(_("Tested"), f"{ledger.time(entry.at)}, {entry.by}"), (_("Entry"), entry.short)]
    facts += [(test.label("lots"), "\n".join(names) or "—"), *fields_of(ledger, entry, (*_RESULTS, "part", "lots"))]
    paper.facts([*facts, *((label, "—") for label in test.absent(*_REPORTED[1:]))])
    paper.table(((_("Property"), 4), (_("Each specimen"), 9), (_("Result"), 2.5)), _specimens(ledger, entry), empty="")
    findings_table(dossier, entry, passes=True)
    paper.signature_lines(_("Tested by"), _("Surveyor"))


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
        what = (
            shown(entry.record, "item", ledger.zone),
            entry.fields.get("part", "—"),
            details(ledger, entry, ("item", "part")),
        )
        cells = (*what, f"{ledger.time(entry.at)}\n{entry.by}", tick(ledger, entry))
        return Row(cells, list(finding_lines(ledger, entry, passes=True)), dossier.anchor_for(entry))

    columns = ((_("Item"), 4), (_("Part"), 3.2), (_("Details"), 7), (_("When, and by whom"), 3), ("", 0.6))
    dossier.paper.table(columns, map(row, entries))
    dossier.exhibits.show(entries)

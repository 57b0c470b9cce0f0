"""A part's sheet: its schedule against the plies that were laid, with its resin, lots, climate and tests."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.logbook.reading.pins import Place, views_of
from fieldlog.records import Entry, shown
from fieldlog.records.laminating import Bond, Hardness, Layup, Moulding, PostCure, Schedule
from fieldlog.records.names import key
from fieldlog.records.numbers import figure
from fieldlog.records.plies import stage_ends
from fieldlog.records.testing import GlassContent, LaminateTest
from fieldlog.reports.drawings import pinned_drawing
from fieldlog.reports.listing import details, entry_table, fields_of, finding_lines, period, span, stated, tick
from fieldlog.reports.pdf_builder import Pages, Row, Signed
from fieldlog.reports.report import Report
from fieldlog.rules import Verdict
from fieldlog.rules.laminating.balance import resin_laid
from fieldlog.rules.laminating.board import part_row
from fieldlog.rules.laminating.glass import thickness_of
from fieldlog.rules.laminating.owed.part import asked_of_part
from fieldlog.rules.laminating.parts import laminate_of
from fieldlog.rules.laminating.replay import Laminate
from fieldlog.rules.laminating.trace import use_of
from fieldlog.rules.laminating.usage import mixes_in, mouldings
from fieldlog.rules.ledger import Ledger, in_order

_IN_COLUMNS = ("part", "place", "plies", "area", "resin_kg", "mixes", "lots", "until", "method", "complete")


def _schedule_rows(ledger: Ledger, laminate: Laminate) -> Iterator[Row]:
    schedule, plies, start = laminate.schedule, laminate.scheduled, 0
    for end in stage_ends(schedule.plies) if schedule and schedule.plies else ():
        state = Signed(Verdict.PASS if laminate.done >= end else Verdict.OPEN)
        cells = (
            f"{start + 1}–{end}",
            " ".join(map(str, plies[start:end])),
            figure(thickness_of(plies[:end], ledger.pack)),
        )
        yield Row((*cells, figure(laminate.area_with(end)), state))
        start = end


def _works(report: Report, works: Sequence[Entry[Moulding]]) -> None:
    ledger, rules = report.ledger, report.ledger.pack.rules

    def row(entry: Entry[Moulding]) -> Row:
        work, use = entry.record, use_of(ledger, entry)
        method = stated(ledger, entry, "method")
        is_layup = isinstance(work, Layup)
        what = f"{method} {work.plies or ''}" if isinstance(work, Layup) else f"{_(Bond.heading)}: {method}"
        laid = resin_laid(ledger, work) if isinstance(work, Layup) else None
        mixed = sum((each.resin_kg for each in use.mixes if not each.is_discarded), Decimal(0))
        cells = [period(ledger, work).replace(" ", "\n", 1), what, stated(ledger, entry, "area") if is_layup else "—"]
        cells += [
            f"{figure(mixed)} ({len(use.mixes)})",
            figure(laid) if laid else "—",
            ", ".join(each.code for each in use.lots),
        ]
        cells += [work.place, span(use.air_temp or ()), span(use.rh or ()), entry.by]
        rest = details(ledger, entry, _IN_COLUMNS)
        return Row((*cells, tick(ledger, entry)), [*([(None, rest)] if rest else []), *finding_lines(ledger, entry)])

    air, rh = rules["frp.shop.temp"].figures, rules["frp.shop.rh"].figures
    columns = [(_("Date"), 1.9), (_("Method, plies"), 3.6), (_("Area, m²"), 1), (_("Resin mixed, kg (buckets)"), 1.8)]
    columns += [
        (_("Resin laid, kg"), 1.3),
        (_("Lots"), 3),
        (Layup.label("place"), 1.2),
        (f"{_('Air, °C')} ≥ {air['least']}", 1.6),
    ]
    columns += [(f"{_('Humidity, %')} {rh['least']}–{rh['most']}", 1.6), (_("By"), 2), ("", 0.5)]
    report.pdf.caption(_("Lay-ups and bonds"))
    report.pdf.table(columns, map(row, works), size=6.5)


def _tests(report: Report, laminate: Laminate) -> None:
    ledger, part = report.ledger, laminate.part
    cited = (entry for each in asked_of_part(ledger, laminate) for entry in each.proof.evidence)
    tests = dict.fromkeys(
        [*ledger.filed(LaminateTest, part), *(e for e in cited if isinstance(e.record, LaminateTest))]
    )
    rows = (
        Row(
            (
                ledger.time(e.at),
                shown(e.record, "stage", ledger.zone),
                e.fields["part"],
                Pages([f"test-{e.id}"]),
                tick(ledger, e),
            )
        )
        for e in tests
    )
    report.pdf.caption(_("Tests"))
    columns = ((_("Date"), 3), (_(LaminateTest.heading), 5), (_("Part"), 6), (_("Page"), 2), ("", 0.55))
    report.pdf.table(columns, rows, empty="", size=7)
    later = sorted((e for kind in (GlassContent, Hardness, PostCure) for e in ledger.filed(kind, part)), key=in_order)
    entry_table(report, later, ("part",), empty="" if tests else None, passes=True)


def part_sheet(report: Report, part: str, *, new_page: bool) -> str:
    """Returns its anchor."""
    ledger, pdf, laminate = report.ledger, report.pdf, laminate_of(report.ledger, part)
    works, schedules = (
        [e for e in mouldings(ledger) if key(e.record.part) == key(part)],
        ledger.all_named(Schedule, part),
    )
    pdf.heading(2, part, new_page=new_page)
    report.noted([*schedules, *works])
    plies, mm = part_row(ledger, laminate).figures
    mixed = {mix for each in laminate.layups for mix in mixes_in(ledger, each) if not mix.record.is_discarded}
    laid = sum((resin_laid(ledger, each.record) for each in laminate.layups), Decimal(0))
    facts = [pair for each in schedules for pair in fields_of(ledger, each, ("part", "plies"))]
    facts += [(_("Plies laid / scheduled"), plies), (_("Thickness laid / scheduled"), f"{mm} mm")]
    facts += [
        (_("Resin mixed / laid"), f"{figure(sum((e.record.resin_kg for e in mixed), Decimal(0)))} / {figure(laid)} kg")
    ]
    lots = dict.fromkeys(lot.code for each in works for lot in use_of(ledger, each).lots)
    pdf.facts([*facts, (_("Lots"), ", ".join(lots) or "—")])
    pdf.caption(_(Schedule.heading))
    columns = ((_("No."), 1.5), (_("Plies"), 9), (_("Thickness so far, mm"), 3), (_("Laid, m²"), 2), ("", 0.55))
    pdf.table(columns, _schedule_rows(ledger, laminate), size=7)
    pdf.table(
        (("", 1), (_("Findings"), 8)), (Row(e) for each in schedules for e in finding_lines(ledger, each)), empty=""
    )
    anchor = pdf.anchor
    _works(report, works)
    _tests(report, laminate)
    for view in (each for each in views_of(report.repository, ledger, Place(part=part)) if each.markers):
        pinned_drawing(report, view, {}, 45)
    pdf.signature_lines(_("Laminating supervisor"))
    report.exhibits.show([*schedules, *works])
    return anchor

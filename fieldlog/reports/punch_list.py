"""For the painters: a page for each zone with what is outstanding there, numbered on its drawing."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import qrcode

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.reading.history import name_of
from fieldlog.logbook.reading.listing import zone_topics
from fieldlog.logbook.reading.pins import Marker, Place, nonconformities_at, views_of
from fieldlog.records import AnyEntry, Entry, is_a, shown, summary
from fieldlog.records.coating import Dft
from fieldlog.records.labels import Label
from fieldlog.records.names import key
from fieldlog.records.spaces import Space, zone_name
from fieldlog.reports import TITLES, Request
from fieldlog.reports.drawings import pinned_drawing
from fieldlog.reports.pdf_builder import Row
from fieldlog.reports.report import Report
from fieldlog.rules import Verdict
from fieldlog.rules.board import Cell
from fieldlog.rules.coating.board import zone_cells
from fieldlog.rules.coating.film import POOLED
from fieldlog.rules.coating.owed.space import asked_of_space
from fieldlog.rules.coating.spots import spots_of, target_under
from fieldlog.rules.coating.zones import stacks_in
from fieldlog.rules.delivery import standing
from fieldlog.rules.findings import SEVERITY, verdict_of
from fieldlog.rules.laminating.board import part_cells
from fieldlog.rules.laminating.parts import laminates
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.requirements import Subject, requirement_of


class Item(NamedTuple):
    verdict: Verdict
    text: str
    entry: AnyEntry | None = None
    reading: int | None = None

    def is_at(self, marker: Marker) -> bool:
        return marker.entry == self.entry and marker.reading in (None, self.reading)


def _low_spots(ledger: Ledger, entry: Entry[Dft]) -> Iterator[Item]:
    record, text = entry.record, _("Touch up: {value} {unit}, where {ndft} µm is specified. {set}, reading {number}.")
    target = target_under(ledger, entry)
    which = f"{shown(record, 'member', ledger.zone) or _(record.heading)} {ledger.time(entry.at)}"
    said = {"unit": record.specs()["readings"].unit_in(entry.fields), "ndft": target and target.nominal, "set": which}
    for spot in (each for each in spots_of(ledger, entry) if each.is_low):
        yield Item(
            spot.verdict or Verdict.WARN, text.format(value=spot.value, number=spot.number, **said), entry, spot.number
        )


def _faults(ledger: Ledger, entry: AnyEntry) -> Iterator[Item]:
    found = standing(ledger, entry)
    if is_a(entry, Dft) and any(each.rule in POOLED for each in found.unsettled):
        yield from (spots := list(_low_spots(ledger, entry)))
        found = found._replace(blocking=[each for each in found.blocking if each.rule not in POOLED or not spots])
    if verdict := verdict_of(found.blocking):
        what = f"{_(entry.record.heading)} {summary(entry.record, ledger.zone)} ({ledger.time(entry.at)})"
        yield Item(verdict, f"{what}: {' '.join(each.message for each in found.blocking)}", entry)


def _items(ledger: Ledger, place: Place, cells: list[Cell]) -> list[Item]:
    items = [
        item for entry in dict.fromkeys(e for cell in cells for e in cell.entries) for item in _faults(ledger, entry)
    ]
    for ncr in (each for each in nonconformities_at(ledger, place) if standing(ledger, each).unsettled):
        items.append(Item(Verdict.OPEN, f"{name_of(ncr)}: {ncr.record.description}", ncr))
    for cell in cells:
        first = next((e for each in cells if each.subject == cell.subject for e in each.entries), None)
        for gap in (gap for each in cell.requirements for gap in each.owed):
            text = gap.message.removeprefix(place.part or zone_name(*place[:2])).lstrip(":/ ")
            items.append(Item(Verdict.OPEN, text, first if cell.subject.level == "patch" else None))
    return sorted(dict.fromkeys(items), key=lambda each: (not each.entry, -SEVERITY[each.verdict]))


def _places(report: Report, wanted: Request) -> Iterator[tuple[Place, list[Cell]]]:
    if report.ledger.ship.material == "frp":
        yield from ((Place(part=e.part), list(part_cells(report.ledger, e))) for e in laminates(report.ledger))
    for name in [wanted.space] if wanted.space else report.ledger.space_names():
        zone_topics(report.repository, name, wanted.block)  # refuses an unknown space
        ledger, space = report.ledger, report.ledger.named(Space, name)
        for stack in stacks_in(ledger, space) if space else ():
            if not wanted.block or key(wanted.block) == key(stack.zone.block):
                cells = [cell for each in stack.coatings for cell in zone_cells(ledger, stack, each)]
                yield Place(stack.zone.space.name, stack.zone.block), cells
        joints = (
            (requirement_of(ledger, e) for e in asked_of_space(ledger, space, stacks_in(ledger, space)))
            if space
            else ()
        )
        if space and not wanted.block:
            subject = Subject("space", space.name)
            yield Place(space.name), [Cell(subject, "", "", (), list(joints), ("", {}))]
        report.move_on()


def _page(report: Report, place: Place, items: list[Item]) -> None:
    ledger, pdf = report.ledger, report.pdf
    label = Label("part", place.part) if place.part else Label("zone", place.space or "", place.block)
    qrcode.make(label.code(ledger.ship_entry)[:2000], border=0).save(code := pdf.new_file(".png"))
    pdf.heading(1, place.part or zone_name(*place[:2]), new_page=True)
    said = _("Outstanding on {time}: {count}. Scan the code to open this in fieldlog.")
    pdf.add("code", 6, file=code.name, text=said.format(time=ledger.time(report.made), count=len(items)))
    for view in views_of(report.repository, ledger, place):
        numbers = {e: n for e in view.markers for n, item in reversed(list(enumerate(items, 1))) if item.is_at(e)}
        if numbers:
            pinned_drawing(report, view._replace(markers=list(numbers)), numbers, 115)
    rows = (
        Row((str(n), each.verdict, each.text, each.entry.fields.get("location") if each.entry else "", "□"))
        for n, each in enumerate(items, 1)
    )
    pdf.table(((_("No."), 0.8), ("", 1.6), (_("What is outstanding"), 11), (_("Location"), 3.5), (_("Done"), 1)), rows)


def write(report: Report, wanted: Request, out: Path) -> list[Path]:
    if wanted.block and not wanted.space:
        raise InputError(fields={"space": _("is required")})
    pages: dict[Place, list[Item]] = {}
    for place, cells in _places(report, wanted):
        pages.setdefault(place, []).extend(_items(report.ledger, place, cells))
    for place, items in pages.items():
        if items:
            _page(report, place, list(dict.fromkeys(items)))
    if not report.pdf.blocks:
        report.pdf.flag(_("Nothing is outstanding."))
    return report.write(_(TITLES["punch-list"]), out)

"""The daily log of one day, one zone or both; with neither, of every day. It shows every reading that it covers."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from pathlib import Path

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.reading.listing import is_in, logged
from fieldlog.logbook.reading.pins import Place
from fieldlog.records import AnyEntry, of_kind
from fieldlog.records.coating import Work
from fieldlog.records.general import Ncr
from fieldlog.records.housekeeping import Signature
from fieldlog.records.names import key, natural
from fieldlog.records.spaces import InZone
from fieldlog.reports import TITLES, Request, sections
from fieldlog.reports.climate import embed_readings, every_reading
from fieldlog.reports.listing import entry_table
from fieldlog.reports.report import Report
from fieldlog.reports.signatures import signature_table, signer
from fieldlog.reports.zone_sheet import by_block, zone_sheet


def _place(entry: AnyEntry) -> str:
    fields = vars(entry.record)
    return str(
        fields["space"] or _("Primary preparation") if isinstance(entry.record, InZone) else fields.get("place", "")
    )


def _sign(report: Report, entries: Sequence[AnyEntry], role: str) -> None:
    """A signature is printed under what it covers all of, as that now stands."""
    ids = {each.id for each in entries}
    signed = (each for each in report.ledger.filed(Signature, "daily-log") if ids.issubset(each.record.covers))
    report.pdf.signature_lines(role, signers=[signer(report, each) for each in signed])


def _day(report: Report, day: date, entries: Sequence[AnyEntry], role: str) -> None:
    pdf, sheets = report.pdf, 0
    pdf.heading(1, f"{_(TITLES['daily-log'])} {day}", new_page=True)
    placed = sorted(entries, key=lambda each: (not _place(each), natural(_place(each))))
    for name, group in groupby(placed, lambda each: key(_place(each))):
        own = list(group)
        pdf.heading(2, _place(own[0]) if name else _("Other entries"))
        if readings := [each for each in own if each.record.weather]:
            every_reading(report, readings)
            embed_readings(report, readings)
        for zone in by_block([e for e in own if isinstance(e.record, InZone) and not e.record.weather]).values():
            sheets += 1
            place = Place(zone[0].fields.get("space"), zone[0].fields.get("block"))
            zone_sheet(report, f"{day:%Y%m%d}-{sheets}", place, zone, daily=True)
            report.exhibits.show(each for each in zone if isinstance(each.record, Work))
        ncrs = of_kind(Ncr, own)
        entry_table(report, (e for e in own if e.id not in report.anchors and e not in ncrs), empty="")
        if ncrs:
            sections.nonconformities(report, ncrs, None)
        _sign(report, own, role)


def write(report: Report, wanted: Request, out: Path) -> list[Path]:
    ledger, pdf = report.ledger, report.pdf
    if not (entries := logged(report.repository, wanted.day, wanted.space, wanted.block)):
        raise InputError(_("Nothing was logged there on that day."))
    role = _("Coating inspector") if ledger.ship.material == "steel" else _("Laminating supervisor")
    for day, same in groupby(entries, lambda each: ledger.day(each.at)):
        _day(report, day, list(same), role)

    def concerns(entry: AnyEntry) -> bool:
        here = not wanted.space or is_in(entry, wanted.space)
        return here and not entry.record.internal and ledger.day(entry.at) in days

    days = {ledger.day(each.at) for each in entries}
    pdf.heading(1, _("Corrections and voidings"))
    sections.corrections(report, concerns)
    pdf.heading(1, _("Signatures"))
    versions = {each.id for entry in entries for each in ledger.versions(entry)}
    signature_table(report, (each for each in ledger.all(Signature) if not versions.isdisjoint(each.record.covers)))
    return report.write(_(TITLES["daily-log"]), out)

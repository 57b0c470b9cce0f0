"""The daily log of one day, one zone or both; with neither, of every day. It shows every reading that it covers."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from pathlib import Path
from typing import cast

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.reading.listing import is_in, logged
from fieldlog.logbook.reading.pins import Place
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.coating import Work
from fieldlog.records.general import Ncr
from fieldlog.records.housekeeping import Signature
from fieldlog.records.names import key, natural
from fieldlog.records.spaces import InZone
from fieldlog.reports import TITLES, Request, sections
from fieldlog.reports.climate import embed_readings, every_reading
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.listing import entry_table
from fieldlog.reports.signatures import signature_table, signer
from fieldlog.reports.zone_sheet import by_block, zone_sheet


def _place(entry: AnyEntry) -> str:
    fields = vars(entry.record)
    return str(
        fields["space"] or _("Primary preparation") if isinstance(entry.record, InZone) else fields.get("place", "")
    )


def _sign(dossier: Dossier, entries: Sequence[AnyEntry], role: str) -> None:
    """A signature is printed under what it covers all of, as that now stands."""
    ids = {each.id for each in entries}
    signed = (each for each in dossier.ledger.filed(Signature, "daily-log") if ids.issubset(each.record.covers))
    dossier.paper.signature_lines(role, signers=[signer(dossier, each) for each in signed])


def _day(dossier: Dossier, day: date, entries: Sequence[AnyEntry], role: str) -> None:
    paper, sheets = dossier.paper, 0
    paper.heading(1, f"{_(TITLES['daily-log'])} {day}", new_page=True)
    placed = sorted(entries, key=lambda each: (not _place(each), natural(_place(each))))
    for name, group in groupby(placed, lambda each: key(_place(each))):
        own = list(group)
        paper.heading(2, _place(own[0]) if name else _("Other entries"))
        if readings := [each for each in own if each.record.weather]:
            every_reading(dossier, readings)
            embed_readings(dossier, readings)
        for zone in by_block([e for e in own if isinstance(e.record, InZone) and not e.record.weather]).values():
            sheets += 1
            place = Place(zone[0].fields.get("space"), zone[0].fields.get("block"))
            zone_sheet(dossier, f"{day:%Y%m%d}-{sheets}", place, zone, daily=True)
            dossier.exhibits.show(each for each in zone if isinstance(each.record, Work))
        ncrs = [cast(Entry[Ncr], each) for each in own if isinstance(each.record, Ncr)]
        entry_table(dossier, (e for e in own if e.id not in dossier.anchors and e not in ncrs), empty="")
        if ncrs:
            sections.nonconformities(dossier, ncrs, None)
        _sign(dossier, own, role)


def write(dossier: Dossier, wanted: Request, out: Path) -> list[Path]:
    ledger, paper = dossier.ledger, dossier.paper
    if not (entries := logged(dossier.repository, wanted.day, wanted.space, wanted.block)):
        raise InputError(_("Nothing was logged there on that day."))
    role = _("Coating inspector") if ledger.ship.material == "steel" else _("Laminating supervisor")
    for day, same in groupby(entries, lambda each: ledger.day(each.at)):
        _day(dossier, day, list(same), role)

    def concerns(entry: AnyEntry) -> bool:
        here = not wanted.space or is_in(entry, wanted.space)
        return here and not entry.record.internal and ledger.day(entry.at) in days

    days = {ledger.day(each.at) for each in entries}
    paper.heading(1, _("Corrections and voidings"))
    sections.corrections(dossier, concerns)
    paper.heading(1, _("Signatures"))
    versions = {each.id for entry in entries for each in ledger.versions(entry)}
    signature_table(dossier, (each for each in ledger.all(Signature) if not versions.isdisjoint(each.record.covers)))
    return dossier.write(_(TITLES["daily-log"]), out)

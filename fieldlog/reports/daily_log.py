"""The daily log of one day, one zone or both; with neither, of every day."""

from itertools import groupby
from pathlib import Path
from typing import cast

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.listing import is_in, logged
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.general import Ncr
from fieldlog.records.housekeeping import Signature
from fieldlog.records.names import key, natural
from fieldlog.records.spaces import InZone
from fieldlog.reports import TITLES, Request, sections
from fieldlog.reports.climate import climate_of, raw_readings
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.listing import entry_table
from fieldlog.reports.zone_log import by_block, zone_log

_BY_HAND = 24  # readings a day in one place; more than that come from a logger, and are drawn


def _place(entry: AnyEntry) -> str:
    fields = vars(entry.record)
    return str(
        fields["space"] or _("Primary preparation") if isinstance(entry.record, InZone) else fields.get("place", "")
    )


def write(dossier: Dossier, wanted: Request, out: Path) -> list[Path]:
    ledger, paper = dossier.ledger, dossier.paper
    if not (entries := logged(dossier.shelf, wanted.day, wanted.space, wanted.block)):
        raise InputError(_("Nothing was logged there on that day."))
    signer = _("Coating inspector") if ledger.ship.material == "steel" else _("Laminating supervisor")
    with raw_readings(dossier) as raw:
        for day, same in groupby(entries, lambda each: ledger.day(each.at)):
            paper.heading(1, f"{_(TITLES['daily-log'])} {day}", new_page=True)
            placed, sheets = sorted(same, key=lambda each: (not _place(each), natural(_place(each)))), 0
            for name, group in groupby(placed, lambda each: key(_place(each))):
                own = list(group)
                readings = [each for each in own if each.record.weather]
                paper.heading(2, _place(own[0]) if name else _("Other entries"))
                if len(readings) > _BY_HAND:
                    climate_of(dossier, readings, [each for each in own if "until" in vars(each.record)], raw)
                else:
                    entry_table(dossier, readings, ("space", "place"), empty="")
                for zone in by_block([e for e in own if isinstance(e.record, InZone) and not e.record.weather]):
                    sheets += 1
                    zone_log(dossier, f"{day:%Y%m%d}-{sheets}", zone[0].fields.get("space"), zone, whole=False)
                if ncrs := [cast(Entry[Ncr], each) for each in own if isinstance(each.record, Ncr)]:
                    sections.nonconformities(dossier, ncrs, signer)
                entry_table(dossier, (e for e in own if not e.record.weather and e.id not in dossier.printed), empty="")
            if not sheets:
                paper.signature_lines(signer)

    def concerns(entry: AnyEntry) -> bool:
        here = not wanted.space or is_in(entry, wanted.space)
        return here and not entry.record.internal and ledger.day(entry.at) in days

    days = {ledger.day(each.at) for each in entries}
    paper.heading(1, _("Corrections and voidings"))
    sections.corrections(dossier, concerns)
    paper.heading(1, _("Signatures"))
    versions = {
        each.id for entry in entries for each in (dossier.shelf.lineage(entry.origin) if entry.amends else [entry])
    }
    sections.signatures(
        dossier, (each for each in ledger.all(Signature) if not versions.isdisjoint(each.record.covers))
    )
    return dossier.write(_(TITLES["daily-log"]), "", out, bound=False)

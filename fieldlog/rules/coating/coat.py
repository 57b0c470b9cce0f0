"""How and when each coat goes on."""

from datetime import timedelta
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry, shown
from fieldlog.records.coating import Coat, Dft
from fieldlog.records.numbers import between, figure
from fieldlog.rules.coating.scope import own_figure, system_lacks, system_of
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import check, judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule


@check("pspc.coat.tool", Coat)
@own_figure
def tool(entry: Entry[Coat], rule: Rule, ledger: Ledger) -> Finding | None:
    coat = entry.record
    if coat.type != "stripe":
        return None
    if absent := coat.absent("tool") or (coat.absent("target") if coat.tool == "roller" else []):
        return rule.lacks(*absent)
    found = f"{coat.label('tool')}: {shown(coat, 'tool', ledger.zone)}."
    return rule.hold(coat.tool == "brush" or (coat.tool, coat.target) == ("roller", "scallops"), found)


@check("pspc.coat.interval", Coat)
def interval(entry: Entry[Coat], rule: Rule, ledger: Ledger) -> Finding | None:
    coat = entry.record
    if coat.type != "full" or (number := (coat.number or 1) - 1) < 1:
        return None
    made = (each.record for each in ledger.standing(ledger.beside(entry), coat.at))
    ends = [
        each.finished for each in made if (each.type, each.number, each.campaign) == ("full", number, coat.campaign)
    ]
    if not ends:
        return rule.open(
            _("Full coat {number} is not logged in {zone} before this one.", number=number, zone=coat.zone)
        )
    hours = Decimal((coat.at - max(ends)) // timedelta(microseconds=1)) / 3_600_000_000
    system = system_of(ledger, coat.space)
    least, most = (system.recoat_min_h, system.recoat_max_h) if system else (None, None)
    missed = (least is not None and hours < least) or (most is not None and hours > most)
    if not missed and (absent := system_lacks(ledger, coat.space, "recoat_min_h", "recoat_max_h")):
        return rule.lacks(*absent, hours=hours)
    message = _(
        "{hours} h after coat {number}; the maker allows {range} h.",
        hours=figure(hours, least, most),
        number=number,
        range=between(least, most),
    )
    return rule.judge(not missed, message, hours=hours)


@check("pspc.coat.thinner", Coat)
def thinner(entry: Entry[Coat], rule: Rule, ledger: Ledger) -> Finding | None:
    coat, system = entry.record, system_of(ledger, entry.record.space)
    if coat.thinner is None:
        return None
    if not system or system.thinner_max is None:
        return rule.lacks(*system_lacks(ledger, coat.space, "thinner_max"))
    message = _("Thinner {value} %; the maker allows up to {limit} %.", value=coat.thinner, limit=system.thinner_max)
    return rule.judge(coat.thinner <= system.thinner_max, message)


@check("pspc.coat.ventilation", Coat)
@own_figure
def ventilation(entry: Entry[Coat], rule: Rule, ledger: Ledger) -> Finding | None:
    if (ventilated := entry.record.ventilation) is None:
        return None
    return rule.hold(ventilated, _("Ventilated.") if ventilated else _("Not ventilated."))


@check("pspc.coat.butts", Coat)
@own_figure
def butts(entry: Entry[Coat], rule: Rule, ledger: Ledger) -> Finding | None:
    coat = entry.record
    if coat.type != "stripe" or not coat.butts_omitted:
        return None
    if coat.number == 1:
        return rule.hold(False, _("The first stripe coat was omitted on butt welds."))
    sets = ledger.standing(ledger.in_zone(Dft, coat.space, coat.block))
    final = [each for each in sets if each.record.subject == (coat.campaign, "final")][-1:]
    if any(f.rule == "pspc.dft.90-10" and f.verdict == "pass" for each in final for f in judge(ledger, each)):
        return rule.judge(True, _("Omitted on butt welds; the final readings show that NDFT is met."))
    return rule.open(_("Omitted on butt welds; the final readings have yet to show that NDFT is met."))

"""How and when each coat goes on."""

from collections.abc import Iterator
from dataclasses import replace

from fieldlog.i18n import _
from fieldlog.records import Entry, shown
from fieldlog.records.coating import Coat
from fieldlog.records.numbers import between, figure
from fieldlog.records.times import hours_between
from fieldlog.rules.coating.film import meets_90_10
from fieldlog.rules.coating.scope import own_figure, system_lacks, system_of_coat
from fieldlog.rules.coating.stack import Coating, Layer, Limits, Sort
from fieldlog.rules.coating.zones import limits_of, places_of
from fieldlog.rules.findings import SEVERITY, Finding
from fieldlog.rules.judge import check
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


def coats_under(entry: Entry[Coat], layer: Layer, limits: Limits) -> Iterator[Entry[Coat]]:
    """Part-coats pair off by area: first on, first covered. A sliver of both is only the rounding of their areas."""
    below = list(layer.under.spans()) if layer.under else []
    for start, end in ((start, end) for coat, start, end in layer.spans() if coat == entry):
        for coat, low, high in below:
            shared = min(end, high) - max(start, low)
            if shared.is_infinite() or shared > min(end - start, high - low) * (1 - limits.covered):
                yield coat
        if below and start >= below[-1][2] * limits.covered:  # more than there is to cover: it lies on the last part
            yield below[-1][0]


def _also_under(entry: Entry[Coat], layer: Layer, coating: Coating, limits: Limits) -> Iterator[Entry[Coat]]:
    """A coat that takes a number again lies on whatever was complete by then."""
    if not (area := coating.area) or coating.sort == Sort.REPAIR:
        return
    for start, end in ((start, end) for coat, start, end in layer.spans() if coat == entry):
        is_surplus = limits.covers(start, area) and not limits.covers(area, end)
        for other in (each for each in coating.layers if each.number >= layer.number and each is not layer.under):
            if (done := other.completed_by) and done.at < entry.at and (is_surplus or other is not layer):
                yield next((coat for coat, _low, high in other.spans() if high > start % area), done)


def _interval(entry: Entry[Coat], under: Entry[Coat], number: int, rule: Rule, ledger: Ledger) -> Finding:
    hours, system = hours_between(under.record.finished, entry.at), system_of_coat(ledger, under)
    least, most = (system.recoat_min_h, system.recoat_limit) if system else (None, None)
    beyond = {"soon": (least or 0) - hours, "late": None if most is None else hours - most}
    missed = any(each is not None and each > 0 for each in beyond.values())
    if not missed and (absent := system_lacks(system, entry.record.space, "recoat_min_h", "recoat_max_h")):
        return rule.lacks(*absent, hours=hours)
    message = _(
        "{hours} h after coat {number}; the maker allows {range} h.",
        hours=figure(hours, least, most),
        number=number,
        range=between(0 if least is None and most is None else least, most),
    )
    return rule.judge(not missed, message, hours=hours).missed_by(**beyond)


@check("pspc.coat.interval", Coat)
def interval(entry: Entry[Coat], rule: Rule, ledger: Ledger) -> Finding | None:
    first, findings = ledger.twins(entry)[0], []
    for _stack, coating in places_of(ledger, entry):
        for layer in (each for each in coating.layers if first in each.coats):
            if coating.sort == Sort.REPAIR and layer.number > coating.full_coats and entry.record.type != "full":
                continue  # a low spot, not a coat of the system
            again = _also_under(first, layer, coating, limits_of(ledger))
            findings += [_interval(entry, each, each.record.number or 1, rule, ledger) for each in again]
            if layer.under:
                unders = (each for each in coats_under(first, layer, limits_of(ledger)) if each != first)
                findings += [_interval(entry, each, layer.under.number, rule, ledger) for each in unders]
            elif layer.number > 1:
                text = _("Full coat {number} is not logged in {zone} before this one.")
                if coating.sort == Sort.OTHER:
                    text += " " + _("A coat over blocks is logged on each of them.")
                findings.append(rule.open(text.format(number=layer.number - 1, zone=entry.record.zone)))
    if not findings:
        return None
    worst = max(findings, key=lambda each: (SEVERITY[each.verdict], [cause.amount for cause in each.causes]))
    return replace(worst, causes=tuple(cause for each in findings for cause in each.causes))


@check("pspc.coat.thinner", Coat)
def thinner(entry: Entry[Coat], rule: Rule, ledger: Ledger) -> Finding | None:
    coat, system = entry.record, system_of_coat(ledger, entry)
    if coat.thinner is None:
        return None
    if not system or system.thinner_max is None:
        return rule.lacks(*system_lacks(system, coat.space, "thinner_max"))
    message = _("Thinner {value} %; the maker allows up to {limit} %.", value=coat.thinner, limit=system.thinner_max)
    return rule.judge(coat.thinner <= system.thinner_max, message).missed_by(thinner=coat.thinner - system.thinner_max)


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
    if coat.type not in ("stripe", "full") or not coat.butts_omitted:
        return None
    if coat.number == 1:
        return rule.hold(False, _("The first stripe coat was omitted on butt welds."))
    pools = [coating.final_pool for _stack, coating in places_of(ledger, entry)]
    if all(pool and meets_90_10(ledger, pool.microns, pool.system) for pool in pools):
        return rule.judge(True, _("Omitted on butt welds; the final readings show that NDFT is met."))
    return rule.open(_("Omitted on butt welds; the final readings have yet to show that NDFT is met."))

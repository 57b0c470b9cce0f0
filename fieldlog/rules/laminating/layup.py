"""Glass content, the share of roving cloth, plies and seams (5.2), and spray-up (5.3)."""

from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.general import Confirmation
from fieldlog.records.laminating import Layup, Lot, Ply, read_plies
from fieldlog.records.numbers import exact, figure
from fieldlog.records.testing import GlassContent
from fieldlog.rules.findings import Finding, Verdict
from fieldlog.rules.judge import check
from fieldlog.rules.laminating.lots import lots_in
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Pack, Rule

GLASS_CONTENT = "frp.layup.glass-content"


class Glass(NamedTuple):
    mat: Decimal  # kg
    roving: Decimal

    @property
    def total(self) -> Decimal:
        return self.mat + self.roving

    def laminate(self, pack: Pack) -> Decimal:
        """Its weight once it is wetted out to the standard glass content."""
        rule = pack.rules[GLASS_CONTENT]
        return Decimal(100 * self.mat / rule["mat"] + 100 * self.roving / rule["roving"])


def glass_in(plies: Iterable[Ply], area: Decimal) -> Glass:
    weights = {False: Decimal(0), True: Decimal(0)}
    for ply in plies:
        weights[ply.roving] += ply.weight * area / 1000
    return Glass(weights[False], weights[True])


def glass_of(layup: Layup) -> Glass | None:
    """As weighed; a weight that is not given comes from the plies, and is never taken as zero."""
    mat, roving = layup.mat_kg, layup.roving_kg
    if layup.plies:
        laid = glass_in(read_plies(layup.plies), layup.area or Decimal(1))
        mat = laid.mat if mat is None and (layup.area or not laid.mat) else mat
        roving = laid.roving if roving is None and (layup.area or not laid.roving) else roving
    return None if mat is None or roving is None else Glass(mat, roving)


def thickness_of(plies: Iterable[Ply], pack: Pack) -> Decimal:
    """In mm, by 1.3.7."""
    content, rule = pack.rules[GLASS_CONTENT], pack.rules["frp.layup.plies"]
    resin, glass = rule["resin_gravity"], rule["glass_gravity"]
    total = Decimal(0)
    for roving, weight in plies:
        percent = content["roving" if roving else "mat"]
        total += weight / (10 * resin * percent) + weight / (1000 * glass) - weight / (1000 * resin)
    return exact(total)


def _near_target(percent: Decimal, target: Decimal, rule: Rule, **values: Decimal) -> Finding:
    points = rule["points"]
    message = _(
        "Glass content {percent} %; the target is {target} ± {points} %.",
        percent=figure(percent, target - points, target + points),
        target=figure(target, percent - points, percent + points),
        points=rule.figures["points"],
    )
    return rule.judge(abs(percent - target) <= points, message, glass_percent=percent, **values)


@check(GLASS_CONTENT, Layup)
def by_weight(entry: Entry[Layup], rule: Rule, ledger: Ledger) -> Finding | None:
    layup, glass = entry.record, glass_of(entry.record)
    if layup.resin_kg is None or (layup.mat_kg is None and layup.roving_kg is None):
        return None
    if not glass or not glass.total:
        return rule.lacks(*layup.absent("mat_kg", "roving_kg"))
    target = exact(100 * glass.total / glass.laminate(ledger.pack))
    return _near_target(exact(100 * glass.total / (glass.total + layup.resin_kg)), target, rule, target_percent=target)


@check("frp.glass.content", GlassContent)
def by_burn_off(entry: Entry[GlassContent], rule: Rule, ledger: Ledger) -> Finding:
    record, standard = entry.record, ledger.pack.rules[GLASS_CONTENT]
    percent = exact(100 * (record.after_burn_g - record.crucible_g) / (record.with_sample_g - record.crucible_g))
    target = {"mat": standard["mat"], "roving-cloth": standard["roving"]}.get(record.reinforcement, record.target)
    if target is None:
        return rule.lacks(record.label("target"), glass_percent=percent)
    return _near_target(percent, target, rule)


@check("frp.glass.sample", GlassContent)
def sample(entry: Entry[GlassContent], rule: Rule, ledger: Ledger) -> Finding:
    grams = entry.record.with_sample_g - entry.record.crucible_g
    return rule.hold(grams >= rule["least"], _("Sample {grams} g.", grams=grams))


@check("frp.layup.roving-share", Layup)
def roving_share(entry: Entry[Layup], rule: Rule, ledger: Ledger) -> Finding:
    layups = [each.record for each in ledger.standing(ledger.as_judged(entry, ledger.beside(entry)))]
    weights = [glass for each in layups if (glass := glass_of(each))]
    total = sum(glass.total for glass in weights)
    if len(weights) < len(layups) or not total:
        unweighed = next((each for each in layups if not glass_of(each)), entry.record)
        text = _(
            "The lay-up of {time} needs its mat and roving weights, or its plies and area.",
            time=ledger.time(unweighed.at),
        )
        return rule.open(text)
    percent = exact(100 * sum((glass.roving for glass in weights), Decimal(0)) / total)
    found = _("Roving cloth is {percent} % of the part's glass.", percent=figure(percent, rule["least"], rule["most"]))
    if not any(each.complete for each in layups):
        return rule.open(f"{found} {_('It is judged once a lay-up marks the part complete.')}", roving_percent=percent)
    return rule.hold(rule["least"] <= percent <= rule["most"], found, roving_percent=percent)


@check("frp.layup.plies", Layup)
def plies(entry: Entry[Layup], rule: Rule, ledger: Ledger) -> Finding | None:
    if not entry.record.plies:
        return None
    laid = read_plies(entry.record.plies)
    thickness = thickness_of(laid, ledger.pack)
    found = _("Expected thickness {value} mm.", value=figure(thickness, places=2))
    if any(lower.roving and upper.roving for lower, upper in pairwise(laid)):
        return rule.hold(False, found, thickness_mm=thickness)
    return rule.judge(True, found, thickness_mm=thickness)


@check("frp.layup.overlap", Layup)
def overlap(entry: Entry[Layup], rule: Rule, ledger: Ledger) -> Finding | None:
    if (width := entry.record.overlap_mm) is None:
        return None
    return rule.hold(width >= rule["least"], _("Overlap {value} mm.", value=width))


@check("frp.layup.stagger", Layup)
def stagger(entry: Entry[Layup], rule: Rule, ledger: Ledger) -> Finding | None:
    if (apart := entry.record.stagger_mm) is None:
        return None
    finding = rule.hold(apart >= rule["least"], _("Stagger {value} mm.", value=apart))
    if finding.verdict == Verdict.FAIL and (reason := entry.record.stagger_reason):
        return rule.says(Verdict.WARN, f"{finding.message} {_('Reason given: {reason}', reason=reason)}")
    return finding


@check("frp.layup.interruption", Layup)
def interruption(entry: Entry[Layup], rule: Rule, ledger: Ledger) -> Finding | None:
    if not entry.record.interrupted:
        return None
    resins = [lot for lot in lots_in(ledger, entry.record) if lot.material == "resin"]
    if waxed := [lot.code for lot in resins if lot.wax_free is False]:
        return rule.hold(False, _("Lot {code} holds wax.", code=", ".join(waxed)))
    unknown = [f"{lot.code}: {Lot.label('wax_free')}" for lot in resins if lot.wax_free is None]
    if unknown or not resins:
        return rule.lacks(*(unknown or [Layup.label("mixes")]))
    return rule.judge(True, _("The resin is wax-free."))


@check("frp.layup.spray", Layup)
def spray_up(entry: Entry[Layup], rule: Rule, ledger: Ledger) -> Finding | None:
    layup = entry.record
    if layup.method != "spray":
        return None
    if layup.primary is None:
        return rule.lacks(layup.label("primary"))
    for name in ("spray-equipment", "spray-primary") if layup.primary else ("spray-equipment",):
        title, latest = ledger.pack.tables["confirmation"][name].title, ledger.filed(Confirmation, name)[-1:]
        if not latest or latest[0].record.result == "not-applicable":
            return rule.open(_("Confirm: {what}.", what=title))
        if latest[0].record.result == "not-met":
            return rule.hold(False, _("Not met: {what}.", what=title))
    return rule.judge(True, _("Spray-up is approved."))

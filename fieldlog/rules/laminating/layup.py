"""Glass content, the share of roving cloth, plies and seams (5.2), and spray-up (5.3)."""

from decimal import Decimal
from itertools import pairwise

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.general import Confirmation
from fieldlog.records.laminating import Layup, Lot, Schedule
from fieldlog.records.numbers import exact, figure
from fieldlog.records.plies import ROVING, read_plies
from fieldlog.records.testing import GlassContent
from fieldlog.rules.findings import Finding, Verdict
from fieldlog.rules.judge import check
from fieldlog.rules.laminating.balance import laminating_mixes
from fieldlog.rules.laminating.glass import GLASS_CONTENT, glass_in, glass_of, plies_of, thickness_of
from fieldlog.rules.laminating.parts import laminate_of
from fieldlog.rules.laminating.usage import lots_in
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule

ROVING_SHARE = "frp.layup.roving-share"


def _near_target(percent: Decimal, target: Decimal, rule: Rule, **values: Decimal) -> Finding:
    points = rule["points"]
    message = _(
        "Glass content {percent} %; the target is {target} ± {points} %.",
        percent=figure(percent, target - points, target + points),
        target=figure(target, percent - points, percent + points),
        points=rule.figures["points"],
    )
    return rule.judge(abs(percent - target) <= points, message, glass_percent=percent, **values)


def _resin_laid(ledger: Ledger, entry: Entry[Layup]) -> Decimal | None:
    """As typed; or once it has ended, what was mixed for it, if that is all that it used."""
    layup = entry.record
    if layup.resin_kg is not None or layup.mixes or not layup.until:
        return layup.resin_kg
    return sum((each.record.resin_kg for each in laminating_mixes(ledger, entry)), Decimal(0)) or None


@check(GLASS_CONTENT, Layup)
def by_weight(entry: Entry[Layup], rule: Rule, ledger: Ledger) -> Finding | None:
    layup, glass, resin = entry.record, glass_of(entry.record), _resin_laid(ledger, entry)
    if resin is None or layup.method not in ("hand", "spray") or any(each.is_special for each in plies_of(layup)):
        return None
    if not glass or not glass.total:
        unweighed = layup.absent("mat_kg", "roving_kg")
        return rule.lacks(*unweighed) if len(unweighed) < 2 else None
    target = exact(100 * glass.total / (glass.total + glass.resin(ledger.pack)))
    return _near_target(exact(100 * glass.total / (glass.total + resin)), target, rule, target_percent=target)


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


@check(ROVING_SHARE, Layup)
def roving_share(entry: Entry[Layup], rule: Rule, ledger: Ledger) -> Finding | None:
    laminate = laminate_of(ledger, entry.record.part)
    layups = [each.record for each in laminate.glass_layups]
    complete = laminate.is_complete or any(each.record.complete for each in laminate.layups)
    special = any(
        ply.is_special for each in laminate.moulding for ply in plies_of(each.record)
    )  # then the Society decides
    if ledger.twins(entry)[0] not in laminate.glass_layups or not laminate.is_structural:
        return None
    if "plies" in ledger.pack.tables["checklist"] and (special or (laminate.due and not complete)):
        return None  # what is owed instead is on the list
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
    if not complete:
        return rule.open(f"{found} {_('It is judged once a lay-up marks the part complete.')}", roving_percent=percent)
    beyond = {"low": rule["least"] - percent, "high": percent - rule["most"]}
    return rule.hold(max(beyond.values()) <= 0, found, roving_percent=percent).missed_by(**beyond)


@check("frp.schedule.plies", Schedule)
def scheduled_plies(entry: Entry[Schedule], rule: Rule, ledger: Ledger) -> Finding | None:
    schedule, share = entry.record, ledger.pack.rules[ROVING_SHARE]
    if not schedule.plies:
        return None
    glass, thickness = glass_in(plies := read_plies(schedule.plies), Decimal(1)), thickness_of(plies, ledger.pack)
    found, percent = (
        _("Expected thickness {value} mm.", value=figure(thickness, places=2)),
        100 * glass.roving / glass.total,
    )
    if schedule.is_structural and not glass.other and not share["least"] <= percent <= share["most"]:
        said = _(
            "Roving cloth is {percent} % of the part's glass.", percent=figure(percent, share["least"], share["most"])
        )
        return rule.judge(False, f"{found} {said} {share.text}", thickness_mm=thickness)
    return rule.judge(True, found, thickness_mm=thickness)


@check("frp.layup.plies", Layup)
def plies(entry: Entry[Layup], rule: Rule, ledger: Ledger) -> Finding | None:
    if not (laid := plies_of(entry.record)):
        return None
    thickness = thickness_of(laid, ledger.pack)
    found = _("Expected thickness {value} mm.", value=figure(thickness, places=2))
    if any(lower.fabric == upper.fabric == ROVING for lower, upper in pairwise(laid)):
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
    resins = [lot for lot in lots_in(ledger, entry) if lot.material == "resin"]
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
    schedule = ledger.named(Schedule, layup.part)
    primary = layup.primary or bool(schedule and set(schedule.members) - {"other", "non-structural"})
    if layup.primary is None and not primary:
        return rule.lacks(layup.label("primary"))
    for name in ("spray-equipment", "spray-primary") if primary else ("spray-equipment",):
        title, latest = ledger.pack.tables["confirmation"][name].title, ledger.filed(Confirmation, name)[-1:]
        if not latest or latest[0].record.result == "not-applicable":
            return rule.open(_("Confirm: {what}.", what=title))
        if latest[0].record.result == "not-met":
            return rule.hold(False, _("Not met: {what}.", what=title))
    return rule.judge(True, _("Spray-up is approved."))

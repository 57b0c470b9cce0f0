"""Dry film thickness: the 90/10 rule over a zone's pooled readings, the maker's maximum, and annex 3."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.coating import Dft
from fieldlog.records.numbers import figure, trimmed
from fieldlog.records.spaces import Space, System
from fieldlog.rules.coating.scope import any_held, own_figure, system_lacks
from fieldlog.rules.coating.stack import Coating, Pool, pooled
from fieldlog.rules.coating.standards import ISO, SSPC, by_iso, by_sspc, in_order_taken
from fieldlog.rules.coating.zones import places_of, stacks_with
from fieldlog.rules.findings import Finding, Verdict, worst
from fieldlog.rules.judge import check
from fieldlog.rules.ledger import Ledger, remembered
from fieldlog.rules.pack import Rule

NINETY_TEN, MAXIMUM = "pspc.dft.90-10", "pspc.dft.max"
POOLED = (NINETY_TEN, ISO, SSPC)  # the rules that judge a zone's readings together


def floor_of(ndft: Decimal, rule: Rule) -> Decimal:
    return trimmed(ndft * rule["floor_share"] / 100)


def statistics(readings: Iterable[Decimal], ndft: Decimal | None, rule: Rule) -> dict[str, Any]:
    ordered = sorted(readings)
    count = len(ordered)
    values: dict[str, Any] = {"count": count, "min": ordered[0], "max": ordered[-1], "mean": sum(ordered) / count}
    if ndft is not None:
        values["percent_at_ndft"] = Decimal(count - bisect_left(ordered, ndft)) * 100 / count
        values["below_floor"] = bisect_left(ordered, floor_of(ndft, rule))
    return values


def _misses(values: dict[str, Any], ndft: Decimal, rule: Rule) -> dict[str, Decimal]:
    """Each is above zero if the readings fail in that way."""
    short = rule["share"] - values["percent_at_ndft"]
    return {"share": short, "spots": values["below_floor"], "thinnest": floor_of(ndft, rule) - values["min"]}


def meets_90_10(ledger: Ledger, microns: Sequence[Decimal], system: System | None) -> bool:
    if not microns or not system or not system.ndft:
        return False
    rule = ledger.pack.rules[NINETY_TEN]
    return max(_misses(statistics(microns, system.ndft, rule), system.ndft, rule).values()) <= 0


@remembered
def pools_with(ledger: Ledger, entry: Entry[Dft]) -> list[tuple[Coating, Pool]]:
    """Where it is among the final readings: in its zone, in a patch, or in both."""
    first = ledger.twins(entry)[0]
    return [(coating, pool) for _stack, coating in places_of(ledger, entry) if (pool := coating.pool_of(first))]


def standard_of(ledger: Ledger, record: Dft, system: System | None) -> Rule:
    named = ledger.pack.rules.get(f"film.{system.acceptance}") if system and system.acceptance else None
    return named if named and not any_held(ledger, record.spaces) else ledger.pack.rules[NINETY_TEN]


def _judge_pool(ledger: Ledger, coating: Coating, pool: Pool) -> Finding:
    record, system = next(iter(pool.readings)).record, pool.system
    if not system or (rule := standard_of(ledger, record, system)).id == NINETY_TEN:
        return _by_ninety_ten(ledger, pool.microns, system, record.space, _where(coating))
    if rule.id == ISO:
        return by_iso(rule, system, pool.microns)
    space = ledger.named(Space, record.space)
    m2 = coating.area or (Decimal(1) if coating.is_patch else space.area if space else None)
    return by_sspc(rule, system, in_order_taken(ledger, pool.readings), m2)


def _by_ninety_ten(
    ledger: Ledger, microns: Sequence[Decimal], system: System | None, space: str, where: str
) -> Finding:
    rule, ndft = ledger.pack.rules[NINETY_TEN], system.ndft if system else None
    values = statistics(microns, ndft, rule)
    if ndft is None:
        return rule.lacks(*system_lacks(system, space, "ndft"), **values)
    message = _(
        "At or above {ndft} µm: {share} % ({least} % needed). Below {floor} µm: {below} (none allowed).",
        ndft=ndft,
        share=figure(values["percent_at_ndft"], rule["share"], 100),
        least=rule.figures["share"],
        floor=floor_of(ndft, rule),
        below=values["below_floor"],
    )
    misses = _misses(values, ndft, rule)
    found = f"{where.format(count=values['count'])} {message}"
    return rule.judge(max(misses.values()) <= 0, found, **values).missed_by(**misses)


def _where(coating: Coating) -> str:
    return _("Readings on the patch: {count}.") if coating.is_patch else _("Readings in the zone: {count}.")


@remembered
def pool_finding(ledger: Ledger, coating: Coating, pool: Pool) -> Finding:
    return _judge_pool(ledger, coating, pool)


def _as_judged(ledger: Ledger, entry: Entry[Dft], coating: Coating, pool: Pool) -> Finding:
    """A retested set keeps the verdict that it had just before, unless it still has readings in a pool that fails."""
    now, first = pool_finding(ledger, coating, pool), ledger.twins(entry)[0]
    if not ledger.retests(entry):
        return now
    sets, originals = ledger.as_judged(first, pool.readings), stacks_with(ledger, entry)[0].originals
    then = _judge_pool(ledger, coating, replace(pool, readings=pooled(sets, originals)))
    return now if pool.readings[first] and now.verdict == then.verdict == Verdict.FAIL else then


def _shortfall(ledger: Ledger, retest: Entry[Dft]) -> str | None:
    """Why a retest cannot stand in for what it replaces."""
    record, original = retest.record, ledger.retested(retest)
    if original and record.replaces and max(record.replaces) > len(original.record.readings):
        return _("It replaces a reading that the earlier set does not have.")
    needed = 0
    link = retest
    while not link.record.replaces and (earlier := ledger.retested(link)):
        needed, link = max(needed, len(earlier.record.readings)), earlier
    if len(record.readings) < needed:
        return _("A retest of the whole set needs {count} readings. Else say which readings it replaces.", count=needed)
    return None


@check(ISO, Dft)
@check(SSPC, Dft)
def together(entry: Entry[Dft], rule: Rule, ledger: Ledger) -> Finding | None:
    pools = (each for each in pools_with(ledger, entry) if standard_of(ledger, entry.record, each[1].system) is rule)
    finding = worst(_as_judged(ledger, entry, *each) for each in pools)
    if finding and finding.verdict == Verdict.PASS and entry.record.retest_of and (why := _shortfall(ledger, entry)):
        return rule.open(why, **finding.values)
    return finding


check(NINETY_TEN, Dft)(own_figure(together))


def has_other_standard(ledger: Ledger, entry: Entry[Dft]) -> bool:
    """That has its own maximum, and its own count of readings."""
    rules = {standard_of(ledger, entry.record, pool.system).id for _coating, pool in pools_with(ledger, entry)}
    return bool(rules) and NINETY_TEN not in rules


@check("pspc.dft.statistics", Dft)
def earlier_coat(entry: Entry[Dft], rule: Rule, ledger: Ledger) -> Finding | None:
    if pools_with(ledger, entry):
        return None
    values, number = statistics(entry.record.microns, None, rule), entry.record.after_coat or 0
    shown = {name: figure(Decimal(value)) for name, value in values.items()}
    found = _("Readings: {count}, {min}–{max} µm, mean {mean} µm.", **shown)
    hidden = [layer and each.covering(layer) for _s, each in places_of(ledger, entry) for layer in [each.layer(number)]]
    if all(coat and coat.record.finished < entry.at for coat in hidden):
        why = _("By then coat {number} lay under the next. Correct the time or the coat.", number=number)
        return rule.open(f"{found} {why}", **values)
    return rule.judge(True, f"{found} {_('For guidance only.')}", **values)


def thickest_allowed(ledger: Ledger, entry: Entry[Dft]) -> list[System | None]:
    """The systems whose maximum it is held to. More paint supersedes a thin reading, but cures no thick one."""
    last = (e for _stack, e in places_of(ledger, entry) if (entry.record.after_coat or 0) >= e.full_coats)
    return [pool.system for _coating, pool in pools_with(ledger, entry)] or [each.system for each in last]


@check(MAXIMUM, Dft)
def maximum(entry: Entry[Dft], rule: Rule, ledger: Ledger) -> Finding | None:
    def judged(system: System | None) -> Finding:
        if not system or system.max_dft is None:
            return rule.lacks(*system_lacks(system, entry.record.space, "max_dft"))
        most = max(entry.record.microns)
        message = _("Thickest {value} µm; the maker allows up to {limit} µm.", value=most, limit=system.max_dft)
        return rule.judge(most <= system.max_dft, message, max=most).missed_by(thick=most - system.max_dft)

    if systems := thickest_allowed(ledger, entry):
        return None if has_other_standard(ledger, entry) else worst(map(judged, systems))
    early = (judged(each.system) for _stack, each in places_of(ledger, entry) if any_held(ledger, entry.record.spaces))
    return worst(each for each in early if each.verdict == Verdict.FAIL)  # too thick before the last coat is on


def readings_required(member: str, extent: Decimal, rule: Rule) -> int:
    if member == "flat":
        return math.ceil(extent / Decimal(rule["flat_m2"]))
    if member == "opening":
        return int(math.ceil(extent) * rule["opening_readings"])
    if member == "complex":
        return int(max(math.ceil(extent * rule["complex_per_m2"]), rule["complex_least"]))
    sets = math.ceil(extent / rule["pitch_m"])
    return int(sets if member == "boundary" else max(sets, rule[f"{member}_sets"]) * rule[f"{member}_readings"])


@check("pspc.dft.sampling", Dft)
def sampling(entry: Entry[Dft], rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    if record.member in (None, "extra") or record.replaces or has_other_standard(ledger, entry):
        return None
    if record.member is None or record.extent is None:
        return rule.open(_("Missing: {what}.", what=record.label("extent")))
    required, count = readings_required(record.member, record.extent, rule), len(record.readings)
    message = _("Annex 3 wants {required} readings; this set has {count}.", required=required, count=count)
    return rule.judge(count >= required, message, required=required).missed_by(few=required - count)

"""Dry film thickness: the 90/10 rule over a zone's pooled readings, the maker's maximum, and annex 3."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.coating import Dft
from fieldlog.records.numbers import figure, trimmed
from fieldlog.rules.coating.scope import own_figure, system_lacks, system_of
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import check
from fieldlog.rules.ledger import Ledger, remembered
from fieldlog.rules.pack import Rule

NINETY_TEN, MAXIMUM = "pspc.dft.90-10", "pspc.dft.max"


def pool(ledger: Ledger, sets: Sequence[Entry[Dft]]) -> list[Decimal]:
    """The readings of `sets`, in µm, without those that a retest among them has replaced."""
    retests: dict[str, list[Entry[Dft]]] = {}
    for each in sets:
        if each.record.retest_of and ledger.retested(each):
            retests.setdefault(each.record.retest_of, []).append(each)
    gone: dict[str, set[int]] = {}
    for origin, group in retests.items():
        replaced = gone.setdefault(origin, set())
        for retest in reversed(group):  # of a spot that was measured again twice, the last reading counts
            spots = retest.record.replaces or ()
            gone.setdefault(retest.origin, set()).update(n for n, spot in enumerate(spots, 1) if spot in replaced)
            replaced.update(spots)
    readings: list[Decimal] = []
    for each in sets:
        if each.origin not in gone:
            readings += each.record.microns
        elif all(retest.record.replaces for retest in retests.get(each.origin, ())):
            readings += (value for n, value in enumerate(each.record.microns, 1) if n not in gone[each.origin])
    return readings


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


@remembered
def _pooled(ledger: Ledger, sets: tuple[Entry[Dft], ...], ndft: Decimal | None) -> dict[str, Any]:
    return statistics(pool(ledger, sets), ndft, ledger.pack.rules[NINETY_TEN])


def pooled_with(ledger: Ledger, entry: Entry[Dft]) -> tuple[Entry[Dft], ...]:
    same = (each for each in ledger.beside(entry) if each.record.subject == entry.record.subject)
    return tuple(ledger.as_judged(entry, same))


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
        return _("A retest of the whole set needs {count} readings. For touched-up spots, give replaces.", count=needed)
    return None


@check(NINETY_TEN, Dft)
@own_figure
def ninety_ten(entry: Entry[Dft], rule: Rule, ledger: Ledger) -> Finding | None:
    record, system = entry.record, system_of(ledger, entry.record.space)
    if record.coat != "final":
        return None
    ndft = system.ndft if system else None
    values = _pooled(ledger, pooled_with(ledger, entry), ndft)
    if ndft is None:
        return rule.lacks(*system_lacks(ledger, record.space, "ndft"), **values)
    if record.retest_of and (why := _shortfall(ledger, entry)):
        return rule.open(why, **values)
    message = _(
        "Readings in the zone: {count}. At or above {ndft} µm: {share} % ({least} % needed). "
        "Below {floor} µm: {below} (none allowed).",
        count=values["count"],
        ndft=ndft,
        share=figure(values["percent_at_ndft"], rule["share"], 100),
        least=rule.figures["share"],
        floor=floor_of(ndft, rule),
        below=values["below_floor"],
    )
    return rule.judge(values["percent_at_ndft"] >= rule["share"] and not values["below_floor"], message, **values)


@check("pspc.dft.statistics", Dft)
def earlier_coat(entry: Entry[Dft], rule: Rule, ledger: Ledger) -> Finding | None:
    if entry.record.coat == "final":
        return None
    values = statistics(entry.record.microns, None, rule)
    shown = {name: figure(Decimal(value)) for name, value in values.items()}
    return rule.judge(
        True, _("Readings: {count}, {min}–{max} µm, mean {mean} µm. For guidance only.", **shown), **values
    )


@check(MAXIMUM, Dft)
def maximum(entry: Entry[Dft], rule: Rule, ledger: Ledger) -> Finding | None:
    record, system = entry.record, system_of(ledger, entry.record.space)
    if record.coat != "final":
        return None
    if not system or system.max_dft is None:
        return rule.lacks(*system_lacks(ledger, record.space, "max_dft"))
    most = max(record.microns)
    message = _("Thickest {value} µm; the maker allows up to {limit} µm.", value=most, limit=system.max_dft)
    return rule.judge(most <= system.max_dft, message, max=most)


def mended_by_spots(ledger: Ledger, entry: Entry[Dft], retests: Sequence[Entry[Dft]]) -> set[str]:
    """The rules that sound retests of single spots settle. The rest of the set, and who measured it, still count."""
    system = system_of(ledger, entry.record.space)
    spots = {spot for retest in retests for spot in retest.record.replaces or ()}
    left = [value for spot, value in enumerate(entry.record.microns, 1) if spot not in spots]
    if not left:
        return {NINETY_TEN, MAXIMUM, "pspc.inspector", "instrument.calibration"}
    return {NINETY_TEN, MAXIMUM} if system and system.max_dft and max(left) <= system.max_dft else {NINETY_TEN}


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
    if record.member in (None, "extra") or record.replaces:
        return None
    if record.member is None or record.extent is None:
        return rule.open(_("Missing: {what}.", what=record.label("extent")))
    required, count = readings_required(record.member, record.extent, rule), len(record.readings)
    message = _("Annex 3 wants {required} readings; this set has {count}.", required=required, count=count)
    return rule.judge(count >= required, message, required=required)

"""A film that was found wrong is put right by work: no reading changes by itself."""

from collections.abc import Iterator
from datetime import datetime

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.coating import Coat, Dft, Surface, Work
from fieldlog.rules.coating.film import MAXIMUM, meets_90_10
from fieldlog.rules.coating.owed.zone import Case, zone_requirement
from fieldlog.rules.coating.stack import Coating, Pool, Stack, pooled
from fieldlog.rules.coating.stages import FINAL
from fieldlog.rules.coating.zones import limits_of, stack_of, stacks_in
from fieldlog.rules.delivery import standing
from fieldlog.rules.findings import Verdict
from fieldlog.rules.judge import blocking
from fieldlog.rules.requirements import Gap, Proof, lost_with


def _stacks_around(case: Case, block: str | None) -> list[Stack]:
    """Work that names no block may be in any, and a tank is often touched up as a whole."""
    space = case.stack.zone.space
    return [case.stack, stack_of(case.ledger, space.name, None)] if block else stacks_in(case.ledger, space)


def coatings_around(case: Case, block: str | None) -> list[Coating]:
    return list(dict.fromkeys(each for stack in _stacks_around(case, block) for each in stack.coatings))


def paint_between(case: Case, start: datetime, end: datetime) -> list[Entry[Coat]]:
    coats = (coat for each in coatings_around(case, case.stack.zone.block) for coat in each.coats)
    return [each for each in coats if each.record.type != "primer" and start <= each.at and each.record.finished < end]


def work_between(case: Case, found: Entry[Work], end: datetime) -> list[Entry[Coat] | Entry[Surface]]:
    """The painting and abrading that may have been done where an entry `found` something."""
    works: list[Entry[Coat] | Entry[Surface]] = []
    for coating in coatings_around(case, found.record.block):
        works += (*coating.coats, *(each for each in coating.preparations if each.record.abrades))
    return [each for each in works if found.at <= each.at <= end]


@zone_requirement("repainting")
def repainting(case: Case) -> Iterator[Proof]:
    yield from _thickened(case)
    yield from _thinned(case)
    yield from _sanded(case)


def _raises(retest: Dft, original: Dft, pool: Pool) -> bool:
    ndft = pool.ndft
    old = [value for spot, value in enumerate(original.microns, 1) if not retest.replaces or spot in retest.replaces]
    thin_before, thin_after = ([each for each in values if ndft and each < ndft] for values in (old, retest.microns))
    return bool(thin_before) and (len(thin_after) < len(thin_before) or min(thin_after) > min(thin_before))


def _thickened(case: Case) -> Iterator[Proof]:
    """Scatter between two sound sets owes nothing: only a rise without which the readings would fail."""
    if not (pool := case.coating.final_pool):
        return
    pairs = {
        retest: old for retest in pool.readings for old in pool.readings if case.stack.originals.get(retest) == old
    }
    paint = {retest: paint_between(case, old.at, retest.at) for retest, old in pairs.items()}
    dry = [each for each in pairs if not paint[each]]
    without = pooled([each for each in pool.readings if each not in dry], case.stack.originals)
    needed = dry and not meets_90_10(case.ledger, [value for each in without.values() for value in each], pool.system)
    gaps = []
    for retest in (each for each in dry if needed and pool.readings[each]):
        chain = case.ledger.chain(retest)
        if any(_raises(each.record, pairs[each].record, pool) for each in chain if each in dry):
            text = _(
                "The retest of {time} is thicker, with no coat between. Log the touch-up; a misreading is corrected."
            )
            said = text.format(time=case.ledger.time(retest.at))
            gaps.append(Gap(said, Coat.kind, {"type": "touch-up"}, lost=lost_with(retest, "repainted")))
    if pairs:
        yield Proof([coat for each in paint.values() for coat in each], gaps, FINAL)


def _thinned(case: Case) -> Iterator[Proof]:
    ledger = case.ledger
    for thick in (each for each in case.coating.sets if each in case.stack.originals.values()):
        failed = any((each.rule, each.verdict) == (MAXIMUM, Verdict.FAIL) for each in blocking(ledger, thick))
        retests = [each for each in standing(ledger, thick).settlers if each in ledger.retests(thick)]
        if failed and retests:
            last = max(each.at for each in case.coating.sets if thick in ledger.chain(each))
            done = [each for each in work_between(case, thick, last) if isinstance(each.record, Surface)]
            text = _(
                "The retest of {time} is thinner, with no work between. Log the sanding; a misreading is corrected."
            )
            start = {"stage": case.coating.stage, "method": "sand"}
            gap = Gap(text.format(time=ledger.time(last)), Surface.kind, start, lost=lost_with(thick, "thinned"))
            yield Proof(done, [] if done else [gap], FINAL, _("too thick at {time}", time=ledger.time(thick.at)))


def _sanded(case: Case) -> Iterator[Proof]:
    """What is left is measured as a patch is, by itself."""
    ledger, originals = case.ledger, case.stack.originals
    for entry in (each for each in case.coating.preparations if each.record.method == "sand"):
        around = (each for each in coatings_around(case, entry.record.block) if each.sets)
        later = {e: each for each in around for e in each.sets if e.at >= entry.record.finished}
        final = [e for e, each in later.items() if (pool := each.pool_of(e)) and not pool.superseded_by]
        values = [value for each in pooled(final, originals).values() for value in each]
        time, needed = ledger.time(entry.at), limits_of(ledger).readings_for_patch(entry.record.area)
        if len(values) < needed:
            text = _("Measure the film that was sanded on {time}: {count} of {needed} so far.")
        elif not meets_90_10(ledger, values, later[final[0]].system):
            text = _("The readings after the sanding of {time} do not meet 90/10 by themselves. Touch up, and retest.")
        else:
            text = ""
        gap = Gap(text.format(time=time, count=len(values), needed=needed), Dft.kind, {"coat": "final"})
        yield Proof(
            final,
            [gap._replace(lost=lost_with(entry, "sanded"))] if text else [],
            FINAL,
            _("sanded at {time}", time=time),
        )

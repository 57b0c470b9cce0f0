"""The film: measured after each coat, and at last all over; and no reading rises without paint."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry, shown
from fieldlog.records.coating import Coat, Dft
from fieldlog.records.spaces import MEMBERS, PlannedBlock, Space
from fieldlog.rules.coating.film import meets_90_10
from fieldlog.rules.coating.owed.paint import full_coat, numbers_of
from fieldlog.rules.coating.owed.zone import Case, zone_requirement
from fieldlog.rules.coating.stack import Coating, Pool, Sort, pooled
from fieldlog.rules.coating.stages import FINAL, film
from fieldlog.rules.coating.zones import limits_of, stack_of
from fieldlog.rules.requirements import Gap, Proof, lost_with, to_correct


@zone_requirement("coat-dft")
def after_each_coat(case: Case) -> Iterator[Proof]:
    coating, top = case.coating, case.coating.top
    for number in numbers_of(coating):
        layers = [each for each in coating.layers if each.number == number]
        ask = Gap(_("Measure the film after coat {number}.", number=number), Dft.kind, {"coat": str(number)})
        if not layers and number < coating.full_coats:
            yield Proof([], [ask], film(number), full_coat(number))
        for layer in (each for each in layers if each is not top):
            if not top and number == coating.full_coats and coating.sort != Sort.OTHER:
                continue  # the last coat, still under way
            over, sets = coating.covering(layer), coating.sets_on(layer)
            gap = ask._replace(lost=lost_with(layer.coats[0], "dft")) if over else ask
            yield Proof(sets, [] if sets else [gap], film(number) if over or not top else FINAL, full_coat(number))


def _counted(coating: Coating) -> dict[Entry[Dft], int]:
    """How many readings each final set counts for: none unless every coat of the system lay under it."""
    stripes = (coating.stripes(n + 1)[:1] for n in range(coating.stripe_coats * (coating.sort != Sort.REPAIR)))
    layers = (each.coats[:1] for each in coating.layers if each.number <= coating.full_coats)
    ends = [coat.record.finished for coats in (*stripes, *layers) for coat in coats]
    readings = coating.final_pool.readings if coating.final_pool else {}
    return {each: len(values) for each, values in readings.items() if all(each.at > end for end in ends)}


def _too_few(case: Case, counted: dict[Entry[Dft], int], area: Decimal | None) -> Iterator[str]:
    limits, top = limits_of(case.ledger), case.coating.top
    needed = limits.readings_for_patch(area) if case.coating.is_patch or not area else limits.readings_for(area)
    if (count := sum(counted.values())) < needed:
        yield _("Take final readings after the last coat: {count} of {needed} so far.", count=count, needed=needed)
        return
    parts = sorted(top.parts, key=lambda each: each.coat.record.finished) if top else []
    for n, (coat, _area) in enumerate(parts):  # a coat that went on in parts is measured after each
        rest = min(sum((each.area or Decimal(0) for each in parts[n:]), Decimal(0)), area or Decimal(0))
        count = sum(each for entry, each in counted.items() if entry.at > coat.record.finished)
        if count < (needed := limits.readings_for(rest)):
            text = _("Take final readings on the part that was coated until {time}: {count} of {needed} so far.")
            yield text.format(time=case.ledger.time(coat.record.finished), count=count, needed=needed)
            return


@zone_requirement("final-dft")
def final_readings(case: Case) -> Iterator[Proof]:
    ledger, coating, zone, start = case.ledger, case.coating, case.stack.zone, {"coat": "final"}
    counted, gaps = _counted(coating), []
    if not coating.area and not coating.is_patch:
        text = _("Give the zone's area, which decides how many readings it needs.")
        space = ledger.all_named(Space, zone.space.name)[-1]
        gaps.append(Gap(text, PlannedBlock.kind) if zone.block else Gap(text, about=space))
    else:
        gaps += (Gap(text, Dft.kind, start) for text in _too_few(case, counted, coating.area))
    measured = {each.record.member for each in counted}
    absent = [member for member in MEMBERS.split() if member not in {*measured, *zone.lacks}]
    if counted and absent and not coating.is_patch:
        names = ", ".join(Dft.specs()["member"].show(member, ledger.zone) for member in absent)
        gaps.append(
            Gap(_("Take final readings on: {members}.", members=names), Dft.kind, start | {"member": absent[0]})
        )
    for entry in (each for each, count in counted.items() if count):
        which = ", ".join(filter(None, (ledger.time(entry.at), shown(entry.record, "member", ledger.zone))))
        gaps += to_correct(entry, f"{_(entry.record.heading)} ({which})", case.item.words("asks"))
    yield Proof([each for pool in coating.pools if not pool.superseded_by for each in pool.readings], gaps, FINAL)


def _paint_between(case: Case, start: datetime, end: datetime) -> list[Entry[Coat]]:
    whole = stack_of(case.ledger, case.stack.zone.space.name, None).own  # a tank is often touched up as a whole
    coats = (coat for each in (*case.stack.coatings, whole) for coat in each.coats if coat.record.type != "primer")
    return [each for each in coats if start <= each.at and each.record.finished < end]


def _raises(retest: Dft, original: Dft, pool: Pool) -> bool:
    ndft = pool.ndft
    old = [value for spot, value in enumerate(original.microns, 1) if not retest.replaces or spot in retest.replaces]
    thin_before, thin_after = ([each for each in values if ndft and each < ndft] for values in (old, retest.microns))
    return bool(thin_before) and (len(thin_after) < len(thin_before) or min(thin_after) > min(thin_before))


@zone_requirement("repainting")
def repainting(case: Case) -> Iterator[Proof]:
    """Scatter between two sound sets owes nothing: only a rise without which the readings would fail."""
    if not (pool := case.coating.final_pool):
        return
    pairs = {
        retest: old for retest in pool.readings for old in pool.readings if case.stack.originals.get(retest) == old
    }
    paint = {retest: _paint_between(case, old.at, retest.at) for retest, old in pairs.items()}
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

"""The film: measured after each coat, and at last all over."""

from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry, shown
from fieldlog.records.coating import Dft, Work
from fieldlog.records.spaces import MEMBERS, PlannedBlock, Space
from fieldlog.rules.coating.film import meets_90_10
from fieldlog.rules.coating.owed.paint import full_coat, numbers_of
from fieldlog.rules.coating.owed.remedies import paint_between
from fieldlog.rules.coating.owed.zone import Case, knows_patches, zone_requirement
from fieldlog.rules.coating.stack import Coating, Layer, Sort
from fieldlog.rules.coating.stages import FINAL, film
from fieldlog.rules.coating.zones import limits_of
from fieldlog.rules.repeats import repeats, typed_twice
from fieldlog.rules.requirements import Gap, Proof, lost_with, to_correct

_TIMES = 5  # as many readings as a patch needs, beyond which a set is of something larger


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
            stage = film(number) if coating.covering(layer) or not top else FINAL
            yield Proof(*_of_layer(case, layer, ask), stage, full_coat(number))


def _of_layer(case: Case, layer: Layer, ask: Gap) -> tuple[list[Entry[Dft]], list[Gap]]:
    """Each part of a coat is measured before the next coat has covered that part."""
    coating, limits, gaps = case.coating, limits_of(case.ledger), []
    if not (sets := coating.sets_on(layer)):
        return [], [ask._replace(lost=lost_with(layer.coats[0], "dft")) if coating.covering(layer) else ask]
    for part, _start, end in layer.spans():
        early = (each.reaching(end, limits) for each in coating.above(layer) if part != layer.coats[-1])
        over = next((each for each in early if each and each.at > part.record.finished), coating.covering(layer))
        if not any(part.record.finished < each.at and not (over and each.at > over.at) for each in sets):
            which = _("The part that was coated until {time}:", time=case.ledger.time(part.record.finished))
            gaps.append(ask._replace(text=f"{which} {ask.text}", lost=lost_with(part, "dft") if over else ""))
    return sets, gaps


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


def _retested_again(case: Case, sets: Iterable[Entry[Dft]]) -> dict[Entry[Dft], Entry[Dft]]:
    """Each retest of a whole set that had been retested whole already, with the first."""
    originals, firsts = case.stack.originals, dict[Entry[Work], Entry[Dft]]()
    whole = (each for each in sets if each in originals and not each.record.replaces)
    return {each: first for each in whole if (first := firsts.setdefault(originals[each], each)) != each}


def _doubled(case: Case, counted: dict[Entry[Dft], int]) -> Iterator[Gap]:
    """A few readings may agree by chance, and a set that decides nothing may be left as it is."""
    ledger, coating, pool = case.ledger, case.coating, case.coating.final_pool
    starts = Counter(each.record.readings[:3] for each in counted)  # a quick test that most sets fail
    alike = repeats(each for each, count in counted.items() if count > 2 and starts[each.record.readings[:3]] > 1)
    twice = {new: old for new, old in alike.items() if not paint_between(case, old.at, new.at)}
    again = _retested_again(case, counted)
    if not pool or not (twice or again):
        return
    once = [value for each, values in pool.readings.items() if each not in {*twice, *again} for value in values]
    passes = meets_90_10(ledger, pool.microns, pool.system) and not meets_90_10(ledger, once, pool.system)
    if passes or any(_too_few(case, {e: n for e, n in counted.items() if e not in {*twice, *again}}, coating.area)):
        yield from (typed_twice(ledger, *each) for each in twice.items())
        text = _("The retest of {time} measures the same spots as that of {earlier}. Correct it to cite that one.")
        for new, old in again.items():
            yield Gap(text.format(time=ledger.time(new.at), earlier=ledger.time(old.at)), about=new)


def _diluted(case: Case) -> Iterator[Gap]:
    """A survey of the zone's members, made while a repair is open, does not make up for the repair's thin film."""
    if case.coating.sort == Sort.REPAIR and (pool := case.coating.final_pool):
        survey = [each for each in pool.readings if each.record.names_member]
        own = [value for each, values in pool.readings.items() if each not in survey for value in values]
        if own and meets_90_10(case.ledger, pool.microns, pool.system) > meets_90_10(case.ledger, own, pool.system):
            text = _(
                "It passes only with the survey of {time}. Touch it up, or say that the survey is outside the patch."
            )
            yield Gap(text.format(time=case.ledger.time(survey[0].at)), about=survey[0])


def _misplaced(case: Case) -> Iterator[Gap]:
    """Thin final readings go with the coat that covers them, unless they cannot have been of the film under it."""
    ledger, coating, limits = case.ledger, case.coating, limits_of(case.ledger)
    most = limits.readings_for_patch(coating.area) * _TIMES
    for pool in (e for e in coating.pools if e.superseded_by and not meets_90_10(ledger, e.microns, e.system)):
        for entry in (
            each for each, values in pool.readings.items() if values and pool.ndft and min(values) < pool.ndft
        ):
            is_survey = entry.record.names_member or len(entry.record.readings) > most
            is_early = any(
                e.completed_by == pool.superseded_by for e in coating.layers if e.number <= coating.full_coats
            )
            if coating.is_patch and is_early and is_survey:
                text = _("The thin final readings of {time} do not fit the patch. Correct their coat or their place.")
            elif entry.at < coating.coats[0].at:
                text = _("The thin final readings of {time} precede all the paint. Correct their time.")
            else:
                continue
            yield Gap(text.format(time=ledger.time(entry.at)), about=entry, lost=lost_with(entry, "misplaced"))


def _primed_over(case: Case) -> Iterator[Gap]:
    """A coat that is called primer makes no new film, so it must not lie on the finished one."""
    top = case.coating.top
    for entry in (each for each in case.coating.coats if top and each.record.type == "primer" and each.at > top.end):
        text = _("The primer of {time} lies on finished paint. Correct its type, or log the baring of the steel.")
        yield Gap(text.format(time=case.ledger.time(entry.at)), about=entry, lost=lost_with(entry, "primer"))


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
        gaps = gaps or [*_doubled(case, counted), *_diluted(case)]
    gaps += (*_misplaced(case), *_primed_over(case)) if knows_patches(case) else ()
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

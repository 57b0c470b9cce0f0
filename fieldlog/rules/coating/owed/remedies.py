"""What was found wrong is put right by work: no reading changes, and no damage goes, by itself."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.coating import Coat, Dft, Surface, Work
from fieldlog.records.numbers import figure
from fieldlog.rules.coating.film import MAXIMUM, meets_90_10
from fieldlog.rules.coating.owed.zone import Case, zone_requirement
from fieldlog.rules.coating.stack import Coating, Pool, Sort, Stack, pooled
from fieldlog.rules.coating.stages import FINAL, SURFACE
from fieldlog.rules.coating.zones import limits_of, stack_of, stacks_in
from fieldlog.rules.delivery import standing
from fieldlog.rules.findings import Verdict
from fieldlog.rules.judge import blocking
from fieldlog.rules.requirements import Gap, Proof, lost_with

_EVER = datetime.max.replace(tzinfo=UTC)


def _stacks_around(case: Case, block: str | None) -> list[Stack]:
    """Work that names no block may be in any, and a tank is often touched up as a whole."""
    space = case.stack.zone.space
    return [case.stack, stack_of(case.ledger, space.name, None)] if block else stacks_in(case.ledger, space)


def _coatings_around(case: Case, block: str | None) -> list[Coating]:
    return list(dict.fromkeys(each for stack in _stacks_around(case, block) for each in stack.coatings))


def paint_between(case: Case, start: datetime, end: datetime) -> list[Entry[Coat]]:
    coats = (coat for each in _coatings_around(case, case.stack.zone.block) for coat in each.coats)
    return [each for each in coats if each.record.type != "primer" and start <= each.at and each.record.finished < end]


def work_between(case: Case, found: Entry[Work], end: datetime) -> list[Entry[Coat] | Entry[Surface]]:
    """The painting and abrading that may have been done where an entry `found` something."""
    works: list[Entry[Coat] | Entry[Surface]] = []
    for coating in _coatings_around(case, found.record.block):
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
        around = (each for each in _coatings_around(case, entry.record.block) if each.sets)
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


def _newly_damaged(case: Case, entry: Entry[Surface]) -> Decimal:
    """A retest repeats the damage of the entry that it follows."""
    original = case.ledger.retested(entry)
    return max((entry.record.damaged or 0) - ((original and original.record.damaged) or Decimal(0)), Decimal(0))


def _bared_for_damage(record: Surface) -> Decimal:
    area = record.area or Decimal(0)
    is_other_work = record.target == "butt" or (record.target == "weld" and not record.blasted)
    return min(area, record.damaged or Decimal(0)) if is_other_work else area


def _unprepared(case: Case, found: Sequence[Entry[Surface]], bared: Sequence[Entry[Surface]]) -> Iterator[Gap]:
    damaged = sum((_newly_damaged(case, each) for each in found), Decimal(0))
    done = sum((_bared_for_damage(each.record) for each in bared), Decimal(0))
    if damaged and all(each.record.area for each in bared) and not limits_of(case.ledger).covers(done, damaged):
        text = _(
            "Blast or grind the damage logged from {time}, and coat it: {done} of {area} m² so far.",
            time=case.ledger.time(found[0].at),
            done=figure(done, places=2),
            area=figure(damaged, places=2),
        )
        yield Gap(text, Surface.kind, {"stage": "erection", "target": "damage"})


def _unblasted(case: Case, look: Entry[Surface], bared: Sequence[Entry[Surface]]) -> Iterator[Gap]:
    """One large damage is not made small by grinding it in parts."""
    largest, blasted = look.record.largest_damage, [each for each in bared if each.record.blasted]
    if largest and largest >= case.ledger.pack.rules["pspc.surface.grade"]["damage_single"]:
        done = sum((each.record.area or largest for each in blasted), Decimal(0))
        if not limits_of(case.ledger).covers(done, largest):
            text = _("Blast the damage of {area} m² logged on {time}: it is too large for power tools.")
            said, start = text.format(area=largest, time=case.ledger.time(look.at)), {"stage": "erection"}
            yield Gap(
                said, Surface.kind, start | {"target": "damage", "method": "blast"}, lost=lost_with(look, "blast")
            )


def _of_look(case: Case, look: Entry[Surface], later: Sequence[Entry[Surface]]) -> Proof:
    """Damage that was seen, washed or swept. With a size or a grade it is down to the steel; else paint will do."""
    coating, record = case.coating, look.record
    unpainted = coating.is_patch and not any(each.at < look.at for each in coating.coats)
    since = coating.preparations[0].at if unpainted else look.at
    repairs = (each for each in _coatings_around(case, record.block) if each.is_patch or each.earlier)
    bared = [e for each in repairs for e in each.preparations if e.record.bares and e.at >= since]
    if large := list(_unblasted(case, look, bared)):
        return Proof(bared, large, SURFACE)
    if record.damaged:  # one damage may be seen, then washed, then swept
        same = [each for each in (look, *later) if each.record.method == record.method]
        return Proof(bared, list(_unprepared(case, same, bared)), SURFACE)
    done: Sequence[AnyEntry] = bared if record.grade else paint_between(case, look.at, _EVER) or bared
    text = _("Repair the damage logged on {time}.", time=case.ledger.time(look.at))
    return Proof(done, [] if done else [Gap(text, Surface.kind, {"stage": "erection", "target": "damage"})], SURFACE)


def _finds_damage(coating: Coating, entry: Entry[Surface]) -> bool:
    """Not that of shop primer, nor a look at a repair that is under way."""
    record = entry.record
    painted = record.stage == "erection" or coating.sort != Sort.ZONE or any(e.at < entry.at for e in coating.coats)
    return painted and not record.bares and bool(record.damaged or (record.target == "damage" and not coating.is_patch))


def _butts_left(case: Case) -> Iterator[Gap]:
    """An erection butt that was looked at, washed or swept is bare, unless a joint was being coated by then."""
    for look in (each for each in case.coating.preparations if case.coating.sort != Sort.JOINT):
        if (look.record.stage, look.record.target) == ("erection", "butt") and not look.record.bares:
            around = _coatings_around(case, look.record.block)
            joints = (
                each for each in around if any(e.record.bares and e.record.target == "butt" for e in each.preparations)
            )
            if not any(not each.coats or each.coats[-1].at >= look.at for each in joints):
                text = _("Prepare and coat the butt that was logged on {time}.", time=case.ledger.time(look.at))
                yield Gap(text, Surface.kind, {"stage": "erection", "target": "butt"}, lost=lost_with(look, "butt"))


@zone_requirement("damage")
def damage(case: Case) -> Iterator[Proof]:
    coating, evidence = case.coating, list[AnyEntry]()
    bared = [each for each in coating.preparations if each.record.bares and coating.is_patch]
    gaps = list(_unprepared(case, bared, bared))
    looks = [e for each in case.stack.coatings for e in each.preparations if _finds_damage(each, e)]
    for look in (each for each in looks if each in coating.preparations):
        proof = _of_look(case, look, [each for each in looks if each.order > look.order])
        evidence += (look, *proof.evidence)
        gaps = gaps or list(proof.gaps)
    gaps += _butts_left(case)
    if evidence or gaps:
        yield Proof(evidence or bared, gaps, SURFACE)

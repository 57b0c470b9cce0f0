"""Damage and butts that were logged are prepared and coated."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.coating import Surface
from fieldlog.records.numbers import figure
from fieldlog.rules.coating.owed.remedies import coatings_around, paint_between
from fieldlog.rules.coating.owed.zone import Case, zone_requirement
from fieldlog.rules.coating.stack import Coating, Sort
from fieldlog.rules.coating.stages import SURFACE
from fieldlog.rules.coating.zones import limits_of
from fieldlog.rules.requirements import Gap, Proof, lost_with

_EVER = datetime.max.replace(tzinfo=UTC)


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
    repairs = (each for each in coatings_around(case, record.block) if each.is_patch or each.earlier)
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
            around = coatings_around(case, look.record.block)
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

"""Before the paint: the steel was prepared, looked at and tested for salt, by someone who may."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from fieldlog.i18n import N_, _
from fieldlog.records import Entry
from fieldlog.records.coating import Coat, Salt, Surface
from fieldlog.records.general import Confirmation, Person
from fieldlog.rules.coating.inspection import may_observe
from fieldlog.rules.coating.owed.zone import Case, knows_patches, on_section, sections_of, zone_requirement
from fieldlog.rules.coating.salt import is_first_coat, tested_at, untested
from fieldlog.rules.coating.stack import Section, Sort
from fieldlog.rules.coating.stages import SALT, SURFACE
from fieldlog.rules.coating.zones import limits_of, stack_of, zones_of
from fieldlog.rules.judge import blocking
from fieldlog.rules.requirements import Gap, Proof, lost_with, to_correct

_STEELWORK = {N_("edges"): ("edge_radius", "edge_passes", "edge_equivalent"), N_("welds"): ("weld_grade",)}
_CLEANNESS = {N_("dust"): ("dust_size",), N_("oil"): ("oil",)}


def _named(case: Case, entry: Entry[Surface | Salt]) -> str:
    return f"{_(entry.record.heading)} ({case.ledger.time(entry.at)})"


@zone_requirement("preparation")
def preparation(case: Case) -> Iterator[Proof]:
    if case.coating.is_patch:
        gaps = list(_of_patch(case))
    else:
        gaps = [*(gap for each in sections_of(case) for gap in _of_section(case, each)), *_left_bare(case)]
        gaps += _unprepared_parts(case) if knows_patches(case) else ()
    yield Proof(case.coating.preparations, gaps, SURFACE)


def _steelwork_looks(case: Case, section: Section) -> list[Entry[Surface]]:
    """Steelwork outlasts its paint, and a look at the whole zone serves each part of it."""
    coating, limits = case.coating, limits_of(case.ledger)
    looks = (
        e for e in coating.preparations if section.since and e.at < section.since.at and e.record.method == "check"
    )
    whole = (each for each in looks if not each.record.area or limits.covers(each.record.area, coating.area))
    return [*section.preparations, *whole, *(each for each in coating.earlier if not blocking(case.ledger, each))]


def _leaves_damaged_primer(case: Case, preparations: Sequence[Entry[Surface]]) -> bool:
    """Damage may be seen and then blasted, so it is the larger of the two totals. Work with no area is on all of it."""
    done = [each.record for each in case.ledger.standing(preparations) if each.record.stage == "secondary"]
    mending = [each for each in done if each.target in ("damage", "plate", None) and (each.bares or each.grade)]
    damaged = max(
        sum((e.damaged or Decimal(0) for e in done if e.bares == bares), Decimal(0)) for bares in (True, False)
    )
    if not mending:
        return bool(damaged) or any(each.target == "damage" for each in done)
    areas = [each.area or damaged for each in mending]
    return bool(damaged) and not limits_of(case.ledger).covers(sum(areas, Decimal(0)), damaged)


def _of_section(case: Case, section: Section) -> Iterator[Gap]:
    before, paint = section.preparations, section.paint

    def gap(text: str, what: str, **fields: str) -> Gap:
        lost = lost_with(paint, what) if paint else ""
        return Gap(on_section(case, section, text), Surface.kind, {"stage": "secondary", **fields}, lost=lost)

    whole = case.coating.earlier or case.stack.removed  # it was stripped, whatever the reason given
    blasts = [
        e
        for e in before
        if e.record.method == "blast" and (whole or e.record.target not in ("intact-primer", "damage"))
    ]
    if not before:
        yield gap(
            _("Log the secondary preparation before the first coat, with edges, welds, dust and oil."), "prepared"
        )
        return
    if not blasts and not section.since:
        yield gap(
            _("Log the blasting of the welds or the plate. Washing or sweeping is not enough."),
            "blasted",
            method="blast",
        )
    if _leaves_damaged_primer(case, before):
        yield gap(_("Log the blasting of the damaged primer."), "damage", target="damage", method="blast")
    spot = limits_of(case.ledger).spot(case.coating.area)
    dusty = [each.record for each in blasts if not each.record.area or each.record.area > spot]
    since = max((each.finished for each in dusty or [each.record for each in blasts[:1]]), default=None)
    clean = [each for each in before if not since or each.record.finished >= since]
    for what, fields in (_STEELWORK | _CLEANNESS).items():
        looks = _steelwork_looks(case, section) if what in _STEELWORK else clean if what == "dust" else before
        if all(len(each.record.absent(*fields)) == len(fields) for each in looks):
            yield gap(_("Record in the secondary preparation: {what}.", what=_(what)), what, method="check")


def _unprepared_parts(case: Case) -> Iterator[Gap]:
    """Where just so much was coated as had been blasted, the zone is done part by part, and the next owes its own."""
    coating, limits = case.coating, limits_of(case.ledger)
    for coat, start, end in coating.layers[0].spans() if coating.layers else ():
        blasted = case.ledger.standing((each for each in coating.preparations if each.record.bares), coat.at)
        areas = [each.record.area or Decimal(0) for each in blasted]
        is_used_up = all(areas) and limits.covers(start, done := sum(areas, Decimal(0))) and limits.covers(done, start)
        if is_used_up and not limits.covers(start, coating.area) and not limits.covers(start, end):
            text = _("Log the preparation of the part that was coated on {time}.", time=case.ledger.time(coat.at))
            yield Gap(text, Surface.kind, {"stage": "secondary"}, lost=lost_with(coat, "prepared"))


def _left_bare(case: Case) -> Iterator[Gap]:
    """All that a pack with no requirements for patches asks of them."""
    ledger, zone = case.ledger, case.stack.zone
    if knows_patches(case):
        return
    bared = (
        e for block in {zone.block, None} for e in ledger.in_zone(Surface, zone.space.name, block) if e.record.bares
    )
    coats = ledger.in_space(Coat, zone.space.name)
    for entry in (each for each in bared if not each.record.in_service and not each.record.is_primary):
        over = (each for each in coats if not entry.record.block or each.record.block in (entry.record.block, None))
        if case.coating.coats and not any(each.record.finished >= entry.at for each in over):
            text = _("Log the coat that covers the preparation of {time}.", time=ledger.time(entry.at))
            yield Gap(text, Coat.kind, {"type": "touch-up"})


def _of_patch(case: Case) -> Iterator[Gap]:
    preparations = case.coating.preparations
    looked = any(each.record.feathered is not None and not each.record.bares for each in preparations)
    erected = [e.at for each in case.stack.patches for e in each.preparations if e.record.stage == "erection"]
    for entry in (each for each in preparations if each.record.bares):
        # With no area there is no telling what else is owed, so no nonconformity stands in for it.
        yield from (each._replace(lost="") for each in to_correct(entry, _named(case, entry), ["area"]))
        if erected and entry.at >= min(erected) and not looked and not case.ledger.retests(entry):
            yield from to_correct(entry, _named(case, entry), ["feathered"])


@zone_requirement("plate")
def unprimed_plate(case: Case) -> Iterator[Proof]:
    """Where there is no shop primer, nothing has taken the mill scale off before."""
    own, said = case.coating, case.ledger.filed(Confirmation, "shop-primer")[-1:]
    primed = any(each.record.target == "intact-primer" for each in own.preparations)
    if primed or not any(each.record.result == "not-applicable" for each in said):
        return
    plate = [
        e
        for e in own.preparations
        if e.record.method == "blast" and (own.earlier or e.record.target in ("plate", None))
    ]
    areas = [each.record.area for each in own.preparations if each.record.method == "blast"]
    whole = not all(each.record.area for each in plate) or limits_of(case.ledger).covers(
        sum(filter(None, areas), Decimal(0)), own.area
    )
    text, start = (
        _("Log the blasting of all the plate: it had no shop primer."),
        {"stage": "secondary", "target": "plate"},
    )
    gap = Gap(text, Surface.kind, start, lost=lost_with(own.coats[0], "plate") if own.coats else "")
    yield Proof(plate, [] if plate and whole else [gap], SURFACE)


def _untested_blocks(case: Case) -> Iterator[Gap]:
    """Steel that was bared before any paint, in no named block, may be any block's."""
    ledger, zone = case.ledger, case.stack.zone
    for entry in (each for each in case.coating.preparations if each.record.bares and not zone.block):
        for block in (each.block for each in zones_of(ledger, zone.space)):
            own = stack_of(ledger, zone.space.name, block).own
            tests = (each for each in (*own.salts, *case.coating.salts) if each.at >= entry.record.finished)
            if own.coats and own.coats[0].at > entry.at and not any(each.at <= own.coats[0].at for each in tests):
                text = _("{entry}: no salt test of {block} follows it. Correct it to name its block, or log the test.")
                yield Gap(
                    text.format(entry=_named(case, entry), block=block), about=entry, lost=lost_with(entry, "salt")
                )
                break


@zone_requirement("salt")
def salt(case: Case) -> Iterator[Proof]:
    if case.coating.sort == Sort.OTHER:
        yield from (Proof(case.coating.salts, [each], SALT) for each in _untested_blocks(case))
        return
    ledger, coating, gaps, start = case.ledger, case.coating, [], {"stage": case.coating.stage}
    for reason, (coat, *_others) in untested(ledger, coating).items():
        text = _("Log the salt test between the preparation and the coat of {time}.", time=ledger.time(coat.at))
        gaps.append(Gap(text, Salt.kind, start, lost=reason, listed=not is_first_coat(coat.record)))
    if not gaps and not (coating.coats and coating.salts):
        last = max((each.at for each in coating.entries), default=ledger.ship.at)
        if not tested_at(ledger, coating, last).fresh:
            gaps.append(Gap(_("Log a salt test, after the last blasting or grinding."), Salt.kind, start))
    yield Proof(coating.salts, gaps, SALT)


@zone_requirement("observers")
def observers(case: Case) -> Iterator[Proof]:
    ledger, coating = case.ledger, case.coating
    by_stage: dict[str, list[Entry[Surface | Salt]]] = {SURFACE: [*coating.preparations], SALT: [*coating.salts]}
    for stage, entries in by_stage.items():
        people, gaps = list[Entry[Person]](), []
        for entry in ledger.standing(entries):
            if seen := next((each for each in ledger.twins(entry) if may_observe(ledger, each)), None):
                people += ledger.all_named(Person, seen.by)
            else:
                text = _("{entry}: {name} was not a registered inspector or assistant. Add them, or correct the entry.")
                said = text.format(entry=_named(case, entry), name=entry.by)
                gaps.append(Gap(said, about=entry, lost=lost_with(entry, "by")))
        if entries:
            yield Proof(people, gaps, stage, _(entries[0].record.heading))

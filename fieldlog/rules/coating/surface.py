"""Cleanliness, profile, dust, oil, edges and welds before the first coat (table 1, 2 and 3)."""

from dataclasses import replace
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry, shown
from fieldlog.records.coating import Coat, Surface
from fieldlog.records.names import says_something
from fieldlog.records.numbers import figure
from fieldlog.records.spaces import Space, System
from fieldlog.rules.coating.scope import own_figure, system_lacks, system_of
from fieldlog.rules.coating.zones import limits_of, places_of
from fieldlog.rules.findings import SEVERITY, Finding, worst
from fieldlog.rules.judge import check
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule

_BLAST_CLEAN = ("sa2.5", "sa3")
_SHORT_OF_CLEAN = {"sa2": 1, "st3": 2, "st2": 3, "sa1": 4}


def _stated(record: Surface, ledger: Ledger, *fields: str) -> str:
    given = (field for field in fields if getattr(record, field) is not None)
    return " ".join(f"{record.label(field)}: {shown(record, field, ledger.zone, most=6)}." for field in given)


def _needs_no_grade(ledger: Ledger, entry: Entry[Surface]) -> bool:
    """A look; a wash of steel that has been prepared; or a wash or sweep of paint."""
    record = entry.record
    if record.bares or record.method == "check":
        return not record.bares
    for stack, coating in places_of(ledger, entry):
        before = [each.record for each in (*coating.preparations, *coating.coats) if each.at < entry.at]
        if any(isinstance(each, Coat) for each in before) or not (stack.zone.owes_coat or coating.is_patch):
            return True
        if record.method == "wash" and record.target != "intact-primer" and any(vars(e).get("grade") for e in before):
            return True
    return False


def _precedes_blasting(ledger: Ledger, entry: Entry[Surface]) -> bool:
    """Steel is washed, and its edges are ground, before the blasting that gives it its grade."""
    record, first = entry.record, ledger.twins(entry)[0]
    if record.stage != "secondary" or record.method not in ("wash", "power-tool") or record.target == "intact-primer":
        return False

    is_of_edges = not record.target and bool(record.edge_passes or record.edge_radius)

    def follows(blast: Surface, zone: Decimal | None) -> bool:
        is_as_large = not blast.area or limits_of(ledger).covers(blast.area, record.area or zone)
        is_all = (
            record.method == "wash" or is_of_edges or (blast.target in ("plate", None, record.target) and is_as_large)
        )
        return blast.method == "blast" and blast.at >= record.finished and not blast.retest_of and is_all

    coatings = (each for _stack, each in places_of(ledger, entry))
    sections = [(e.preparations, each.area) for each in coatings for e in each.sections if first in e.preparations]
    return bool(sections) and all(any(follows(e.record, area) for e in own) for own, area in sections)


def _bares_paint(ledger: Ledger, entry: Entry[Surface]) -> bool:
    """What is allowed for intact primer is not for steel that has been coated."""
    return entry.record.bares and any(each.is_patch or each.earlier for _stack, each in places_of(ledger, entry))


@check("pspc.surface.grade", Surface)
@own_figure
def grade(entry: Entry[Surface], rule: Rule, ledger: Ledger) -> Finding | None:
    record, found = entry.record, _stated(entry.record, ledger, "grade")
    if (record.grade is None and _needs_no_grade(ledger, entry)) or _precedes_blasting(ledger, entry):
        return None
    if record.grade and not (record.blasted if record.grade.startswith("sa") else record.method == "power-tool"):
        why = _("Sa grades come only from blasting or sweeping, and St only from power tools.")
        return rule.judge(False, f"{_stated(record, ledger, 'method', 'grade')} {why}").missed_by(grade=1)
    if record.stage != "primary" and record.target == "intact-primer" and not _bares_paint(ledger, entry):
        systems = [coating.system for _stack, coating in places_of(ledger, entry)]
        return worst(_intact_primer(record, each, rule, ledger) for each in systems)
    if record.grade is None:
        return rule.open(_("Missing: {what}.", what=record.label("grade")))
    is_damage = record.target not in ("butt", "weld") or record.damaged
    if record.stage == "erection" and record.grade == "st3" and is_damage:
        return _power_tooled_damage(entry, rule, ledger)
    if record.stage == "erection":
        met, need = record.grade in (*_BLAST_CLEAN, "st3"), _("St 3, Sa 2½ or Sa 3 is required.")
    else:
        met, need = record.grade in _BLAST_CLEAN, _("Sa 2½ or better is required.")
    return rule.judge(met, f"{found} {need}").missed_by(grade=_SHORT_OF_CLEAN.get(record.grade))


def removes_primer(record: Surface) -> bool:
    """Whether that was its aim; its own finding says if it did so well enough."""
    return record.blasted and record.target in ("plate", "intact-primer", None) and bool(record.bares or record.grade)


def leaves_primer(record: Surface) -> bool:
    """Whether its own figures say that it did not take the primer off."""
    return record.grade not in _BLAST_CLEAN and not (record.grade == "sa2" and record.primer_removed)


def _primers(ledger: Ledger, record: Surface) -> list[str]:
    """The one that it names; else those that the primer line put on, for its space or for any."""
    if record.primer:
        return [record.primer]
    primed = (e.record for space in (*record.spaces, None) for e in ledger.in_space(Surface, space))
    return list(dict.fromkeys(each.primer for each in primed if each.is_primary and each.primer))


def _intact_primer(record: Surface, system: System | None, rule: Rule, ledger: Ledger) -> Finding:
    if (
        system
        and (primers := _primers(ledger, record))
        and all(map(system.lists, primers))
        and record.method != "power-tool"
    ):
        return rule.judge(True, _("{primer} is approved with the system, and may stay on.", primer=", ".join(primers)))
    if record.grade in _BLAST_CLEAN and record.primer_removed is None:
        return rule.judge(True, f"{_stated(record, ledger, 'grade')} {_('No primer is left at that grade.')}")
    need = _("Primer that may not stay on needs Sa 2 with at least {share} % removed.", share=rule.figures["removed"])
    message = f"{_stated(record, ledger, 'primer', 'method', 'grade', 'primer_removed')} {need}"
    clean = record.grade and record.grade in ("sa2", *_BLAST_CLEAN)
    removed = None if record.primer_removed is None else record.primer_removed >= rule["removed"]
    if clean and removed:
        return rule.judge(True, message)
    absent = record.absent("primer") or ([] if system else system_lacks(system, record.space))
    if not absent and (clean is False or removed is False or (record.method != "blast" and clean is None)):
        return rule.judge(False, message)
    return rule.open(
        f"{_('Missing: {what}.', what=', '.join(absent or record.absent('grade', 'primer_removed')))} {need}"
    )


def _power_tooled_damage(entry: Entry[Surface], rule: Rule, ledger: Ledger) -> Finding:
    return max(
        (_damage_in(name, entry, rule, ledger) for name in entry.record.spaces), key=lambda each: SEVERITY[each.verdict]
    )


def _damaged(record: Surface) -> Decimal:
    """Grinding goes beyond the damage, to feather it, but not without bound."""
    is_sized_by_work = record.method == "power-tool" or (record.bares and record.damage_area is None)
    ground = record.area if is_sized_by_work and record.target not in ("butt", "weld") else None
    return max(record.damaged or Decimal(0), (ground or Decimal(0)) / 2)


def _is_of_paint(ledger: Ledger, entry: Entry[Surface]) -> bool:
    """Damage after erection, or that was seen in finished paint under another stage's name."""
    if entry.record.stage == "erection" or entry.record.bares:
        return entry.record.stage == "erection"
    return any(coat.at < entry.at for stack, _coating in places_of(ledger, entry) for coat in stack.own.coats)


def _step(record: Surface) -> str:
    return "bared" if record.bares else record.method


def _damage_in(name: str, entry: Entry[Surface], rule: Rule, ledger: Ledger) -> Finding:
    record, space = entry.record, ledger.named(Space, name)
    sized = (e for e in ledger.in_space(Surface, name) if e.record.damaged is not None or e.record.target == "damage")
    in_space = ledger.standing(ledger.as_judged(ledger.twins(entry)[0], sized))
    so_far = [
        each.record
        for each in in_space
        if _is_of_paint(ledger, each) and each.record.campaign == record.campaign and each.at <= entry.at
    ]
    # Damage that was seen or washed is the same damage when it is ground.
    steps = {_step(each) for each in so_far}
    total = max(
        (sum((_damaged(e) for e in so_far if _step(e) == step), Decimal(0)) for step in steps), default=Decimal(0)
    )
    # No single damage is larger than all the damage together.
    largest = record.damage_area and _damaged(record) if record.largest_damage is None else record.largest_damage
    limits = {"share": rule.figures["damage_share"], "largest": rule.figures["damage_single"]}
    need = _("St 3 serves up to {share} % of the space, and for damage under {largest} m².", **limits)
    if record.largest_damage is not None and record.largest_damage >= rule["damage_single"]:
        return rule.judge(False, f"{_stated(record, ledger, 'largest_damage')} {need}")
    absent = record.absent("damage_area")
    if largest is None or largest >= rule["damage_single"]:
        absent += record.absent("largest_damage")
    if not space or not space.area:
        absent.append(f"{name}: {Space.label('area')}")
    else:
        share = total / space.area * 100
        found = _(
            "Damage so far: {area} m², {share} %.", area=total, share=figure(share, rule["damage_share"], places=2)
        )
        if share > rule["damage_share"] or not absent:
            met = share <= rule["damage_share"]
            return rule.judge(met, f"{found} {need}", damage_percent=share).missed_by(damage=share)
    return rule.open(f"{_('Missing: {what}.', what=', '.join(absent))} {need}")


@check("pspc.surface.profile", Surface)
@own_figure
def profile(entry: Entry[Surface], rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    is_of_steel = record.method == "check" or (record.method == "sweep" and record.grade in _BLAST_CLEAN)
    if record.method != "blast" and not (is_of_steel and (record.profile or record.comparator)):
        return None
    if not record.profile and not record.comparator:
        return rule.lacks(record.label("profile"))
    within = all(rule["least"] <= each <= rule["most"] for each in record.profile or ())
    met = within and record.comparator in ("fine", "medium", None)
    return rule.hold(met, _stated(record, ledger, "profile", "comparator"))


@check("pspc.surface.dust", Surface)
@own_figure
def dust(entry: Entry[Surface], rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    if not (found := _stated(record, ledger, "dust_size", "dust_quantity", "dust_visible")):
        return None
    if record.dust_size is None:
        return rule.lacks(record.label("dust_size"))
    if record.dust_size < rule["coarse"]:
        if record.dust_visible is None and record.dust_size and record.dust_quantity != 0:
            return rule.lacks(record.label("dust_visible"))
        return rule.hold(not record.dust_visible, found).missed_by(dust_visible=1)
    if record.dust_quantity is None:
        return rule.lacks(record.label("dust_quantity"))
    return rule.hold(record.dust_quantity <= rule["quantity"], found).missed_by(dust_quantity=record.dust_quantity)


@check("pspc.surface.oil", Surface)
@own_figure
def oil(entry: Entry[Surface], rule: Rule, ledger: Ledger) -> Finding | None:
    found = _stated(entry.record, ledger, "oil")
    return rule.hold(not entry.record.oil, found) if found else None


@check("pspc.surface.edges", Surface)
@own_figure
def edges(entry: Entry[Surface], rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    found = _stated(record, ledger, "edge_radius", "edge_passes", "edge_equivalent")
    met = (record.edge_radius or 0) >= rule["radius"] or (record.edge_passes or 0) >= rule["passes"]
    return rule.hold(met or says_something(record.edge_equivalent), found) if found else None


@check("pspc.surface.welds", Surface)
@own_figure
def welds(entry: Entry[Surface], rule: Rule, ledger: Ledger) -> Finding | None:
    found = _stated(entry.record, ledger, "weld_grade")
    return rule.hold(entry.record.weld_grade != "P1", found) if found else None


@check("pspc.surface.feathering", Surface)
@own_figure
def feathering(entry: Entry[Surface], rule: Rule, ledger: Ledger) -> Finding | None:
    found = _stated(entry.record, ledger, "feathered")
    return rule.hold(bool(entry.record.feathered), found) if found else None


def _primer_film(record: Surface, system: System | None, found: str, rule: Rule) -> Finding:
    if not record.primer_dft or not system or system.primer_dft_min is None or system.primer_dft_max is None:
        return rule.lacks(*system_lacks(system, record.space, "primer_dft_min", "primer_dft_max"))
    beyond = max(system.primer_dft_min - min(record.primer_dft), max(record.primer_dft) - system.primer_dft_max)
    allowed = _("The maker allows {low}–{high} µm.", low=system.primer_dft_min, high=system.primer_dft_max)
    return rule.judge(beyond <= 0, f"{found} {allowed}").missed_by(primer_dft=beyond)


def _primer_systems(ledger: Ledger, record: Surface) -> list[System | None]:
    """Those of its spaces; with no space, those that list the primer. One that none lists is to be blasted off."""
    if record.spaces:
        return [system_of(ledger, each) for each in record.spaces]
    listing = [each.record for each in ledger.all(System) if each.record.lists(record.primer)]
    return [*([each for each in listing if not each.absent("primer_dft_min", "primer_dft_max")] or listing)]


@check("pspc.surface.primer", Surface)
def shop_primer(entry: Entry[Surface], rule: Rule, ledger: Ledger) -> Finding | None:
    record, findings = entry.record, []
    found = _stated(record, ledger, "primer_dft", "primer_cured")
    if record.primer_cured is not None:
        findings.append(rule.hold(record.primer_cured, found).missed_by(primer_cured=1))
    if record.primer_dft and not record.spaces and not record.primer:
        findings.append(rule.lacks(record.label("primer")))
    elif record.primer_dft:
        findings += [_primer_film(record, each, found, rule) for each in _primer_systems(ledger, record)]
    finding = worst(findings)
    return finding and replace(finding, causes=tuple(cause for each in findings for cause in each.causes))

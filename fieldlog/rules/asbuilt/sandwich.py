"""FRP sandwich panels: their total thickness, their skins, and their core (1.3.6, 7.3.3, 8.2.2, 13.2.2, 14.2.2)."""

from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records.numbers import exact, figure
from fieldlog.rules.asbuilt.member import Member, formula, interpolated
from fieldlog.rules.asbuilt.plating import LOADS
from fieldlog.rules.asbuilt.working import Term, cube_root, greater


def _pressure(m: Member) -> Term:
    """S × h, with the load of the single-skin panel that this one stands in for."""
    single = m.like(m.rule.traits.get("load_of", m.rule.traits["single"]))
    return m("spacing")[0] * LOADS[single.rule.traits["load"]](single)


@formula("sandwich")
def sandwich(m: Member) -> Term:
    outer, inner, core, shear = m.stated("outer_skin", "inner_skin", "core_thickness", "core_shear")
    table, single = m.like("sandwich-side-shell").rule, m.like(m.rule.traits["single"])
    alpha, beta = min(outer, inner) / max(outer, inner), (outer + inner) / core
    c2_rows = [interpolated("β", beta, table["betas"], table[row]) for row in ("c2_uneven", "c2_even")]
    c2, c3 = interpolated("α", alpha, table["alphas"], c2_rows), interpolated("β", beta, table["betas"], table["c3"])
    solid = formula[single.rule.traits["formula"]](single)
    assert isinstance(solid, Term)
    return greater(m["c"] * Term(c3) / Term(shear) * _pressure(m), Term(c2) * solid)


def _skin_term(m: Member) -> Term:
    core, modulus, strength = m("core_thickness", "core_modulus", "core_strength")
    own = Term(m.record.skin_modulus or m.ledger.pack.rules["frp.scope"]["elasticity"])
    return cube_root(modulus / own / core * (Term(10) / strength) ** 4 * _pressure(m) ** 4)


@formula("skin")
def skin(m: Member) -> Term:
    return m["c"] * _skin_term(m)


def layer_faults(m: Member) -> list[str]:
    """What is wrong with a panel's own layers, whatever they add up to."""
    record, sort, faults = m.record, m.rule.traits["formula"], []
    if sort not in ("sandwich", "skin"):
        return []
    core, ratio, skins = (m.like(each) for each in ("core-thickness", "inner-skin", "shell-skin"))
    if record.core_thickness and record.core_thickness > core.rule["most"]:
        faults.append(
            f"{record.label('core_thickness')} {record.core_thickness} mm: {core.rule.text} [{core.rule.clause}]."
        )
    if sort == "skin" or not record.outer_skin or not record.inner_skin:
        return faults
    if record.inner_skin < ratio.rule["c"] * record.outer_skin:
        faults.append(f"{record.label('inner_skin')} {record.inner_skin} mm: {ratio.rule.text} [{ratio.rule.clause}].")
    least, thinner = skins.rule["never_below"], min(record.outer_skin, record.inner_skin)
    if record.core_strength and record.core_modulus:
        own = m.like(m.rule.traits["single"]).rule.traits.get("load")
        factor = m.like("deck-skin")["c"] if own == "deck" else skins["c"]
        least = max(least, exact((factor * _skin_term(m)).value))
    if thinner < least:
        faults.append(_("A skin of {value} mm; each needs {least} mm.", value=thinner, least=figure(least, thinner)))
    return faults


def thinnest(m: Member) -> Decimal:
    """What was measured; of a sandwich, no more than its layers add up to."""
    measured = min(m.record.value)
    if m.rule.traits["formula"] != "sandwich":
        return measured
    if (total := sum(m.stated("outer_skin", "inner_skin", "core_thickness"), Decimal(0))) < measured:
        m.notes.append(_("its layers add up to {value} mm", value=total))
    return min(measured, Decimal(total))

"""The shop-floor items of CSR-B and Part C."""

from decimal import ROUND_HALF_UP, Decimal
from math import ceil

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.numbers import exact
from fieldlog.rules.asbuilt.member import Member, UndecidedError, formula
from fieldlog.rules.asbuilt.working import Between, Term, greater, lesser, root
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import check
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule


@formula("stern-shell")
def stern_shell(m: Member) -> Term:
    length, spacing = m("L", "spacing")
    return m["slope"] * (lesser(length, m["longest"]) - m["offset"]) + m["c"] * Term(spacing.value * 1000)


@formula("taper")
def taper(m: Member) -> Term:
    (difference,) = m("difference")
    return m["c"] * difference if difference.value > m.rule["over"] else Term(0)


@formula("grinding")
def grinding(m: Member) -> Between:
    undercut = m.record.undercut
    deepest = lesser(m["most"], m["share"] * m("thickness")[0])
    return Between(Term(undercut) + m["beneath"] if undercut else None, deepest)


@formula("double-bottom")
def double_bottom(m: Member) -> Term:
    return greater(lesser(m("B")[0] / m["divisor"], m["enough"]), m["least"])


@formula("steel-collision-position")
def collision_position(m: Member) -> Between:
    (length,) = m("Lf")
    near = m["near"] * length
    return Between(lesser(near, m["enough"]), greater(m["far"] * length, near + m["beyond"]))


def _corrosion(m: Member) -> Term:
    """No member has less than the least of 3/3 1.2.1."""
    (given,) = m("corrosion")
    return greater(given, m["least_corrosion"]) if given.value < m.rule["least_corrosion"] else given


@formula("net-thickness")
def net_thickness(m: Member) -> Term:
    if "slope" not in m and "root" not in m:
        return m["base"] + _corrosion(m)
    length, _given = m("L", "corrosion")
    if "longest" in m:
        length = lesser(length, m["longest"])
    return (m["root"] * root(length) if "root" in m else m["base"] + m["slope"] * length) + _corrosion(m)


@formula("corrosion-addition")
def corrosion_addition(m: Member) -> Term:
    (sides,) = m.stated("side_corrosion")
    if len(sides) > 2:
        raise UndecidedError(_("A member has two sides. Give the severest figure for each."))
    both, step = Term(sides[0]) + Term(sides[-1]), m.rule["step"]
    total = Term(ceil(both.value / step) * step, f"⌈{both.text}⌉") + m["reserve"]
    return greater(total, m["least"]) if "least" in m else total


@formula("web-slenderness")
def web_slenderness(m: Member) -> Between:
    thickness, _given = m("thickness", "corrosion")
    return Between(None, m["c"] * (thickness - _corrosion(m)))


@formula("spacing")
def greatest_spacing(m: Member) -> Between:
    """So many metres, so many frame spaces, or the lesser; the framing may choose the figures."""
    prefix = f"{m.stated('framing')[0]}_" if "framing" in m.rule.words("asks") else ""
    limits = [m[f"{prefix}most"]] if f"{prefix}most" in m else []
    limits += [m[f"{prefix}frames"] * m("spacing")[0]] if f"{prefix}frames" in m else []
    return Between(None, lesser(*limits) if limits[1:] else limits[0])


@formula("root-face")
def root_face(m: Member) -> Between:
    (thickness,) = m("thickness")
    return Between(None, thickness / m["divisor"] if thickness.value > m.rule["thin"] else Term(0))


def _temperature_factor(m: Member) -> Term:
    _stress, celsius = m("yield_stress", "cargo_temp")
    if celsius.value > m.rule["hottest"]:
        raise UndecidedError(_("Above {limit} °C the society has to approve the factor.", limit=m.rule["hottest"]))
    return m["per_degree"] * (greater(celsius, m["coolest"]) - m["coolest"]) + Term(1)


@formula("stainless-factor")
def stainless_factor(m: Member) -> Term:
    heat, (stress,) = _temperature_factor(m), m("yield_stress")
    is_strong, share = stress.value > m.rule["strong"], Term(stress.value / 1000)
    if is_strong and m.stated("clad")[0]:
        raise UndecidedError(_("Above {limit} N/mm² the formula is for rolled steel alone.", limit=m.rule["strong"]))
    square, linear, constant = map(Term, m.rule["strong_curve" if is_strong else "curve"])
    factor = heat * (square * share**2 - linear * share + constant)
    factor = factor * m["mild"] / stress if is_strong else factor
    rounded = Term(exact(factor.value).quantize(Decimal("0.01"), ROUND_HALF_UP), f"round({factor.text})")
    return greater(rounded, m["least"])


@formula("stainless-yield")
def stainless_yield(m: Member) -> Between:
    return Between(None, m("yield_stress")[0] / _temperature_factor(m.like("stainless-factor")))


@formula("propeller-post")
def propeller_post(m: Member) -> Term:
    (screws, post, dimension), (length,) = m.stated("screws", "post", "dimension"), m("L")
    if (name := f"{screws}_{post}_{dimension}") not in m:
        raise UndecidedError(_("Our copy of the table gives no legible figure for this. Check it against the drawing."))
    if f"{name}_base" in m:
        return m[name] * length + m[f"{name}_base"]
    terms = [m[name] * root(length)]
    if dimension in ("t1", "t2", "t3"):
        terms += [m["slope"] * length + m["base"], *[m["cast_least"]] * ((screws, post) == ("single", "cast"))]
    return greater(*terms) if terms[1:] else terms[0]


@formula("equipment")
def equipment(m: Member) -> Term:
    (number,), table = m.stated("equipment_number"), m.like("mooring-lines").rule
    for over, up_to, value in zip(table["over"], table["up_to"], m.rule["column"], strict=False):
        if over < number <= up_to:
            return Term(value)
    raise UndecidedError(_("Our copy of the table has no such row. Check it against the approved drawing."))


@check("steel.grinding.groove", Measurement)
def groove(entry: Entry[Measurement], rule: Rule, ledger: Ledger) -> Finding | None:
    record = entry.record
    return rule.judge(False, rule.text) if record.item == "toe-grinding" and max(record.value) > rule["most"] else None

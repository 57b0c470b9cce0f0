"""FRP hull girder, frames, girders, floors, beams, pillars, deckhouses and openings (1.3.5, chapters 6 and 9 to 17)."""

from fieldlog.i18n import _
from fieldlog.rules.asbuilt.member import Member, UndecidedError, by_length, formula
from fieldlog.rules.asbuilt.plating import deck_load
from fieldlog.rules.asbuilt.working import Between, Term, greater, root


@formula("hat")
def hat_section(m: Member) -> Term:
    thickness, needed, actual = m["c"] * m("plate_width")[0], m.record.modulus_required, m.record.modulus_actual
    return thickness * root(Term(needed) / Term(actual)) if needed and actual and actual > needed else thickness


@formula("hull-modulus")
def hull_modulus(m: Member) -> Term:
    length, breadth, block = m("L", "breadth", "block_coefficient")
    return greater(m["slope"] * length + m["base"], m["least"]) * length**2 * breadth * (block + m["fullness"])


@formula("hull-inertia")
def hull_inertia(m: Member) -> Term:
    return m["c"] * hull_modulus(m.like("hull-modulus")) * m("L")[0]


@formula("by-length")
def by_ship_length(m: Member) -> Term:
    if m.record.engine_room and (item := m.rule.traits.get("at_engine")):
        m = m.like(item)
    term = m["slope"] * m("L")[0]
    return term + m["base"] if "base" in m else term


@formula("flange-area")
def flange_area(m: Member) -> Term:
    girder = m.rule.traits["girder"]
    return by_ship_length(m.like(f"{girder}-flange")) * by_ship_length(m.like(f"{girder}-flange-width"))


@formula("frame")
def frame(m: Member) -> Term:
    spacing, head, span, depth = m("spacing", "head", "span", "D")
    factor = m["fore"] if "fore" in m and m.stated("forward")[0] else m["c"]
    return factor * spacing * greater(head, m["least_head"] * depth) * span**2


@formula("floor-modulus")
def floor_modulus(m: Member) -> Term:
    spacing, depth, breadth = m("spacing", "D", "breadth")
    return m["c"] * spacing * depth * breadth**2


@formula("beam")
def beam(m: Member) -> Term:
    spacing, span, breadth = m("spacing", "span", "B")
    short = (m.record.ends and "ends" in m.rule.words("asks")) or m.record.position == "superstructure"
    return m["c"] * spacing * deck_load(m) * greater(span, m["end_span" if short else "least_span"] * breadth) ** 2


@formula("deck-girder")
def deck_girder(m: Member) -> Term:
    breadth, span = m("breadth", "span")
    return m["c"] * breadth * deck_load(m) * span**2


@formula("pillar")
def pillar(m: Member) -> Term:
    spacing, breadth, span, inertia = m("spacing", "breadth", "span", "inertia")
    reserve = m["slenderness"] - span / root(inertia / Term(min(m.record.value)))
    if reserve.value <= 0:
        raise UndecidedError(_("The pillar is too slender for the formula. Check it against the approved drawing."))
    return m["c"] * spacing * breadth * deck_load(m.like("deck-girder")) / reserve


@formula("stiffener")
def stiffener(m: Member) -> Term:
    spacing, head, span = m("spacing", "head", "span")
    if "head_share" in m:
        head = (m["head_share"] * head + m["head_base"]) * m["head_factor"]
    return (m["sniped"] if "sniped" in m and m.stated("sniped")[0] else m["c"]) * spacing * head * span**2


@formula("collision-position")
def collision_position(m: Member) -> Between:
    (length,) = m("L")
    return Between(m["least"] * length, m["most"] * length)


@formula("deckhouse")
def deckhouse(m: Member) -> Term:
    return by_length(m, "column") * m("spacing")[0] / m["standard"]


@formula("coaming")
def coaming(m: Member) -> Term:
    (position,), area = m.stated("position"), m.record.hatch_area
    small = m.in_smooth_water and area is not None and area <= m.rule["small"]
    if small and position in ("upper-deck", "superstructure"):
        return m["smooth_high" if position == "superstructure" else "smooth_low"]
    return by_length(m, position.replace("-", "_"))


@formula("sill")
def sill(m: Member) -> Term:
    if not m.in_smooth_water:
        return m["least"]
    return m["smooth_high" if m.record.position == "superstructure" else "smooth_low"]


@formula("hatch-board")
def hatch_board(m: Member) -> Term:
    loads = (Term(value) / m[name] for name in ("deck_height", "cargo_load") if (value := getattr(m.record, name)))
    heavier = [each for each in loads if each.value > 1]
    return m["c"] * m("spacing")[0] * (greater(*heavier) if heavier else Term(1))

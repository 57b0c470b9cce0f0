"""FRP single-skin shell, decks and bulkheads (chapters 7, 8, 13 and 14)."""

from fieldlog.i18n import _
from fieldlog.rules.asbuilt.member import Member, UndecidedError, formula, interpolated
from fieldlog.rules.asbuilt.working import Term, greater, lesser, root
from fieldlog.rules.laminating.glass import thickness_of
from fieldlog.rules.laminating.parts import laminate_of


@formula("keel-width")
def keel_width(m: Member) -> Term:
    length, breadth = m("L", "B")
    return lesser(m["base"] + m["slope"] * length, m["share"] * breadth * Term(1000))


def _sea_head(m: Member) -> Term:
    _spacing, draught, length = m("spacing", "d", "L")
    return draught + m["wave"] * length


def _water_head(m: Member) -> Term:
    _spacing, head = m("spacing", "head")
    return m["head_factor"] * head if "head_factor" in m else head


def deck_load(m: Member) -> Term:
    """In kN/m² (8.2.3). Beams and girders have weather loads of their own."""
    (use,), loads = m.stated("deck"), m.like("deck")
    if use == "accommodation":
        return loads["accommodation"]
    if use == "cargo":
        height, cargo = m("deck_height", "cargo_load")
        return greater(loads["per_height"] * height, cargo)
    (length,), (forward,) = m("L"), m.stated("forward")
    weather = m["fore" if forward else "aft"] * length + loads["accommodation"]
    if use == "fishing":
        return greater(weather, m["catch"] * length + m["catch_base"])
    return weather if use == "weather" else greater(weather, *m("cargo_load"))


LOADS = {"sea": _sea_head, "water": _water_head, "deck": deck_load}


@formula("panel")
def panel(m: Member) -> Term:
    if m.record.forward and (item := m.rule.traits.get("forward_item")):
        raise UndecidedError(_("The forward bottom has a rule of its own. Correct the item to {item}.", item=item))
    load = LOADS[m.rule.traits["load"]](m)
    factor = m[m.stated("framing")[0]] if "transverse" in m else m["c"]
    return factor * m("spacing")[0] * root(load)


@formula("superstructure-side")
def superstructure_side(m: Member) -> Term:
    return panel(m.like("side-shell")) * (Term(1) if m.stated("forward")[0] else m["aft_share"])


@formula("forward-bottom")
def forward_bottom(m: Member) -> Term:
    short, long = sorted(m.stated("spacing", "span"))
    aspects = m.rule["aspects"]
    factor = interpolated("a", min(long / short, aspects[-1]), aspects, m.rule["factors"])
    return Term(factor) * Term(short) * root(*m("L"))


@formula("inner-bottom")
def inner_bottom(m: Member) -> Term:
    spacing, draught = m("spacing", "d")
    return m["c"] * spacing * root(draught)


@formula("plies")
def from_plies(m: Member) -> Term:
    laminate = laminate_of(m.ledger, m.stated("part")[0])
    if not laminate.glass_layups or not all(each.record.plies for each in laminate.glass_layups):
        raise UndecidedError(_("Every lay-up of this part must be logged with its plies."))
    expected = thickness_of(laminate.thinnest, m.ledger.pack)
    return Term(expected) * m["share"] / Term(100)

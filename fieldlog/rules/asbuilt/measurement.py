"""A measurement is held against its item's formula; the worst figure governs."""

from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.general import SHIP_TYPE, Ship
from fieldlog.records.numbers import exact, figure
from fieldlog.rules.asbuilt.member import Member, UndecidedError, formula
from fieldlog.rules.asbuilt.working import Between, Term, greater
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import check
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule


@formula("limits")
def limits(m: Member) -> Between:
    return Between(*(m[name] if name in m.rule.figures else None for name in ("least", "most")))


@formula("multiple")
def multiple(m: Member) -> Term:
    return m["c"] * m(m.rule.traits["of"])[0]


def covers(rule: Rule, ship: Ship) -> bool:
    """Unless the particulars say that it does not."""
    if rule.traits.get("material", ship.material) != ship.material:
        return False
    other_type = ship.ship_type in SHIP_TYPE.options and ship.ship_type != "bulk-carrier"
    return not (rule.traits.get("csr") and (other_type or ship.csr is False))


def bounds_of(member: Member) -> Between:
    found = formula[member.rule.traits["formula"]](member)
    if isinstance(found, Between):
        return found
    found, beside = member.allowed(found), member.record.thickness
    return Between(greater(found, Term(beside)) if beside and member.rule.traits.get("beside") else found, None)


def _side(term: Term, value: Decimal, unit: str, sign: str) -> str:
    required = figure(exact(term.value), value, places=2)
    return f"{sign} {required} {unit}" if term.text == required else f"{sign} {term.text} = {required} {unit}"


@check("built.", Measurement)
def measurement(entry: Entry[Measurement], rule: Rule, ledger: Ledger) -> Finding:
    member, unit, strict = Member(entry.record, rule, ledger), rule.traits["unit"], rule.traits.get("below")
    if not covers(rule, ledger.ship):
        return rule.open(_("This rule does not cover this ship. Check the item against the approved drawing."))
    try:
        least, most = bounds_of(member)
    except UndecidedError as why:
        return rule.open(f"{why} {rule.text}")

    lowest, highest = min(entry.record.value), max(entry.record.value)
    sides = [(lowest - exact(least.value), lowest, least, "≥")] if least else []
    sides += [(exact(most.value) - highest, highest, most, "<" if strict else "≤")] if most else []
    met = all(margin > 0 or (margin == 0 and sign != "<") for margin, _value, _term, sign in sides)
    margin, value, governing, _sign = min(sides, key=lambda side: side[0])
    message = _(
        "Measured {value} {unit}; required {working}. Margin {margin} {unit}.",
        value=value,
        unit=unit,
        working=", ".join(_side(term, own, unit, sign) for _margin, own, term, sign in sides),
        margin=figure(margin, 0, places=2),
    )
    notes = f" ({'; '.join(member.notes)})" if member.notes else ""
    return rule.judge(met, message + notes, required=exact(governing.value), margin=margin)


@check("frp.scope", Ship, Measurement)
def scope(entry: Entry[Ship | Measurement], rule: Rule, ledger: Ledger) -> Finding | None:
    ship = ledger.ship
    if ship.material != "frp" or ship.length is None or ship.length < rule["length"]:
        return None
    return rule.hold(False, f"L = {ship.length} m.")

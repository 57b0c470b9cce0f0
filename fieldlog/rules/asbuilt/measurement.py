"""A measurement is held against its item's formula; the worst figure governs."""

from dataclasses import replace
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.general import SHIP_TYPE, Ship
from fieldlog.records.laminating import Lot
from fieldlog.records.numbers import exact, figure
from fieldlog.rules.asbuilt.member import Member, UndecidedError, formula
from fieldlog.rules.asbuilt.sandwich import layer_faults, thinnest
from fieldlog.rules.asbuilt.working import Between, Term, greater
from fieldlog.rules.findings import Finding, Verdict
from fieldlog.rules.judge import check
from fieldlog.rules.laminating.parts import laminate_of, lots_of_part
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule


@formula("limits")
def limits(m: Member) -> Between:
    return Between(*(m[name] if name in m.rule.figures else None for name in ("least", "most")))


@formula("multiple")
def multiple(m: Member) -> Term:
    term = m["c"] * m(m.rule.traits["of"])[0]
    return term / m["divisor"] if "divisor" in m else term


def covers(rule: Rule, ship: Ship) -> bool:
    """Unless the particulars say that it does not."""
    if rule.traits.get("material", ship.material) != ship.material:
        return False
    other_type = ship.ship_type in SHIP_TYPE.options and ship.ship_type != "bulk-carrier"
    return not (rule.traits.get("csr") and (other_type or ship.csr is False))


def _exclusion(rule: Rule, ledger: Ledger) -> str | None:
    """CSR-B is for bulk carriers. Chapter 17 leaves out the ships that have a load line (17.1.1, 20.1.1-1)."""
    if (ship := ledger.ship).ship_type not in SHIP_TYPE.options:
        ship = ship.holding(vars(ship) | {"ship_type": None})  # in the yard's own words, it may be any
    if rule.traits.get("csr") and not ship.ship_type:
        return _("Missing: {what}.", what=ship.label("ship_type"))
    if not rule.traits["clause"].startswith("FRP 17."):
        return None
    scope = ledger.pack.rules["frp.scope"]
    length, is_large = ship.lf or ship.length, ship.gt is None or ship.gt >= scope["load_line_gt"]
    is_long = ship.service == "coastal" and (length or 0) >= scope["load_line_length"]
    if (
        is_long
        or ship.service not in (None, "coastal", "smooth-water")
        or (ship.gt and is_large and ship.ship_type == "fishing")
    ):
        return _("A ship with a load line follows Part C instead (FRP 17.1.1). Check it against the approved drawing.")
    wanted = ["service", *["length"] * (ship.service == "coastal" and not length)]
    wanted += ["ship_type", "gt"][: 2 if ship.ship_type == "fishing" else is_large]
    return _("Missing: {what}.", what=", ".join(absent)) if (absent := ship.absent(*wanted)) else None


def _other_core(record: Measurement, rule: Rule, ledger: Ledger) -> str | None:
    if not (wanted := rule.traits.get("core")):
        return None
    own = lots_of_part(ledger, laminate_of(ledger, record.part)) if record.part else []
    for lots in (own, [each.record for each in ledger.all(Lot)]):
        if cores := [each for each in lots if each.material == "core"]:
            fits = any(each.core_type in (wanted, None) for each in cores)
            return None if fits else _("Lot {code} is another type of core. Correct the item.", code=cores[0].code)
    return None


def bounds_of(member: Member) -> Between:
    found = formula[member.rule.traits["formula"]](member)
    if isinstance(found, Between):
        return found
    found, beside = member.allowed(found), member.record.thickness
    return Between(greater(found, Term(beside)) if beside and member.rule.traits.get("beside") else found, None)


def _side(term: Term, value: Decimal, unit: str, sign: str) -> str:
    required = figure(exact(term.value), value, places=2)
    return f"{sign} {required}{unit}" if term.text == required else f"{sign} {term.text} = {required}{unit}"


def _held(record: Measurement, rule: Rule, ledger: Ledger) -> Finding:
    member, unit = Member(record, rule, ledger), rule.traits["unit"]
    try:
        if faults := layer_faults(member):
            return rule.judge(False, " ".join(faults))
        least, most = bounds_of(member)
    except UndecidedError as why:
        return rule.open(f"{why} {rule.text}")

    if least and least.value < 0:
        return rule.open(_("The formula gives less than nothing here. Check it against the approved drawing."))
    lowest, highest = thinnest(member), max(record.value)
    sides = [(lowest - exact(least.value), lowest, least, ">" if rule.traits.get("above") else "≥")] if least else []
    sides += [(exact(most.value) - highest, highest, most, "<" if rule.traits.get("below") else "≤")] if most else []
    met = all(margin > 0 or (margin == 0 and sign in "≤≥") for margin, _value, _term, sign in sides)
    margin, value, governing, _sign = min(sides, key=lambda side: side[0])
    spaced = f" {unit}" * bool(unit)
    message = _(
        "Measured {value}; required {working}. Margin {margin}.",
        value=f"{value}{spaced}",
        working=", ".join(_side(term, own, spaced, sign) for _margin, own, term, sign in sides),
        margin=figure(margin, 0, places=2) + spaced,
    )
    if unstated := record.absent(*(name for name in rule.words("asks") if name in member.optional)):
        member.notes.append(_("not given, so not counted: {what}", what=", ".join(unstated)))
    notes = f" ({'; '.join(member.notes)})" if member.notes else ""
    return rule.judge(met, message + notes, required=exact(governing.value), margin=margin)


def _stated_enough(record: Measurement, rule: Rule, ledger: Ledger) -> Finding:
    """It passes only if it would pass whatever was left unsaid."""
    found, member = _held(record, rule, ledger), Member(record, rule, ledger)
    if found.verdict != Verdict.PASS:
        return found
    doubts = [e for e in member.unsaid if _held(record.assuming(**{e: True}), rule, ledger).verdict != Verdict.PASS]
    if rule.traits.get("beside") and "thickness" not in member.optional:
        doubts.append("thickness")
    if rule.traits["formula"] == "sandwich":
        doubts += ("core_strength", "core_modulus")  # for the formula of its skins
    if absent := record.absent(*doubts):
        return rule.open(f"{_('Missing: {what}.', what=', '.join(absent))} {found.message}", **found.values)
    return found


@check("built.", Measurement)
def measurement(entry: Entry[Measurement], rule: Rule, ledger: Ledger) -> Finding:
    if not covers(rule, ledger.ship):
        return rule.open(_("This rule does not cover this ship. Check the item against the approved drawing."))
    if why := _exclusion(rule, ledger) or _other_core(entry.record, rule, ledger):
        return rule.open(why)
    found = _stated_enough(entry.record, rule, ledger)
    for earlier in ledger.chain(entry)[1:] if found.verdict == Verdict.PASS else ():
        held = entry.record.under(earlier.record)
        if (then := _stated_enough(held, rule, ledger)).verdict == Verdict.OPEN:  # it may give what the first lacked
            then = _stated_enough(entry.record.assuming(**held.given()), rule, ledger)
        if then.verdict != Verdict.PASS:
            said = _(
                "A retest is held to the figures of entry {id}. If those were wrong, correct it.", id=earlier.short
            )
            return replace(then, message=f"{then.message} {said}")
    return found


@check("frp.scope", Ship, Measurement)
def scope(entry: Entry[Ship | Measurement], rule: Rule, ledger: Ledger) -> Finding | None:
    ship = ledger.ship
    if ship.material != "frp" or ship.length is None or ship.length < rule["length"]:
        return None
    return rule.hold(False, f"L = {ship.length} m.")

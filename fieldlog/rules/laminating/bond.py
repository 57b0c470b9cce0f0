"""Joints made with glass or with structural adhesive (5.1.8, 5.5, 5.6)."""

from dataclasses import replace

from fieldlog.i18n import _
from fieldlog.records import Entry, shown
from fieldlog.records.laminating import Bond, Lot, Schedule, Shop
from fieldlog.records.names import says_something
from fieldlog.records.numbers import between, figure
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import blocking, check
from fieldlog.rules.laminating.usage import lots_in
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule
from fieldlog.rules.weather import in_force, unwatched

_PLATING = {"bottom-shell": "shell", "side-shell": "shell", "upper-deck": "deck"}


def _stated(bond: Bond, field: str, ledger: Ledger) -> str:
    return f"{bond.label(field)}: {shown(bond, field, ledger.zone)}."


@check("frp.bond.sanding", Bond)
def sanding(entry: Entry[Bond], rule: Rule, ledger: Ledger) -> Finding | None:
    bond = entry.record
    if bond.face == "bare":
        return None
    if bond.sanded_mm is None or (bond.face is None and bond.sanded_mm < rule["least"]):
        return rule.lacks(*(bond.absent("face") or bond.absent("sanded_mm")))
    return rule.hold(bond.sanded_mm >= rule["least"], _stated(bond, "sanded_mm", ledger))


@check("frp.bond.face", Bond)
def face_ply(entry: Entry[Bond], rule: Rule, ledger: Ledger) -> Finding | None:
    bond = entry.record
    if bond.method == "adhesive":
        return None
    if bond.face_ply is None:
        return rule.lacks(bond.label("face_ply"))
    return rule.hold(bond.face_ply == "mat", _stated(bond, "face_ply", ledger))


@check("frp.bond.pressure", Bond)
def pressure(entry: Entry[Bond], rule: Rule, ledger: Ledger) -> Finding | None:
    bond = entry.record
    if bond.method != "mat-in":
        return None
    if bond.pressure_kpa is None:
        return rule.lacks(bond.label("pressure_kpa"))
    return rule.hold(rule["least"] <= bond.pressure_kpa <= rule["most"], _stated(bond, "pressure_kpa", ledger))


@check("frp.bond.condensation", Bond)
def condensation(entry: Entry[Bond], rule: Rule, ledger: Ledger) -> Finding | None:
    bond = entry.record
    if bond.method != "adhesive":
        return None
    if bond.condensation is None:
        return rule.lacks(bond.label("condensation"))
    return rule.hold(not bond.condensation, _stated(bond, "condensation", ledger))


@check("frp.bond.degreased", Bond)
def degreased(entry: Entry[Bond], rule: Rule, ledger: Ledger) -> Finding | None:
    bond = entry.record
    return None if bond.degreased is None else rule.hold(bond.degreased, _stated(bond, "degreased", ledger))


@check("frp.bond.line", Bond)
def bond_line(entry: Entry[Bond], rule: Rule, ledger: Ledger) -> Finding | None:
    if not (measured := entry.record.bond_line_mm):
        return None
    lot = next((each for each in lots_in(ledger, entry) if each.material == "adhesive"), None)
    if not lot:
        return rule.lacks(_("the adhesive's lot"))
    if lot.bond_line_min is None or lot.bond_line_max is None:
        return rule.lacks(*(f"{lot.code}: {label}" for label in lot.absent("bond_line_min", "bond_line_max")))
    beyond = max(lot.bond_line_min - min(measured), max(measured) - lot.bond_line_max)
    allowed = _("Allowed: {range}.", range=f"{between(lot.bond_line_min, lot.bond_line_max)} mm")
    return rule.judge(beyond <= 0, f"{_stated(entry.record, 'bond_line_mm', ledger)} {allowed}").missed_by(line=beyond)


@check("frp.bond.climate", Bond)
def adhesive_climate(entry: Entry[Bond], rule: Rule, ledger: Ledger) -> Finding | None:
    bond, work = entry.record, ledger.pack.rules["frp.work.climate"]
    if bond.method != "adhesive":
        return None
    lots = [lot for lot in lots_in(ledger, entry) if lot.material == "adhesive"]
    readings = in_force(ledger, Shop, bond, work)
    for reading in readings:
        if not all(_suits(lot, reading.record) for lot in lots):
            found = f"{_('Reading at {time}:', time=ledger.time(reading.at))} {_figures(reading.record, ledger)}."
            unsuited = (each for each in readings if not all(_suits(lot, each.record) for lot in lots))
            return rule.hold(False, found).missed_by(**{each.id[:16]: 1 for each in unsuited})
    absent = [f"{lot.code}: {label}" for lot in lots for label in lot.absent("temp_min", "temp_max", "rh_max")]
    absent += [Shop.label("rh")] if any(each.record.rh is None for each in readings) else []
    if absent or not lots:
        return rule.lacks(*(absent or [_("the adhesive's lot")]))
    if gap := unwatched(ledger, readings, bond, work):
        return replace(rule.open(gap.message), causes=gap.causes)
    for reading in readings:
        if unsound := [each for each in blocking(ledger, reading) if not each.rule.startswith("frp.shop.")]:
            return rule.says(unsound[0].verdict, unsound[0].message)
    return rule.judge(True, _("Climate readings in force: {count}, all within limits.", count=len(readings)))


def _suits(lot: Lot, shop: Shop) -> bool:
    pairs = ((lot.temp_min, shop.air_temp), (shop.air_temp, lot.temp_max), (shop.rh, lot.rh_max))
    return all(low is None or high is None or low <= high for low, high in pairs)


def _figures(shop: Shop, ledger: Ledger) -> str:
    return ", ".join(filter(None, (shown(shop, field, ledger.zone) for field in ("air_temp", "rh"))))


def _plating_of(ledger: Ledger, part: str) -> set[str]:
    """Which of a bond's members its schedule says that the part is."""
    schedule = ledger.named(Schedule, part)
    return {_PLATING[each] for each in (schedule.members if schedule else ()) if each in _PLATING}


@check("frp.bond.butt", Bond)
def butt(entry: Entry[Bond], rule: Rule, ledger: Ledger) -> Finding | None:
    bond = entry.record
    plating = _plating_of(ledger, bond.part)
    if bond.joint == "butt" and plating and bond.member not in (*plating, "secondary", None):
        return rule.open(
            _("The schedule of {part} is of another member. Correct the member or the part.", part=bond.part)
        )
    if bond.joint != "butt" or bond.member in ("primary", "secondary"):
        return None
    if bond.member == "shell" and not bond.repair:
        return rule.hold(False, _stated(bond, "member", ledger))
    if absent := bond.absent("member", "scarf"):
        return rule.lacks(*absent)
    met = bond.scarf != "none" if bond.member == "shell" else bond.scarf in ("V", "X")
    return rule.hold(met, _stated(bond, "scarf", ledger))


@check("frp.bond.t-overlap", Bond)
def t_overlap(entry: Entry[Bond], rule: Rule, ledger: Ledger) -> Finding | None:
    bond = entry.record
    if bond.joint != "T":
        return None
    if bond.overlap_mm is None or bond.thickness is None:
        return rule.lacks(*bond.absent("overlap_mm", "thickness")) if bond.method == "glass" else None
    required = rule["times"] * bond.thickness
    return rule.hold(bond.overlap_mm >= required, _stated(bond, "overlap_mm", ledger), required=required)


@check("frp.bond.l-joint", Bond)
def l_joint(entry: Entry[Bond], rule: Rule, ledger: Ledger) -> Finding | None:
    bond = entry.record
    if bond.joint != "L" or bond.member == "secondary":
        return None
    if says_something(bond.why_no_t):
        return rule.judge(True, _("Reason given: {reason}", reason=bond.why_no_t))
    return rule.hold(False, _stated(bond, "member", ledger)) if bond.member else rule.lacks(bond.label("member"))


@check("frp.bond.l-overlap", Bond)
def l_overlap(entry: Entry[Bond], rule: Rule, ledger: Ledger) -> Finding | None:
    bond = entry.record
    if bond.joint != "L" or bond.method == "adhesive":
        return None
    if bond.member is None or bond.thickness is None or bond.overlap_thickness is None:
        return rule.lacks(*bond.absent("member", "thickness", "overlap_thickness"))
    required = bond.thickness * (rule["lesser_thirds"] if bond.member == "secondary" else 3) / 3
    need = _("At least {value} mm is required.", value=figure(required, bond.overlap_thickness, places=2))
    message = f"{_stated(bond, 'overlap_thickness', ledger)} {need}"
    return rule.judge(bond.overlap_thickness >= required, message, required=required)

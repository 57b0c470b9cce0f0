"""What plies weigh, how much resin they need, and how thick they come out (1.3.7, 5.2.3)."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from fieldlog.records.laminating import Layup
from fieldlog.records.numbers import exact
from fieldlog.records.plies import MAT, ROVING, Ply, read_plies
from fieldlog.rules.pack import Pack

GLASS_CONTENT = "frp.layup.glass-content"


class Glass(NamedTuple):
    """In kg. The rules have no figures for other fabrics, so estimates take them as roving cloth."""

    mat: Decimal
    roving: Decimal
    other: Decimal = Decimal(0)

    @property
    def total(self) -> Decimal:
        return self.mat + self.roving + self.other

    def resin(self, pack: Pack) -> Decimal:
        """What wets it out to the standard glass content."""
        rule = pack.rules[GLASS_CONTENT]
        return Decimal(100 * self.mat / rule["mat"] + 100 * (self.roving + self.other) / rule["roving"] - self.total)


def plies_of(layup: Layup) -> tuple[Ply, ...]:
    return read_plies(layup.plies) if layup.plies and layup.lays_glass else ()


def glass_in(plies: Iterable[Ply], area: Decimal) -> Glass:
    weights = dict.fromkeys((MAT, ROVING, ""), Decimal(0))
    for ply in plies:
        weights["" if ply.is_special else ply.fabric] += ply.weight * area / 1000
    return Glass(*weights.values())


def glass_of(layup: Layup) -> Glass | None:
    """As weighed; a weight that is not given comes from the plies, and is never taken as zero."""
    mat, roving, other = layup.mat_kg, layup.roving_kg, Decimal(0)
    if plies := plies_of(layup):
        laid = glass_in(plies, layup.area or Decimal(1))
        mat = laid.mat if mat is None and (layup.area or not laid.mat) else mat
        roving = laid.roving if roving is None and (layup.area or not laid.roving) else roving
        other = laid.other if layup.area else other
    return None if mat is None or roving is None else Glass(mat, roving, other)


def thickness_of(plies: Iterable[Ply], pack: Pack) -> Decimal:
    """In mm."""
    content, rule = pack.rules[GLASS_CONTENT], pack.rules["frp.layup.plies"]
    resin, glass = rule["resin_gravity"], rule["glass_gravity"]
    total = Decimal(0)
    for fabric, weight in plies:
        percent = content["mat" if fabric == MAT else "roving"]
        total += weight / (10 * resin * percent) + weight / (1000 * glass) - weight / (1000 * resin)
    return exact(total)

"""What to weigh out for a lay-up (commentary 5.5)."""

from decimal import Decimal
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.records.laminating import Batch, Lot, read_plies
from fieldlog.records.numbers import figure, trimmed
from fieldlog.rules.laminating.layup import glass_in, thickness_of
from fieldlog.rules.ledger import Ledger


class Plan(NamedTuple):
    mat_kg: Decimal
    roving_kg: Decimal
    resin_kg: Decimal  # with the allowance for loss
    hardener_percent: Decimal | None
    hardener_g: Decimal | None
    thickness_mm: Decimal

    def lines(self) -> list[tuple[str, str]]:
        hardener = _("Give the resin lot, or the ratio.")
        if self.hardener_g is not None and self.hardener_percent is not None:
            hardener = f"{figure(self.hardener_g)} g ({figure(self.hardener_percent, places=2)} %)"
        return [
            (_("Mat"), f"{figure(self.mat_kg, places=3)} kg"),
            (_("Roving cloth"), f"{figure(self.roving_kg, places=3)} kg"),
            (_("Resin"), f"{figure(self.resin_kg, places=3)} kg"),
            (_("Hardener"), hardener),
            (_("Expected thickness"), f"{figure(self.thickness_mm, places=2)} mm"),
        ]


def plan(batch: Batch, ledger: Ledger) -> Plan:
    """Without a ratio of its own, the batch takes the middle of the maker's range."""
    plies, lot, pack = read_plies(batch.plies), ledger.named(Lot, batch.resin), ledger.pack
    glass = glass_in(plies, batch.area)
    resin = round((glass.laminate(pack) - glass.total) * (100 + batch.loss) / 100, 3)
    percent = batch.hardener
    if percent is None and lot and lot.hardener_min is not None and lot.hardener_max is not None:
        percent = (lot.hardener_min + lot.hardener_max) / 2
    # Not rounded, as rounding could carry a ratio at the end of the maker's range over it.
    grams = None if percent is None else trimmed(resin * percent * 10)
    return Plan(glass.mat, glass.roving, resin, percent, grams, thickness_of(plies, pack))

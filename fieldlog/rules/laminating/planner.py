"""What to weigh out for a lay-up (commentary 5.5)."""

from decimal import Decimal
from typing import NamedTuple

from fieldlog.records.laminating import Batch, Lot, read_plies
from fieldlog.rules.laminating.layup import glass_in, thickness_of
from fieldlog.rules.pack import Pack


class Plan(NamedTuple):
    mat_kg: Decimal
    roving_kg: Decimal
    resin_kg: Decimal  # with the allowance for loss
    hardener_percent: Decimal | None
    hardener_g: Decimal | None
    thickness_mm: Decimal


def plan(batch: Batch, lot: Lot | None, pack: Pack) -> Plan:
    """Without a ratio of its own, the batch takes the middle of the maker's range."""
    plies = read_plies(batch.plies)
    glass = glass_in(plies, batch.area)
    resin = round((glass.laminate(pack) - glass.total) * (100 + batch.loss) / 100, 3)
    percent = batch.hardener
    if percent is None and lot and lot.hardener_min is not None and lot.hardener_max is not None:
        percent = (lot.hardener_min + lot.hardener_max) / 2
    # Not rounded, as rounding could carry a ratio at the end of the maker's range over it.
    grams = None if percent is None else resin * percent * 10
    return Plan(glass.mat, glass.roving, resin, percent, grams, thickness_of(plies, pack))

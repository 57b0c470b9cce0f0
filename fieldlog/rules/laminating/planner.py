"""What to weigh out for a lay-up (commentary 5.5)."""

import math
from decimal import Decimal
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.records.laminating import Lot
from fieldlog.records.numbers import figure, trimmed
from fieldlog.records.planning import Batch
from fieldlog.records.plies import read_plies
from fieldlog.rules.laminating.glass import glass_in, thickness_of
from fieldlog.rules.laminating.parts import laminate_of
from fieldlog.rules.ledger import Ledger


class Plan(NamedTuple):
    mat_kg: Decimal
    roving_kg: Decimal
    resin_kg: Decimal  # with the allowance for loss
    hardener_percent: Decimal | None
    hardener_g: Decimal | None
    thickness_mm: Decimal
    buckets: int
    bucket_kg: Decimal  # all alike, and none over the shop's size
    within_range: bool  # the maker's, as far as it is known

    def lines(self) -> list[tuple[str, str]]:
        hardener = _("Give the resin lot, or the ratio.")
        if self.hardener_g is not None and self.hardener_percent is not None:
            hardener = f"{figure(self.hardener_g)} g ({figure(self.hardener_percent, places=2)} %)"
            hardener += "" if self.within_range else f" {_('This is outside the range that the maker allows.')}"
        return [
            (_("Mat"), f"{figure(self.mat_kg, places=3)} kg"),
            (_("Roving cloth"), f"{figure(self.roving_kg, places=3)} kg"),
            (_("Resin"), f"{figure(self.resin_kg, places=3)} kg"),
            (_("Hardener"), hardener),
            (_("Buckets"), f"{self.buckets} × {self.bucket_kg} kg"),
            (_("Expected thickness"), f"{figure(self.thickness_mm, places=2)} mm"),
        ]


def hardener_percent(wanted: Decimal | None, resin: Lot | None) -> Decimal | None:
    """Without a ratio of its own, a batch takes the middle of the maker's range."""
    if wanted is None and resin and resin.hardener_min is not None and resin.hardener_max is not None:
        return (resin.hardener_min + resin.hardener_max) / 2
    return wanted


def plan(batch: Batch, ledger: Ledger) -> Plan:
    plies, lot, pack = read_plies(batch.plies), ledger.named(Lot, batch.resin), ledger.pack
    glass = glass_in(plies, batch.area)
    resin = round(glass.resin(pack) * (100 + batch.loss) / 100, 3)
    percent = hardener_percent(batch.hardener, lot)
    # Not rounded, as rounding could carry a ratio at the end of the maker's range over it.
    grams = None if percent is None else trimmed(resin * percent * 10)
    buckets = max(1, math.ceil(resin / batch.bucket)) if batch.bucket else 1
    each = trimmed(round(resin / buckets, 1 if resin >= buckets else 3))
    each = min(each, batch.bucket or each)
    within = not lot or percent is None or (lot.hardener_min or 0) <= percent <= (lot.hardener_max or percent)
    cloth, thickness = glass.roving + glass.other, thickness_of(plies, pack)
    return Plan(glass.mat, cloth, resin, percent, grams, thickness, buckets, each, within)


def next_layup(ledger: Ledger, part: str | None) -> dict[str, str]:
    """The plies and the area that the part's schedule has next, as they would be typed."""
    due = laminate_of(ledger, part).due if part else None
    return {"plies": " ".join(map(str, due.plies)), "area": str(due.area)} if due else {}

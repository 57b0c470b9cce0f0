"""Materials balance: no more resin is laid than was mixed, and no lot gives more than it held."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple, TypeVar

from fieldlog.records import AnyEntry, Entry
from fieldlog.records.laminating import Layup, Lot, Mix, Moulding
from fieldlog.records.times import hours_between
from fieldlog.rules.laminating.glass import glass_of
from fieldlog.rules.laminating.mix import density_of
from fieldlog.rules.laminating.usage import all_mixes, lots_in, material_of, mixes_in
from fieldlog.rules.ledger import Ledger, remembered
from fieldlog.rules.pack import Rule, shipped_pack

S = TypeVar("S", bound=Hashable)
LOTS_FOR = {"mat": ("mat", "roving"), "roving": ("roving-cloth",), "other": ("fabric", "roving-cloth")}  # by `Glass`


class Draw(NamedTuple):
    """So many kg, which came from some or all of these sources."""

    entry: AnyEntry
    kg: Decimal
    sources: Sequence[Hashable]


class Shares(NamedTuple):
    short: list[Decimal]  # by draw
    left: dict[Hashable, Decimal]  # by source


def share_out(draws: Sequence[Draw], stock: Mapping[S, Decimal]) -> Shares:
    """As well as it can be done (a maximum flow), the first draw first."""
    left: dict[Hashable, Decimal] = dict(stock.items())
    taken: dict[Hashable, dict[int, Decimal]] = {each: {} for each in stock}

    def take(n: int, wanted: Decimal, tried: set[Hashable]) -> Decimal:
        """From what is left, or by moving an earlier draw to another of its sources."""
        for source in draws[n].sources:
            if source in tried:
                continue
            tried.add(source)
            got = min(wanted, left[source])
            left[source] -= got
            for other, held in () if got else list(taken[source].items()):
                if held and other != n and (got := take(other, min(wanted, held), tried)):
                    taken[source][other] -= got
                    break
            if got:
                taken[source][n] = taken[source].get(n, Decimal(0)) + got
                return got
        return Decimal(0)

    short = [each.kg for each in draws]
    for n in range(len(draws)):
        while short[n] and (got := take(n, short[n], set())):
            short[n] -= got
    return Shares(short, left)


def _rule(ledger: Ledger) -> Rule:
    """Pack 1 has none. Its reports, and a sister boat, still need to know what was used."""
    return ledger.pack.rules.get("frp.balance") or shipped_pack().rules["frp.balance"]


def _with_spare(ledger: Ledger, kg: Decimal) -> Decimal:
    return Decimal(kg * (100 + _rule(ledger)["spare"]) / 100)


def liquid_mixes(ledger: Ledger, entry: Entry[Moulding], *materials: str) -> list[Entry[Mix]]:
    """Those of its mixes, of these materials, that had not been used up or gelled when it began."""

    def is_liquid(mix: Mix) -> bool:
        lot = ledger.named(Lot, mix.resin)
        life = max(_rule(ledger)["stale_hours"], ((lot and lot.pot_life_min) or Decimal(0)) / 60)
        return mix.used_at >= entry.at if mix.used_at else hours_between(mix.at, entry.at) <= life

    return [e for e in mixes_in(ledger, entry) if material_of(ledger, e) in materials and is_liquid(e.record)]


def laminating_mixes(ledger: Ledger, entry: Entry[Moulding]) -> list[Entry[Mix]]:
    """Those that can have wetted its glass."""
    return liquid_mixes(ledger, entry, "resin")


def resin_laid(ledger: Ledger, layup: Layup) -> Decimal:
    """Glass cannot be laid dry, so a figure that is absent, or below any that could wet it, is not believed."""
    glass = glass_of(layup) if layup.lays_glass else None
    least = round(glass.resin(ledger.pack) * _rule(ledger)["least_share"] / 100, 3) if glass else Decimal(0)
    return max(
        least if layup.method != "infusion" or layup.resin_kg is None else Decimal(0), layup.resin_kg or Decimal(0)
    )


@remembered
def resin_short(ledger: Ledger) -> dict[AnyEntry, Decimal]:
    """For each lay-up, how much of its resin no mix accounts for. Work that was ground out used resin too."""
    draws = [
        Draw(
            e, resin_laid(ledger, e.record), laminating_mixes(ledger, e) if e.record.lays_glass else mixes_in(ledger, e)
        )
        for e in sorted(ledger.once(ledger.all(Layup)), key=lambda each: not each.record.is_discarded)
    ]
    stock = {each: _with_spare(ledger, each.record.resin_kg) for each in ledger.all(Mix)}
    return {draw.entry: short for draw, short in zip(draws, share_out(draws, stock).short, strict=True)}


def _lot_draws(ledger: Ledger) -> Iterator[Draw]:
    def draw(entry: AnyEntry, kg: Decimal | None, materials: Sequence[str]) -> Iterator[Draw]:
        codes = [lot.code for lot in lots_in(ledger, entry) if lot.material in materials]
        yield from [Draw(entry, kg, codes)] if kg and codes else ()

    for entry in all_mixes(ledger):
        mix, density = entry.record, density_of(lots_in(ledger, entry))
        yield from [Draw(entry, mix.resin_kg, [lot.code])] if (lot := ledger.named(Lot, mix.resin)) else ()
        yield from draw(
            entry, (mix.hardener_g or (mix.hardener_ml or Decimal(0)) * (density or 1)) / 1000, ["hardener"]
        )
        yield from draw(entry, (mix.accelerator_g or Decimal(0)) / 1000, ["accelerator"])
    for layup in ledger.once(ledger.all(Layup)):
        for sort, kg in glass._asdict().items() if (glass := glass_of(layup.record)) else ():
            yield from draw(layup, kg, LOTS_FOR[sort])


class Overdrawn(NamedTuple):
    codes: tuple[Hashable, ...]
    kg: Decimal


def lots_overdrawn(ledger: Ledger) -> list[Overdrawn]:
    """Lots that were named together answer together. One with no quantity has enough."""
    lots, draws = [each.record for each in ledger.all(Lot)], list(_lot_draws(ledger))
    stock = {e.code: Decimal("Infinity") if e.quantity is None else _with_spare(ledger, e.quantity) for e in lots}
    found: dict[tuple[Hashable, ...], Decimal] = {}
    for draw, short in zip(draws, share_out(draws, stock).short, strict=True):
        found[tuple(draw.sources)] = found.get(tuple(draw.sources), Decimal(0)) + short
    return [Overdrawn(codes, kg) for codes, kg in found.items() if kg]


def left_in_lots(ledger: Ledger) -> dict[Hashable, Decimal]:
    """By code. Where lots were named together, the first is taken to have been used up first."""
    stock = {e.record.code: e.record.quantity for e in ledger.all(Lot)}
    held = {code: Decimal("Infinity") if kg is None else kg for code, kg in stock.items()}
    return {code: kg for code, kg in share_out(list(_lot_draws(ledger)), held).left.items() if kg.is_finite()}

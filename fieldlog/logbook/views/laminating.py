"""A boat's parts, buckets and lots."""

from collections.abc import Sequence
from decimal import Decimal

from fieldlog.errors import InputError
from fieldlog.logbook.writing.intake import named_in
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.laminating import Lot, Mix
from fieldlog.records.names import key
from fieldlog.records.planning import Batch
from fieldlog.rules.board import Cell
from fieldlog.rules.laminating import planner, trace
from fieldlog.rules.laminating.board import part_cells
from fieldlog.rules.laminating.mix import density_of
from fieldlog.rules.laminating.parts import laminate_of, laminates
from fieldlog.rules.laminating.replay import Laminate
from fieldlog.rules.laminating.trace import Use
from fieldlog.rules.laminating.usage import buckets_of
from fieldlog.rules.ledger import Ledger


class LaminatingView:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger

    def parts(self) -> Sequence[Laminate]:
        return laminates(self._ledger)

    def cells(self, part: str) -> list[Cell]:
        return list(part_cells(self._ledger, laminate_of(self._ledger, part)))

    def next_layup(self, part: str | None) -> dict[str, str]:
        return planner.next_layup(self._ledger, part)

    def plan(self, batch: Batch) -> planner.Plan:
        return planner.plan(batch, self._ledger)

    def buckets(self, layup: AnyEntry) -> Sequence[Entry[Mix]]:
        return buckets_of(self._ledger, layup)

    def hardener_for(self, batch: Batch, mix: Mix, *, by_volume: bool) -> Decimal | None:
        """In g or ml, for the resin that was really weighed."""
        percent = planner.hardener_percent(batch.hardener, self._ledger.named(Lot, mix.resin))
        lots = [lot for name in mix.lots or () if (lot := self._ledger.named(Lot, name))]
        density = density_of(lots) if by_volume else 1
        return mix.resin_kg * percent * 10 / density if percent is not None and density else None

    def traceable(self) -> dict[str, str]:
        return trace.traceable(self._ledger)

    def trace(self, name: str) -> list[Use]:
        try:
            meant = [name] if key(name) in self.traceable() else named_in(self._ledger, Mix, name)
        except ValueError as error:
            raise InputError(str(error)) from None
        return trace.trace(self._ledger, *meant)

    def trace_cells(self, use: Use) -> tuple[str, ...]:
        return trace.cells(self._ledger, use)

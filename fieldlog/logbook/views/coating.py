"""A steel ship's zones."""

from decimal import Decimal
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.writing.doubts import is_like_a_reading, usual_film
from fieldlog.records import AnyEntry
from fieldlog.records.spaces import Space
from fieldlog.rules.board import Cell
from fieldlog.rules.coating.board import zone_cells
from fieldlog.rules.coating.zones import owed_stack, planned_blocks
from fieldlog.rules.ledger import Ledger


class ZoneView(NamedTuple):
    name: str
    cells: list[Cell]  # of its own coat, its joints and its repairs
    removed: list[AnyEntry]  # since blasted off


class CoatingView:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger

    def zone(self, space: str, block: str | None) -> ZoneView:
        if not (found := self._ledger.named(Space, space)):
            raise InputError(_("{kind} “{name}” is not in the logbook.", kind=_(Space.heading), name=space))
        stack = owed_stack(self._ledger, found.name, block)
        cells = [cell for coating in stack.coatings for cell in zone_cells(self._ledger, stack, coating)]
        return ZoneView(stack.zone.name, cells, [each for coating in stack.removed for each in coating.entries])

    def blocks(self, space: str) -> list[str]:
        return list(planned_blocks(self._ledger, space).values())

    def usual_film(self, space: str) -> tuple[Decimal, Decimal]:
        return usual_film(self._ledger, space)

    def is_like_a_reading(self, space: str, extent: Decimal, member: str | None, unit: str) -> bool:
        return is_like_a_reading(self._ledger, space, extent, member, unit)

"""Records of the hull as built."""

from decimal import Decimal
from typing import Annotated

from fieldlog.records.base import Record
from fieldlog.records.general import Part
from fieldlog.records.specs import Listed, Numbers, Text


class Measurement(Record):
    """A measured scantling or detail, held against what the rules require of it."""

    kind = "measurement"
    heading = "Measurement"
    filed_by = "item"
    picks_rule = ("item", "built.")
    brief = "item part value"

    item: Annotated[str, Listed("Item", "built.")]
    part: Annotated[str | None, Part] = None
    unit: Annotated[str | None, Text("Unit", auto=True)] = None
    value: Annotated[tuple[Decimal, ...], Numbers("Measured", unit_from="unit", help="The worst figure governs.")]

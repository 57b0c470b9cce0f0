"""The tested strength that a measured member may count on (FRP 1.3.4-2)."""

from decimal import Decimal

from fieldlog.records.asbuilt import Measurement
from fieldlog.records.names import key
from fieldlog.records.testing import MEMBERS_TESTED
from fieldlog.rules.judge import blocking
from fieldlog.rules.laminating.panels import Panel, panels, standing_for
from fieldlog.rules.laminating.parts import laminate_of, parts_of_member
from fieldlog.rules.laminating.replay import Laminate
from fieldlog.rules.ledger import Ledger

PROPERTIES = {"thickness": "flexural", "modulus": "tensile"}  # what is reduced, and by which strength
_PLATING = {"forward-bottom": "bottom-shell", "collision-bulkhead": "bulkhead", "tank-bulkhead": "bulkhead"}


def _member(record: Measurement) -> str | None:
    return MEMBERS_TESTED.option_for(_PLATING.get(record.item, record.item)) or MEMBERS_TESTED.option_for(
        record.part or ""
    )


def parts_measured(ledger: Ledger, record: Measurement) -> list[Laminate]:
    """The scheduled part that it names; else it may be any part of its member."""
    if record.part and (named := laminate_of(ledger, record.part)).schedule:
        return [named]
    return parts_of_member(ledger, _member(record))


def panels_for(ledger: Ledger, record: Measurement, stage: str) -> list[Panel]:
    """None, unless each part that it may be has some."""
    member = _member(record)
    if parts := parts_measured(ledger, record):
        found = [
            standing_for(ledger, stage, e, member if e.schedule and member in e.schedule.members else None)
            for e in parts
        ]
        return [panel for own in found for panel in own] if all(found) else []
    witnessed = (each for each in panels(ledger, stage) if each.is_witnessed)
    return [each for each in witnessed if key(each.entry.record.part) == key(record.part) or member in each.members]


def tested_strength(ledger: Ledger, record: Measurement, sort: str) -> Decimal | None:
    """Of several tests the weakest counts, and none if one did not pass."""
    found = panels_for(ledger, record, "material")
    if any(blocking(ledger, each.entry) for each in found):
        return None
    return min(filter(None, (each.result(PROPERTIES[sort]) for each in found)), default=None)

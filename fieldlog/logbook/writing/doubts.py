"""What looks like a slip of the finger. It is queried, and never refused."""

from collections.abc import Iterator
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Record
from fieldlog.records.base import Fault, unusual
from fieldlog.records.coating import Dft
from fieldlog.records.general import Ncr
from fieldlog.records.names import key, suggest
from fieldlog.records.numbers import convert, figure
from fieldlog.records.spaces import InZone
from fieldlog.rules.coating.scope import system_of
from fieldlog.rules.coating.zones import planned_blocks
from fieldlog.rules.covering import lost_records
from fieldlog.rules.ledger import Ledger


def usual_film(ledger: Ledger, space: str) -> tuple[Decimal, Decimal]:
    """In µm. It is narrow enough that a digit dropped from, or added to, a normal reading falls outside."""
    system = system_of(ledger, space)
    ndft = (system and system.ndft) or Decimal(320)
    return ndft / 4, ndft * 4


def is_like_a_reading(ledger: Ledger, space: str, extent: Decimal, member: str | None, unit: str) -> bool:
    """Whether an extent could be a film reading that was typed a moment too soon."""
    low, high = usual_film(ledger, space)
    if unit == "mil":  # only its tenths tell it from a small extent
        return low <= convert(extent, "mil", "µm") <= high and extent != extent.to_integral_value()
    return (low if member == "flat" else low / 2) <= extent <= high


def doubts(record: Record, ledger: Ledger) -> Iterator[Fault]:
    yield from record.doubts()
    if isinstance(record, Ncr) and record.requirement and not lost_records(ledger, record):
        yield (
            "requirement",
            _("Nothing of it is lost in that place, so closing this settles no requirement. Is it right?"),
        )
    if isinstance(record, InZone) and record.space and record.block and not record.set_up:
        planned = planned_blocks(ledger, record.space)
        if planned and key(record.block) not in planned:
            query = _("{name} is not a planned block. Is it right?", name=record.block)
            yield "block", f"{query} {suggest(record.block, planned.values())}"
    if isinstance(record, Dft):
        if (
            record.extent
            and not record.retest_of
            and is_like_a_reading(ledger, record.space, record.extent, record.member, record.unit)
        ):
            yield "extent", _("{value} looks like a film reading. Is it the extent?", value=record.extent)
        low, high = usual_film(ledger, record.space)
        for value in dict.fromkeys(each for each in record.microns if not low <= each <= high):
            yield "readings", unusual(value, "µm", figure(low), figure(high))

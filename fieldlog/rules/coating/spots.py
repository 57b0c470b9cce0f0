"""A film set reading by reading: which are low, and which have been measured again."""

from decimal import Decimal
from typing import NamedTuple

from fieldlog.records import Entry
from fieldlog.records.coating import Coat, Dft
from fieldlog.rules.coating.film import NINETY_TEN, floor_of, pools_with
from fieldlog.rules.findings import Verdict
from fieldlog.rules.ledger import Ledger


class Spot(NamedTuple):
    number: int  # from 1
    value: Decimal  # in the set's own unit
    verdict: Verdict | None  # WARN below NDFT, FAIL below the least that is allowed
    retest: Entry[Dft] | None

    @property
    def is_low(self) -> bool:
        return self.verdict is not None and self.retest is None


def ndft_under(ledger: Ledger, entry: Entry[Dft]) -> Decimal | None:
    """That of the coats under these readings, if they are final."""
    return max((pool.ndft for _coating, pool in pools_with(ledger, entry) if pool.ndft), default=None)


def verdict_on(ledger: Ledger, microns: Decimal, ndft: Decimal | None) -> Verdict | None:
    if not ndft or microns >= ndft:
        return None
    return Verdict.FAIL if microns < floor_of(ndft, ledger.pack.rules[NINETY_TEN]) else Verdict.WARN


def spots_of(ledger: Ledger, entry: Entry[Dft]) -> list[Spot]:
    record, ndft = entry.record, ndft_under(ledger, entry)
    numbers = range(1, len(record.readings) + 1)
    again = {number: each for each in ledger.retests(entry) for number in each.record.replaces or numbers}
    return [
        Spot(number, value, verdict_on(ledger, microns, ndft), again.get(number))
        for number, value, microns in zip(numbers, record.readings, record.microns, strict=True)
    ]


def touch_up_since(ledger: Ledger, entry: Entry[Dft]) -> Entry[Coat] | None:
    coats = reversed(ledger.in_zone(Coat, entry.record.space, entry.record.block))
    return next((each for each in coats if each.at >= entry.at and each.record.type == "touch-up"), None)

"""A film set reading by reading: which are low, and which have been measured again."""

from decimal import Decimal
from typing import NamedTuple

from fieldlog.records import Entry
from fieldlog.records.coating import Coat, Dft
from fieldlog.records.spaces import System
from fieldlog.rules.coating.film import floor_of, pools_with, standard_of
from fieldlog.rules.coating.standards import ISO, SSPC
from fieldlog.rules.findings import Verdict
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule


class Spot(NamedTuple):
    number: int  # from 1
    value: Decimal  # in the set's own unit
    verdict: Verdict | None  # WARN below NDFT, FAIL below the least that is allowed
    retest: Entry[Dft] | None

    @property
    def is_low(self) -> bool:
        return self.verdict is not None and self.retest is None


class Target(NamedTuple):
    """What a single reading is held against, as the gauge shows it."""

    rule: Rule
    nominal: Decimal
    least: Decimal | None  # None where the standard judges no single reading

    def verdict(self, microns: Decimal) -> Verdict | None:
        if microns >= self.nominal:
            return None
        return Verdict.FAIL if self.least and microns < self.least else Verdict.WARN


def target_of(ledger: Ledger, record: Dft, system: System | None) -> Target | None:
    if not system or not system.ndft:
        return None
    rule = standard_of(ledger, record, system)
    more = (system.correction or 0) if rule.id == ISO else 0
    return Target(rule, system.ndft + more, None if rule.id == SSPC else floor_of(system.ndft, rule) + more)


def target_under(ledger: Ledger, entry: Entry[Dft]) -> Target | None:
    """That of the coats under these readings, if they are final."""
    targets = (target_of(ledger, entry.record, pool.system) for _coating, pool in pools_with(ledger, entry))
    return max(filter(None, targets), key=lambda each: each.nominal, default=None)


def spots_of(ledger: Ledger, entry: Entry[Dft]) -> list[Spot]:
    record, target = entry.record, target_under(ledger, entry)
    numbers = range(1, len(record.readings) + 1)
    again = {number: each for each in ledger.retests(entry) for number in each.record.replaces or numbers}
    return [
        Spot(number, value, target.verdict(microns) if target else None, again.get(number))
        for number, value, microns in zip(numbers, record.readings, record.microns, strict=True)
    ]


def touch_up_since(ledger: Ledger, entry: Entry[Dft]) -> Entry[Coat] | None:
    coats = reversed(ledger.in_zone(Coat, entry.record.space, entry.record.block))
    return next((each for each in coats if each.at >= entry.at and each.record.type == "touch-up"), None)

"""Which laminate tests stand for a member or a part (4.4.4-2), and what their reports lack (4.4.4-4)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.laminating import GLASS, Lot
from fieldlog.records.names import key, says_something
from fieldlog.records.plies import Ply, read_plies
from fieldlog.records.testing import MEMBERS_TESTED, LaminateTest
from fieldlog.rules.laminating.laminate import core_of, result_of, results_of
from fieldlog.rules.laminating.parts import is_cored, lots_of_part, parts_of_member
from fieldlog.rules.laminating.replay import Laminate
from fieldlog.rules.laminating.usage import lots_in
from fieldlog.rules.ledger import Ledger, remembered

STAGES = ("material", "strength")
_SINGLE_SKIN = ("thickness", "barcol", "glass_content", "flexural", "flexural_modulus", "tensile", "tensile_modulus")
_SANDWICH = ("sandwich_thickness", "sandwich_shear")
_REPORTED = ("room", "room_temp", "room_rh", "machine", "moulded_on", "moulding", "sampling", "specimens", "lots")


def _products(lots: Iterable[Lot]) -> dict[tuple[str, str], str]:
    """A lot that names no product is like no other."""
    structural = (each for each in lots if each.material in ("resin", "core", *GLASS))
    return {(each.material, key(each.product or each.code)): each.product or each.code for each in structural}


@dataclass(frozen=True)
class Panel:
    """A test, with those that it repeats. A retest need give only what failed, but needs a witness of its own."""

    ledger: Ledger
    chain: tuple[Entry[LaminateTest], ...]  # the latest first

    @property
    def entry(self) -> Entry[LaminateTest]:
        return self.chain[0]

    @property
    def tests(self) -> list[LaminateTest]:
        return [each.record for each in self.chain]

    @property
    def is_witnessed(self) -> bool:
        return says_something(self.entry.record.witness)

    @property
    def members(self) -> tuple[str, ...]:
        named = MEMBERS_TESTED.option_for(self.entry.record.part)
        return (*next((each.stands_for for each in self.tests if each.stands_for), ()), *filter(None, [named]))

    @property
    def lots(self) -> list[Lot]:
        return next(filter(None, (lots_in(self.ledger, each) for each in self.chain if each.record.lots)), [])

    @property
    def core(self) -> Lot | None:
        return next(filter(None, (core_of(each, self.ledger) for each in self.chain)), None)

    @property
    def is_sandwich(self) -> bool:
        return bool(self.core) or any(each.sandwich for each in self.tests)

    @property
    def plies(self) -> Sequence[Ply]:
        return next((read_plies(each.plies) for each in self.tests if each.plies), ())

    def _is_of_this_laminate(self, entry: Entry[LaminateTest]) -> bool:
        """A retest of other plies or products takes no result from it."""
        test = entry.record
        return (not test.plies or read_plies(test.plies) == self.plies) and (
            not test.lots or _products(lots_in(self.ledger, entry)).keys() <= _products(self.lots).keys()
        )

    def _witnessed_with(self, field: str) -> LaminateTest | None:
        own = (each.record for each in self.chain if self._is_of_this_laminate(each))
        tests = (each for each in own if says_something(each.witness) or each is self.entry.record)
        return next((each for each in tests if results_of(each, field)), None)

    @property
    def begun(self) -> datetime:
        """When the oldest of the results that it gives was measured."""
        tests = map(self._witnessed_with, (*_SINGLE_SKIN, *_SANDWICH))
        return min((each.at for each in tests if each), default=self.entry.at)

    def result(self, field: str) -> Decimal | None:
        return result_of(test, field) if (test := self._witnessed_with(field)) else None

    def is_offered_for(self, laminate: Laminate, member: str | None = None) -> bool:
        """Whether it says that it stands for the part, or for that member of it."""
        own = key(self.entry.record.part) == key(laminate.part)
        if member in MEMBERS_TESTED.options:
            return member in self.members or (own and not self.members)
        return own or bool(laminate.schedule and set(self.members) & set(laminate.schedule.members))

    def _parts_with(self, laminate: Laminate) -> list[Laminate]:
        """The test of a member's cored part gives the results of its single skin too."""
        members = laminate.schedule.members if laminate.schedule else ()
        return [laminate, *(part for each in members for part in parts_of_member(self.ledger, each))]

    def unlike(self, laminate: Laminate) -> Iterator[str]:
        """Why it cannot stand for the part."""
        if not self.is_witnessed:
            yield _("it names no witness")
        as_laid = laminate.thinnest if laminate.is_complete and self.entry.record.stage == "strength" else ()
        if not self.plies or self.plies not in (laminate.scheduled, as_laid):
            yield _("its plies are not the schedule's") if self.plies else _("it gives no plies")
        if self.is_sandwich and not any(is_cored(self.ledger, each) for each in self._parts_with(laminate)):
            yield _("it is a sandwich, and no lay-up names a core")
        own = _products([*self.lots, *filter(None, [self.core])])
        if others := [name for each, name in _products(lots_of_part(self.ledger, laminate)).items() if each not in own]:
            yield _("its lots do not include {products}", products=", ".join(others))

    def lacks(self, *, sandwich: bool, also: Sequence[str] = ()) -> list[str]:
        """The labels of what its report has yet to give."""
        test, properties = self.entry.record, list(_SINGLE_SKIN)
        if sandwich or self.is_sandwich:
            counted_on = self.core and self.core.tensile_strength  # only then is its tensile test owed
            properties += [*_SANDWICH, *(["sandwich_tensile"] if counted_on else [])]
        stated = (*_REPORTED, *also, *["taken_from"] * (test.stage == "strength"))
        absent = [name for name in properties if not self._witnessed_with(name)]
        absent += (name for name in stated if all(each.absent(name) for each in self.tests))
        return [test.label(name) for name in (*["witness"] * (not self.is_witnessed), *absent)]


@remembered
def panels(ledger: Ledger, stage: str) -> list[Panel]:
    tests = ledger.standing(each for each in ledger.all(LaminateTest) if each.record.stage == stage)
    return [Panel(ledger, tuple(ledger.chain(each))) for each in tests]


def standing_for(ledger: Ledger, stage: str, laminate: Laminate, member: str | None = None) -> list[Panel]:
    return [
        each
        for each in panels(ledger, stage)
        if each.is_offered_for(laminate, member) and not any(each.unlike(laminate))
    ]

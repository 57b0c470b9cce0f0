"""What a formula may ask about the member that was measured, and the allowances that the rules grant it."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from fieldlog.i18n import _
from fieldlog.records import Record
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.numbers import figure
from fieldlog.rules.asbuilt.strength import tested_strength
from fieldlog.rules.asbuilt.working import Between, Term, greater, root
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule
from fieldlog.rules.registry import Registry

_LOADED_DECKS = ("cargo", "weather-cargo", "fishing")


class UndecidedError(Exception):
    """Says why no required value can be given."""


class Member:
    """`member["c"]` is a figure of the item's rule; `member("spacing", "L")` gives typed values and the ship's."""

    def __init__(self, record: Measurement, rule: Rule, ledger: Ledger, *, with_allowance: bool = True) -> None:
        self.record, self.rule, self.ledger, self.with_allowance = record, rule, ledger, with_allowance
        self.notes: list[str] = []  # why each factor is in the working

    def __getitem__(self, name: str) -> Term:
        return Term(self.rule[name])

    def __contains__(self, name: str) -> bool:
        return name in self.rule.figures

    def __call__(self, *names: str) -> list[Term]:
        return [Term(each) for each in self.stated(*names)]

    def stated(self, *names: str) -> list[Any]:
        sources = [self._source(name) for name in names]
        if absent := [label for record, field in sources for label in record.absent(field)]:
            raise UndecidedError(_("Missing: {what}.", what=", ".join(absent)))
        return [getattr(record, field) for record, field in sources]

    def _source(self, name: str) -> tuple[Record, str]:
        field = {"L": "length", "B": "breadth", "D": "depth", "d": "draught", "Lf": "lf"}.get(name)
        return (self.ledger.ship, field) if field else (self.record, name)

    def like(self, item: str) -> "Member":
        """The same member under another item's figures."""
        return Member(
            self.record, self.ledger.pack.rules[f"built.{item}"], self.ledger, with_allowance=self.with_allowance
        )

    @property
    def in_smooth_water(self) -> bool:
        return self.ledger.ship.service == "smooth-water"

    @property
    def unsaid(self) -> list[str]:
        """The flags that were not given, and that would ask for more if they were true."""
        matter = {"engine_room": True, "forward": bool(self.record.ends), "tank_or_cargo": "laden" in self}
        return [name for name in self.rule.words("asks") if matter.get(name) and getattr(self.record, name) is None]

    @property
    def optional(self) -> tuple[str, ...]:
        """What a member may well be without; and the plating beside a keel, or forward, which have their own items."""
        own = {
            "built.hatch-board": ("deck_height", "cargo_load"),
            "built.keel-thickness": ("thickness",),
            "built.bottom-shell": ("forward",),
        }
        return "undercut", "relief_valve", *own.get(self.rule.id, ())

    def allowed(self, term: Term) -> Term:
        """With the factors for strength and service, then the absolute minimum, then those for place and form."""
        record = self.record
        term *= self._strength()
        if "smooth" in self and self.in_smooth_water and not (record.tank_or_cargo or record.deck in _LOADED_DECKS):
            term *= self._noted("smooth", _("smooth-water service"))
        elif "laden" in self and record.tank_or_cargo:
            term *= self["laden"]
        if "never_below" in self:
            term = greater(term, self["never_below"])
        if "ends" in self and record.ends and not self._is_strengthened():
            term *= self._noted("ends", record.label("ends"))
        for place in ("engine_room", "hat"):
            if place in self and getattr(record, place):
                term *= self._noted(place, record.label(place))
        return term

    def _is_strengthened(self) -> bool:
        """Where the rules withhold the allowance for the ends."""
        return any(getattr(self.record, name) for name in ("forward", "engine_room") if name in self.rule.words("asks"))

    def _noted(self, factor: str, why: str) -> Term:
        self.notes.append(f"× {self.rule[factor]}: {why}")
        return self[factor]

    def _strength(self) -> Term:
        """1.3.4-2."""
        if not (sort := self.rule.traits.get("strength")):
            return Term(1)
        standard = Term(self.ledger.pack.rules["frp.scope"][sort])
        if "plywood_strength" in self.rule.words("asks") and self.record.plywood_strength:
            return root(standard / Term(self.record.plywood_strength))
        if not self.with_allowance or not (tested := tested_strength(self.ledger, self.record, sort)):
            return Term(1)
        self.notes.append(_("tested strength {value} N/mm² (FRP 1.3.4-2)", value=figure(tested)))
        return root(standard / Term(tested)) if sort == "thickness" else standard / Term(tested)


formula: Registry[Callable[[Member], Term | Between]] = Registry()


def _within_table(name: str, value: Decimal, low: Decimal | int, high: Decimal) -> None:
    if not low <= value <= high:
        text = _("{name} = {value} is outside the table ({low} to {high}). Check it against the approved drawing.")
        raise UndecidedError(text.format(name=name, value=figure(value, low, high, places=2), low=low, high=high))


def interpolated(name: str, value: Decimal, steps: Sequence[Decimal], column: Sequence[Decimal]) -> Decimal:
    _within_table(name, value, steps[0], steps[-1])
    n = next(n for n in range(1, len(steps)) if value <= steps[n])
    return column[n - 1] + (column[n] - column[n - 1]) * (value - steps[n - 1]) / (steps[n] - steps[n - 1])


def by_length(member: Member, column: str) -> Term:
    """From a table whose rows go up to each of the rule's `lengths`."""
    (length,), lengths = member.stated("L"), member.rule["lengths"]
    _within_table("L", length, 0, lengths[-1])
    return Term(next(value for most, value in zip(lengths, member.rule[column], strict=True) if length <= most))

"""What judging produces."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple

from fieldlog.i18n import N_, _


class Verdict(StrEnum):
    """From best to worst."""

    PASS = "pass"
    WARN = "warn"
    OPEN = "open"
    FAIL = "fail"

    @property
    def blocks(self) -> bool:
        return self in (Verdict.OPEN, Verdict.FAIL)

    @property
    def sign(self) -> str:
        return _LABELS[self][0]

    @property
    def label(self) -> str:
        """A sign and a word, so that no verdict rests on colour."""
        sign, word = _LABELS[self]
        return f"{sign} {_(word)}"


_LABELS = {
    Verdict.PASS: ("✓", N_("PASS")),
    Verdict.WARN: ("△", N_("WARN")),
    Verdict.OPEN: ("?", N_("OPEN")),
    Verdict.FAIL: ("×", N_("FAIL")),
}
SEVERITY = {verdict: rank for rank, verdict in enumerate(Verdict)}


class Cause(NamedTuple):
    """One reason for a miss. A nonconformity that is closed on it settles no other reason, and no greater amount."""

    reason: str
    amount: Decimal = Decimal(0)
    recorded: datetime | None = None  # of the entry that shows it, where that is not the one judged


@dataclass(frozen=True, slots=True)
class Finding:
    """One rule's verdict on one entry. `values` holds what the rule derived, unrounded."""

    rule: str
    verdict: Verdict
    clause: str
    message: str
    values: Mapping[str, Any] = field(default_factory=dict)
    causes: tuple[Cause, ...] = field(default=(), repr=False, compare=False)

    def missed_by(self, **amounts: Decimal | int | None) -> "Finding":
        """With how far each figure lies beyond its limit. One that is not beyond it is no cause."""
        if not self.verdict.blocks:
            return self
        over = ((name, amount) for name, amount in amounts.items() if amount is not None and amount > 0)
        return replace(self, causes=tuple(Cause(f"{self.rule}:{name}", Decimal(amount)) for name, amount in over))


def worst(findings: Iterable[Finding]) -> Finding | None:
    return max(findings, key=lambda finding: SEVERITY[finding.verdict], default=None)


def verdict_of(findings: Iterable[Finding]) -> Verdict | None:
    return finding.verdict if (finding := worst(findings)) else None


@dataclass(frozen=True, slots=True)
class Blocker:
    """Something that stands in the way of delivery: an entry, or (with no `entry_id`) a missing item.

    `kind` and `fields` start the entry that would supply a missing item; `about` is one to correct instead.
    `requirement` is set where the item can no longer be had: a closed nonconformity that names it settles it.
    """

    entry_id: str | None
    message: str
    group: str = ""
    clause: str = ""
    verdict: Verdict = Verdict.OPEN
    kind: str = ""
    fields: Mapping[str, str] = field(default_factory=dict)
    about: str | None = None
    requirement: str | None = None

    @property
    def shown_as(self) -> "Verdict | State":
        """As the headline counts it."""
        return State.MISSING if self.entry_id is None and self.verdict == Verdict.OPEN else self.verdict


class State(StrEnum):
    MET = "met"
    MISSING = "missing"
    FAILED = "failed"
    ACCEPTED = "accepted"  # through a nonconformity

    @property
    def verdict(self) -> Verdict:
        return _STATES[self][0]

    @property
    def label(self) -> str:
        verdict, word = _STATES[self]
        return f"{_LABELS[verdict][0]} {_(word)}"


_STATES = {
    State.MET: (Verdict.PASS, N_("MET")),
    State.MISSING: (Verdict.OPEN, N_("MISSING")),
    State.FAILED: (Verdict.FAIL, N_("FAILED")),
    State.ACCEPTED: (Verdict.WARN, N_("ACCEPTED")),
}


@dataclass(frozen=True, slots=True)
class Requirement:
    """One thing that the rule pack asks of one subject, and how far the logbook proves it.

    `evidence` holds the ids of the entries that bear on it, and `owed` what is missing. `stage` is its column on
    the board.
    """

    id: str
    title: str
    clause: str
    subject: str
    level: str  # ship, space, zone, patch or part
    state: State
    evidence: tuple[str, ...] = ()
    owed: tuple[Blocker, ...] = ()
    stage: str = ""


@dataclass(frozen=True, slots=True)
class Status:
    """`advice` lists what is recommended but missing; it never blocks. `notice` says if the pack is an old one."""

    blockers: list[Blocker]
    advice: list[Blocker] = field(default_factory=list)
    requirements: list[Requirement] = field(default_factory=list)
    notice: str = ""

    @property
    def ready(self) -> bool:
        return not self.blockers

    @property
    def headline(self) -> str:
        if self.ready:
            return _("Ready for delivery.")
        failed = sum(each.verdict == Verdict.FAIL for each in self.blockers)
        absent = sum(each.entry_id is None for each in self.blockers)
        counts = {"failed": failed, "open": len(self.blockers) - failed - absent, "absent": absent}
        return _("Not ready for delivery: {failed} failed, {open} open, {absent} missing.", **counts)

    def grouped(self) -> dict[str, list[Blocker]]:
        """Failures first within each group."""
        groups: dict[str, list[Blocker]] = {}
        for blocker in self.blockers:
            groups.setdefault(blocker.group, []).append(blocker)
        return {name: sorted(group, key=lambda each: each.verdict != Verdict.FAIL) for name, group in groups.items()}

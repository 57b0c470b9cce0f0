"""What judging produces."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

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


@dataclass(frozen=True, slots=True)
class Finding:
    """One rule's verdict on one entry. `values` holds what the rule derived, unrounded."""

    rule: str
    verdict: Verdict
    clause: str
    message: str
    values: Mapping[str, Any] = field(default_factory=dict)


def worst(findings: Iterable[Finding]) -> Finding | None:
    return max(findings, key=lambda finding: SEVERITY[finding.verdict], default=None)


def verdict_of(findings: Iterable[Finding]) -> Verdict | None:
    return finding.verdict if (finding := worst(findings)) else None


@dataclass(frozen=True, slots=True)
class Blocker:
    """Something that stands in the way of delivery: an entry, or (with no `entry_id`) a missing item.

    `kind` and `fields` start the entry that would supply a missing item; `about` is one to correct instead.
    """

    entry_id: str | None
    message: str
    group: str = ""
    clause: str = ""
    verdict: Verdict = Verdict.OPEN
    kind: str = ""
    fields: Mapping[str, str] = field(default_factory=dict)
    about: str | None = None


@dataclass(frozen=True, slots=True)
class Status:
    """`advice` lists what is recommended but missing; it never blocks."""

    blockers: list[Blocker]
    advice: list[Blocker] = field(default_factory=list)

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

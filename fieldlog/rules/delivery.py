"""Which findings still stand in the way of delivery, and what settled the others."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, cast

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry, summary
from fieldlog.records.coating import Dft
from fieldlog.records.general import Action, Attendance, Confirmation, Ncr
from fieldlog.records.laminating import Mix
from fieldlog.rules.coating.film import mended_by_spots
from fieldlog.rules.findings import Blocker, Finding, Verdict, verdict_of, worst
from fieldlog.rules.integrity import CONFLICT, INTACT
from fieldlog.rules.judge import blocking, judge
from fieldlog.rules.laminating.trace import mouldings
from fieldlog.rules.ledger import Ledger, remembered
from fieldlog.rules.survey import closes, visits


class Standing(NamedTuple):
    unsettled: list[Finding]
    settled_by: AnyEntry | None = None


@remembered
def standing(ledger: Ledger, entry: AnyEntry) -> Standing:
    findings = blocking(ledger, entry)
    # Nothing but a person's choice or a sound copy mends these two.
    lasting = [finding for finding in findings if finding.rule in (CONFLICT, INTACT)]
    if entry.record.weather:
        return Standing(lasting)
    if len(findings) == len(lasting) or isinstance(entry.record, Ncr):
        return Standing(findings)
    if settler := next(_settlers(ledger, entry), None):
        return Standing(lasting, settler)
    for ncr in ledger.filed(Ncr, entry.origin):
        closing = (each.record for each in ledger.filed(Action, ncr.origin) if closes(ledger, each))
        covered = {mark for action in closing for mark in action.covers or ()}
        findings = [each for each in findings if each in lasting or not covered & {mark_of(each), f"{each.rule} fail"}]
        if findings == lasting:
            return Standing(lasting, ncr)
    if isinstance(entry.record, Dft):
        spots = [each for each in ledger.retests(cast(Entry[Dft], entry)) if not standing(ledger, each).unsettled]
        if spots:
            mended = mended_by_spots(ledger, cast(Entry[Dft], entry), spots)
            left = [finding for finding in findings if finding.rule not in mended]
            return Standing(left, None if left else spots[-1])
    return Standing(findings)


def mark_of(finding: Finding) -> str:
    """As an action's `covers` lists it."""
    return f"{finding.rule} {finding.verdict}"


def _is_laid(ledger: Ledger, entry: AnyEntry) -> bool:
    """A fresh batch proves nothing about a mix that is in the hull."""
    if not isinstance(mix := entry.record, Mix):
        return False
    return any(mix.code in (each.record.mixes or ()) for each in mouldings(ledger))


def _settlers(ledger: Ledger, entry: AnyEntry) -> Iterator[AnyEntry]:
    for retest in () if _is_laid(ledger, entry) else ledger.retests(entry):
        if not getattr(retest.record, "replaces", None) and not standing(ledger, retest).unsettled:
            yield retest
    sequel: Iterable[AnyEntry] = ()
    if isinstance(entry.record, Attendance):
        sequel = (each for each in visits(ledger, cast(Entry[Attendance], entry)) if each.record.result != "planned")
    elif isinstance(entry.record, Action | Confirmation):
        sequel = ledger.beside(entry)
    for later in sequel:
        if later.order > entry.order and verdict_of(judge(ledger, later)) in (Verdict.PASS, None):
            yield later


def is_sound(ledger: Ledger, entry: AnyEntry) -> bool:
    return not standing(ledger, entry).unsettled


def blockers_among(ledger: Ledger, entries: Iterable[AnyEntry], group: str) -> Iterator[Blocker]:
    for entry in entries:
        if finding := worst(unsettled := standing(ledger, entry).unsettled):
            what = f"{_(entry.record.heading)} {summary(entry.record, ledger.zone)}"
            when = "" if entry.record.set_up else f" ({ledger.time(entry.at)})"
            message = f"{what}{when}: {' '.join(each.message for each in unsettled)}"
            clauses = "; ".join(dict.fromkeys(each.clause for each in unsettled))
            yield Blocker(entry.id, message, group, clauses, finding.verdict)

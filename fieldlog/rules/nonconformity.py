"""A closed nonconformity settles the faults that were known when it was closed, and none that is worse."""

import hashlib
from collections.abc import Iterable, Iterator
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.general import Action, Ncr
from fieldlog.rules.findings import Cause, Finding, Verdict
from fieldlog.rules.judge import blocking, check
from fieldlog.rules.ledger import Ledger, remembered
from fieldlog.rules.pack import Rule


def closing_actions(ledger: Ledger, ncr: Entry[Ncr]) -> list[Entry[Action]]:
    return [each for each in ledger.filed(Action, ncr.origin) if each.record.closes and not blocking(ledger, each)]


@check("ncr.closed", Ncr)
def ncr_closed(entry: Entry[Ncr], rule: Rule, ledger: Ledger) -> Finding:
    for action in closing_actions(ledger, entry):
        return rule.judge(True, _("Closed by {name} on {time}.", name=action.by, time=ledger.time(action.at)))
    return rule.open(_("Not closed yet. Add the action that closes it."))


def causes_of(ledger: Ledger, entry: AnyEntry, finding: Finding) -> tuple[Cause, ...]:
    """A failure that does not say how bad it is stands for the very figures that were judged."""
    if finding.causes or finding.verdict != Verdict.FAIL:
        return finding.causes
    rule, stored = ledger.pack.rules[finding.rule], entry.record.dump()
    figures = [stored.get(name) for name in (*rule.words("fields"), *rule.words("asks"), "value", "results")]
    return (Cause(f"{rule.id}:{hashlib.sha256(repr(figures).encode()).hexdigest()[:8]}"),)


def marks_of(causes: Iterable[Cause]) -> list[str]:
    """As an action's `covers` lists them: each reason once, with its greatest amount."""
    amounts = {each.reason: each.amount for each in sorted(causes, key=lambda each: each.amount)}
    return [f"{reason}={amount:f}" for reason, amount in amounts.items()]


def faults_known(ledger: Ledger, entry: AnyEntry) -> list[str]:
    """What an action covers if it closes a nonconformity on `entry` now."""
    findings = blocking(ledger, entry)
    causes = (cause for finding in findings for cause in causes_of(ledger, entry, finding))
    return [*(f"{each.rule} {each.verdict}" for each in findings), *marks_of(causes)]


def inherited_causes(ledger: Ledger, found: Iterable[tuple[AnyEntry, Finding]]) -> Iterator[Cause]:
    """The causes of other entries' faults, for a finding that takes its verdict from them."""
    for entry, finding in found:
        if finding.verdict.blocks:
            causes = causes_of(ledger, entry, finding) or [Cause(f"{finding.rule}:open")]
            yield from (each._replace(recorded=entry.recorded) for each in causes)


def _amounts(action: Action) -> dict[str, Decimal]:
    marks = (each.rpartition("=") for each in action.covers or ())
    return {reason: Decimal(amount) for reason, _sign, amount in marks if reason}


def _covers_cause(action: Entry[Action], finding: Finding, cause: Cause) -> bool:
    if amounts := _amounts(action.record):
        return cause.reason in amounts and cause.amount <= amounts[cause.reason]
    # The first release noted only the rule and its verdict.
    return _covers_rule(action, finding) and (not cause.recorded or cause.recorded <= action.recorded)


def _covers_rule(action: Entry[Action], finding: Finding) -> bool:
    return not {f"{finding.rule} {each}" for each in (finding.verdict, Verdict.FAIL)}.isdisjoint(
        action.record.covers or ()
    )


def ncr_covering(ledger: Ledger, entry: AnyEntry, finding: Finding, cited: Iterable[AnyEntry]) -> Entry[Ncr] | None:
    """The last of the closed nonconformities on `cited` that, between them, cover every cause of the finding."""
    left = causes_of(ledger, entry, finding)
    for ncr in (ncr for each in cited for ncr in ledger.filed(Ncr, each.origin)):
        for action in closing_actions(ledger, ncr):
            if left:
                if not (left := tuple(each for each in left if not _covers_cause(action, finding, each))):
                    return ncr
            elif _covers_rule(action, finding):
                return ncr
    return None


@remembered
def accepted_reasons(ledger: Ledger) -> dict[str, Entry[Ncr]]:
    """Each reason that a closed nonconformity covers. Those of lost records name their entry, so need no other tie."""
    closed = ((ncr, action) for ncr in ledger.all(Ncr) for action in closing_actions(ledger, ncr))
    return {reason: ncr for ncr, action in closed for reason in _amounts(action.record)}

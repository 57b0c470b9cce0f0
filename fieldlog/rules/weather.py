"""Work is judged by the climate readings in force while it went on."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import pairwise

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Entry, Record
from fieldlog.rules.findings import SEVERITY, Finding, Verdict
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger, R
from fieldlog.rules.pack import Rule


def shelf_life(rule: Rule) -> timedelta:
    """How long a reading stays in force."""
    return timedelta(hours=float(rule["hours"]))


def in_force(ledger: Ledger, kind: type[R], work: Record, rule: Rule) -> list[Entry[R]]:
    """The latest reading at the start of `work`, and all until its end."""
    readings = ledger.during(kind, work, work.at - shelf_life(rule), work.finished)
    start = max((each.at for each in readings if each.at <= work.at), default=work.at)
    return [each for each in readings if each.at >= start]


def unwatched(ledger: Ledger, readings: Sequence[AnyEntry], work: Record, rule: Rule) -> str | None:
    """Where the readings leave `work` uncovered, if they do."""
    hours = rule.figures["hours"]
    if not readings or readings[0].at > work.at:
        return _("No climate reading in the {hours} h before {time}.", hours=hours, time=ledger.time(work.at))
    for earlier, later in pairwise([*(each.at for each in readings), work.finished]):
        if later - earlier > shelf_life(rule):
            return _("No climate reading for over {hours} h after {time}.", hours=hours, time=ledger.time(earlier))
    return None


def work_climate(ledger: Ledger, kind: type[Record], work: Record, rule: Rule) -> Finding:
    readings = in_force(ledger, kind, work, rule)
    missed = [(each, finding) for each in readings for finding in judge(ledger, each) if finding.verdict != "pass"]
    gap = unwatched(ledger, readings, work, rule)
    if missed:
        reading, finding = max(missed, key=lambda pair: SEVERITY[pair[1].verdict])
        if finding.verdict == Verdict.FAIL or not gap:
            said = _("Reading at {time}:", time=ledger.time(reading.at))
            message = f"{said} {finding.message} ({finding.clause})"
            return rule.says(finding.verdict, message, readings=len(readings))
    if gap:
        return rule.open(gap, readings=len(readings))
    return rule.judge(
        True, _("Climate readings in force: {count}, all within limits.", count=len(readings)), readings=len(readings)
    )

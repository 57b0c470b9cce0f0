"""A hull that was thinned for its tested strength must prove that strength once it is built (4.4.5-5)."""

from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.asbuilt import Measurement
from fieldlog.records.numbers import exact, figure
from fieldlog.records.testing import LaminateTest
from fieldlog.rules.asbuilt.measurement import bounds_of
from fieldlog.rules.asbuilt.member import Member
from fieldlog.rules.asbuilt.strength import PROPERTIES, panels_for
from fieldlog.rules.findings import Finding, Verdict, worst
from fieldlog.rules.judge import check, judge, rule_picked
from fieldlog.rules.laminating.laminate import result_of
from fieldlog.rules.ledger import Ledger, remembered
from fieldlog.rules.pack import Rule


class Reliance(NamedTuple):
    """A measurement that passes only by the allowance, and the least strength at which it does."""

    entry: Entry[Measurement]
    tested: str
    least: Decimal


@remembered
def reliances(ledger: Ledger) -> list[Reliance]:
    found = []
    for entry in ledger.standing(ledger.all(Measurement)):
        rule = ledger.pack.rules.get(rule_picked(entry.record))
        if not rule or not (sort := rule.traits.get("strength")):
            continue
        if any((each.rule, each.verdict) == (rule.id, Verdict.PASS) for each in judge(ledger, entry)):
            plain, lowest = (
                bounds_of(Member(entry.record, rule, ledger, with_allowance=False))[0],
                min(entry.record.value),
            )
            if plain and exact(plain.value) > lowest:
                factor = (plain.value / lowest) ** (2 if sort == "thickness" else 1)
                found.append(Reliance(entry, PROPERTIES[sort], exact(ledger.pack.rules["frp.scope"][sort] * factor)))
    return found


@check("frp.test.allowance", LaminateTest)
def proves_allowance(entry: Entry[LaminateTest], rule: Rule, ledger: Ledger) -> Finding | None:
    findings, first = [], ledger.twins(entry)[0]
    for measured, tested, least in reliances(ledger) if entry.record.stage == "strength" else ():
        value = result_of(entry.record, tested)
        if value is not None and any(first in each.chain for each in panels_for(ledger, measured.record, "strength")):
            message = _(
                "{what} {value} N/mm². The measurement {id} passes only from {least} N/mm².",
                what=entry.record.label(tested),
                value=figure(value, least),
                id=measured.short,
                least=figure(least, value),
            )
            findings.append(rule.judge(value >= least, message, required=least).missed_by(**{tested: least - value}))
    finding = worst(sorted(findings, key=lambda each: -each.values["required"]))
    return finding and replace(finding, causes=tuple(cause for each in findings for cause in each.causes))

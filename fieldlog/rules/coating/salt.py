"""Soluble salt is at most 50 mg/m², and is tested before the first coat."""

from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.coating import Coat, Salt, Surface
from fieldlog.records.numbers import figure
from fieldlog.rules.coating.scope import own_figure
from fieldlog.rules.findings import Finding, worst
from fieldlog.rules.judge import check, judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule


def _levels(record: Salt, rule: Rule) -> list[Decimal]:
    levels = [] if record.nacl is None else [record.nacl]
    if record.conductivity is not None and record.blank is not None:
        rise = record.conductivity - record.blank
        if record.factor:
            levels.append(record.factor * rise)
        elif record.volume:
            levels.append(rule["bresle"] * record.volume * rise / record.patch_area)
    return levels


@check("pspc.salt.limit", Salt)
@own_figure
def salt_limit(entry: Entry[Salt], rule: Rule, ledger: Ledger) -> Finding:
    if not (levels := _levels(entry.record, rule)):
        return rule.lacks(Salt.label("blank"))
    nacl = max(levels)  # where a typed level and the conductivity disagree
    return rule.hold(nacl <= rule["nacl"], _("Salt {nacl} mg/m².", nacl=figure(nacl, rule["nacl"])), nacl=nacl)


@check("pspc.coat.salt-first", Coat)
def salt_first(entry: Entry[Coat], rule: Rule, ledger: Ledger) -> Finding | None:
    coat = entry.record
    if coat.type not in ("full", "stripe") or coat.number != 1:
        return None
    made = ledger.standing(ledger.in_zone(Salt, coat.space, coat.block), coat.at)
    tests = [each for each in made if each.record.stage != "primary" and each.record.campaign == coat.campaign]
    if not tests:
        return rule.open(_("No salt test in {zone} before this coat.", zone=coat.zone))
    tested = tests[-1].at
    for each in ledger.in_zone(Surface, coat.space, coat.block):
        if each.record.blasted and each.record.finished > tested and each.at <= coat.at:
            return rule.open(_("Blasted after the salt test of {time}. Test again.", time=ledger.time(tested)))
    finding = worst(finding for each in tests if each.at == tested for finding in judge(ledger, each))
    assert finding
    return rule.says(finding.verdict, f"{_('Test at {time}:', time=ledger.time(tested))} {finding.message}")
